//go:build unix

package faults

import (
	"net"
	"os"
	"path/filepath"
	"syscall"
	"testing"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/test/rig"
)

// A broker is a nats-server process that keeps its address and its store across restarts.
type broker struct {
	*rig.Process
	t                *testing.T
	program, address string
	url, store       string
	config, file     string
}

// newBroker prepares a broker without starting it.
func newBroker(t *testing.T) *broker {
	address := rig.FreeAddress(t)
	return &broker{t: t, program: programs.NATSServer, address: address, url: "nats://" + address, store: t.TempDir(), config: "jetstream {}"}
}

func startBroker(t *testing.T, config ...string) *broker {
	t.Helper()
	b := newBroker(t)
	for _, line := range config {
		b.config += "\n" + line
	}
	return b.start()
}

func (b *broker) start() *broker {
	b.t.Helper()
	host, port, err := net.SplitHostPort(b.address)
	must(b.t, err)
	b.file = writeFile(b.t, "nats.conf", b.config)
	b.Process = rig.Start(b.t, rig.Command(b.program, "-a", host, "-p", port, "-sd", b.store, "-c", b.file))
	b.Await("Server is ready")
	return b
}

// reload has the broker run with another line after its configuration.
func (b *broker) reload(line string) {
	b.t.Helper()
	must(b.t, os.WriteFile(b.file, []byte(b.config+"\n"+line), 0o600))
	b.Signal(syscall.SIGHUP)
}

// client connects as a bystander.
func (b *broker) client() (*nats.Conn, jetstream.JetStream) {
	b.t.Helper()
	nc, err := nats.Connect(b.url, nats.NoReconnect(), nats.Timeout(rig.Patience))
	must(b.t, err)
	b.t.Cleanup(nc.Close)
	js, err := jetstream.New(nc, jetstream.WithDefaultTimeout(rig.Patience))
	must(b.t, err)
	return nc, js
}

func (b *broker) streams() (names []string) {
	b.t.Helper()
	_, js := b.client()
	list := js.StreamNames(b.t.Context())
	for name := range list.Name() {
		names = append(names, name)
	}
	must(b.t, list.Err())
	return names
}

func (b *broker) isEmpty() {
	b.t.Helper()
	if left := b.streams(); len(left) > 0 {
		b.t.Errorf("the broker still has %v", left)
	}
}

func writeFile(t *testing.T, name, content string) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), name)
	must(t, os.WriteFile(path, []byte(content), 0o600))
	return path
}
