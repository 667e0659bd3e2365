package rig

import (
	"fmt"
	"net"
	"os"
	"sync/atomic"
	"testing"
)

var portsTaken atomic.Int32

// FreeAddress returns a free port of 127.0.0.1 that no other test of this process gets. It is below
// those that the system hands out, so it stays free while a killed server is away.
func FreeAddress(t *testing.T) string {
	t.Helper()
	const first, count = 20_000, 12_000
	for range 100 {
		address := fmt.Sprintf("127.0.0.1:%d", first+(os.Getpid()*211+int(portsTaken.Add(1)))%count)
		if listener, err := net.Listen("tcp", address); err == nil && listener.Close() == nil {
			return address
		}
	}
	t.Fatal("found no free port")
	return ""
}
