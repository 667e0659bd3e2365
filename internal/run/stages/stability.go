package stages

import (
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/search"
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
		c.stability = make([]float64, c.K)
		drawn := make([]float64, c.K)
		for i := at * resamples; i < (at+1)*resamples; i++ {
			if found[i].Winners == nil {
				continue
			}
			before := neighbours.Pick(c.clusters, draws[i])
			for j, point := range draws[i] {
				if c.trimmed[point] {
					before[j] = -1
				}
			}
			after := found[i].Winners[0].Model.Evaluate(problems[i].Data.Data, 0).Group
			for g, index := range agreement.Cross(before, after).Jaccard() {
				if index > 0 {
					c.stability[g], drawn[g] = c.stability[g]+index, drawn[g]+1
				}
			}
		}
		for g := range drawn {
			c.stability[g] /= max(drawn[g], 1)
		}
	}
	return nil
}
