package search

import (
	"github.com/curvesweep/curvesweep/internal/trial"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	polishIterations = 500
	// guessesTried is how many other dimension vectors each new leader is tried with.
	guessesTried = 4
)

// budget is the iterations that refinement may spend, given those of the random starts.
func (s *search) budget(opening float64) float64 {
	return 0.9 * opening
}

// refine runs each cell's best fit to convergence, then tries the leader's groups with other
// dimensions for as long as that gives a new leader.
func (s *search) refine() {
	var jobs []*Job
	for _, f := range s.ranking() {
		jobs = append(jobs, s.continued(f.Cell.Q, Link{Parent: f}))
	}
	s.round(jobs)
	for leader := (*Fit)(nil); !s.partial; {
		ranking := s.ranking()
		if len(ranking) == 0 || ranking[0] == leader {
			return
		}
		leader, jobs = ranking[0], nil
		guesses := s.guesses(leader)
		for _, g := range guesses[:min(guessesTried, len(guesses))] {
			jobs = append(jobs, s.continued(g.link(leader)))
		}
		s.round(jobs)
	}
}

func (s *search) continued(q task.Dims, from Link) *Job {
	job := &Job{
		Recipe: task.Recipe{Cell: task.Cell{Setting: s.setting, Q: q}, Move: trial.Continue, MaxIter: polishIterations, Tol: s.plan.Tol},
		Links:  []Link{from}, Count: 1,
	}
	if best := s.bestIn(q); best != nil {
		job.Bar = &best.Score
	}
	return job
}
