package stages

import (
	"context"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/answer/gaps"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// parting is the clusters that gaps part in one view of the sample.
type parting struct {
	view task.View
	gaps.Partition
}

// findGaps looks in the views that are linear maps of the curves, or in the others. Only a linear map
// keeps a Gaussian group Gaussian: the others can tear one apart, so they need more evidence.
func (s *sweep) findGaps(linear bool) (found []parting) {
	n, _ := s.data.Coordinates.Dims()
	for _, v := range view.All {
		if view.Linear(v) != linear || v == view.Main && s.design.Auto || !s.design.Auto && s.whole[v] == nil || s.sample.in(v) == nil {
			continue
		}
		points := s.sample.in(v)
		p := parting{v, gaps.Find(points, gaps.Smallest(len(points), n))}
		if v != view.Plain {
			// Faults that are scattered far and wide can look alike in a view that ignores level or size.
			p.Partition = p.Without(s.sample.suspects())
		}
		if p.K > 1 && (linear || p.Strong()) && (v != view.Shape || !s.sample.maps[v].Mirrored(p.Means(points))) {
			found = append(found, p)
		}
	}
	return found
}

// addsTo reports whether a parting is more than some clusters again, or some of them merged.
func (p parting) addsTo(clusters []int) bool {
	table := agreement.Cross(clusters, p.Clusters)
	return table.ARI() < alike && !table.Nested()
}

// finest moves the parting to be believed to the front: that of the simplest view, unless another
// clearly splits its clusters further.
func finest(partings []parting) {
	for i, p := range partings {
		if p.K > partings[0].K && p.Strong() && agreement.Cross(p.Clusters, partings[0].Clusters).Nested() {
			partings[0], partings[i] = p, partings[0]
		}
	}
}

// sameClusters is the adjusted Rand index from which a fit stands for a parting.
const sameClusters = 0.9

// modelsOf gives a candidate for each parting that has one of these numbers of clusters, or any that
// the design allows, and that adds to those before it.
func (s *sweep) modelsOf(partings []parting, ks []int) (list []*candidate, err error) {
	for i, p := range partings {
		adds := !slices.ContainsFunc(list, func(c *candidate) bool { return !p.addsTo(c.clusters) })
		// Where K is open, a part of the gaps is no better an answer than the nearest K to them all.
		partial := i > 0 && len(ks) > 1 && p.K < partings[0].K && !p.addsTo(partings[0].Clusters)
		if !s.design.AnyK && !slices.Contains(ks, p.K) || !adds || partial {
			continue
		}
		c, err := s.modelOf(p)
		if err != nil {
			return nil, err
		}
		if c != nil {
			list = append(list, c)
		}
	}
	return list, nil
}

// modelOf gives a candidate that has the clusters of a parting, or nil if no fit does.
func (s *sweep) modelOf(p parting) (*candidate, error) {
	// The detail view sees all that the plain one does, and should not take the credit for it.
	if c := s.typical(view.Plain, p.K); p.view == view.Detail && c != nil && agreement.Cross(c.clusters, p.Clusters).ARI() >= sameClusters {
		p.view = view.Plain
	}
	var list []*candidate
	if c := s.typical(p.view, p.K); c != nil && !s.design.Light {
		list = append(list, c)
	}
	if s.design.Outside {
		started, err := s.startFrom(p)
		if err != nil {
			return nil, err
		}
		list = append(list, started...)
	} else {
		for i := range s.found.Winners {
			if w := &s.found.Winners[i]; w.View == p.view && w.K == p.K {
				list = append(list, s.newCandidate(w, fromGrid))
			}
		}
	}
	var best *candidate
	// A later one must do better by more than a few curves.
	bar := sameClusters
	for _, c := range list {
		if ari := agreement.Cross(c.clusters, p.Clusters).ARI(); ari >= bar {
			best, bar = c, ari+0.03
		}
	}
	return best, nil
}

// startFrom runs EM from the clusters of a parting, under a few constraints that the default grid
// lacks. It trims the share of the curves that are in no cluster.
func (s *sweep) startFrom(p parting) ([]*candidate, error) {
	points := s.sample.in(p.view)
	data, rows := search.NewData(dataOf(points), screened), make([][]int, p.K)
	strays := 0
	for i, g := range p.Clusters {
		if g == gaps.None {
			strays++
		} else {
			rows[g] = append(rows[g], i)
		}
	}
	alpha := math.Floor(100*float64(strays)/float64(len(points))+1.5) / 100
	fitter, err := fit.NewFitter(data.Data, fit.Portable)
	if err != nil {
		return nil, err
	}
	var problems []search.Problem
	for _, ratio := range []float64{looseRatio, 1e4, 4} {
		spec := fit.Spec{Alpha: alpha, D1: ratio, D2: ratio, LeastVariance: s.plan.LeastVariance}
		for _, members := range rows {
			spec.Q = append(spec.Q, max(1, min(4, len(members)/4, len(points[0])/2)))
		}
		plan := s.quickPlan(task.Cell{Setting: task.Setting{K: p.K, Alpha: alpha, D1: ratio, D2: ratio, View: p.view}, Q: slices.Sorted(slices.Values(spec.Q))}, 0)
		job := fit.Job{Spec: spec, Start: fit.Start{Rows: rows}}
		// The only error is that the curves are too few for the clusters.
		_ = fitter.Run(context.Background(), slices.Values([]fit.Job{job}), func(_ int, r *fit.Result) { plan.Start = r.Model() })
		problems = append(problems, search.Problem{Plan: plan, Data: data})
	}
	found, err := s.solve(problems)
	if err != nil {
		return nil, err
	}
	var list []*candidate
	for _, each := range found {
		if each.Winners != nil {
			list = append(list, s.newCandidate(&each.Winners[0], fromGaps))
		}
	}
	return list, nil
}

// looseRatio is a constraint that leaves real clusters their shapes.
const looseRatio = 100
