package queue

import (
	"net"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"
	"testing/synctest"
	"time"

	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

func embeddedConn(t *testing.T) *Conn {
	broker, err := NewEmbedded("", Access{})
	must(t, err)
	must(t, broker.Start(filepath.Join(t.TempDir(), "broker"), zerolog.Nop()))
	t.Cleanup(broker.Stop)
	c, err := broker.Connect(zerolog.Nop())
	must(t, err)
	t.Cleanup(c.Close)
	return c
}

func TestOnlyAnAbandonedSweepExpires(t *testing.T) {
	c, ctx := embeddedConn(t), t.Context()
	streams := func() (names []string) {
		for name := range c.js.StreamNames(ctx).Name() {
			names = append(names, name)
		}
		return slices.Sorted(slices.Values(names))
	}
	_, err := c.js.CreateStream(ctx, jetstream.StreamConfig{Name: "curvesweep_of_someone_else"})
	must(t, err)
	create := func(name string, lease time.Duration) *Outlet {
		o, err := c.NewOutlet(name, "", nil)
		must(t, err)
		t.Cleanup(o.Close)
		must(t, o.create(ctx, lease))
		return o
	}
	if age := create("live", abandonAfter).stream.CachedInfo().Config.MaxAge; age != MaxAge {
		t.Errorf("with nobody to tidy up, a task is kept for %s", age)
	}
	want := streams()

	dead := create("dead", time.Second)
	for dead.stopConsuming(); err == nil; time.Sleep(20 * time.Millisecond) {
		_, _, err = dead.Inspect(ctx)
	}
	if c.removeAbandoned(ctx, time.Hour); len(streams()) != len(want)+1 {
		t.Errorf("a sweep that may still be starting was removed, leaving %v", streams())
	}
	if c.removeAbandoned(ctx, 0); !slices.Equal(streams(), want) {
		t.Errorf("the broker has %v, want %v", streams(), want)
	}
}

func TestSweepsShareTimeWhateverTheLengthOfTheirTasks(t *testing.T) {
	synctest.Test(t, func(t *testing.T) {
		slow, quick := &source{name: "slow", queue: &route{}}, &source{name: "quick", queue: &route{}}
		in := &Inlet{sweeps: []*source{slow, quick}}
		// work serves one slot for an hour, in which some sweep may have no tasks.
		work := func(empty *source) (spent map[*source]time.Duration) {
			spent = map[*source]time.Duration{}
			for began := time.Now(); time.Since(began) < time.Hour; {
				sweeps, _, _ := in.byNeed()
				at := slices.IndexFunc(sweeps, func(o offer) bool { return o.source != empty })
				s, length := sweeps[at].source, time.Second
				if s == slow {
					length = time.Minute
				}
				in.passOver(sweeps[:at], s)
				vacate := in.occupy(s)
				time.Sleep(length)
				vacate()
				spent[s] += length
			}
			return spent
		}
		for _, pause := range []*source{nil, slow, quick} {
			work(pause)
			if spent := work(nil); (spent[slow] - spent[quick]).Abs() > 3*time.Minute {
				t.Errorf("the slow sweep had %s of an hour, and the quick one %s", spent[slow], spent[quick])
			}
		}
	})
}

func TestAnAddressIsShownWithoutItsSecrets(t *testing.T) {
	for address, want := range map[string]string{
		"head:4222": "nats://head:4222",
		"nats://ann:secret@a:1, tls://secret@[::1]": "nats://a:1,tls://[::1]",
		"nats://ann:p@secret@a":                     "nats://a",
		"nats://secret/x@a":                         "",
		"nats://ann:secret#@a":                      "",
		"nats://secret,x@a":                         "",
		"http://secret@a":                           "",
	} {
		got, err := publicURL(address)
		if got != want || (want == "") != usage.Is(err) || err != nil && strings.Contains(err.Error(), "secret") {
			t.Errorf("%s gives %q, %v", address, got, err)
		}
	}
}

func TestAHostThatIsAwayIsWaitedForWhateverItsName(t *testing.T) {
	for _, host := range []string{"monkey", "jwt-1", "tls"} {
		if err := (&Remote{}).refusal(&net.DNSError{Name: host, Err: "no such host"}); err != nil {
			t.Error(err)
		}
	}
}

func TestBadFilesOfAccessAreNamed(t *testing.T) {
	junk := filepath.Join(t.TempDir(), "junk")
	must(t, os.WriteFile(junk, []byte("secret"), 0o600))
	for access, flag := range map[Access]string{
		{Creds: junk}: "--creds", {Creds: junk + "x"}: "--creds", {CA: junk}: "--tls-ca",
		{Cert: junk}: "--tls-key", {Cert: junk, Key: junk}: "--tls-cert",
	} {
		_, err := NewRemote("127.0.0.1", access)
		if !usage.Is(err) || !strings.Contains(err.Error(), flag) || strings.Contains(err.Error(), "secret") {
			t.Errorf("%+v gives %v", access, err)
		}
	}
}

func TestATokenIsMadeForAnyAddressButLoopback(t *testing.T) {
	for listen, want := range map[string]bool{"": false, "127.0.0.1:0": false, ":0": true, "0.0.0.0:0": true} {
		broker, err := NewEmbedded(listen, Access{})
		must(t, err)
		if (broker.MadeToken != "") != want || broker.options.Authorization != broker.MadeToken {
			t.Errorf("%q has the token %q", listen, broker.MadeToken)
		}
	}
}

func TestResultsThatFillTheStreamOnlyDelayTasks(t *testing.T) {
	c, ctx := embeddedConn(t), t.Context()
	o, err := c.NewOutlet("full", "", nil)
	must(t, err)
	t.Cleanup(o.Close)
	must(t, o.Reset(ctx))
	o.stopConsuming()
	config := o.stream.CachedInfo().Config
	config.MaxBytes = 1 << 10
	_, err = c.js.UpdateStream(ctx, config)
	must(t, err)
	for err == nil {
		_, err = c.js.Publish(ctx, o.sweep.resultSubject(), []byte("result"))
	}
	one := task.Batch{Recipe: task.Recipe{Cell: task.Cell{Setting: task.Setting{K: 1}, Q: task.Dims{1}}}, Count: 1}
	for _, room := range []bool{false, true} {
		receipts, err := o.Publish(ctx, []*task.Task{{Batches: []task.Batch{one}}}, 1)
		if err != nil || (receipts[0] > 0) != room {
			t.Errorf("with room %t, it gives %v, %v", room, receipts, err)
		}
		must(t, o.stream.Purge(ctx))
	}
}
