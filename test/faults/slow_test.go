//go:build unix && slow

package faults

import (
	"fmt"
	"math/rand/v2"
	"regexp"
	"testing"
	"time"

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
