package search

import (
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/trial"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A gauge follows a search for display, fit by fit. No decision reads it.
type gauge struct {
	// expected and done are in iterations. A random start counts as the most that it may take.
	expected, done float64
	leader         *Fit
}

func (s *search) startCost() float64 {
	steps := int64(s.plan.MaxIter + 1)
	if trial.OnSubsample(trial.Random, s.plan.Rules(), s.planner.data) {
		return s.planner.cost(2, steps)
	}
	return float64(steps)
}

func (s *search) newGauge() gauge {
	opening := float64(s.openingCells) * float64(s.plan.Starts) * s.startCost()
	switch {
	case s.plan.Refine:
		return gauge{expected: opening + s.effort(opening).budget}
	case s.plan.Walk:
		return gauge{expected: opening * typicalWalk}
	default:
		return gauge{expected: opening}
	}
}

// Glimpse shows the planner some outcomes of a job before its tally, for Work and Leaders. It
// returns their work.
func (p *Planner) Glimpse(job *Job, outcomes task.Outcomes) float64 {
	s := job.search
	done := float64(len(outcomes)) * s.startCost()
	if job.Move != trial.Random {
		done = 0
		for _, o := range outcomes {
			done += p.cost(int64(o.Iterations), int64(o.Warmup))
		}
	}
	s.gauge.done += done
	if best := outcomes.Best(); best >= 0 {
		if f := s.fitOf(job, outcomes[best], 0); f.outranks(s.gauge.leader) {
			s.gauge.leader = f
		}
	}
	return done * float64(s.setting.K)
}

// Work estimates what is done and what is left, in iterations of one group.
func (p *Planner) Work() (done, left float64) {
	for _, s := range p.searches {
		k := float64(s.setting.K)
		done += k * s.gauge.done
		if !s.ended || s.partial {
			left += k * max(s.gauge.expected-s.gauge.done, s.gauge.expected/1000)
		}
	}
	return done, left
}

// Leaders lists the best cell of each setting so far.
func (p *Planner) Leaders() []progress.Leader {
	leaders := []progress.Leader{}
	for _, s := range p.searches {
		if f := s.gauge.leader; f != nil {
			leaders = append(leaders, progress.Leader{
				Setting: s.setting.Name(), Q: f.Cell.Q.String(), LogLik: f.LogLik, BIC: f.BIC, Finished: s.ended && !s.partial,
			})
		}
	}
	return leaders
}

// Unglimpse replaces the shown leader of a job's setting, after a fit that proved false.
func (p *Planner) Unglimpse(job *Job) {
	job.search.gauge.leader = job.search.leader()
}
