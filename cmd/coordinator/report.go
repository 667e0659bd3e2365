package main

import (
	"time"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
)

type reportCommand struct {
	Dir     string `arg:"" help:"The sweep's folder."`
	Setting string `placeholder:"NAME" help:"Make this setting the answer, instead of the recommended one. Names are in winners.csv."`
}

// Help is the long text of `report --help`.
func (*reportCommand) Help() string {
	return `It runs no fit, and needs neither the input files nor a broker.

Example:

  coordinator report results --setting k3_alpha0.1_d10`
}

func (c *reportCommand) Run(console *cli.Console) error {
	dir, err := workdir.Claim(c.Dir)
	if err != nil {
		return err
	}
	defer dir.Close()
	if err := dir.RequireSweep(); err != nil {
		return err
	}
	data, err := dir.Dataset()
	if err != nil {
		return err
	}
	found, run, err := dir.Outcome()
	if err != nil {
		return err
	}
	if found == nil {
		replayed, err := engine.Replay(&dir.Setup.Plan, data.Coordinates, dir.Store, console.Log)
		if err != nil {
			return err
		}
		found, run = replayed.Sweep, replayed.Run
		describeRun(&run, dir.Setup, dir.Path)
		run.Started = time.Now()
	}
	warn(console, found.Warnings)
	return writeOutputs(dir.Path, data, found, run, c.Setting)
}
