package pilot

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
)

// Script runs a problem's trials one by one, and then the problem within the limit that they choose.
// The problem must have trials.
func Script(problem search.Problem) search.Script {
	return func(s *search.Sequence) (*findings.Sweep, error) {
		var stages []search.Problem
		for _, plan := range Trials(problem.Plan) {
			stages = append(stages, search.Problem{Plan: plan, Data: problem.Data})
		}
		var tried [][]findings.Winner
		for i, trial := range stages {
			s.Expect(append(slices.Clone(stages[i+1:]), problem)...)
			found, err := s.Solve(trial)
			if err != nil {
				return nil, err
			}
			if tried = append(tried, found[0].Winners); s.Partial() {
				return stopped(tried[0]), nil
			}
			s.ForgetLeaders()
		}
		trials := answer.CompareTrials(problem.Data.Data, stages[0].Plan.K, tried)
		verdict := &findings.Pilot{Limit: choose(trials), Trials: trials}
		s.Expect()
		found, err := search.Only(search.Problem{Plan: limited(*problem.Plan, verdict.Limit), Data: problem.Data})(s)
		if err == nil {
			found.Pilot = verdict
		}
		return found, err
	}
}

// stopped is all that a sweep has to show before its pilot ends: the winners of the trial without a limit.
func stopped(winners []findings.Winner) *findings.Sweep {
	found := &findings.Sweep{
		Winners:  winners,
		Warnings: []string{"The sweep was stopped during its pilot, so these winners come from a short search of a few settings."},
	}
	for i := range winners {
		w := &winners[i]
		if !slices.Contains(w.Flags, findings.Partial) {
			w.Flags = slices.Sorted(slices.Values(append(w.Flags, findings.Partial)))
		}
		found.Cells = append(found.Cells, w.Cell)
	}
	return found
}
