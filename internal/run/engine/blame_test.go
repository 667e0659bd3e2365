package engine

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestASuspectGoesToTheLongestServingWorkerThatHasNotFailedIt(t *testing.T) {
	f, began := newFleet("", zerolog.Nop()), time.Now()
	hellos := []task.Hello{{Name: "silent"}, {Name: "aside", Aside: "it is full"}, {Name: "old"}, {Name: "new"}}
	now := began.Add(time.Minute)
	for i, hello := range hellos {
		if f.hear(&hello, began.Add(time.Duration(i)*time.Second)); i > 0 {
			f.hear(&hello, now)
		}
	}
	a := &assignment{}
	for _, want := range []string{"old", "new", "old"} {
		if got := f.chooseFor(a, now).Name; got != want {
			t.Errorf("after %v it goes to %s, want %s", a.failedOn, got, want)
		}
		a.failedOn = append(a.failedOn, want)
	}
}

func TestNoFitIsBlamedOnWorkersThatFinishNothing(t *testing.T) {
	d, faults := newSimulation(t, 1), 0
	d.choose = func(*assignment) *member { return &member{} }
	d.run(func(id uint64, _ []int) {
		if faults++; faults > 20*len(d.ended) {
			d.finish(id)
		} else {
			d.fault(id, []task.Fate{task.Lost, task.Failed}[faults%2])
		}
	})
	if len(d.givenUp) > 0 {
		t.Errorf("gave up %d fits", len(d.givenUp))
	}
}

func TestAHostIsSetAsideForAWhileAndOnlyBesideASteadyWorker(t *testing.T) {
	f, now := newFleet("", zerolog.Nop()), time.Now()
	steady := task.Hello{Name: "steady", Host: "good", Slots: 1, Finished: 1}
	expect := func(after time.Duration, why string, want ...string) {
		t.Helper()
		now = now.Add(after)
		f.hear(&steady, now)
		if f.review(now); !slices.Equal(f.failingHosts(now), want) {
			t.Errorf("%s, %v are set aside", why, f.failing)
		}
	}
	for death := range crashLoop {
		expect(2*queue.Silence, "after a few deaths")
		f.hear(&task.Hello{Name: fmt.Sprint(death), Host: "bad", Slots: 1}, now)
	}
	expect(2*queue.Silence, "in a loop of crashes", "bad")
	steady.Aside = "it is full"
	expect(time.Second, "with nobody else to work")
	steady.Aside = ""
	expect(time.Second, "with the steady worker back", "bad")
	expect(time.Minute, "a minute later")
}

func TestComputingIsNoStall(t *testing.T) {
	w, now := watchdog{}, time.Now()
	w.tick(now, noObstacle)
	if w.tick(now.Add(time.Hour), noObstacle); w.sinceDone >= stallAfter {
		t.Errorf("an hour between two stages counts as %s of waiting", w.sinceDone)
	}
	for i := range stallAfter / tick {
		w.tick(now.Add(time.Hour+(i+1)*tick), noObstacle)
	}
	if w.sinceDone < stallAfter {
		t.Errorf("%s of waiting count as %s", stallAfter, w.sinceDone)
	}
}
