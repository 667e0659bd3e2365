// Package pilot is --dims stable. Real curves are not Gaussian, so BIC gives their clusters ever more
// axes, and the clusters then change from one setting to the next. Before the sweep, a few short searches
// with and without a limit on the dimensions show which gives clusters that recur.
//
// Like package search it is pure logic. docs/search.md has the method.
package pilot

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
)

const (
	// The limits that are tried run from 1 to highestLimit.
	highestLimit = 3
	// A trial has at most so many starts, and values of K.
	mostStarts, mostKs = 10, 2
	// lead is how many times the support of BIC's own dimensions a limit needs.
	lead = 1.1
	// saltsApart is more than the requests of any search.
	saltsApart = 1 << 48
)

// Trials lists the short searches that come before a plan: trial i has the limit i, and trial 0 none.
// It is empty if the plan asks for no pilot, or leaves nothing to choose.
func Trials(plan *search.Plan) []*search.Plan {
	ks := slices.DeleteFunc(slices.Clone(plan.K), func(k int) bool { return k == 1 })
	if !plan.Stable || len(ks) == 0 || len(plan.Dims) < 2 {
		return nil
	}
	short := *plan
	short.K, short.Starts = ks[:min(len(ks), mostKs)], min(plan.Starts, mostStarts)
	// Without refinement, winners differ because their searches fell short, most of all in many dimensions.
	short.Refine, short.Trial = true, true
	// Without trimming, outliers would decide.
	if len(short.Alpha) > 1 && short.Alpha[0] == 0 {
		short.Alpha = short.Alpha[1:]
	}
	short.Alpha = slices.Compact([]float64{short.Alpha[0], short.Alpha[len(short.Alpha)-1]})
	short.D = slices.Compact([][2]float64{plan.D[0], plan.D[len(plan.D)/2], plan.D[len(plan.D)-1]})

	trials := make([]*search.Plan, 1+min(highestLimit, len(plan.Dims)-1))
	for limit := range trials {
		trials[limit] = limited(short, limit)
		trials[limit].Salt = uint64(1+limit) * saltsApart
	}
	return trials
}

func limited(plan search.Plan, limit int) *search.Plan {
	if limit > 0 {
		plan.Dims, plan.Limited = plan.Dims[:limit], true
	}
	return &plan
}

// choose gives the limit with most support, if that has a clear lead over none. A limit under which BIC
// asks for more clusters is out, since those would only stand in for the missing axes.
func choose(trials []findings.Trial) (limit int) {
	free := trials[0]
	// Then the clusters do have those dimensions, and the limits could only agree on a mistake.
	if free.Settled {
		return 0
	}
	best := lead * max(free.Support, 0)
	for i, trial := range trials {
		if trial.K <= free.K && trial.Support > best {
			limit, best = i, trial.Support
		}
	}
	return limit
}
