// Package systems runs the programs of other systems under emulators. Its tests need the tag "systems",
// and Debian's packages qemu-user, or wine and wine64:
//
//	go test -tags systems -timeout 30m ./test/systems
package systems
