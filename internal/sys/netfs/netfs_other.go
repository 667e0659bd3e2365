//go:build !linux && !darwin && !windows

package netfs

// Holds cannot tell on this system, so it gives the answer that is safe on any file system.
func Holds(string) bool { return true }
