package pilot

import (
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
)

func widePlan() search.Plan {
	return search.Plan{
		K: []int{1, 2, 3, 4}, Alpha: []float64{0, 0.05, 0.1, 0.3}, D: [][2]float64{{1, 1}, {2, 2}, {3, 3}, {5, 5}, {9, 9}},
		Dims: []int{1, 2, 3, 4, 5}, Walk: true, Stable: true, Starts: 100,
	}
}

func TestTrialsAreAShortPartOfTheGrid(t *testing.T) {
	plan := widePlan()
	trials, salts := Trials(&plan), map[uint64]bool{plan.Salt: true}
	if len(trials) != 4 {
		t.Fatalf("%d trials", len(trials))
	}
	for limit, dims := range [][]int{{1, 2, 3, 4, 5}, {1}, {1, 2}, {1, 2, 3}} {
		want := &search.Plan{
			K: []int{2, 3}, Alpha: []float64{0.05, 0.3}, D: [][2]float64{{1, 1}, {3, 3}, {9, 9}},
			Dims: dims, Walk: true, Stable: true, Limited: limit > 0, Starts: 10, Refine: true, Trial: true, Salt: trials[limit].Salt,
		}
		if diff := cmp.Diff(want, trials[limit], cmp.AllowUnexported(plan.MinGroup)); diff != "" || salts[want.Salt] {
			t.Errorf("limit %d, with the salt %d:\n%s", limit, want.Salt, diff)
		}
		salts[want.Salt] = true
	}
	if diff := cmp.Diff(widePlan(), plan, cmp.AllowUnexported(plan.MinGroup)); diff != "" {
		t.Errorf("the plan was changed:\n%s", diff)
	}
}

func TestTrialsOfANarrowPlan(t *testing.T) {
	for name, c := range map[string]struct {
		change func(*search.Plan)
		trials int
	}{
		"not asked for":  {func(p *search.Plan) { p.Stable = false }, 0},
		"one cluster":    {func(p *search.Plan) { p.K = []int{1} }, 0},
		"one dimension":  {func(p *search.Plan) { p.Dims = []int{1} }, 0},
		"two dimensions": {func(p *search.Plan) { p.Dims = []int{1, 2} }, 2},
		"one setting":    {func(p *search.Plan) { p.K, p.Alpha, p.D = []int{2}, p.Alpha[:1], p.D[:1] }, 4},
	} {
		plan := widePlan()
		if c.change(&plan); len(Trials(&plan)) != c.trials {
			t.Errorf("%s: %d trials, want %d", name, len(Trials(&plan)), c.trials)
		}
	}
}

func TestALimitNeedsAClearLeadAndNoMoreClusters(t *testing.T) {
	for name, c := range map[string]struct {
		ks       []int
		supports []float64
		want     int
	}{
		"a clear lead":     {[]int{2, 2, 2, 2}, []float64{0.5, 0.6, 0.7, 0.65}, 2},
		"a slight lead":    {[]int{2, 2, 2, 2}, []float64{0.5, 0.1, 0.54, 0.5}, 0},
		"more clusters":    {[]int{2, 3, 3, 2}, []float64{0.5, 0.9, 0.9, 0.6}, 3},
		"fewer clusters":   {[]int{3, 2, 3, 3}, []float64{0.5, 0.9, 0.6, 0.6}, 1},
		"no agreement":     {[]int{2, 2, 2, 2}, []float64{-0.02, -0.01, 0, 0}, 0},
		"no winner at all": {[]int{0, 0, 0, 0}, []float64{0, 0, 0, 0}, 0},
	} {
		var trials []findings.Trial
		for i, k := range c.ks {
			trials = append(trials, findings.Trial{K: k, Support: c.supports[i]})
		}
		if got := choose(trials); got != c.want {
			t.Errorf("%s: the limit is %d, want %d", name, got, c.want)
		}
	}
}
