//go:build unix

package faults

import (
	"fmt"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

// startLeaf returns a hub with a leaf node. Each argument is what stands in that side's jetstream block, or "off".
func startLeaf(t *testing.T, hubJetStream, leafJetStream string) (hub, leaf *broker) {
	link := rig.FreeAddress(t)
	start := func(name, jetStream, leafNodes string) *broker {
		b := newBroker(t)
		if b.config = "jetstream {" + jetStream + "}"; jetStream == "off" {
			b.config = "jetstream: disabled"
		}
		b.config += fmt.Sprintf("\nserver_name: %s\nleafnodes {%s}", name, leafNodes)
		return b.start()
	}
	hub = start("hub", hubJetStream, fmt.Sprintf("listen: %q", link))
	leaf = start("leaf", leafJetStream, fmt.Sprintf("remotes [{url: %q}]", "nats://"+link))
	leaf.Await("JetStream using domains|Leafnode connection created")
	return hub, leaf
}

func TestAWorkerBehindALeafNode(t *testing.T) {
	t.Parallel()
	for name, sides := range map[string][2]string{
		"plain": {"", "off"}, "with its own JetStream": {"", ""}, "across domains": {"domain: hub", "domain: edge"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			hub, leaf := startLeaf(t, sides[0], sides[1])
			s := newSweep(t, "--nats", hub.url)
			startWorker(t, leaf.url, "--slots", "2")
			s.start().Exits(0).Never(struck)
			s.matches(calm(t))
			hub.isEmpty()
		})
	}
}

func TestACoordinatorBehindALeafNode(t *testing.T) {
	t.Parallel()
	hub, leaf := startLeaf(t, "domain: hub", "off")
	s := newSweep(t, "--nats", leaf.url)
	s.start().Exits(2, "no JetStream.*--nats-domain")
	startWorker(t, hub.url)
	startWorker(t, leaf.url)
	s.start("--nats-domain", "hub").Exits(0)
	s.matches(calm(t))
	hub.isEmpty()
}
