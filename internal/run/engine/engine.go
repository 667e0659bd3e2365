// Package engine carries out a plan. The planner says which fits are needed, the ledger answers from
// the store where it can, the dispatcher cuts the rest into tasks, and one loop does the I/O.
//
// The store is the truth and the broker is disposable. A result is committed before it is
// acknowledged, and a sweep is done when the store covers every fit, never because a queue is empty.
package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
)

// Config is what a sweep needs.
type Config struct {
	Script search.Script
	Store  *store.Store
	// Blank says that the store holds no fits yet.
	Blank bool
	// Kernel, unless empty, is the one that all workers must use.
	Kernel string
	// Reach, if set, waits for the broker before Open. It runs beside Watch, and must not use the store.
	Reach func(ctx context.Context) error
	// Open gives the queue. It is called once, and only if there are fits to run.
	// lookup gives workers the coordinates of a task, by their hash.
	Open func(ctx context.Context, lookup func(hash string) *fit.Data) (*queue.Outlet, error)
	// Watch is given a snapshot a few times a second. An error ends the sweep.
	Watch func(progress.Snapshot) error
	// StartWorker, if set, tells the user how to start a worker when there is none.
	StartWorker func() string
	Log         zerolog.Logger
}

// Result is what the store holds of a script.
type Result struct {
	Sweep *findings.Sweep
	// Run has its state, counts, kernels and given-up fits set.
	Run      findings.Run
	Snapshot progress.Snapshot
}

// Run does the fits that the store lacks. When ctx ends it returns what there is, as partial.
func Run(ctx context.Context, config Config) (*Result, error) {
	l := newLoop(config)
	defer l.planner.Close()
	if err := config.Store.ForgetGivenUp(); err != nil {
		return nil, err
	}
	if err := l.run(ctx); err != nil {
		return nil, err
	}
	return l.result()
}

// Replay reports on what the store holds of a script, and runs no fit.
func Replay(script search.Script, st *store.Store, log zerolog.Logger) (*Result, error) {
	return newLoop(Config{Script: script, Store: st, Log: log}).result()
}

func (l *loop) result() (*Result, error) {
	if err := l.close(); err != nil {
		return nil, err
	}
	r := &Result{Sweep: l.planner.Findings(), Snapshot: l.snapshot(time.Now())}
	r.Run = findings.Run{State: progress.Done, NewFits: l.newFits, Kernels: slices.Sorted(maps.Keys(l.kernels)), GivenUp: l.givenUp}
	if len(l.kernels) > 1 && r.Sweep != nil {
		r.Sweep.Warnings = append(r.Sweep.Warnings, l.mixedKernels())
	}
	totals := l.planner.Totals()
	r.Run.Fits, r.Run.Iterations, r.Run.SampleFits = totals.Fits, totals.Iterations, totals.SampleFits
	switch {
	case l.planner.Partial():
		r.Run.State = progress.Partial
	case len(l.givenUp) > 0:
		r.Run.State = progress.Incomplete
	}
	r.Snapshot.State, r.Snapshot.SecondsLeft, r.Snapshot.TasksInFlight = r.Run.State, nil, 0
	r.Snapshot.Fits, r.Snapshot.Iterations = r.Run.Fits, r.Run.Iterations
	if r.Run.State != progress.Partial {
		r.Snapshot.Share, r.Snapshot.SecondsLeft = 1, new(0.0)
	}
	return r, nil
}

func (l *loop) mixedKernels() string {
	return fmt.Sprintf("The fits come from several kernels (%s), which round differently, so another run may give other last digits "+
		"or, rarely, another fit. For the same bytes each time, start a new folder with --require-kernel.", strings.Join(slices.Sorted(maps.Keys(l.kernels)), ", "))
}

func (l *loop) snapshot(now time.Time) progress.Snapshot {
	done, left := l.planner.Work()
	if done > 0 {
		l.share = max(l.share, done/(done+left))
	}
	s := progress.Snapshot{
		State: progress.Running, Updated: now, Share: l.share,
		Fits: l.fits, Iterations: l.iterations, FailedFits: l.failedFits, FitSeconds: l.fitSeconds,
		FitsPerSecond: l.fitRate.rate(now), ElapsedSeconds: now.Sub(l.began).Seconds(), TasksInFlight: len(l.tasks.inFlight),
		Workers: l.fleet.review(now), Leaders: l.planner.Leaders(), GivenUp: slices.Clone(l.givenUp),
	}
	if rate := l.workRate.rate(now); rate > 0 && l.fleet.slots > 0 {
		s.SecondsLeft = new(min(left/rate, longestEstimate.Seconds()))
	}
	return s
}

const longestEstimate = 10_000 * 24 * time.Hour
