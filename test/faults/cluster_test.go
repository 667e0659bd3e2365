//go:build unix && slow

package faults

import (
	"context"
	"fmt"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/test/rig"
)

// startCluster returns three brokers, named by their places, once they can hold three replicas.
// accounts is more of their configuration.
func startCluster(t *testing.T, accounts string) (nodes []*broker, urls string) {
	routes := []string{rig.FreeAddress(t), rig.FreeAddress(t), rig.FreeAddress(t)}
	var addresses []string
	for i, route := range routes {
		b := startBroker(t, accounts, fmt.Sprintf("server_name: n%d\ncluster {name: three, listen: %q, routes: [nats://%s]}", i, route, strings.Join(routes, ", nats://")))
		nodes, addresses = append(nodes, b), append(addresses, b.url)
	}
	_, js := nodes[0].client()
	briefly := func(request func(context.Context) error) func() bool {
		return func() bool {
			ctx, cancel := context.WithTimeout(t.Context(), 2*time.Second)
			defer cancel()
			return request(ctx) == nil
		}
	}
	rig.Until(t, "the cluster to form", briefly(func(ctx context.Context) error {
		_, err := js.CreateStream(ctx, jetstream.StreamConfig{Name: "probe", Replicas: 3, Storage: jetstream.MemoryStorage, MaxBytes: 1024})
		return err
	}))
	must(t, js.DeleteStream(t.Context(), "probe"))
	return nodes, strings.Join(addresses, ",")
}

// losesItsLeader kills the node that leads the sweep's stream, which must have so many replicas.
func losesItsLeader(t *testing.T, accounts string, replicas int) {
	nodes, urls := startCluster(t, accounts)
	s := newSweep(t, "--nats", urls)
	w := startScripted(t, urls, when(beyond(100), hold))
	run := s.start()
	w.awaitHold()
	_, js := nodes[0].client()
	stream, err := js.Stream(t.Context(), nodes[0].streams()[0])
	must(t, err)
	info := stream.CachedInfo()
	if info.Config.Replicas != replicas {
		t.Errorf("the stream has %d replicas, want %d", info.Config.Replicas, replicas)
	}
	nodes[slices.Index([]string{"n0", "n1", "n2"}, info.Cluster.Leader)].Kill()
	killed := time.Now()
	w.follow(always(perform))
	run.Exits(0)
	t.Logf("recovery: the sweep ended %.1f s after its stream's leader was killed", time.Since(killed).Seconds())
	s.matches(calm(t))
}

func TestAClusterLosesTheLeaderOfTheStream(t *testing.T) {
	t.Parallel()
	t.Run("of three replicas", func(t *testing.T) {
		t.Parallel()
		losesItsLeader(t, "", 3)
	})
	t.Run("in an account with room for one", func(t *testing.T) {
		t.Parallel()
		losesItsLeader(t, "accounts {tenant {jetstream {max_mem: 100K, max_file: 0}, users [{user: ann}]}}\nno_auth_user: ann", 1)
	})
}
