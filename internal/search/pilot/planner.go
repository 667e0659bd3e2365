package pilot

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A Planner takes a plan through its stages: its trials one by one, if it has any, then the plan
// itself. The embedded planner is that of the present stage.
type Planner struct {
	*search.Planner
	plan   *search.Plan
	data   *fit.Data
	models search.Models

	trials []*search.Plan
	// tried holds the winners of the trials that have ended, and verdict is nil until all have.
	tried   [][]findings.Winner
	verdict *findings.Pilot

	// behind is the work of the stages before this one, and ahead an estimate for those after it.
	behind, ahead    float64
	fits, iterations int64
}

// NewPlanner starts the first stage. Call Close when done.
func NewPlanner(plan *search.Plan, data *fit.Data, models search.Models) *Planner {
	p := &Planner{plan: plan, data: data, models: models, trials: Trials(plan)}
	p.begin(append(slices.Clone(p.trials), plan))
	return p
}

// begin starts the first of the stages that are left.
func (p *Planner) begin(stages []*search.Plan) {
	p.Planner, p.ahead = search.NewPlanner(stages[0], p.data, p.models), 0
	for _, later := range stages[1:] {
		p.ahead += later.Work(p.data)
	}
}

// Stage counts the stages that have ended.
func (p *Planner) Stage() int { return len(p.tried) }

func (p *Planner) piloting() bool { return p.Stage() < len(p.trials) }

// Next returns a request, or nil if there is none until more tallies come. It moves on from a trial
// that has ended, so Done holds only after the last stage, or after one that was cut short.
func (p *Planner) Next() (*search.Request, error) {
	for {
		request, err := p.Planner.Next()
		if request != nil || err != nil || !p.piloting() || !p.Done() || p.Partial() {
			return request, err
		}
		if err := p.endTrial(); err != nil {
			return nil, err
		}
	}
}

func (p *Planner) endTrial() error {
	p.Close()
	found, err := p.Planner.Findings()
	if err != nil {
		return err
	}
	p.behind, _ = p.Work()
	p.fits, p.iterations = p.Totals()
	if p.tried = append(p.tried, found.Winners); p.piloting() {
		p.begin(append(slices.Clone(p.trials[p.Stage():]), p.plan))
		return nil
	}
	trials, err := answer.CompareTrials(p.data, p.trials[0].K, p.tried)
	if err != nil {
		return err
	}
	p.verdict = &findings.Pilot{Limit: choose(trials), Trials: trials}
	p.begin([]*search.Plan{limited(*p.plan, p.verdict.Limit)})
	return nil
}

// Close ends the present stage. Deferring the embedded method would bind it to an earlier one.
func (p *Planner) Close() { p.Planner.Close() }

// Work estimates what is done and what is left, over all the stages.
func (p *Planner) Work() (done, left float64) {
	done, left = p.Planner.Work()
	return p.behind + done, left + p.ahead
}

// Leaders are those of the present stage. A trial finishes no setting.
func (p *Planner) Leaders() []progress.Leader {
	leaders := p.Planner.Leaders()
	for i := range leaders {
		leaders[i].Finished = leaders[i].Finished && !p.piloting()
	}
	return leaders
}

// Totals counts the fits of all the stages so far, and their iterations.
func (p *Planner) Totals() (fits, iterations int64) {
	fits, iterations = p.Planner.Totals()
	return p.fits + fits, p.iterations + iterations
}

// Findings are those of the plan. Call it after Close. A sweep that was stopped during its pilot
// has only the winners of the trial without a limit to show.
func (p *Planner) Findings() (*findings.Sweep, error) {
	found, err := p.Planner.Findings()
	if err != nil {
		return nil, err
	}
	if found.Pilot = p.verdict; !p.piloting() {
		return found, nil
	}
	if p.Stage() > 0 {
		found.Winners = p.tried[0]
	}
	found.Cells, found.Warnings = nil, []string{"The sweep was stopped during its pilot, so these winners come from a short search of a few settings."}
	for i := range found.Winners {
		w := &found.Winners[i]
		if !slices.Contains(w.Flags, findings.Partial) {
			w.Flags = slices.Sorted(slices.Values(append(w.Flags, findings.Partial)))
		}
		found.Cells = append(found.Cells, w.Cell)
	}
	return found, nil
}
