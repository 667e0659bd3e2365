package run

import (
	"context"
	"fmt"
	"time"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// timingBudget is how long --dry-run spends on fits, beyond one for each K.
const timingBudget = 600 * time.Millisecond

// A Forecast is the size of a sweep, with an estimate of its time.
type Forecast struct {
	Rows []ForecastRow
	// Notes are whole sentences, on the totals and on what they include.
	Notes []string
}

// A ForecastRow is the work for one K.
type ForecastRow struct {
	K, Settings, Cells, Starts int
	// Seconds are those of one core.
	Seconds float64
}

// Forecast times a few fits, and writes nothing.
func (r *Run) Forecast() (*Forecast, error) {
	design := r.setup.Design
	plan := design.GridPlan(r.setup.Plan, r.data.About.Preparation.Size())
	trials, pilotEffort := pilot.Trials(plan), map[int]float64{}
	for _, short := range trials {
		for _, f := range short.Forecast(r.data.Coordinates) {
			pilotEffort[f.Typical.K] += f.Effort
		}
	}
	forecast, byK := &Forecast{}, plan.Forecast(r.data.Coordinates)
	var total ForecastRow
	for _, f := range byK {
		each, err := r.timeStart(f, timingBudget/time.Duration(len(byK)))
		if err != nil {
			return nil, err
		}
		row := ForecastRow{f.Typical.K, f.Settings, f.Cells, f.Cells * plan.Starts, each * (f.Effort + pilotEffort[f.Typical.K])}
		forecast.Rows = append(forecast.Rows, row)
		total.Settings, total.Cells, total.Seconds = total.Settings+row.Settings, total.Cells+row.Cells, total.Seconds+row.Seconds
	}
	note := func(applies bool, format string, args ...any) {
		if applies {
			forecast.Notes = append(forecast.Notes, fmt.Sprintf(format, args...))
		}
	}
	slots := r.fleet.slots
	note(true, "%d settings, %d cells, %d fits from random starts, with --alpha %s.", total.Settings, total.Cells, total.Cells*plan.Starts, r.setup.Flags["alpha"][0])
	note(plan.Walk, "The search adds cells as it goes, with dimensions up to %d.", len(plan.Dims))
	note(trials != nil, "The times include the pilot of --dims stable, which may lower that limit.")
	note(plan.Refine, "Refinement adds fits of its own, which the times include.")
	note(design.Auto, "The verdict and the other views come on top of these times: some seconds, and more for very many curves.")
	note(design.Assess && !design.Auto, "The test of groups comes on top of these times, and takes a second or two.")
	note(len(design.Views) > 1, "All this is for one view, and the sweep has %d.", len(design.Views))
	note(slots > 0, "Estimated time: %s on this machine's %d slots.", progress.Roughly(total.Seconds/float64(max(slots, 1))), slots)
	note(slots == 0, "Estimated time: %s, divided by the fleet's slots.", progress.Roughly(total.Seconds))
	note(r.dir.Setup != nil, "The fits already in %s will shorten that.", r.dir.Path)
	return forecast, nil
}

// timeStart runs ever larger batches of a typical cell, and returns the seconds of one start.
func (r *Run) timeStart(f search.Forecast, limit time.Duration) (float64, error) {
	plan, runner := &r.setup.Plan, moves.NewRunner(r.fleet.kernel)
	batch := task.Batch{Recipe: task.Recipe{Cell: f.Typical, Move: moves.Random, MaxIter: plan.MaxIter, Tol: plan.Tol}, Count: 1}
	for ; ; batch.Count *= 2 {
		began := time.Now()
		if _, err := runner.Run(context.Background(), &task.Task{Rules: plan.Rules(), Batches: []task.Batch{batch}}, r.data.Coordinates); err != nil {
			return 0, err
		}
		if took := time.Since(began); took > limit/3 {
			return took.Seconds() / float64(batch.Count), nil
		}
	}
}
