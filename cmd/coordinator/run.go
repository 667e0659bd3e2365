package main

import (
	"errors"
	"fmt"
	"os"
	"time"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/run"
	"github.com/curvesweep/curvesweep/internal/run/options"
	"github.com/curvesweep/curvesweep/internal/sys/flags"
)

type runCommand struct {
	Files   []string      `arg:"" name:"file" sep:"none" help:"The curves. Several files are channels of the same curves, and - is standard input."`
	Out     string        `placeholder:"DIR" help:"The folder for the store and the outputs. Required."`
	Like    string        `placeholder:"MODEL.json" help:"Number the clusters as this model does."`
	Config  string        `placeholder:"FILE" help:"Read flags from a YAML file."`
	DryRun  bool          `help:"Print the size of the sweep and an estimate of its time, and write nothing."`
	MaxTime time.Duration `placeholder:"8h" help:"Stop after this long, as on Ctrl-C."`
	HTTP    string        `name:"http" placeholder:"HOST:PORT" help:"Serve a live page and /metrics. A bare port is on loopback."`

	Sweep options.Sweep `embed:""`
	Fleet options.Fleet `embed:""`
}

// Help is the long text of `run --help`.
func (*runCommand) Help() string {
	return `The same command on the same folder goes on where it stopped, and a wider grid or more starts reuses what is stored. A flag that is left out comes from a variable such as CURVESWEEP_MAX_ITER, then from --config, then from the folder's last run.

Examples:

  coordinator run curves.csv --out results
  coordinator run curves.csv --out results --k 2-4 --dims 1-5 --alpha 0,0.1 --d 1,10
  coordinator run hourly.csv --period 24h --out results --max-time 8h --listen 0.0.0.0:4222`
}

func (c *runCommand) Run(parsed *kong.Context, console *cli.Console) (err error) {
	given, err := flags.Given(parsed, options.Groups...)
	if err != nil {
		return err
	}
	meter := newMeter(console)
	prepared, err := run.Prepare(run.Config{
		Files: c.Files, Out: c.Out, DryRun: c.DryRun, Given: given, Like: c.Like, Fleet: c.Fleet, MaxTime: c.MaxTime, HTTP: c.HTTP,
		Log: console.Log, Progress: meter.show, Invite: invite,
	})
	if err != nil {
		return err
	}
	defer func() { err = errors.Join(err, prepared.Close()) }()
	if c.DryRun {
		forecast, err := prepared.Forecast()
		if err != nil {
			return err
		}
		return printForecast(forecast)
	}
	result, err := prepared.Sweep(console.UntilSignal())
	if meter.hide(); result != nil {
		result.Summary.Print(os.Stdout)
	}
	return err
}

func invite(command string) {
	fmt.Printf("To add a machine, run on it:\n  %s\nEach run makes a new token. With a --token of your own, workers come back by themselves after a restart.\n", command)
}
