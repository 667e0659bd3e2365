package search

import (
	"encoding/binary"
	"iter"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A search looks for the winner of one setting.
type search struct {
	coroutine
	planner *Planner
	plan    *Plan
	setting task.Setting

	openingCells int
	cells        map[string]*cell
	// tried holds the keys of refinement's requests, so that none is given twice.
	tried map[Key]bool
	// shown holds the leader, or nil, that neighbouring settings start from at each exchange.
	shown []*Fit
	// salt is that of the last request that was given random numbers of its own.
	salt uint64
	// checked is the best fit that plain code has re-evaluated, or nil.
	checked *Fit

	fits               int64
	iterations, warmup int64
	tracker            tracker
}

// A cell is what is known of one dimension vector.
type cell struct {
	task.Cell
	best                   *Fit
	starts, failed, refits int
	partial, givenUp       bool
	// hits counts, by root, the independent starts that reached the best fit's optimum.
	hits []hit
	// chosen holds the dimensions that the scree test gave the best fit.
	chosen task.Dims
	// entropy is that of the best fit, once the search has ended and if it is to be reported.
	entropy *float64
}

type hit struct {
	root  uint64
	count int
	task.Score
}

func newSearch(p *Planner, setting task.Setting) *search {
	s := &search{planner: p, plan: p.plan.forSetting(setting, p.data.Data), setting: setting, salt: p.plan.Salt, cells: map[string]*cell{}, tried: map[Key]bool{}}
	for range s.plan.cells(setting, p.data.Data) {
		s.openingCells++
	}
	s.tracker = s.newTracker()
	return s
}

func (s *search) run() {
	s.fromStart()
	if s.plan.Starts > 0 {
		s.randomStarts(s.plan.cells(s.setting, s.planner.data.Data))
	}
	s.fromCentres()
	switch {
	case s.plan.Refine:
		s.refine()
	case s.plan.Walk && s.plan.Starts == 0:
		(&refiner{search: s, effort: s.effort(0)}).finish()
	case s.plan.Walk:
		s.walkByRandomStarts()
	}
}

// randomStarts runs the paper's procedure on cells that are new. Each has one request, so the tallies
// can be taken in any order.
func (s *search) randomStarts(cells iter.Seq[task.Cell]) {
	for c := range cells {
		request := &Request{Recipe: task.Recipe{Cell: c, Move: moves.Random, Salt: s.plan.Salt, MaxIter: s.plan.MaxIter, Tol: s.plan.Tol}, Count: s.plan.Starts}
		request.Key = s.key(request)
		if !s.submit(request, func(t Tally) { s.take(request, t) }) {
			return
		}
	}
	s.await()
}

// round runs requests that are independent of each other. For each it returns the best fit if that
// beat the request's bar, or nil. Tallies are taken in the requests' order, not as they come.
func (s *search) round(requests []*Request) []*Fit {
	fits, tallies := make([]*Fit, len(requests)), make([]*Tally, len(requests))
	if s.partial {
		return fits
	}
	for i, request := range requests {
		if request.Key = s.key(request); s.tried[request.Key] {
			continue
		}
		s.tried[request.Key] = true
		if !s.submit(request, func(t Tally) { tallies[i] = &t }) {
			break
		}
	}
	s.await()
	for i, t := range tallies {
		if t != nil {
			fits[i] = s.take(requests[i], *t)
		}
	}
	return fits
}

// unmoved is a change in log-likelihood too small to matter.
const unmoved = 1e-3

// take adds a tally to its cell, whose best fit can only get better.
func (s *search) take(request *Request, t Tally) *Fit {
	if t.Partial && t.Fits == 0 {
		return nil
	}
	c := s.cells[request.Cell.Q.String()]
	if c == nil {
		c = &cell{Cell: request.Cell}
		s.cells[request.Cell.Q.String()] = c
	}
	s.fits, s.iterations, s.warmup = s.fits+int64(t.Fits), s.iterations+t.Iterations, s.warmup+t.Warmup
	c.partial, c.givenUp = c.partial || t.Partial, c.givenUp || t.GivenUp > 0
	if request.Move == moves.Random && request.Salt == s.plan.Salt {
		c.starts, c.failed = c.starts+t.Fits, c.failed+t.Failed
	} else {
		c.refits += t.Fits
	}
	if t.Number < 0 {
		return nil
	}
	found := s.fitOf(request, t.Best, t.Number)
	// A fit that was at its optimum already gains nothing from running on, so its model is not replaced.
	if request.Move == moves.Continue && request.Links[0].Parent == c.best && found.converged && math.Abs(found.LogLik-c.best.LogLik) < unmoved {
		c.best.converged = true
	}
	count := 1
	if len(request.Links) == 0 {
		count = t.Near
	}
	c.meet(found, count, request.Needs(found.Score))
	if c.best == found && c.Cattell > 0 {
		if model := s.modelOf(found); model != nil {
			c.chosen = slices.Sorted(slices.Values(model.Dims()))
		}
	}
	if !request.Needs(found.Score) {
		return nil
	}
	return found
}

// modelOf is nil if the store cannot give the model, which ends the sweep.
func (s *search) modelOf(f *Fit) *fit.Model {
	model, err := s.planner.model(f)
	if err != nil {
		s.planner.err, s.partial = err, true
	}
	return model
}

// dims are those of a cell's best fit.
func (c *cell) dims() task.Dims {
	if c.chosen != nil {
		return c.chosen
	}
	return c.Q
}

func (s *search) fitOf(request *Request, outcome task.Outcome, number int) *Fit {
	f := &Fit{
		Cell: request.Cell, Score: outcome.Score, BIC: s.bic(request.Cell.Q, outcome.LogLik), Key: request.Key, Number: number,
		converged: outcome.Status == fit.Converged && request.Tol <= s.plan.Tol,
		root:      binary.LittleEndian.Uint64(request.Key[:]),
	}
	if len(request.Links) > 0 {
		f.root = request.Links[number%len(request.Links)].Parent.root
	}
	return f
}

func (s *search) bic(q task.Dims, logLik float64) float64 {
	n, p := s.planner.data.Dims()
	return fit.BIC(logLik, s.setting.Family.Params(q, p), n)
}

// meet compares a fit, which count independent starts reached, with the cell's best.
func (c *cell) meet(f *Fit, count int, modelled bool) {
	if modelled && (c.best == nil || f.Beats(c.best.Score)) {
		c.best = f
	}
	short := func(h hit) bool { return h.Sound != c.best.Sound || c.best.LogLik-h.LogLik > SameOptimum }
	c.hits = slices.DeleteFunc(c.hits, short)
	if h := (hit{f.root, count, f.Score}); !short(h) && !slices.ContainsFunc(c.hits, func(h hit) bool { return h.root == f.root }) {
		c.hits = append(c.hits, h)
	}
}

// ranking lists the best fit of each cell, the winner first.
func (s *search) ranking() []*Fit {
	fits := make([]*Fit, 0, len(s.cells))
	for _, c := range s.cells {
		if c.best != nil {
			fits = append(fits, c.best)
		}
	}
	slices.SortFunc(fits, byRank)
	return fits
}

// leader is the first of the ranking, or nil.
func (s *search) leader() (best *Fit) {
	for _, c := range s.cells {
		if c.best != nil && c.best.outranks(best) {
			best = c.best
		}
	}
	return best
}

// bestIn is the best fit of a dimension vector so far, or nil.
func (s *search) bestIn(q task.Dims) *Fit {
	if c := s.cells[q.String()]; c != nil {
		return c.best
	}
	return nil
}

// spent is the work so far, in iterations on all the curves.
func (s *search) spent() float64 {
	return s.planner.cost(s.iterations, s.warmup)
}

// cost counts an iteration on the subsample as its share of the curves.
func (p *Planner) cost(iterations, warmup int64) float64 {
	n, _ := p.data.Dims()
	return float64(iterations) + float64(warmup)*float64(p.plan.Subsample)/float64(n)
}
