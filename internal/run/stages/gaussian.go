package stages

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/gaussian"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// testedCurves bounds a test. With more, it would only find ever smaller departures from a Gaussian.
const testedCurves = 1000

func (s *sweep) newTest(points [][]float64) *gaussian.Test {
	return gaussian.NewTest(points[:min(len(points), testedCurves)], s.plan.Seed)
}

// testGaussian tests points for being one Gaussian group. The outcome is nil if they are too few.
func (s *sweep) testGaussian(points [][]float64) (*findings.Test, error) {
	test := s.newTest(points)
	if test == nil {
		return nil, nil
	}
	for samples := test.Next(); samples != nil; samples = test.Next() {
		if err := s.measure(test, samples); err != nil {
			return nil, err
		}
	}
	return test.Outcome(), nil
}

// measure fits some samples of a test, and records their gains.
func (s *sweep) measure(test *gaussian.Test, samples []gaussian.Sample) error {
	var problems []search.Problem
	for _, sample := range samples {
		if sample.Directions != nil {
			problems = append(problems, s.oneAndTwo(sample.Directions)...)
		}
	}
	found, err := s.solve(problems)
	if err != nil {
		return err
	}
	for i, sample := range samples {
		gain := 0.0
		if problems != nil && found[2*i].Winners != nil && found[2*i+1].Winners != nil {
			gain = found[2*i+1].Winners[0].LogLik - found[2*i].Winners[0].LogLik
		}
		test.Record(sample, gain)
	}
	return nil
}

// oneAndTwo fits one cluster and two, each with a full covariance.
func (s *sweep) oneAndTwo(points [][]float64) (problems []search.Problem) {
	const startsForTwo = 8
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

// nearGaussian is a short and lenient test for a cluster. A fit is never exact, so it takes a clear
// lead over the Gaussian samples to reject it.
func (s *sweep) nearGaussian(points [][]float64) (bool, error) {
	const clearLead = 5
	test := s.newTest(points)
	if test == nil {
		return true, nil
	}
	err := s.measure(test, test.Next())
	return err == nil && test.Lead() <= clearLead, err
}
