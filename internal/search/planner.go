package search

import (
	"iter"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Planner runs the searches of all settings side by side, as coroutines, so that one that waits
// for a round to end leaves the workers to the others. It is for one goroutine.
type Planner struct {
	plan   *Plan
	data   *Data
	models Models

	searches []*search
	named    map[task.Setting]*search
	// ready holds the searches that may have a request to give.
	ready      []*search
	unfinished int
	sample     *fit.Data
	fitters    map[*fit.Data]*fit.Fitter
	err        error
}

// NewPlanner starts the search of every setting that has a cell to fit. Call Close when done.
func NewPlanner(problem Problem, models Models) *Planner {
	p := &Planner{plan: problem.Plan, data: problem.Data, models: models, named: map[task.Setting]*search{}, fitters: map[*fit.Data]*fit.Fitter{}}
	for setting := range p.plan.settings() {
		s := newSearch(p, setting)
		if s.openingCells == 0 {
			continue
		}
		s.next, s.stop = iter.Pull(func(yield func(*Request) bool) {
			s.yield = yield
			s.run()
		})
		p.searches, p.named[setting] = append(p.searches, s), s
		p.unfinished++
		p.wake(s)
	}
	return p
}

func (p *Planner) wake(s *search) {
	if !s.awake && !s.ended {
		s.awake, p.ready = true, append(p.ready, s)
	}
}

// Next returns a request, or nil if there is none until more tallies come.
func (p *Planner) Next() (*Request, error) {
	for len(p.ready) > 0 && p.err == nil {
		s := p.ready[0]
		p.ready, s.awake = p.ready[1:], false
		request, running := s.next()
		if !running {
			s.ended = true
			p.unfinished--
			for _, other := range s.neighbours() {
				p.wake(other)
			}
		}
		if request != nil {
			p.wake(s)
			return request, nil
		}
	}
	return nil, p.err
}

// Report gives the tally of a request, once.
func (r *Request) Report(tally Tally) {
	s := r.search
	s.partial = s.partial || tally.Partial
	r.done(tally)
	if s.outstanding--; s.outstanding == 0 {
		s.planner.wake(s)
	}
}

// Done reports whether every search has ended.
func (p *Planner) Done() bool { return p.unfinished == 0 }

// Close ends the searches. Those that had not finished are partial.
func (p *Planner) Close() {
	for _, s := range p.searches {
		s.partial = s.partial || !s.ended
		s.stop()
	}
}

// coroutine is the part of a search that hands out requests and waits for them.
type coroutine struct {
	next  func() (*Request, bool)
	stop  func()
	yield func(*Request) bool

	awake, ended bool
	outstanding  int
	// partial means that a round was cut short, so that no other may follow it.
	partial bool
}

// pass gives the planner a request, or nil to wait. It returns false when the search must end.
func (c *coroutine) pass(request *Request) bool {
	alive := c.yield(request)
	c.partial = c.partial || !alive
	return alive
}

// submit hands out a request, and calls done with its tally at some later time.
func (s *search) submit(request *Request, done func(Tally)) bool {
	request.search, request.done, request.Data, request.Rules = s, done, s.planner.data, s.plan.Rules()
	s.outstanding++
	return s.pass(request)
}

// await waits for the tallies of all submitted requests.
func (s *search) await() {
	for s.outstanding > 0 {
		if !s.pass(nil) {
			return
		}
	}
}

func (p *Planner) model(f *Fit) (*fit.Model, error) {
	raw, err := p.models(f)
	if err != nil {
		return nil, err
	}
	_, size := p.data.Dims()
	return packed.ToModel(raw, f.Cell.Q, size)
}
