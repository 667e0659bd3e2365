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
	Files   []string      `arg:"" name:"file" sep:"none" help:"The curves. Several files are taken as several quantities (channels) measured on the same curves. - is standard input."`
	Out     string        `placeholder:"DIR" help:"The folder for the results. Required."`
	Like    string        `placeholder:"MODEL.json" help:"Number the clusters as an earlier run's model does, so that the two can be compared."`
	Config  string        `placeholder:"FILE" help:"Read flags from a YAML file."`
	DryRun  bool          `help:"Count the fits and estimate their time, and write nothing."`
	MaxTime time.Duration `placeholder:"8h" help:"Stop after this long, as on Ctrl-C."`
	HTTP    string        `name:"http" placeholder:"HOST:PORT" help:"Show progress on a web page, with /metrics for Prometheus. A bare port serves this machine only."`

	Sweep options.Sweep `embed:""`
	Fleet options.Fleet `embed:""`
}

// Help is the long text of `run --help`.
func (*runCommand) Help() string {
	return `Most runs need only these flags:

  --out DIR            the folder for the results
  --period 24h         cut a time series into days, or 1w, 1mo, 1y
  --k 3                the number of clusters, if you want to set it
  --view shape         compare by shape, slope or timing, if you know which
  --false-alarms 0.1%  flag fewer ordinary curves as outliers

Examples:

  coordinator run curves.csv --out results
  coordinator run hourly.csv --period 24h --out results
  coordinator run curves.csv --out results --k 2-4 --dims 1-5 --alpha 0,0.1 --d 1,10

"coordinator inspect FILE" shows how a file will be read. Stop a run at any time: the same command goes on where it stopped, and a wider grid reuses the fits that are stored. A flag that is left out comes from a variable such as CURVESWEEP_MAX_ITER, then from --config, then from the folder's last run.`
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
