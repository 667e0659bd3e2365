//go:build unix

package faults

import (
	"fmt"
	"strings"
	"testing"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/test/rig"
)

// hosted is a broker whose one account has limits, as a provider's has. Clients need no login.
func hosted(t *testing.T, server, account string) *broker {
	b := newBroker(t)
	b.config = fmt.Sprintf("jetstream {%s}\naccounts {tenant {jetstream {%s}, users [{user: ann}]}}\nno_auth_user: ann", server, account)
	return b.start()
}

func TestASweepWorksWithinABrokersLimits(t *testing.T) {
	t.Parallel()
	const roomy = "max_mem: 1G, max_file: 1G"
	for name, limits := range map[string]struct{ server, account string }{
		"max_bytes_required": {"", "max_mem: 0, max_file: 3M, max_bytes_required: true, disk_max_stream_bytes: 2M"},
		"max_ack_pending":    {"limits {max_ack_pending: 50}", roomy + ", max_ack_pending: 1"},
		"max_request_batch":  {"limits {max_request_batch: 100}", roomy},
		"max_streams":        {"", roomy + ", max_streams: 1, max_consumers: 2"},
		"no file storage":    {"", "max_mem: 100K, max_file: 0"},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := hosted(t, limits.server, limits.account)
			s := newSweep(t, "--nats", b.url)
			startWorker(t, b.url, "--slots", "2")
			s.start().Exits(0).Never(struck)
			s.matches(calm(t))
			b.isEmpty()
		})
	}
}

func TestALimitThatAllowsNoSweepEndsIt(t *testing.T) {
	t.Parallel()
	for account, named := range map[string]string{
		"max_mem: 1G, max_file: 1G, max_streams: 1":   "maximum number of streams",
		"max_mem: 1G, max_file: 1G, max_consumers: 1": "maximum consumers",
		"max_mem: 1K, max_file: 1K":                   "insufficient storage",
	} {
		t.Run(named, func(t *testing.T) {
			t.Parallel()
			b := hosted(t, "", account)
			_, js := b.client()
			_, err := js.CreateStream(t.Context(), jetstream.StreamConfig{Name: "another"})
			must(t, err)
			newSweep(t).start("--nats", b.url).Exits(2, named+".*raise max_streams")
			if left := b.streams(); len(left) != 1 {
				t.Errorf("the broker has %v", left)
			}
		})
	}
}

func TestASweepWaitsForAnotherToLeaveRoom(t *testing.T) {
	t.Parallel()
	b := hosted(t, "", "max_mem: 1G, max_file: 1G, max_streams: 1")
	first, second := newSweep(t, "--nats", b.url), newSweep(t, "--nats", b.url)
	firstRun := first.start()
	firstRun.Await("waiting for a worker")
	secondRun := second.start()
	second.isHeldUp(secondRun, "no room for another sweep.*wait for")
	startWorker(t, b.url)
	firstRun.Exits(0)
	secondRun.Exits(0)
	second.matches(calm(t))
}

// fill has another stream take all of the account's storage of one kind.
func fill(t *testing.T, js jetstream.JetStream, storage jetstream.StorageType) {
	_, err := js.CreateStream(t.Context(), jetstream.StreamConfig{Name: storage.String(), Storage: storage})
	must(t, err)
	for _, size := range []int{16 << 10, 16} {
		for err = nil; err == nil; {
			_, err = js.Publish(t.Context(), storage.String(), make([]byte, size))
		}
		if !strings.Contains(err.Error(), "resource") {
			t.Fatal(err)
		}
	}
}

func TestAFullStoreIsNamedAndOutlasted(t *testing.T) {
	t.Parallel()
	b := hosted(t, "", "max_mem: 300K, max_file: 300K")
	_, js := b.client()
	fill(t, js, jetstream.MemoryStorage)
	fill(t, js, jetstream.FileStorage)
	s := newSweep(t, "--nats", b.url)
	startWorker(t, b.url)
	run := s.start()
	s.isHeldUp(run, "its store is full, so make room")
	must(t, js.DeleteStream(t.Context(), jetstream.FileStorage.String()))
	run.Exits(0)
	s.matches(calm(t))
}

// The permissions that docs/fleet.md lists.
const (
	coordinatorPublishes = `"curvesweep.>", "_INBOX.>", "$JS.API.>", "$JS.ACK.>"`
	workerPublishes      = `"curvesweep.>", "$JS.ACK.>"`
	subscribes           = `"curvesweep.>", "_INBOX.>"`
)

// permitting gives the addresses by which a coordinator and a worker log in, each denied some subjects.
func permitting(t *testing.T, coordinatorDenied, workerDenied string) (coordinatorURL, workerURL string) {
	user := func(name, publishes, denied string) string {
		side, subject, _ := strings.Cut(denied, " ")
		deny := map[string]string{side: fmt.Sprintf(", deny: [%q]", subject)}
		return fmt.Sprintf("{user: %s, password: p, permissions {publish {allow: [%s]%s}, subscribe {allow: [%s]%s}}}",
			name, publishes, deny["publish"], subscribes, deny["subscribe"])
	}
	b := startBroker(t, fmt.Sprintf("authorization {timeout: 60, users [%s, %s]}",
		user("c", coordinatorPublishes, coordinatorDenied), user("w", workerPublishes, workerDenied)))
	return "nats://c:p@" + b.address, "nats://w:p@" + b.address
}

func TestTheDocumentedPermissionsSuffice(t *testing.T) {
	t.Parallel()
	coordinatorURL, workerURL := permitting(t, "publish $JS.API.STREAM.LIST", "")
	s := newSweep(t)
	startWorker(t, workerURL)
	s.start("--nats", coordinatorURL).Exits(0).Never(struck)
	s.matches(calm(t))
}

func TestAMissingPermissionIsNamed(t *testing.T) {
	t.Parallel()
	named := func(denied string) string {
		side, subject, _ := strings.Cut(denied, " ")
		return "does not permit this user to " + side + " to " + strings.NewReplacer("$", `\$`, ">", "", "*", `\w+`).Replace(subject)
	}
	for _, denied := range []string{"publish $JS.API.>", "publish curvesweep.*.tasks", "publish $JS.ACK.>", "publish _INBOX.>", "subscribe _INBOX.>"} {
		t.Run("the coordinator cannot "+denied, func(t *testing.T) {
			t.Parallel()
			coordinatorURL, workerURL := permitting(t, denied, "")
			startWorker(t, workerURL)
			newSweep(t, endless...).start("--nats", coordinatorURL).Exits(2, named(denied))
		})
	}
	for _, denied := range []string{"publish curvesweep.*.results", "subscribe curvesweep.sweeps"} {
		t.Run("the worker cannot "+denied, func(t *testing.T) {
			t.Parallel()
			coordinatorURL, workerURL := permitting(t, "", denied)
			s := newSweep(t)
			run := s.start("--nats", coordinatorURL)
			startWorker(t, workerURL).Exits(2, named(denied))
			rig.Until(t, "the status to ask for a worker", func() bool { return strings.Contains(s.obstacle(), "waiting for a worker") })
			run.Never("gave up")
		})
	}
}
