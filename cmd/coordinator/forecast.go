package main

import (
	"context"
	"fmt"
	"os"
	"text/tabwriter"
	"time"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// timingBudget is how long --dry-run spends on fits, beyond one for each K.
const timingBudget = 600 * time.Millisecond

// forecast is --dry-run.
func (r *run) forecast() error {
	plan := &r.setup.Plan
	forecasts := plan.Forecast(r.data.Coordinates)
	w := tabwriter.NewWriter(os.Stdout, 0, 0, 2, ' ', tabwriter.AlignRight)
	fmt.Fprint(w, "k\tsettings\tcells\trandom starts\ttime on one core\t\n")
	var settings, cells int
	var seconds float64
	trials, pilotEffort := pilot.Trials(plan), map[int]float64{}
	for _, short := range trials {
		for _, f := range short.Forecast(r.data.Coordinates) {
			pilotEffort[f.Typical.K] += f.Effort
		}
	}
	for _, f := range forecasts {
		f.Effort += pilotEffort[f.Typical.K]
		each, err := r.timeStart(f, timingBudget/time.Duration(len(forecasts)))
		if err != nil {
			return err
		}
		settings, cells, seconds = settings+f.Settings, cells+f.Cells, seconds+each*f.Effort
		fmt.Fprintf(w, "%d\t%d\t%d\t%d\t%s\t\n", f.Typical.K, f.Settings, f.Cells, f.Cells*plan.Starts, progress.Roughly(each*f.Effort))
	}
	fmt.Fprintf(w, "\n%d settings, %d cells, %d fits from random starts, with --alpha %s.\n", settings, cells, cells*plan.Starts, joined(plan.Alpha))
	if plan.Walk {
		fmt.Fprintf(w, "The search adds cells as it goes, with dimensions up to %d.\n", len(plan.Dims))
	}
	if trials != nil {
		fmt.Fprintln(w, "The times include the pilot of --dims stable, which may lower that limit.")
	}
	if plan.Refine {
		fmt.Fprintln(w, "Refinement adds fits of its own, which the times include.")
	}
	if slots := r.fleet.slots; slots > 0 {
		fmt.Fprintf(w, "Estimated time: %s on this machine's %d slots.\n", progress.Roughly(seconds/float64(slots)), slots)
	} else {
		fmt.Fprintf(w, "Estimated time: %s, divided by the fleet's slots.\n", progress.Roughly(seconds))
	}
	if r.dir.Setup != nil {
		fmt.Fprintf(w, "The fits already in %s will shorten that.\n", r.dir.Path)
	}
	return w.Flush()
}

// timeStart runs ever larger batches of a typical cell, and returns the seconds of one start.
func (r *run) timeStart(f search.Forecast, limit time.Duration) (float64, error) {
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
