package main

import (
	"context"
	"errors"
	"fmt"
	"os"
	"runtime/debug"
	"time"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/netfs"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

type runCommand struct {
	Files   []string      `arg:"" name:"file" sep:"none" help:"The curves. Several files are channels of the same curves, and - is standard input."`
	Out     string        `placeholder:"DIR" help:"The folder for the store and the outputs. Required."`
	Config  string        `placeholder:"FILE" help:"Read flags from a YAML file."`
	DryRun  bool          `help:"Print the size of the sweep and an estimate of its time, and write nothing."`
	MaxTime time.Duration `placeholder:"8h" help:"Stop after this long, as on Ctrl-C."`
	HTTP    string        `name:"http" placeholder:"HOST:PORT" help:"Serve a live page and /metrics. A bare port is on loopback."`

	Grid  gridFlags  `embed:""`
	Basis basisFlags `embed:""`
	Read  readFlags  `embed:""`
	Fleet fleetFlags `embed:""`
}

// keptGroups are the groups of flags that shape the findings, and that the store remembers.
var keptGroups = []string{"Grid", "Search", "Basis", "Reading"}

// Help is the long text of `run --help`.
func (*runCommand) Help() string {
	return `The same command on the same folder goes on where it stopped, and a wider grid or more starts reuses what is stored. A flag that is left out comes from a variable such as CURVESWEEP_MAX_ITER, then from --config, then from the folder's last run.

Examples:

  coordinator run curves.csv --out results
  coordinator run curves.csv --out results --k 2-4 --dims 1-5 --alpha 0,0.1 --d 1,10
  coordinator run hourly.csv --period 24h --out results --max-time 8h --listen 0.0.0.0:4222`
}

func (c *runCommand) Run(console *cli.Console) (err error) {
	began := time.Now()
	open := workdir.Claim
	switch {
	case c.DryRun:
		open = workdir.Peek
	case c.Out == "":
		return usage.Errorf("--out is missing: name a folder for the results, as in --out results")
	}
	if c.MaxTime < 0 {
		return usage.Errorf("--max-time %s: give a time above 0, such as 8h", c.MaxTime)
	}
	dir := &workdir.Dir{}
	if c.Out != "" {
		if dir, err = open(c.Out); err != nil {
			return err
		}
	}
	defer func() { err = errors.Join(err, dir.Close()) }()

	flags, err := c.inherit(dir.Setup)
	if err != nil {
		return err
	}
	fleet, err := c.Fleet.newFleet(console)
	if err != nil {
		return err
	}
	r := &run{command: c, console: console, dir: dir, fleet: fleet, began: began}
	if err := r.prepare(flags); err != nil {
		return err
	}
	if c.DryRun {
		return r.forecast()
	}
	return r.sweep()
}

// inherit parses the command line again, with the last run's flags behind it.
func (c *runCommand) inherit(last *workdir.Setup) (cli.Values, error) {
	var stored cli.Values
	if last != nil {
		stored = last.Flags
	}
	var g grammar
	ctx, err := command.Parse(&g, cli.Args(), stored)
	if err != nil {
		return nil, err
	}
	*c = g.Run
	if err := c.Grid.check(); err != nil {
		return nil, err
	}
	flags, err := cli.Given(ctx, keptGroups...)
	delete(flags, "refine")
	return flags, err
}

// Past manyCells their summaries are most of the heap, which the collector would let double.
const manyCells, thriftyGC = 20_000, 40

// A run is one `coordinator run`.
type run struct {
	command *runCommand
	console *cli.Console
	dir     *workdir.Dir
	fleet   *fleet
	began   time.Time

	data  *smooth.Dataset
	setup *workdir.Setup
	// skipped tells of the cells that cannot be fitted.
	skipped string
}

// prepare reads the curves and makes the plan. Whatever is wrong with either shows here, before the
// folder is touched.
func (r *run) prepare(flags cli.Values) (err error) {
	c, log := r.command, r.console.Log
	if r.data, err = loadDataset(c.Files, c.Read, c.Basis); err != nil {
		return err
	}
	about := &r.data.About
	log.Info().Msg("read " + about.Description)
	log.Info().Msg(about.Smoothing)
	warn(r.console, about.Warnings)
	plan, err := c.Grid.plan(r.data, flags)
	if err != nil {
		return err
	}
	r.setup = &workdir.Setup{Files: c.Files, Flags: flags, Plan: *plan, About: *about, Labelled: r.data.Labels != nil}
	if err := r.dir.Admit(r.setup); err != nil {
		return err
	}
	size, err := plan.Size(r.data.Coordinates)
	if err != nil {
		return err
	}
	if about.Rank < 2 {
		return usage.Errorf("%s: the curves vary in %d dimensions, and clustering needs at least 2: check that most of them are not the same, or constant", c.Files[0], about.Rank)
	}
	if size.Cells > manyCells && os.Getenv("GOGC") == "" {
		debug.SetGCPercent(thriftyGC)
	}
	if r.skipped = size.Skipped; r.skipped != "" {
		log.Warn().Msg(r.skipped)
	}
	return nil
}

func (r *run) sweep() error {
	ctx := r.console.UntilSignal()
	if limit := r.command.MaxTime; limit > 0 {
		var cancel context.CancelFunc
		ctx, cancel = context.WithDeadline(ctx, r.began.Add(limit))
		defer cancel()
	}
	watcher, err := newWatcher(r.console, r.dir, r.command.HTTP)
	if err != nil {
		return err
	}
	defer watcher.close()
	result, err := r.runFits(ctx, watcher)
	watcher.hideBar()
	if err := errors.Join(err, r.fleet.stop()); err != nil {
		return err
	}
	warn(r.console, result.Sweep.Warnings)
	if r.skipped != "" { // It was logged at the start.
		result.Sweep.Warnings = append(result.Sweep.Warnings, r.skipped)
	}
	describeRun(&result.Run, r.setup, r.dir.Path)
	result.Run.Started, result.Run.Elapsed = r.began, time.Since(r.began)
	if err := r.dir.SaveOutcome(result.Sweep, result.Run); err != nil {
		return err
	}
	if err := writeOutputs(r.dir.Path, r.data, result.Sweep, result.Run, ""); err != nil {
		return err
	}
	// Only now, so that whoever waits for this state finds the files.
	if err := watcher.finish(result.Snapshot); err != nil {
		return err
	}
	return verdict(result)
}

func (r *run) runFits(ctx context.Context, watcher *watcher) (*engine.Result, error) {
	if r.fleet.remote != nil && r.dir.Setup == nil {
		// A broker that refuses us should leave no folder behind.
		if err := r.fleet.reach(ctx); ctx.Err() != nil {
			return nil, fmt.Errorf("the broker never answered, so the sweep was %w", cli.ErrInterrupted)
		} else if err != nil {
			return nil, err
		}
	}
	if err := r.dir.Begin(r.setup, r.data); err != nil {
		return nil, err
	}
	if netfs.Holds(r.dir.Path) {
		r.console.Log.Warn().Msgf("%s is on a network file system. The store uses a slower journal there, and is safe only if "+
			"the server's locks work: a local folder is better", r.dir.Path)
	}
	if err := watcher.begin(); err != nil {
		return nil, err
	}
	config := engine.Config{
		Plan: &r.setup.Plan, Data: r.data.Coordinates, Store: r.dir.Store, Blank: r.dir.Setup == nil, Watch: watcher.watch, Log: r.console.Log,
		Open: func(ctx context.Context) (*queue.Outlet, error) {
			return r.fleet.start(ctx, r.dir, r.data.Coordinates)
		},
	}
	if r.fleet.open() {
		config.StartWorker = r.fleet.hint
	}
	result, err := engine.Run(ctx, config)
	if err != nil {
		return nil, err
	}
	return result, r.fleet.leave(ctx, r.dir)
}
