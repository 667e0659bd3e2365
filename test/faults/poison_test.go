//go:build unix

package faults

import (
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

const poisonName = "k2_alpha0.1_d10 q=1|2, random start 7"

func poisoned(t *task.Task) bool {
	return slices.ContainsFunc(t.Batches, func(b task.Batch) bool {
		r := b.Recipe
		return r.Move == moves.Random && r.Salt == 0 && r.Cell.String() == "k2_alpha0.1_d10 q=1|2" && b.First <= 7 && 7 < b.First+b.Count
	})
}

func TestAFitThatPanicsIsGivenUp(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url)
	w := startScripted(t, b.url, when(poisoned, raisePanic))
	gaveUpOnlyThePoison(t, s, s.start(), "panic: poisoned")
	if w.Ended() {
		t.Fatal("the panic ended the worker")
	}
	b.isEmpty()

	w.follow(always(perform))
	s.start().Exits(0)
	s.matches(calm(t))
}

func gaveUpOnlyThePoison(t *testing.T, s *sweep, run *rig.Process, reason string) {
	t.Helper()
	run.Exits(3, `gave up on k2_alpha0.1_d10 q=1\|2, random start 7`)
	for _, givenUp := range [][]progress.GivenUp{s.summary().GivenUp, s.status().GivenUp} {
		if len(givenUp) != 1 || givenUp[0].Fit != poisonName || !strings.Contains(givenUp[0].Reason, reason) {
			t.Errorf("gave up %v", givenUp)
		}
	}
	if state := s.summary().State; state != progress.Incomplete {
		t.Errorf("the state is %s", state)
	}
	if got, want := s.randomStarts(), calm(t).randomStarts()-1; got != want {
		t.Errorf("%d random starts were done, want %d", got, want)
	}
	if results := s.results(); !strings.Contains(results["cells.csv"], "given-up") || strings.Contains(results["cells.csv"], "partial") {
		t.Errorf("cells.csv should mark what was given up, and nothing as partial:\n%s", results["cells.csv"])
	}
}

func TestAFalseModelIsRunAgainOnThePortablePath(t *testing.T) {
	t.Parallel()
	// A fit that is run again has the same bytes only if the first run was on that path too.
	const portable = "CURVESWEEP_KERNEL=portable"
	flags := []string{"--dims", "1-2", "--alpha", "0.1", "--starts", "10"}
	for name, lie := range map[string]order{"likelihood": inflateLikelihood, "axes": skewAxes} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startBroker(t)
			want, s := newSweep(t, flags...), newSweep(t, flags...)
			w := startScripted(t, b.url, always(perform), portable)
			want.start("--nats", b.url).Exits(0)

			w.follow(when(func(next *task.Task) bool { return !next.Portable }, lie))
			s.start("--nats", b.url).Exits(0, "failed a check")
			s.matches(want)
		})
	}
}

func TestAModelThatIsFalseOnEveryPathNeverWins(t *testing.T) {
	t.Parallel()
	b := startBroker(t)
	s := newSweep(t, "--nats", b.url, "--dims", "2", "--alpha", "0.1", "--starts", "3")
	startScripted(t, b.url, always(inflateLikelihood))
	s.start().Exits(3, "failed the checks on the portable path too")
	if winners := rig.ReadAll(t, s.dir)["winners.csv"]; strings.Contains(winners, "2|2") {
		t.Errorf("a false model won:\n%s", winners)
	}
}
