package search

import (
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A tracker follows a search for display, fit by fit. No decision reads it.
type tracker struct {
	// expected and done are in iterations. A random start counts as the most that it may take.
	expected, done float64
	leader         *Fit
}

func (s *search) startCost() float64 {
	steps := int64(s.plan.MaxIter + 1)
	if moves.OnSubsample(moves.Random, s.plan.Rules(), s.planner.data.Data) {
		return s.planner.cost(2, steps)
	}
	return float64(steps)
}

func (s *search) newTracker() tracker {
	opening := float64(s.openingCells) * float64(s.plan.Starts) * s.startCost()
	switch {
	case s.plan.Refine:
		return tracker{expected: opening + s.effort(opening).budget}
	case s.plan.Walk:
		return tracker{expected: opening * typicalWalk}
	default:
		return tracker{expected: opening}
	}
}

// Glimpse shows the planner some outcomes of a request before its tally, for Work and Leaders. It
// returns their work.
func (r *Request) Glimpse(outcomes task.Outcomes) float64 {
	s := r.search
	done := float64(len(outcomes)) * s.startCost()
	if r.Move != moves.Random {
		done = 0
		for _, o := range outcomes {
			done += s.planner.cost(int64(o.Iterations), int64(o.Warmup))
		}
	}
	s.tracker.done += done
	if best := outcomes.Best(); best >= 0 {
		if f := s.fitOf(r, outcomes[best], 0); f.outranks(s.tracker.leader) {
			s.tracker.leader = f
		}
	}
	return done * s.weight()
}

// weight is the cost of one of the search's iterations.
func (s *search) weight() float64 {
	n, _ := s.planner.data.Dims()
	return float64(s.setting.K * n)
}

// Work estimates what is done and what is left, in iterations of one cluster on one curve.
func (p *Planner) Work() (done, left float64) {
	for _, s := range p.searches {
		k := s.weight()
		done += k * s.tracker.done
		if !s.ended || s.partial {
			left += k * max(s.tracker.expected-s.tracker.done, s.tracker.expected/1000)
		}
	}
	return done, left
}

// Leaders lists the best cell of each setting so far.
func (p *Planner) Leaders() []progress.Leader {
	leaders := []progress.Leader{}
	for _, s := range p.searches {
		if f := s.tracker.leader; f != nil && p.data.Sample == "" {
			q := f.Cell.Q
			if s.setting.Cattell > 0 {
				// Only a tallied fit's dimensions are known.
				if f = s.leader(); f == nil {
					continue
				}
				q = s.cells[q.String()].dims()
			}
			leaders = append(leaders, progress.Leader{
				Setting: s.setting.Name(), Q: q.String(), LogLik: f.LogLik, BIC: s.bic(q, f.LogLik), Finished: s.ended && !s.partial && !p.plan.Trial,
			})
		}
	}
	return leaders
}

// Unglimpse replaces the shown leader of a request's setting, after a fit that proved false.
func (r *Request) Unglimpse() {
	r.search.tracker.leader = r.search.leader()
}
