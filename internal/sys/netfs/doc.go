// Package netfs tells network file systems from local ones. SQLite's write-ahead log needs memory
// shared between all users of a file, so it does not work on the former.
package netfs
