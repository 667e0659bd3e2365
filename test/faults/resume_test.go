//go:build unix

package faults

import (
	"os"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/test/rig"
)

func TestAFinishedFolderDoesNoFits(t *testing.T) {
	t.Parallel()
	s := calm(t).clone()
	for name, args := range map[string][]string{
		"the same command":       s.args(),
		"options from the store": {"run", example, "--out", s.dir},
		"a broker that is away":  s.args("--nats", newBroker(t).url),
	} {
		must(t, os.Remove(filepath.Join(s.dir, "winners.csv")))
		coordinator(t, args...).Exits(0)
		if s.matches(calm(t)); s.summary().NewFits != 0 {
			t.Errorf("%s: it did %d fits", name, s.summary().NewFits)
		}
	}
}

func TestAWiderSweepReusesEveryRandomStart(t *testing.T) {
	t.Parallel()
	// Each narrower sweep has settings × cells × starts.
	for narrow, starts := range map[string]int{"--dims 1-2": 2 * 3 * 30, "--alpha 0.1": 6 * 30, "--starts 11": 2 * 6 * 11, "--no-refine": 2 * 6 * 30} {
		t.Run(narrow, func(t *testing.T) {
			t.Parallel()
			s := calm(t, strings.Fields(narrow)...).clone()
			s.flags = nil
			s.start("--refine").Exits(0)
			s.matches(calm(t))
			if got := s.summary(); got.NewFits == 0 || got.NewFits > got.Fits-starts {
				t.Errorf("it did %d of %d fits, with %d random starts in the store", got.NewFits, got.Fits, starts)
			}
		})
	}
}

func TestANarrowerSweepDeletesNothing(t *testing.T) {
	t.Parallel()
	for _, narrow := range []string{"--dims 1-2", "--alpha 0.1", "--starts 11"} {
		t.Run(narrow, func(t *testing.T) {
			t.Parallel()
			s, flags := calm(t).clone(), strings.Fields(narrow)
			s.start(flags...).Exits(0)
			calm(t, flags...).results().Within(t, s.results())
			if got, want := len(s.results()), len(calm(t).results()); got != want {
				t.Errorf("%d of %d files are left", got, want)
			}
			s.start().Exits(0)
			if s.matches(calm(t)); s.summary().NewFits != 0 {
				t.Errorf("going back to the wider sweep took %d fits", s.summary().NewFits)
			}
		})
	}
}

func TestAChangeToStoredFitsIsRefused(t *testing.T) {
	t.Parallel()
	s := calm(t).clone()
	before := rig.ReadAll(t, s.dir)
	for change, named := range map[string]string{
		"--seed 2":           "--seed was 1, now 2",
		"--max-iter 7":       "--max-iter was 20, now 7",
		"--tol 0.01":         "--tol was 1e-06, now 0.01",
		"--min-group 9":      "--min-group was auto, now 9",
		"--subsample 100":    "--subsample was 0, now 100",
		"--nbasis 13":        "12.*13",
		"--order 3":          "order",
		"--basis fourier":    "(?i)fourier",
		"--transform center": "center",
	} {
		s.start(strings.Fields(change)...).Exits(2, "holds another sweep.*"+named)
	}
	curves, err := os.ReadFile(example)
	must(t, err)
	s.input = writeFile(t, "curves.csv", strings.TrimSpace(string(curves))+"1\n")
	s.start().Exits(2, "holds another sweep.*(curves|data|values)")
	before.Equal(t, rig.ReadAll(t, s.dir))
}

func TestReportWritesTheOutputsAgain(t *testing.T) {
	t.Parallel()
	want := calm(t)
	s := newSweep(t)
	must(t, os.Mkdir(s.dir, 0o777))
	must(t, os.WriteFile(s.storePath(), []byte(rig.ReadAll(t, want.dir)["sweep.db"]), 0o666))
	coordinator(t, "report", s.dir).Exits(0)
	s.matches(want)

	empty := t.TempDir()
	for _, command := range []string{"report", "status"} {
		coordinator(t, command, empty).Exits(2, "holds no sweep")
	}
	rig.Files{}.Equal(t, rig.ReadAll(t, empty))
}
