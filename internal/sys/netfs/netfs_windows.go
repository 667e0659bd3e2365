package netfs

import (
	"path/filepath"

	"golang.org/x/sys/windows"
)

// Holds reports whether a network file system holds dir.
func Holds(dir string) bool {
	absolute, err := filepath.Abs(dir)
	if err != nil {
		return false
	}
	root, err := windows.UTF16PtrFromString(filepath.VolumeName(absolute) + `\`)
	return err == nil && windows.GetDriveType(root) == windows.DRIVE_REMOTE
}
