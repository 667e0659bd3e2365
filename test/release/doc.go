// Package release holds the programs to what the last release promised: what it stored still opens,
// and no name that a user's program may rely on goes missing. testdata/README.md says how the
// release's side was recorded.
package release
