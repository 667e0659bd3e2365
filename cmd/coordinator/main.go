// Command coordinator clusters curves that contain outliers: it runs a sweep, and reports on it.
package main

import (
	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/sys/heap"
)

var command = cli.Command{Name: "coordinator", Description: `Finds the groups among curves, and the curves that are odd.

Examples:

  coordinator simulate --example load --out load.csv
  coordinator run load.csv --period 24h --out results
  coordinator predict results/model.json new.csv

Exit codes: 0 done, 1 failure, 2 bad usage or input, 3 done but some fits were given up, 130 stopped and resumable.`}

type grammar struct {
	cli.CommonFlags
	Run      runCommand      `cmd:"" help:"Cluster curves and find their outliers. It also resumes or extends such a run."`
	Inspect  inspectCommand  `cmd:"" help:"Show how files are read, before any fit."`
	Status   statusCommand   `cmd:"" help:"Show a sweep's progress and leaders, also while it runs."`
	Report   reportCommand   `cmd:"" help:"Write the results again with no new fit, as for another grouping or rate of false alarms."`
	Predict  predictCommand  `cmd:"" help:"Assign new curves with a saved model."`
	Simulate simulateCommand `cmd:"" standalone:"" help:"Write example curves: electricity load, spectra, or the paper's simulations."`
}

func main() {
	heap.Manage()
	cli.AbortOnCrash()
	var g grammar
	ctx, err := command.Parse(&g, cli.Args())
	console := g.Console()
	if err == nil {
		err = ctx.Run(console, console.Log)
	}
	console.Exit(err)
}
