//go:build unix

package faults

import (
	"math/rand/v2"
	"os"
	"os/exec"
	"slices"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestTheBrokerIsKilled(t *testing.T) {
	t.Parallel()
	for name, stage := range stages {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			survivesRestarts(t, newBroker(t), stage())
		})
	}
}

func TestDebiansBroker(t *testing.T) {
	t.Parallel()
	b := newBroker(t)
	var err error
	if b.program, err = exec.LookPath("/usr/sbin/nats-server"); err != nil {
		if os.Getenv("CURVESWEEP_TEST_SYSTEM_NATS") == "required" {
			t.Fatal(err)
		}
		t.Skip("needs the system's nats-server package")
	}
	// A small limit puts tasks and results through the object store too.
	b.config += "\nmax_payload: 2048"
	survivesRestarts(t, b, beyond(300))
	t.Log(b.Await(`Version: +\S+`)[0])
}

// survivesRestarts kills the broker with its store, and with its store wiped, more often than a fit
// may fail.
func survivesRestarts(t *testing.T, b *broker, stage func(*task.Task) bool) {
	b.start()
	s := newSweep(t, "--nats", b.url)
	w := startScripted(t, b.url, when(stage, hold))
	run := s.start()
	for _, wipe := range []bool{false, true, false, true} {
		held := w.awaitHold()
		b.Kill()
		if wipe {
			must(t, os.RemoveAll(b.store))
		}
		b.start()
		restarted := time.Now()
		// Fits that come under a new id show that the coordinator and the worker are both back.
		w.follow(func(next *task.Task) order {
			if next.ID > held.ID+1 {
				return hold
			}
			return perform
		})
		w.awaitHold()
		t.Logf("recovery: work flowed %.1f s after the broker's restart (wiped: %t)", time.Since(restarted).Seconds(), wipe)
	}
	w.follow(always(perform))
	run.Exits(0).Never(struck)
	s.matches(calm(t))
	b.isEmpty()
}

func TestStreamsAreDeletedUnderARunningSweep(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	w := startScripted(t, b.url, when(beyond(100), hold))
	run := s.start()
	w.awaitHold()
	_, js := b.client()
	for _, name := range b.streams() {
		// The coordinator may already be making them again.
		_ = js.DeleteStream(t.Context(), name)
	}
	w.Kill()
	startWorker(t, b.url)
	run.Exits(0, "setting up the queue again")
	s.matches(calm(t))
	b.isEmpty()
}

// The client library gives up on such a connection, where it would mend any other.
func TestTheBrokerClosesConnectionsForGood(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	w := startWorker(t, b.url)
	run := s.start(endless...)
	s.awaitStored(1)
	b.reload("max_payload: 16")
	run.Exits(1, "closed the connection.*run the same command again")
	w.Await("connecting again")
	b.Kill()
	b.start()
	s.start().Exits(0)
	s.matches(calm(t))
}

const kills = 10

// The worker outlives each coordinator, and holds a task at each kill. Half fall among the random
// starts and half in refinement.
func TestTheCoordinatorIsKilledTenTimes(t *testing.T) {
	t.Parallel()
	want := calm(t)
	starts, total := want.randomStarts(), want.stored()
	random := rand.New(rand.NewPCG(3, 4))
	var moments []int
	for range kills / 2 {
		moments = append(moments, random.IntN(starts), starts+random.IntN(total-starts))
	}
	slices.Sort(moments)

	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	w := startScripted(t, b.url, always(hold))
	dead, inRefinement := map[string]bool{}, 0
	for _, moment := range moments {
		before := s.stored()
		due := beyond(moment - before)
		w.follow(when(func(next *task.Task) bool { return dead[next.Sweep] || due(next) }, hold))
		run := s.start()
		var held *task.Task
		rig.Until(t, "a task of the new run", func() bool { held = w.holding(); return held != nil && !dead[held.Sweep] })
		run.Kill()
		w.follow(func(*task.Task) order { dead[held.Sweep] = true; return hold })
		if refining(held) {
			inRefinement++
		}
		if after := s.stored(); after < before {
			t.Fatalf("the store went from %d fits to %d", before, after)
		}
	}
	if t.Logf("%d of %d kills fell in refinement", inRefinement, kills); inRefinement == 0 {
		t.Error("no kill fell in refinement")
	}
	w.follow(always(perform))
	finishes(t, s, want)
	b.isEmpty()
}

// finishes runs a sweep to its end, and requires that no stored fit was done again.
func finishes(t *testing.T, s, want *sweep) {
	t.Helper()
	before := s.stored()
	s.start().Exits(0)
	s.matches(want)
	if after, done := s.stored(), s.summary().NewFits; after != want.stored() || done != after-before {
		t.Errorf("the store went from %d fits to %d by %d new ones, and a calm run has %d", before, after, done, want.stored())
	}
}

func TestARunWithNothingLeftToDoClearsTheBroker(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := calm(t).clone()
	killed := s.start("--nats", b.url, "--starts", "31")
	killed.Await("waiting for a worker")
	killed.Kill()
	if len(b.streams()) == 0 {
		t.Fatal("the killed run left nothing")
	}
	s.start("--nats", b.url).Exits(0)
	s.matches(calm(t))
	b.isEmpty()
}
