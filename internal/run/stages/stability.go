package stages

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// measureStability fits each candidate's cell to resampled curves, and records how well each of its
// clusters comes back (Hennig 2007).
func (s *sweep) measureStability(list []*candidate) error {
	const resamples, starts = 20, 3
	list = slices.DeleteFunc(slices.Clone(list), func(c *candidate) bool { return c.K == 1 || c.stability != nil })
	var problems []search.Problem
	var draws [][]int
	for _, c := range list {
		points, rng := s.sample.forFits(c.View, c.K), rand.New(rand.NewPCG(s.plan.Seed, resamples))
		for range resamples {
			draw := make([]int, len(points))
			for i := range draw {
				draw[i] = rng.IntN(len(points))
			}
			plan := s.quickPlan(c.Cell, starts)
			if plan.Start = c.model; c.loose() {
				plan.Starts, plan.Centres = 0, 0 // as in its own search
			}
			problems = append(problems, search.Problem{Plan: plan, Data: search.NewData(dataOf(neighbours.Pick(points, draw)), resampled)})
			draws = append(draws, draw)
		}
	}
	found, err := s.solve(problems)
	if err != nil {
		return err
	}
	for at, c := range list {
		sums, counts := make([]float64, c.K), make([]float64, c.K)
		for i := at * resamples; i < (at+1)*resamples; i++ {
			for g, index := range c.matches(draws[i], problems[i].Data.Data, found[i].Winners) {
				// An index of 0 is that of a cluster from which nothing was drawn.
				sums[g], counts[g] = sums[g]+index, counts[g]+math.Ceil(index)
			}
		}
		for g, count := range counts {
			sums[g] /= max(count, 1)
		}
		c.stability = sums
	}
	return nil
}

// matches gives the Jaccard index of each cluster's kept curves with their best match in the winner
// on a resample, if it has one. draw lists the points of the sample that were drawn.
func (c *candidate) matches(draw []int, resample *fit.Data, winners []findings.Winner) []float64 {
	if winners == nil {
		return nil
	}
	before := neighbours.Pick(c.clusters, draw)
	for j, point := range draw {
		if c.trimmed[point] {
			before[j] = -1
		}
	}
	return agreement.Cross(before, winners[0].Model.Evaluate(resample, 0).Group).Jaccard()
}
