package main

import (
	"os"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/run"
	"github.com/curvesweep/curvesweep/internal/run/options"
)

type reportCommand struct {
	Dir     string `arg:"" help:"The sweep's folder."`
	Setting string `placeholder:"NAME" help:"Make this setting the answer, instead of the recommended one. Names are in winners.csv."`
	// FalseAlarms has no default of its own, since the folder has one.
	FalseAlarms options.Rate `placeholder:"SHARE" help:"The share of ordinary curves that may be flagged as outliers, such as 0.001 or 2%. Default: that of the last run."`
}

// Help is the long text of `report --help`.
func (*reportCommand) Help() string {
	return `It runs no fit, and needs neither the input files nor a broker.

Examples:

  coordinator report results --setting k3_alpha0.1_d10
  coordinator report results --false-alarms 0.1%`
}

func (c *reportCommand) Run(console *cli.Console) error {
	result, err := run.Report(c.Dir, c.Setting, c.FalseAlarms, console.Log)
	if err == nil {
		result.Summary.Print(os.Stdout)
	}
	return err
}
