package netfs

import "golang.org/x/sys/unix"

// Holds reports whether a network file system holds dir.
func Holds(dir string) bool {
	var fs unix.Statfs_t
	return unix.Statfs(dir, &fs) == nil && fs.Flags&unix.MNT_LOCAL == 0
}
