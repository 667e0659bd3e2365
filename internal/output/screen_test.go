package output

import (
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/output/page"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestTheTableStaysReadable(t *testing.T) {
	long := slices.Concat(slices.Repeat(task.Dims{2}, 12), slices.Repeat(task.Dims{7}, 12))
	second := slices.Clone(long)
	second[11] = 3
	s := &Summary{sweep: &findings.Sweep{}, classes: []int{0}, stats: make([]page.WinnerStats, 500), chosen: 499}
	for i := range 500 {
		cell := findings.Cell{
			Cell:   task.Cell{Setting: task.Setting{K: 24, Alpha: 0.125, D1: float64(i + 1), D2: 1e10}, Q: long},
			Fitted: true, LogLik: -123456789.1, BIC: 3e300,
			Flags: []findings.Flag{findings.Edge, findings.SmallGroup, findings.MoreStarts, findings.Partial, findings.GivenUp},
		}
		runnerUp := cell
		runnerUp.Q = second
		s.sweep.Winners = append(s.sweep.Winners, findings.Winner{Cell: cell, BestK: true, RunnerUp: &runnerUp})
	}
	var out strings.Builder
	s.printWinners(&out)
	lines := strings.Split(out.String(), "\n")
	if len(lines) > mostRows || slices.ContainsFunc(lines, func(line string) bool { return len(line) > tableWidth }) {
		t.Errorf("too long or too wide:\n%s", &out)
	}
	for _, want := range []string{"> k24_alpha0.125_d500_1e10", "2..7", "2->3", "ESMPG", "edge.", "and 459 more"} {
		if !strings.Contains(out.String(), want) {
			t.Errorf("no %q in\n%s", want, &out)
		}
	}
}

func TestIDsCannotSteerTheTerminal(t *testing.T) {
	equal(t, "escape", printable("a\x1b[2J\n"), `"a\x1b[2J\n"`)
	equal(t, "plain", printable("São Paulo 3"), "São Paulo 3")
	equal(t, "long", printable(strings.Repeat("é", 99)), strings.Repeat("é", 27)+"...")
}
