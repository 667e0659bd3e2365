//go:build unix && slow

package faults

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"syscall"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/test/rig"
)

func TestAFitThatKillsItsWorkersIsGivenUp(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	run := s.start()
	deaths := 0
	for {
		w := startScripted(t, b.url, when(poisoned, die))
		rig.Until(t, "the worker or the sweep to end", func() bool { return w.Ended() || run.Ended() })
		if !w.Ended() {
			w.follow(always(perform))
			break
		}
		deaths++
	}
	t.Logf("it cost %d workers", deaths)
	gaveUpOnlyThePoison(t, s, run, "died")
	s.start().Exits(0)
	s.matches(calm(t))
}

func TestManyDamagedStores(t *testing.T) {
	t.Parallel()
	damage(t, rand.New(rand.NewPCG(2, 2)), 150)
}

func TestAWorkerThatKeepsDyingCostsNoFit(t *testing.T) {
	t.Parallel()
	for name, sick := range map[string]func() policy{
		"at its first task": func() policy { return always(die) },
		"after some fits":   func() policy { return when(beyond(3), die) },
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			s, run, healthy := held(t)
			// The healthy worker's task keeps the sweep open while the other's deaths add up.
			setAside := regexp.MustCompile(`"worker":"\S+".*died within a minute of starting, so new ones there are set aside`)
			for !run.Ended() {
				w := startScripted(t, s.flags[1], sick())
				rig.Until(t, "the worker or the sweep to end", func() bool {
					if setAside.MatchString(run.Output()) {
						healthy.follow(always(perform))
					}
					return w.Ended() || run.Ended()
				})
				time.Sleep(time.Second) // as a supervisor does
			}
			run.Exits(0)
			s.matches(calm(t))
		})
	}
}

func TestWorkersThatAllDieAreNamedAndNoFitIsBlamed(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	oneFit := []string{"--dims", "2", "--alpha", "0.1", "--starts", "1"}
	s := newSweep(t, oneFit...)
	run := s.start("--nats", b.url)
	// That is more deaths than a fit is allowed to cause.
	for range 5 {
		startScripted(t, b.url, always(die)).Exits(137)
	}
	run.Await("no fit has finished for .* died or fell silent: see the workers' logs")
	startWorker(t, b.url)
	run.Exits(0)
	s.matches(calm(t, oneFit...))
}

// The leaf's link lets the worker join, but not ask for tasks.
func TestAWorkerWhosePullsFailSaysSo(t *testing.T) {
	t.Parallel()
	link := rig.FreeAddress(t)
	hub := startBroker(t, fmt.Sprintf("leafnodes {listen: %q}", link))
	leaf := startBroker(t, fmt.Sprintf(`leafnodes {remotes [{url: %q, deny_exports: ["curvesweep.*.pull.*"]}]}`, "nats://"+link))
	s := newSweep(t, "--nats", hub.url)
	w := startWorker(t, leaf.url)
	run := s.start()
	s.isHeldUp(run, "its requests for tasks fail .* Check that its broker passes")
	w.Await("its requests for tasks fail")
}

func TestALongFitIsToldFromAStall(t *testing.T) {
	t.Parallel()
	s, run, w := held(t)
	s.isHeldUp(run, "no fit has finished for .* 1 slots are at work")
	w.follow(always(perform))
	run.Exits(0).Never(struck)
	s.matches(calm(t))
}

// Here the kills fall anywhere: in a commit, while the store is made, or while the outputs are written.
func TestALaptopRunIsKilledTenTimes(t *testing.T) {
	t.Parallel()
	flags := []string{"--starts", "200"}
	want, s := calm(t, flags...), newSweep(t, flags...)
	random := rand.New(rand.NewPCG(5, 6))
	for kill := range kills {
		run := s.start()
		if run.Await("B-splines"); kill > 1 {
			s.awaitStored(want.stored() * (kill - 1) / (kills - 2))
		}
		time.Sleep(time.Duration(random.IntN(20_000)) * time.Microsecond)
		run.Kill()
	}
	finishes(t, s, want)
}

func TestALongSweepStarvesNoOtherAndALatecomerGetsItsShare(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	long, short := newSweep(t, endless...), newSweep(t)
	startWorker(t, b.url)
	longRun := long.start("--nats", b.url)
	long.awaitStored(1)
	short.start("--nats", b.url).Exits(0)
	short.matches(calm(t))

	// A worker that prefetched would leave the latecomer nothing.
	late := startWorker(t, b.url)
	name := late.Await(`"name":"([^"]+)"`)[1]
	var since map[bool]int64
	rig.Until(t, "the latecomer to do a third of the fits since it came", func() bool {
		fits := map[bool]int64{}
		for _, w := range long.status().Workers {
			fits[w.Name == name] = w.Fits
		}
		if since == nil && fits[true] > 0 {
			since = fits
		}
		mine, others := fits[true]-since[true], fits[false]-since[false]
		return since != nil && others > 0 && 2*mine >= others
	})
	longRun.Signal(syscall.SIGTERM)
	longRun.Exits(130)
	if state := long.summary().State; state != progress.Partial {
		t.Errorf("the long sweep is %s", state)
	}
	b.isEmpty()
}
