//go:build unix

package faults

import (
	"fmt"
	"regexp"
	"slices"
	"syscall"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

// struck is what a coordinator logs when it counts an attempt.
const struck = "came to nothing"

func TestAWorkerIsKilledMidTask(t *testing.T) {
	t.Parallel()
	for name, stage := range stages {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startBroker(t)
			s := newSweep(t, "--nats", b.url)
			victim := startScripted(t, b.url, when(stage(), hold))
			run := s.start()
			victim.awaitHold()
			victim.Kill()
			killed := time.Now()
			startWorker(t, b.url)
			run.Await("its worker died or fell silent")
			t.Logf("recovery: the dead worker's task was queued again after %.1f s", time.Since(killed).Seconds())
			run.Exits(0)
			s.matches(calm(t))
			b.isEmpty()
		})
	}
}

func TestAFrozenWorkerDeliversLate(t *testing.T) {
	t.Parallel()
	for name, stage := range stages {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startBroker(t)
			s := newSweep(t, "--nats", b.url)
			sleeper := startScripted(t, b.url, when(stage(), hold))
			run := s.start()
			late := sleeper.awaitHold()
			sleeper.follow(when(func(held *task.Task) bool { return held.ID == late.ID }, performThenFreeze))
			sleeper.Await("freezing")

			// The other worker takes the fits over, and holds them so that the sweep outlasts the sleep.
			other := startScripted(t, b.url, when(func(next *task.Task) bool { return overlap(late, next) }, hold))
			other.awaitHold()
			sleeper.Signal(syscall.SIGCONT)
			run.Await(fmt.Sprintf(`"task":%d,.*dropped a late`, late.ID))
			other.follow(always(perform))
			run.Exits(0)
			s.matches(calm(t))
		})
	}
}

// overlap reports whether b has the first fit of a.
func overlap(a, b *task.Task) bool {
	first := a.Batches[0]
	return slices.ContainsFunc(b.Batches, func(other task.Batch) bool {
		return other.First == first.First && fmt.Sprint(other.Recipe) == fmt.Sprint(first.Recipe) &&
			(len(first.Links) == 0 || slices.Equal(a.Parents[first.Links[0].Parent].Model, b.Parents[other.Links[0].Parent].Model))
	})
}

func TestAnyFleetGivesTheSameBytes(t *testing.T) {
	t.Parallel()
	t.Run("two slots", func(t *testing.T) {
		t.Parallel()
		s := newSweep(t)
		s.start("--local-workers", "2").Exits(0)
		s.matches(calm(t))
	})
	t.Run("workers, then the coordinator, then the broker", func(t *testing.T) {
		t.Parallel()
		b := newBroker(t)
		s := newSweep(t, "--nats", b.url)
		startWorker(t, b.url).Await("waiting for the broker")
		startWorker(t, b.url, "--slots", "3").Await("waiting for the broker")
		run := s.start()
		run.Await("waiting for the broker")
		b.start()
		run.Exits(0)
		s.matches(calm(t))
		b.isEmpty()
	})
	t.Run("the coordinator, then the workers", func(t *testing.T) {
		t.Parallel()
		b := startBroker(t)
		s := newSweep(t, "--nats", b.url)
		run := s.start()
		run.Await("waiting for a worker.*worker --nats " + regexp.QuoteMeta(b.url))
		startWorker(t, b.url)
		startWorker(t, b.url)
		run.Exits(0)
		s.matches(calm(t))
	})
}

func TestHandBacksAreNotAttempts(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	// With one fit in the sweep, every worker hands back the same.
	oneFit := []string{"--dims", "2", "--alpha", "0.1", "--starts", "1"}
	s := newSweep(t, oneFit...)
	run := s.start("--nats", b.url)
	for range 6 {
		leaver := startScripted(t, b.url, always(hold))
		held := leaver.awaitHold()
		leaver.Signal(syscall.SIGTERM)
		leaver.Exits(0)
		run.Await(fmt.Sprintf(`"task":%d,.*handed back`, held.ID))
	}
	startWorker(t, b.url)
	run.Exits(0).Never(struck)
	s.matches(calm(t, oneFit...))
}

func TestAWorkerLeavesOnSIGTERM(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	run := newSweep(t, endless...).start("--nats", b.url)
	leaver := startWorker(t, b.url, "--slots", "2")
	leaver.Await("took a task")
	leaver.Signal(syscall.SIGTERM)
	leaver.Exits(0)
	run.Await("a worker left")
	run.Await("waiting for a worker")
	run.Never(struck)
}

func TestAnIdleWorkerLeaves(t *testing.T) {
	t.Parallel()
	b := newBroker(t)
	startWorker(t, b.url, "--exit-when-idle", "100ms").Exits(0, "no task for 100ms")

	b.start()
	s := newSweep(t, "--nats", b.url)
	run := s.start()
	run.Await("waiting for a worker")
	// On a loaded machine a worker may leave before the sweep ends, so a job array takes its place.
	rig.Until(t, "the sweep to end", func() bool {
		startWorker(t, b.url, "--exit-when-idle", "1s").Exits(0, "no task for 1s")
		return run.Ended()
	})
	run.Exits(0).Never(struck)
	s.matches(calm(t))
}

func TestTwoSweepsShareAFleet(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	one, two := newSweep(t), newSweep(t, "--seed", "2")
	first := startScripted(t, b.url, when(beyond(100), hold))
	runs := []*rig.Process{one.start("--nats", b.url), two.start("--nats", b.url)}
	first.awaitHold()
	first.Await(`(?s)joined a sweep.*joined a sweep`)

	// The latecomer works for both, though tasks were queued before it came.
	served := map[uint64]bool{}
	latecomer := startScripted(t, b.url, when(func(next *task.Task) bool {
		served[next.Rules.Seed] = true
		return len(served) == 2
	}, hold))
	latecomer.awaitHold()
	latecomer.follow(always(perform))
	first.follow(always(perform))
	for _, run := range runs {
		run.Exits(0).Never(struck)
	}
	one.matches(calm(t))
	two.matches(calm(t, "--seed", "2"))
	b.isEmpty()
}
