//go:build unix

package faults

import (
	"io"
	"net"
	"sync"
	"sync/atomic"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

// A link is a proxy in front of a broker, which can be slow and can be cut.
type link struct {
	url string
	// received counts the bytes that have gone to clients.
	received atomic.Int64
	// sent is what clients have sent.
	sent rig.Transcript
}

// startLink passes each connection's bytes for the client through down, and cuts it when that returns.
func startLink(t *testing.T, broker string, down func(client io.Writer, broker io.Reader)) *link {
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	must(t, err)
	l := &link{url: "nats://" + listener.Addr().String()}
	var serving sync.WaitGroup
	t.Cleanup(func() { listener.Close(); serving.Wait() })
	serving.Go(func() {
		for {
			client, err := listener.Accept()
			if err != nil {
				return
			}
			serving.Go(func() {
				defer client.Close()
				server, err := net.Dial("tcp", broker)
				if err != nil {
					return
				}
				defer server.Close()
				serving.Go(func() { _, _ = io.Copy(io.MultiWriter(server, &l.sent), client); server.Close() })
				down(io.MultiWriter(client, l), server)
			})
		}
	})
	return l
}

func (l *link) Write(b []byte) (int, error) {
	l.received.Add(int64(len(b)))
	return len(b), nil
}
