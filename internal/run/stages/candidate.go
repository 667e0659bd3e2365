package stages

import (
	"cmp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A candidate is a fit that may become the answer or an alternative.
type candidate struct {
	task.Cell
	model  *fit.Model
	source source
	// clusters and trimmed are what the model makes of the sample.
	clusters []int
	trimmed  []bool
	// coherence is how much a curve's neighbours in the view tell of its cluster.
	coherence float64
	stability []float64
}

// source is where a candidate came from, and so how it is searched in full.
type source int

const (
	fromGrid source = iota
	fromScreening
	fromGaps
	// fromMixture is a Gaussian mixture that is a model of the curves.
	fromMixture
)

func (c *candidate) loose() bool { return c.source == fromGaps || c.source == fromMixture }

// plainBonus is the lead in coherence that another view needs over the plain one.
const plainBonus = 1.05

func (s *sweep) newCandidate(w *findings.Winner, from source) *candidate {
	e := w.Model.Evaluate(dataOf(s.sample.in(w.View)), w.Alpha)
	c := &candidate{Cell: w.Cell.Cell, model: w.Model, source: from, clusters: e.Group, trimmed: e.Trimmed}
	if c.K > 1 {
		c.coherence = s.sample.coherence(c.View, c.K, c.clusters)
	}
	if c.View == view.Plain {
		c.coherence *= plainBonus
	}
	return c
}

func byCoherence(a, b *candidate) int { return cmp.Compare(b.coherence, a.coherence) }

// alike is the adjusted Rand index from which a partition is no real alternative to another.
const alike = 0.5

// differs reports whether a candidate's clusters really differ from those of all the others.
func (c *candidate) differs(others []*candidate) bool {
	return !slices.ContainsFunc(others, func(other *candidate) bool { return agreement.Cross(c.clusters, other.clusters).ARI() >= alike })
}

// typical is the grid's winner with k clusters in a view that agrees best with its like, or nil.
func (s *sweep) typical(v task.View, k int) *candidate {
	if w := s.comparisons[v].Typical(k); w != nil {
		return s.newCandidate(w, fromGrid)
	}
	return nil
}

// ladder lists the models that are screened in each view, from much like trimmed k-means to flexible.
// BIC would give real curves more axes, with which their clusters recur less.
var ladder = []struct {
	axes  int
	ratio float64
}{{1, 1}, {2, 3}, {3, 10}}

// candidates lists those with each of some numbers of clusters, the most coherent first.
func (s *sweep) candidates(ks []int) ([]*candidate, error) {
	const starts, extraTrim = 8, 3
	var list []*candidate
	var problems []search.Problem
	for _, v := range s.views() {
		// In the main view's two coordinates, any cut would look coherent.
		if s.design.Auto && (v == view.Main || len(s.sample.in(v)[0]) > mostCoordinates) {
			continue
		}
		for _, k := range ks {
			if c := s.typical(v, k); c != nil {
				list = append(list, c)
			}
			if !s.design.Auto {
				continue
			}
			data := search.NewData(dataOf(s.sample.forFits(v, k)), screened)
			for _, rung := range ladder {
				setting := task.Setting{K: k, Alpha: s.sample.trim(extraTrim), D1: rung.ratio, D2: rung.ratio, View: v}
				cell := task.Cell{Setting: setting, Q: slices.Repeat(task.Dims{rung.axes}, k)}
				problems = append(problems, search.Problem{Plan: s.quickPlan(cell, starts), Data: data})
			}
		}
	}
	found, err := s.solve(problems)
	if err != nil {
		return nil, err
	}
	for _, each := range found {
		if w := each.Winners; w != nil && !slices.Contains(w[0].Flags, findings.SmallGroup) {
			list = append(list, s.newCandidate(&w[0], fromScreening))
		}
	}
	slices.SortStableFunc(list, byCoherence)
	return list, nil
}

// views lists those from which the answer may come.
func (s *sweep) views() []task.View {
	return slices.DeleteFunc(slices.Clone(view.All), func(v task.View) bool {
		return !s.design.Auto && s.whole[v] == nil || s.sample.in(v) == nil
	})
}

// finish searches candidates in full, on all the curves, and makes them winners of the sweep. It
// gives them as they then are, less any whose fits all failed.
func (s *sweep) finish(list []*candidate) ([]*candidate, error) {
	var problems []search.Problem
	for _, c := range list {
		if s.searchedInFull(c) {
			continue
		}
		plan := s.planFor(c.Setting)
		if plan.Start = c.model; c.source == fromScreening || c.source == fromGaps {
			plan.Exact, plan.Dims, plan.Walk = []task.Dims{c.Q}, slices.Compact(slices.Clone(c.Q)), false
		}
		// Under loose constraints, other starts find higher likelihoods in spurious clusters.
		if c.loose() {
			plan.Starts, plan.Refine = 0, false
		}
		problems = append(problems, s.problem(plan, c.View))
	}
	found, err := s.solve(problems)
	if err != nil {
		return nil, err
	}
	var finished []*candidate
	for _, c := range list {
		if s.searchedInFull(c) {
			finished = append(finished, c)
			continue
		}
		if each := found[0]; each.Winners != nil {
			// Flags on the winner say the same, and the answer has notes of its own.
			each.Warnings = nil
			s.found.Add(each)
			finished = append(finished, s.newCandidate(&each.Winners[0], c.source))
		}
		found = found[1:]
	}
	return finished, nil
}

func (s *sweep) searchedInFull(c *candidate) bool { return c.source == fromGrid && !s.design.Light }
