package stages

import (
	"cmp"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const mostSolutions = 4

// evidence is what the curves say of clusters, whatever K was asked for.
type evidence struct {
	// test is nil if the curves are too few.
	test *findings.Test
	// partings has the one to be believed first.
	partings []parting
}

func (e *evidence) structure() findings.Structure {
	switch {
	case e.partings != nil:
		return findings.Separated
	case e.test != nil && e.test.Rejected:
		return findings.Overlapping
	}
	return findings.OneGroup
}

// gatherEvidence looks for gaps, and tests for one group. The views that could find a pattern in a
// Gaussian group are consulted only once that has been ruled out, so they add nothing to the test's level.
func (s *sweep) gatherEvidence() (*evidence, error) {
	test, err := s.testGaussian(s.sample.in(view.Plain))
	if err != nil {
		return nil, err
	}
	e := &evidence{test: test, partings: s.findGaps(true)}
	if e.structure() == findings.OneGroup {
		return e, nil
	}
	e.partings = append(e.partings, s.findGaps(false)...)
	finest(e.partings)
	// A skewed group is one group too. This second chance takes a clear pass, or it would cost the test its power.
	if logs := s.sample.in(view.Log); e.partings == nil && logs != nil {
		if test, err = s.testGaussian(logs); err == nil && test != nil && 10*test.Exceeded >= test.Samples() {
			e.test, test.View = test, view.Log
		}
	}
	return e, err
}

// assess gives the sweep its verdict and its solutions.
func (s *sweep) assess() error {
	s.comparisons = map[task.View]*answer.Comparison{}
	for v, data := range s.whole {
		s.comparisons[v] = answer.Compare(data.Data, slices.DeleteFunc(slices.Clone(s.found.Winners), func(w findings.Winner) bool { return w.View != v }))
	}
	e, err := s.gatherEvidence()
	if err != nil {
		return err
	}
	s.reserve(0.3)
	chosen, err := s.choose(e)
	if err != nil || chosen.list == nil {
		return err
	}
	s.reserve(0)
	if err := s.measureStability(chosen.list); err != nil {
		return err
	}
	a := &findings.Assessment{Test: e.test, Screened: s.design.Auto}
	for _, p := range e.partings {
		a.Gaps = append(a.Gaps, findings.Gaps{View: p.view, Rows: s.sample.rows, Clusters: p.Clusters, K: p.K})
	}
	for _, c := range chosen.list {
		structure := a.StructureOf(c.K, func(gaps findings.Gaps) bool { return agreement.Cross(gaps.Clusters, c.clusters).Nested() })
		a.Solutions = append(a.Solutions, findings.Solution{Setting: c.Setting, Structure: structure, Stability: c.stability})
	}
	a.Reason, a.Notes = s.explain(e, chosen)
	s.found.Assessment = a
	return nil
}

// A choice is the answer and its alternatives, with the ground for the first.
type choice struct {
	list   []*candidate
	ground ground
	// ks are the numbers of clusters that were open to it.
	ks []int
	// lumped is true if gaps leave most curves in one cluster that is not one group.
	lumped bool
}

type ground int

const (
	// oneCluster is all that the evidence or the grid allows.
	oneCluster ground = iota
	byGaps
	// asMixture means that each cluster is Gaussian.
	asMixture
	// byVariation is for clusters whose means tell them apart poorly.
	byVariation
	// byCoherenceAlone is within the K that recurs best.
	byCoherenceAlone
)

func (s *sweep) choose(e *evidence) (choice, error) {
	var fitted []int
	for _, w := range s.found.Winners {
		fitted = append(fitted, w.K)
	}
	fitted = slices.Compact(slices.Sorted(slices.Values(fitted)))
	several := slices.DeleteFunc(slices.Clone(fitted), func(k int) bool { return k == 1 })

	parted, err := s.modelsOf(e.partings, several)
	if err != nil {
		return choice{}, err
	}
	switch {
	case parted != nil:
		return s.completeParted(parted)
	case fitted[0] == 1 && (e.structure() == findings.OneGroup || len(several) == 0):
		list, err := s.finish([]*candidate{s.single()})
		return choice{list: list, ground: oneCluster, ks: fitted}, err
	case e.structure() == findings.OneGroup:
		return s.complete(choice{ground: byCoherenceAlone, ks: several[:1]})
	case e.partings != nil:
		nearest := slices.MinFunc(several, func(a, b int) int {
			return cmp.Compare(math.Abs(float64(a-e.partings[0].K)), math.Abs(float64(b-e.partings[0].K)))
		})
		return s.complete(choice{ground: byCoherenceAlone, ks: []int{nearest}})
	}
	if c, err := s.mixture(several, e.test); err != nil {
		return choice{}, err
	} else if c != nil {
		return s.complete(choice{list: []*candidate{c}, ground: asMixture, ks: []int{c.K}})
	}
	if c, err := s.varying(several[0], e.test); err != nil {
		return choice{}, err
	} else if c != nil {
		return s.complete(choice{list: []*candidate{c}, ground: byVariation, ks: []int{c.K}})
	}
	return s.complete(choice{ground: byCoherenceAlone, ks: several})
}

// completeParted is complete for clusters that gaps part. Gaps may only chip small clusters off a
// varied mass, and then the alternatives have more clusters.
func (s *sweep) completeParted(parted []*candidate) (choice, error) {
	first := parted[0]
	c := choice{list: parted, ground: byGaps, ks: []int{first.K}}
	var largest [][]float64
	for i, g := range first.clusters {
		if g == 0 {
			largest = append(largest, s.sample.in(first.View)[i])
		}
	}
	if s.design.AnyK && 4*len(largest) > 3*len(first.clusters) {
		near, err := s.nearGaussian(largest)
		if err != nil {
			return c, err
		}
		if c.lumped = !near; c.lumped {
			c.ks = []int{first.K + 1, first.K + 2, first.K + 3}
		}
	}
	return s.complete(c)
}

// single is the winner of one cluster, in the simplest view that has one.
func (s *sweep) single() *candidate {
	for _, v := range s.views() {
		if c := s.typical(v, 1); c != nil {
			return c
		}
	}
	return s.newCandidate(&s.found.Winners[slices.IndexFunc(s.found.Winners, func(w findings.Winner) bool { return w.K == 1 })], fromGrid)
}

// complete fills a choice up with the most coherent candidates that differ, and searches them all in full.
func (s *sweep) complete(c choice) (choice, error) {
	pool, err := s.candidates(c.ks)
	if err != nil {
		return c, err
	}
	settled := min(len(c.list), mostSolutions)
	c.list = c.list[:settled]
	if pool, err = s.byRecurringK(pool); err != nil {
		return c, err
	}
	c.list = s.shortlist(c, pool)
	finished, err := s.finish(c.list)
	if err != nil {
		return c, err
	}
	// The full search may have moved them.
	if len(c.ks) == 1 && settled < len(finished) {
		slices.SortStableFunc(finished[settled:], byCoherence)
	}
	c.list = nil
	for _, next := range finished {
		if len(c.list) < mostSolutions && next.differs(c.list) {
			c.list = append(c.list, next)
		}
	}
	return c, nil
}

// shortlist adds to a choice the first candidates of a pool that differ from those before them.
func (s *sweep) shortlist(c choice, pool []*candidate) []*candidate {
	list := c.list
	for _, next := range pool {
		// Beside gaps, a split that cuts across most neighbourhoods is no rival.
		weak := c.ground == byGaps && next.coherence < c.list[0].coherence*0.6
		if len(list) < mostSolutions && !weak && next.differs(list) {
			list = append(list, next)
		}
	}
	// A full search often moves a fit to another optimum. Where that is cheap, the leader's nearest
	// rivals are searched too, so that one of them can take its place.
	const rivals = 6
	if n, _ := s.data.Coordinates.Dims(); c.list == nil && len(c.ks) == 1 && n <= sampleCurves {
		for _, next := range pool[:min(len(pool), rivals)] {
			if !slices.Contains(list, next) {
				list = append(list, next)
			}
		}
	}
	return list
}

// byRecurringK orders candidates of several K. Coherence and BIC both tend to grow with K, so the
// best of each K come first, by how well their weakest cluster recurs on resampled curves. The rest
// of the leading K follow.
func (s *sweep) byRecurringK(pool []*candidate) ([]*candidate, error) {
	var leaders []*candidate
	for _, c := range pool {
		if !slices.ContainsFunc(leaders, func(leader *candidate) bool { return leader.K == c.K }) {
			leaders = append(leaders, c)
		}
	}
	if len(leaders) < 2 {
		return pool, nil
	}
	if err := s.measureStability(leaders); err != nil {
		return nil, err
	}
	slices.SortStableFunc(leaders, func(a, b *candidate) int {
		return cmp.Or(cmp.Compare(slices.Min(b.stability), slices.Min(a.stability)), cmp.Compare(a.K, b.K))
	})
	return append(leaders[:2:2], slices.DeleteFunc(pool, func(c *candidate) bool { return c.K != leaders[0].K })...), nil
}
