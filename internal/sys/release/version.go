// Package release names the build.
package release

import "runtime/debug"

// stamped is set by the release script, through the linker.
var stamped string

// Version is the release's name, or the module version that Go recorded, or "dev".
func Version() string {
	if stamped != "" {
		return stamped
	}
	if info, ok := debug.ReadBuildInfo(); ok && info.Main.Version != "" && info.Main.Version != "(devel)" {
		return info.Main.Version
	}
	return "dev"
}
