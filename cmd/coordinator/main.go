// Command coordinator clusters curves that contain outliers: it runs a sweep, and reports on it.
package main

import (
	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/sys/heap"
)

var command = cli.Command{Name: "coordinator", Description: `Clusters curves that contain outliers, by a grid search over trimmed, constrained EM.

Examples:

  coordinator simulate --scenario 1 --contamination iv --out curves.csv
  coordinator run curves.csv --out results
  coordinator predict results/model.json new.csv

Exit codes: 0 done, 1 failure, 2 bad usage or input, 3 done but some fits were given up, 130 stopped and resumable.`}

type grammar struct {
	cli.CommonFlags
	Run      runCommand      `cmd:"" help:"Run, resume or extend a sweep."`
	Inspect  inspectCommand  `cmd:"" help:"Show how files are read, before any fit."`
	Status   statusCommand   `cmd:"" help:"Show a sweep's progress and leaders, also while it runs."`
	Report   reportCommand   `cmd:"" help:"Write a sweep's outputs again from its store."`
	Predict  predictCommand  `cmd:"" help:"Assign new curves with a saved model."`
	Simulate simulateCommand `cmd:"" standalone:"" help:"Write curves from the paper's simulation study."`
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
