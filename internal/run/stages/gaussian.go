package stages

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/gaussian"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// testedCurves bounds a test. With more, it would only find ever smaller departures from a Gaussian.
const testedCurves = 1000

// testGaussian tests each set of points for being one Gaussian group, side by side. A set that is
// too small has a nil outcome.
func (s *sweep) testGaussian(sets ...[][]float64) ([]*findings.Test, error) {
	tests := make([]*gaussian.Test, len(sets))
	for i, points := range sets {
		tests[i] = gaussian.NewTest(points[:min(len(points), testedCurves)], s.plan.Seed)
	}
	for more := true; more; {
		var err error
		if more, err = s.measureSamples(tests); err != nil {
			return nil, err
		}
	}
	outcomes := make([]*findings.Test, len(tests))
	for i, test := range tests {
		if test != nil {
			outcomes[i] = test.Outcome()
		}
	}
	return outcomes, nil
}

// measureSamples fits the next samples of each test, and reports whether there were any.
func (s *sweep) measureSamples(tests []*gaussian.Test) (more bool, err error) {
	var problems []search.Problem
	samples := make([][]gaussian.Sample, len(tests))
	for i, test := range tests {
		if test != nil {
			samples[i] = test.Next()
		}
		for _, sample := range samples[i] {
			if more = true; sample.Directions != nil {
				problems = append(problems, s.oneAndTwo(sample.Directions)...)
			}
		}
	}
	found, err := s.solve(problems)
	if err != nil {
		return false, err
	}
	for i, test := range tests {
		for _, sample := range samples[i] {
			gain := 0.0
			if sample.Directions != nil {
				if one, two := found[0].Winners, found[1].Winners; one != nil && two != nil {
					gain = two[0].LogLik - one[0].LogLik
				}
				found = found[2:]
			}
			test.Record(sample, gain)
		}
	}
	return more, nil
}

// oneAndTwo fits one cluster and two, each with a full covariance.
func (s *sweep) oneAndTwo(points [][]float64) (problems []search.Problem) {
	const looseRatio, startsForTwo = 50, 8
	data := search.NewData(dataOf(points), simulated)
	for k, starts := range []int{1, startsForTwo} {
		setting := task.Setting{K: k + 1, D1: looseRatio, D2: looseRatio}
		plan := s.quickPlan(task.Cell{Setting: setting, Q: slices.Repeat(task.Dims{len(points[0]) - 1}, setting.K)}, starts)
		plan.MinGroup, plan.Centres, plan.LeastVariance = fit.MinGroup{}, starts/4, 0
		problems = append(problems, search.Problem{Plan: plan, Data: data})
	}
	return problems
}

// The kinds of sample, as the store names them.
const (
	simulated search.Sample = "gaussian"
	screened  search.Sample = "screening"
	resampled search.Sample = "bootstrap"
)

// isMixture reports whether each cluster of a candidate passes for one Gaussian group. Then the
// candidate is a model of the curves, and no other K or view is needed.
func (s *sweep) isMixture(c *candidate) (bool, error) {
	// With fewer curves a cluster would pass for want of power.
	const fewestCurves = 40
	// Each curve goes to a cluster at random, by its probabilities. To its likeliest would cut the clusters' tails off.
	rng, posterior := rand.New(rand.NewPCG(s.plan.Seed, 0)), make([]float64, c.K)
	members := make([][][]float64, c.K)
	for _, y := range s.sample.in(c.View) {
		c.model.Score(y, posterior)
		g, _ := slices.BinarySearch(floats.CumSum(posterior, posterior), rng.Float64())
		g = min(g, c.K-1)
		members[g] = append(members[g], y)
	}
	if slices.ContainsFunc(members, func(points [][]float64) bool { return len(points) < fewestCurves }) {
		return false, nil
	}
	for _, points := range members {
		if tests, err := s.testGaussian(points); err != nil || tests[0] == nil || tests[0].Rejected {
			return false, err
		}
	}
	return true, nil
}
