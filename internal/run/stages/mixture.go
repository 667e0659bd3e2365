package stages

import (
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// fewestToPass is the size below which a cluster would pass for Gaussian for want of power.
const fewestToPass = 40

// mixture gives a Gaussian mixture with one of these numbers of clusters, if one is a model of the
// curves. Then no other K or view is needed. Otherwise it gives nil.
func (s *sweep) mixture(ks []int, test *findings.Test) (*candidate, error) {
	if ks = slices.DeleteFunc(slices.Clone(ks), func(k int) bool { return k*fewestToPass > len(s.sample.rows) }); len(ks) == 0 {
		return nil, nil
	}
	if s.design.Auto && test.Shows(findings.Location) && s.sample.in(view.Main) != nil {
		if c, err := s.ifMixture(s.shiftedMeans(ks)); c != nil || err != nil {
			return c, err
		}
	}
	for _, k := range ks {
		if c, err := s.ifMixture(s.loosened(s.typical(view.Plain, k))); c != nil || err != nil {
			return c, err
		}
	}
	return nil, nil
}

// varying gives the grid's mixture of k clusters, if two means part the curves far worse than they would
// part a Gaussian group, and its own means hardly differ. Its clusters then differ in how they vary,
// which coherence cannot see: it would prefer a slice. Otherwise it gives nil.
func (s *sweep) varying(k int, test *findings.Test) (*candidate, error) {
	const mostBetween = 0.1
	if !s.design.Auto || !test.Lacks(findings.Location) {
		return nil, nil
	}
	// The share is taken before loosening, which may let far faults swell the variances.
	c := s.typical(view.Plain, k)
	if c == nil || shareBetweenMeans(c.model) > mostBetween {
		return nil, nil
	}
	return s.loosened(c)
}

// shareBetweenMeans is the share of a mixture's variance that lies between its clusters.
func shareBetweenMeans(m *fit.Model) float64 {
	between, within := 0.0, 0.0
	for g, c := range m.Clusters {
		within += c.Weight * (floats.Sum(c.A) + c.B*float64(len(c.Mean)-len(c.A)))
		for _, other := range m.Clusters[:g] {
			apart := floats.Distance(c.Mean, other.Mean, 2)
			between += c.Weight * other.Weight * apart * apart
		}
	}
	return between / (between + within)
}

// shiftedMeans fits clusters with equal variances in the main view, and gives the one with the
// lowest BIC if its K is among ks. Where clusters differ only in their means, a set of axes for each in the plain
// view would fit more noise than there is signal.
func (s *sweep) shiftedMeans(ks []int) (*candidate, error) {
	const starts = 8
	var problems []search.Problem
	data, alpha := search.NewData(dataOf(s.sample.in(view.Main)), screened), s.sample.trim(0)
	for k := 2; k <= ks[len(ks)-1]; k++ {
		cell := task.Cell{Setting: task.Setting{K: k, Alpha: alpha, D1: 1, D2: 1, View: view.Main}, Q: slices.Repeat(task.Dims{1}, k)}
		problems = append(problems, search.Problem{Plan: s.quickPlan(cell, starts), Data: data})
	}
	found, err := s.solve(problems)
	var best *findings.Winner
	for i := 0; i < len(found) && err == nil; i++ {
		if w := found[i].Winners; w != nil && (best == nil || w[0].BIC < best.BIC) {
			best = &w[0]
		}
	}
	if best == nil || !slices.Contains(ks, best.K) {
		return nil, err
	}
	return s.newCandidate(best, fromMixture), nil
}

// loosened runs EM on from a winner of the grid, which may be nil. The grid's trimming and constraints
// guard its search but bias the fit, and where clusters overlap that costs many curves their right cluster.
// It gives nil if the clusters do not survive this.
func (s *sweep) loosened(c *candidate) (*candidate, error) {
	if c == nil || !s.design.Auto {
		return c, nil
	}
	plan := s.planFor(task.Setting{K: c.K, Alpha: s.sample.trim(0), D1: looseRatio, D2: looseRatio})
	plan.Start, plan.Starts, plan.Refine, plan.Subsample = c.model, 0, false, 0
	found, err := s.solve([]search.Problem{{Plan: plan, Data: search.NewData(dataOf(s.sample.in(view.Plain)), screened)}})
	if err != nil || found[0].Winners == nil {
		return nil, err
	}
	if loose := s.newCandidate(&found[0].Winners[0], fromMixture); !loose.differs([]*candidate{c}) {
		return loose, nil
	}
	return nil, nil
}

// ifMixture passes a candidate on if it is a model of the curves.
func (s *sweep) ifMixture(c *candidate, err error) (*candidate, error) {
	fits := false
	if c != nil && err == nil {
		fits, err = s.isMixture(c)
	}
	if !fits {
		return nil, err
	}
	return c, nil
}

// isMixture reports whether each cluster of a candidate is near enough to one Gaussian group.
func (s *sweep) isMixture(c *candidate) (bool, error) {
	// Each curve goes to a cluster at random, by its probabilities. To its likeliest would cut the clusters' tails off.
	rng, posterior := rand.New(rand.NewPCG(s.plan.Seed, 0)), make([]float64, c.K)
	members := make([][][]float64, c.K)
	for i, y := range s.sample.in(c.View) {
		c.model.Score(y, posterior)
		g, _ := slices.BinarySearch(floats.CumSum(posterior, posterior), rng.Float64())
		g = min(g, c.K-1)
		members[g] = append(members[g], s.sample.in(view.Plain)[i])
	}
	if slices.ContainsFunc(members, func(points [][]float64) bool { return len(points) < fewestToPass }) {
		return false, nil
	}
	for _, points := range members {
		if near, err := s.nearGaussian(points); !near {
			return false, err
		}
	}
	return true, nil
}
