package search

import (
	"math"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func refined(plan *Plan) *Plan { return with(plan, func(p *Plan) { p.Refine = true }) }

func opens(request *Request) bool { return request.Move == moves.Random && request.Salt == 0 }

// refinement adds up the iterations after the random starts.
func (r *rehearsal) refinement() (iterations float64) {
	for i, request := range r.asked {
		if !opens(request) {
			iterations += float64(r.tallies[i].Iterations)
		}
	}
	return iterations
}

// alwaysGaining gives a search no reason to stop but its budget.
func alwaysGaining() func(*Request) Tally {
	bic := 1e6
	return func(request *Request) Tally {
		bic -= 5
		return reaching(request, bic)
	}
}

func TestRefinementSpendsItsBudgetAndNoMore(t *testing.T) {
	for name, c := range map[string]struct {
		plan   *Plan
		budget float64
	}{
		"nine tenths of a grid's starts":  {gridOf(2, 1, 2, 3, 4), 0.9 * 10 * 200 * 10},
		"40 a start for a single cell":    {gridOf(2, 2), 40 * 200},
		"240 a start for a walk at K = 2": {with(gridOf(2, 1, 2, 3, 4), func(p *Plan) { p.Walk = true }), 240 * 200},
	} {
		c.plan.Starts = 200
		r := rehearse(t, refined(c.plan), alwaysGaining())
		r.run()
		if spent := r.refinement(); spent < 0.9*c.budget || spent > 1.05*c.budget {
			t.Errorf("%s: refinement took %g iterations, want about %g", name, spent, c.budget)
		}
	}
}

func TestClimbingEndsHalfwayWhenManyStartsAgree(t *testing.T) {
	plan := refined(with(gridOf(2, 2), func(p *Plan) { p.Starts = 400 }))
	r := rehearse(t, plan, func(request *Request) Tally { return reaching(request, 1000) })
	w := r.run().Winners[0]
	if spent := r.refinement(); w.Hits < enoughRoots || math.Abs(spent/(40*400)-0.5) > 0.05 {
		t.Errorf("%d hits after %g iterations, want half of %d", w.Hits, spent, 40*400)
	}
}

func TestRefinementNeverLosesAFit(t *testing.T) {
	for name, worse := range map[string]func(*Request) Tally{
		"failures":     failing,
		"a higher BIC": func(request *Request) Tally { return reaching(request, 2000) },
		"unsound fits": func(request *Request) Tally {
			tally := reaching(request, 10)
			tally.Best.Sound = false
			return tally
		},
	} {
		found := rehearse(t, refined(gridOf(2, 1, 2)), func(request *Request) Tally {
			if opens(request) {
				return reaching(request, 1000)
			}
			return worse(request)
		}).run()
		for _, c := range found.Cells {
			if math.Abs(c.BIC-1000) > 1e-9 || len(c.Flags) > 0 || c.Starts != 10 || c.Failed != 0 || c.Refits == 0 {
				t.Errorf("after %s, the cell is %+v", name, c)
			}
		}
	}
}

func TestSettingsExchangeLeadersWithTheirNeighboursOnly(t *testing.T) {
	plan := refined(with(gridOf(1, 2), func(p *Plan) {
		p.K, p.Alpha, p.D = []int{1, 2}, []float64{0, 0.1, 0.2}, [][2]float64{{1, 1}, {10, 10}}
	}))
	r := rehearse(t, plan, alwaysGaining())
	r.run()
	exchanges := map[[2]task.Setting]int{}
	for _, request := range r.asked {
		for _, link := range request.Links {
			if to, from := request.Cell.Setting, link.Parent.Cell.Setting; to != from {
				exchanges[[2]task.Setting{to, from}]++
			}
		}
	}
	for to := range plan.settings() {
		for from := range plan.settings() {
			steps := math.Round(10*math.Abs(to.Alpha-from.Alpha) + math.Abs(to.D1-from.D1)/9)
			want := 0
			if to.K == from.K && steps == 1 {
				want = epochs
			}
			if got := exchanges[[2]task.Setting{to, from}]; got != want {
				t.Errorf("%s started from %s %d times, want %d", to.Name(), from.Name(), got, want)
			}
		}
	}
}

func TestANeighboursLeaderCanWin(t *testing.T) {
	plan := refined(with(gridOf(2, 2), func(p *Plan) { p.Alpha = []float64{0, 0.1} }))
	found := rehearse(t, plan, func(request *Request) Tally {
		if len(request.Links) > 0 && request.Cell.Alpha == 0 && request.Links[0].Parent.Cell.Alpha == 0.1 {
			return reaching(request, 500)
		}
		return reaching(request, 1000)
	}).run()
	if first, second := found.Winners[0].BIC, found.Winners[1].BIC; math.Abs(first-500) > 1e-9 || math.Abs(second-1000) > 1e-9 {
		t.Errorf("the winners' BICs are %g and %g, want 500 and 1000", first, second)
	}
}

func TestAWalkFindsDimensionsThatItDidNotBeginWith(t *testing.T) {
	for _, refine := range []bool{false, true} {
		r := rehearse(t, with(gridOf(2, 1, 2, 3, 4, 5, 6, 7), func(p *Plan) { p.Walk, p.Refine = true, refine }), nil)
		found := r.run()
		if w := found.Winners[0]; w.Q.String() != "1|3" || w.RunnerUp == nil || !w.Converged {
			t.Errorf("with refinement %v, the winner is %+v, want the planted 1|3", refine, w.Cell)
		}
		var first []string
		for _, request := range r.asked[:3] {
			first = append(first, request.Cell.Q.String())
		}
		if !slices.Equal(first, []string{"1|1", "2|2", "4|4"}) {
			t.Errorf("the walk began at %v", first)
		}
		if !refine && (len(found.Cells) > 14 || slices.ContainsFunc(r.asked, func(request *Request) bool { return !opens(request) })) {
			t.Errorf("without refinement, it visited %d of the 28 cells, or by other moves than random starts", len(found.Cells))
		}
	}
}

func TestRefinementKeepsToTheDimensionsOffered(t *testing.T) {
	for _, plan := range []*Plan{
		gridOf(2, 2, 4),
		with(gridOf(2, 1, 2), func(p *Plan) { p.Walk = true }),
		with(gridOf(2), func(p *Plan) { p.Exact = []task.Dims{{1, 2}, {2, 4}} }),
	} {
		r := rehearse(t, refined(plan), nil)
		r.run()
		for _, request := range r.asked {
			// The data pull towards 1|3, which none of the plans offers.
			if q := request.Cell.Q; slices.Contains(q, 3) || q[1] > 4 || !slices.IsSorted(q) {
				t.Fatalf("%v was tried under %+v", q, plan)
			}
		}
	}
}
