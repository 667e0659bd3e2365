package search

import (
	"cmp"
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestTheWinnerAndItsFlags(t *testing.T) {
	type flags = []findings.Flag
	unsound := func(tally *Tally) { tally.Best.Sound = false }
	type changes = map[string]func(*Tally)
	for _, c := range []struct {
		name string
		plan *Plan
		// best has the lowest BIC. The others' rise with the sum of their dimensions.
		best             string
		changes          changes
		winner, runnerUp string
		flags            flags
		warning          string
	}{
		{name: "the lowest BIC wins", plan: gridOf(2, 1, 2, 3), best: "1|2", winner: "1|2", runnerUp: "1|1"},
		{name: "a sound fit beats a lower BIC", plan: gridOf(2, 1, 2, 3), best: "2|2", changes: changes{"2|2": unsound}, winner: "1|1", runnerUp: "1|2"},
		{name: "no fit is sound", plan: gridOf(2, 1), changes: changes{"1|1": unsound},
			winner: "1|1", flags: flags{findings.Edge, findings.SmallGroup}, warning: "--min-group"},
		{name: "the highest dimension offered", plan: gridOf(2, 1, 2, 3), best: "1|3", winner: "1|3", runnerUp: "1|1", flags: flags{findings.Edge}, warning: "Widen --dims"},
		{name: "the lowest dimension offered", plan: gridOf(1, 2, 3, 4), winner: "2", runnerUp: "3", flags: flags{findings.Edge}, warning: "Widen --dims"},
		{name: "the highest dimension there is", plan: gridOf(1, 7, 8, 9), best: "9", winner: "9", runnerUp: "7"},
		{name: "exact dimensions have no edge", plan: with(gridOf(2), func(p *Plan) { p.Exact = []task.Dims{{2, 3}} }), winner: "2|3"},
		{name: "nor has a pilot's limit", plan: with(gridOf(1, 1, 2), func(p *Plan) { p.Limited = true }), best: "2", winner: "2", runnerUp: "1"},
		{name: "one start reached the winner", plan: gridOf(1, 1, 2), changes: changes{"1": func(tally *Tally) { tally.Near = 1 }},
			winner: "1", runnerUp: "2", flags: flags{findings.MoreStarts}, warning: "higher --starts"},
		{name: "a losing cell lacks fits", plan: gridOf(1, 1, 2), changes: changes{"2": func(tally *Tally) { tally.GivenUp = 1 }},
			winner: "1", runnerUp: "2", flags: flags{findings.GivenUp}},
		{name: "a losing cell was cut short", plan: gridOf(1, 1, 2),
			changes: changes{"1": func(tally *Tally) { tally.Near = 1 }, "2": func(tally *Tally) { tally.Partial = true }},
			winner:  "1", runnerUp: "2", flags: flags{findings.Partial}},
	} {
		t.Run(c.name, func(t *testing.T) {
			found := rehearse(t, c.plan, func(request *Request) Tally {
				q, bic := request.Cell.Q, 1000.0
				for _, dim := range q {
					bic += float64(10 * dim)
				}
				if q.String() == c.best {
					bic = 900
				}
				tally := reaching(request, bic)
				if change := c.changes[q.String()]; change != nil {
					change(&tally)
				}
				return tally
			}).run()
			w, runnerUp := found.Winners[0], ""
			if w.RunnerUp != nil {
				runnerUp = w.RunnerUp.Q.String()
			}
			if w.Q.String() != c.winner || runnerUp != c.runnerUp || !slices.Equal(w.Flags, c.flags) {
				t.Errorf("%v wins before %q with the flags %v, want %s before %q with %v", w.Q, runnerUp, w.Flags, c.winner, c.runnerUp, c.flags)
			}
			if warnings := strings.Join(found.Warnings, " "); !strings.Contains(warnings, c.warning) || c.warning == "" && warnings != "" {
				t.Errorf("the warnings are %q, want %q", warnings, c.warning)
			}
		})
	}
}

func with(plan *Plan, change func(*Plan)) *Plan {
	change(plan)
	return plan
}

func TestBICChoosesKWithinEachAlpha(t *testing.T) {
	plan := with(gridOf(1, 1), func(p *Plan) { p.K, p.Alpha = []int{1, 2, 3}, []float64{0, 0.1} })
	bestK := map[float64]int{0: 3, 0.1: 2}
	found := rehearse(t, plan, func(request *Request) Tally {
		c := request.Cell
		return reaching(request, 1000-5000*c.Alpha+math.Abs(float64(c.K-bestK[c.Alpha])))
	}).run()
	if len(found.Winners) != 6 {
		t.Fatalf("%d winners", len(found.Winners))
	}
	for _, w := range found.Winners {
		if w.BestK != (w.K == bestK[w.Alpha]) {
			t.Errorf("%s: BestK is %v", w.Name(), w.BestK)
		}
		if !slices.IsSortedFunc(w.Model.Clusters, func(a, b fit.Cluster) int { return cmp.Compare(b.Weight, a.Weight) }) {
			t.Errorf("%s: the clusters are not in order of falling weight", w.Name())
		}
	}
}

func TestASettingWhoseStartsAllFailHoldsUpNoOther(t *testing.T) {
	plan := with(gridOf(2, 1, 2), func(p *Plan) { p.Alpha, p.Refine = []float64{0, 0.1}, true })
	found := rehearse(t, plan, func(request *Request) Tally {
		if request.Cell.Alpha == 0 {
			return failing(request)
		}
		return reaching(request, 1000)
	}).run()
	if len(found.Winners) != 1 || found.Winners[0].Alpha != 0.1 {
		t.Errorf("the winners are %+v", found.Winners)
	}
	if c := found.Cells[0]; c.Fitted || c.Starts != 10 || c.Failed != 10 || !slices.Equal(c.Flags, []findings.Flag{findings.NoFit}) {
		t.Errorf("the first cell is %+v", c)
	}
	if warnings := strings.Join(found.Warnings, " "); !strings.Contains(warnings, "In k2_alpha0_d10, every start failed") {
		t.Errorf("the warnings are %q", warnings)
	}
}
