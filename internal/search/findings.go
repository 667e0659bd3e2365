package search

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// addTo counts the fits that the findings rest on, and their iterations.
func (p *Planner) addTo(t Totals) Totals {
	var fits, whole, warmup int64
	for _, s := range p.searches {
		fits, whole, warmup = fits+s.fits, whole+s.iterations, warmup+s.warmup
	}
	if p.data.Sample != "" {
		t.SampleFits += fits
	} else {
		t.Fits, t.Iterations = t.Fits+fits, t.Iterations+int64(math.Round(p.cost(whole, warmup)))
	}
	return t
}

// Partial reports whether a search was cut short. Call it after Close, or once Done.
func (p *Planner) Partial() bool {
	return slices.ContainsFunc(p.searches, func(s *search) bool { return s.partial })
}

// Findings reduces the searches to cells and winners. Call it after Close.
func (p *Planner) Findings() (*findings.Sweep, error) {
	found := &findings.Sweep{}
	var unfitted []task.Setting
	for _, s := range p.searches {
		if err := s.measureEntropies(); err != nil {
			return nil, err
		}
		for _, c := range slices.SortedFunc(maps.Values(s.cells), func(a, b *cell) int { return a.Compare(b.Cell) }) {
			found.Cells = append(found.Cells, s.describe(c))
		}
		ranking := s.ranking()
		if len(ranking) == 0 {
			if !s.partial {
				unfitted = append(unfitted, s.setting)
			}
			continue
		}
		winner, err := s.winner(ranking)
		if err != nil {
			return nil, err
		}
		found.Winners = append(found.Winners, winner)
	}
	findings.MarkBestK(found.Winners)
	found.Warnings = p.warnings(found.Winners, unfitted)
	return found, nil
}

func (s *search) describe(c *cell) findings.Cell {
	_, p := s.planner.data.Dims()
	described := findings.Cell{
		Cell: task.Cell{Setting: c.Setting, Q: c.dims()}, Params: c.Family.Params(c.dims(), p), Starts: c.starts, Failed: c.failed, Refits: c.refits,
	}
	if f := c.best; f != nil {
		described.Fitted, described.LogLik, described.BIC, described.Converged = true, f.LogLik, s.bic(c.dims(), f.LogLik), f.converged
		if c.entropy != nil {
			described.ICL = new(described.BIC + 2**c.entropy)
		}
	}
	described.Flags = raised(map[findings.Flag]bool{
		findings.SmallGroup: c.best != nil && !c.best.Sound,
		findings.NoFit:      c.best == nil,
		findings.Partial:    c.partial,
		findings.GivenUp:    c.givenUp,
	})
	return described
}

func raised(flags map[findings.Flag]bool) []findings.Flag {
	maps.DeleteFunc(flags, func(_ findings.Flag, up bool) bool { return !up })
	return slices.Sorted(maps.Keys(flags))
}

func (s *search) winner(ranking []*Fit) (findings.Winner, error) {
	best := ranking[0]
	model, err := s.planner.model(best)
	if err != nil {
		return findings.Winner{}, err
	}
	byWeight := slices.SortedStableFunc(slices.Values(model.Clusters), func(a, b fit.Cluster) int { return cmp.Compare(b.Weight, a.Weight) })
	c := s.cells[best.Cell.Q.String()]
	w := findings.Winner{Cell: s.describe(c), Model: &fit.Model{Clusters: byWeight}}
	for _, h := range c.hits {
		w.Hits += h.count
	}
	if len(ranking) > 1 {
		w.RunnerUp = new(s.describe(s.cells[ranking[1].Cell.Q.String()]))
	}
	givenUp := false
	for _, c := range s.cells {
		givenUp = givenUp || c.givenUp
	}
	w.Flags = raised(map[findings.Flag]bool{
		findings.Edge:       s.atEdge(best.Cell.Q),
		findings.SmallGroup: !best.Sound,
		findings.MoreStarts: !s.partial && w.Hits < 2 && !s.plan.Light && s.plan.Starts > 0,
		findings.Light:      s.plan.Light,
		findings.Partial:    s.partial,
		findings.GivenUp:    givenUp,
	})
	return w, nil
}

// atEdge reports whether a dimension just outside those offered might have won.
func (s *search) atEdge(q task.Dims) bool {
	if s.plan.Exact != nil || s.plan.Limited {
		return false
	}
	_, p := s.planner.data.Dims()
	least, most := s.plan.Dims[0], s.plan.Dims[len(s.plan.Dims)-1]
	return q[0] == least && least > 1 || q[len(q)-1] == most && most < p-1
}

func (p *Planner) warnings(winners []findings.Winner, unfitted []task.Setting) []string {
	if p.plan.Light && winners != nil {
		return nil
	}
	edge := "Widen --dims, or use --dims auto."
	if p.plan.Walk {
		edge = "The search stops at half the basis size, since more tends to fit noise. Give --dims to go further."
	}
	more := "More starts are advisable: run the same command with a higher --starts, which reuses those stored."
	if !p.plan.Refine {
		more = "More starts are advisable: run the same command with a higher --starts, or with --refine."
	}
	var warnings []string
	for _, caveat := range []struct {
		flag findings.Flag
		text string
	}{
		{findings.Edge, "the winner is at the edge of the dimensions offered. " + edge},
		{findings.SmallGroup, "the winner has a small group, since no fit met --min-group. Try a lower --k, a higher --alpha or a lower --d."},
		{findings.MoreStarts, "only one independent start reached the winner. " + more},
	} {
		var names []string
		for _, w := range winners {
			if slices.Contains(w.Flags, caveat.flag) {
				names = append(names, w.Name())
			}
		}
		if names != nil {
			warnings = append(warnings, fmt.Sprintf("In %s, %s", some(names), caveat.text))
		}
	}
	if slices.Contains(p.plan.Families, fit.Funclust) {
		warnings = append(warnings, "Funclust has a pseudo-likelihood, which depends on the data's units: do not compare its BIC with another family's, "+
			"and choose its dimensions with --cattell or --q rather than by BIC.")
	}
	var emptied, singular []string
	for _, s := range unfitted {
		if s.Family == fit.Funclust && s.K > 1 {
			emptied = append(emptied, s.Name())
		} else {
			singular = append(singular, s.Name())
		}
	}
	if emptied != nil {
		warnings = append(warnings, fmt.Sprintf("In %s, every start failed. With Funclust one cluster tends to take all the curves "+
			"when the dimensions differ: try equal ones with --q.", some(emptied)))
	}
	if singular != nil {
		warnings = append(warnings, fmt.Sprintf("In %s, every start failed: the curves vary too little, or too many are the same. "+
			"Remove repeated curves, or try a lower --k or --dims.", some(singular)))
	}
	return warnings
}

func some(settings []string) string {
	const named = 3
	if len(settings) <= named {
		return strings.Join(settings, ", ")
	}
	return fmt.Sprintf("%d settings (%s, …)", len(settings), strings.Join(settings[:named-1], ", "))
}
