package main

import (
	"os"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/run"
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
	result, err := run.Report(c.Dir, c.Setting, console.Log)
	if err == nil {
		result.Summary.Print(os.Stdout)
	}
	return err
}
