// Package run is the whole pipeline: read, smooth, search, answer, write. The command and pkg/sweep
// are both built on it.
package run

import (
	"context"
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/options"
	"github.com/curvesweep/curvesweep/internal/run/stages"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/flags"
	"github.com/curvesweep/curvesweep/internal/sys/netfs"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Config is one call of `coordinator run`.
type Config struct {
	// The curves come from Files, of which "-" is standard input, unless Curves is set.
	Files  []string
	Curves *curves.Set
	// Out is the sweep's folder. A dry run needs none, and never changes it.
	Out    string
	DryRun bool
	// Given holds the flags of options.Sweep that the user has set.
	Given flags.Values
	Fleet options.Fleet
	// Like, if set, is the path of a model whose numbers the clusters keep.
	Like string
	// MaxTime, unless 0, stops the sweep after so long.
	MaxTime time.Duration
	// HTTP, if set, is the address of the live page.
	HTTP string

	Log zerolog.Logger
	// Progress, if set, is called a few times a second, from the goroutine of Sweep.
	Progress func(progress.Snapshot)
	// Invite, if set, is given the command that starts a worker, when that holds a token made for this run.
	Invite func(command string)
}

// A Run is a sweep that is ready to start. It holds its folder until Close.
type Run struct {
	config Config
	dir    *workdir.Dir
	fleet  *fleet
	began  time.Time

	data  *smooth.Dataset
	setup workdir.Setup
	like  *numbering
	// skipped tells of the cells that cannot be fitted.
	skipped string
}

// Prepare reads the curves and makes the plan. Whatever is wrong with either shows here, before the
// folder is touched.
func Prepare(config Config) (r *Run, err error) {
	r = &Run{config: config, dir: &workdir.Dir{}, began: time.Now()}
	switch {
	case config.Out == "" && !config.DryRun:
		return nil, usage.Errorf("--out is missing: name a folder for the results, as in --out results")
	case config.MaxTime < 0:
		return nil, usage.Errorf("--max-time %s: give a time above 0, such as 8h", config.MaxTime)
	case !config.DryRun:
		r.dir, err = workdir.Claim(config.Out)
	case config.Out != "":
		r.dir, err = workdir.Peek(config.Out)
	}
	if err != nil {
		return nil, err
	}
	if err := r.prepare(); err != nil {
		return nil, errors.Join(err, r.Close())
	}
	return r, nil
}

// Close lets go of the folder.
func (r *Run) Close() error { return r.dir.Close() }

func (r *Run) prepare() error {
	log := r.config.Log
	remembered, defaulted := r.dir.Remembered()
	resolved, err := options.Resolve(r.config.Given, remembered, defaulted)
	if err != nil {
		return err
	}
	if r.fleet, err = newFleet(&r.config); err != nil {
		return err
	}
	if r.data, err = r.load(resolved); err != nil {
		return err
	}
	about := &r.data.About
	log.Info().Msg("read " + about.Description)
	log.Info().Msg(about.Smoothing)
	warn(log, about.Warnings)
	plan, err := resolved.Plan(r.data)
	if err != nil {
		return err
	}
	r.setup = workdir.Setup{Files: r.config.Files, Flags: resolved.InForce, Plan: *plan, About: *about, Labelled: r.data.Labels != nil}
	r.setup.Design, r.setup.Defaulted = resolved.Design(), resolved.Defaulted()
	if err := r.dir.Admit(&r.setup); err != nil {
		return err
	}
	size, err := plan.Size(r.data.Coordinates)
	if err != nil {
		return err
	}
	if about.Rank < 1 {
		return usage.Errorf("%s: the curves do not vary, so there is nothing to cluster: check that most of them are not the same", r.source())
	}
	if r.config.Like != "" {
		if r.like, err = numberingLike(r.config.Like, r.data); err != nil {
			return err
		}
	}
	if size.Skipped != "" && !r.setup.Design.Auto {
		r.skipped = size.Skipped
		log.Warn().Msg(r.skipped)
	}
	return nil
}

func (r *Run) source() string {
	if r.config.Curves != nil {
		return r.config.Curves.Channels[0].Source
	}
	return r.config.Files[0]
}

// load reads the curves, and smooths them.
func (r *Run) load(resolved *options.Resolved) (data *smooth.Dataset, err error) {
	set := r.config.Curves
	if set == nil {
		reading := resolved.Reading.Options()
		if r.dir.Setup != nil {
			reading.Resumed = &r.dir.Setup.About.Preparation.Reading
		}
		if set, err = read.Files(r.config.Files, os.Stdin, reading); err != nil {
			return nil, err
		}
	}
	return resolved.Smooth(set)
}

// Sweep runs the fits that the folder lacks, and writes the outputs. When ctx ends it writes what
// there is. The result is not nil if the outputs were written, and the error then says how they fall short.
func (r *Run) Sweep(ctx context.Context) (*Result, error) {
	if limit := r.config.MaxTime; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, r.began.Add(limit))
		defer cancel()
	}
	watcher, err := newWatcher(ctx, r.dir, &r.config)
	if err != nil {
		return nil, err
	}
	defer watcher.close()
	searched, err := r.search(ctx, watcher)
	if r.fleet.stop(); err != nil {
		return nil, err
	}
	found, record := searched.Sweep, searched.Run
	warn(r.config.Log, found.Warnings)
	if r.skipped != "" { // It was logged at the start.
		found.Warnings = append(found.Warnings, r.skipped)
	}
	if r.like != nil {
		answer.Renumber(r.data, found, r.like.rows, r.like.clusters)
	}
	describe(&record, &r.setup, r.dir.Path)
	record.Started, record.Elapsed = r.began, time.Since(r.began)
	if err := r.dir.SaveOutcome(found, record); err != nil {
		return nil, err
	}
	result, err := conclude(r.dir.Path, r.data, found, record, "", options.RememberedRate(r.setup.Flags))
	if err != nil {
		return nil, err
	}
	// Only now, so that whoever waits for this state finds the files.
	if err := watcher.finish(searched.Snapshot); err != nil {
		return nil, err
	}
	return result, result.shortfall()
}

func (r *Run) search(ctx context.Context, watcher *watcher) (result *engine.Result, err error) {
	if r.fleet.remote != nil && r.dir.Setup == nil {
		// A broker that refuses us should leave no folder behind.
		if err := r.fleet.reach(ctx); ctx.Err() != nil {
			return nil, fmt.Errorf("the broker never answered, so the sweep was %w", progress.ErrInterrupted)
		} else if err != nil {
			return nil, err
		}
	}
	if r.data, err = r.dir.Begin(r.setup, *r.data); err != nil {
		return nil, err
	}
	if netfs.Holds(r.dir.Path) {
		r.config.Log.Warn().Msgf("%s is on a network file system. The store uses a slower journal there, and is safe only if "+
			"the server's locks work: a local folder is better", r.dir.Path)
	}
	if err := watcher.begin(); err != nil {
		return nil, err
	}
	config := engine.Config{
		Script: stages.Script(r.setup.Design, &r.setup.Plan, r.data), Store: r.dir.Store, Blank: r.dir.Setup == nil, Watch: watcher.watch, Log: r.config.Log,
	}
	r.fleet.serve(&config, r.dir)
	if result, err = engine.Run(ctx, config); err != nil {
		return nil, err
	}
	return result, r.fleet.leave(ctx, r.dir)
}

func warn(log zerolog.Logger, warnings []string) {
	for _, warning := range warnings {
		log.Warn().Msg(warning)
	}
}
