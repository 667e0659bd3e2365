// Paper reruns the paper's simulation study, and its NOx example, through the coordinator.
// It prints the tables of docs/paper.md.
package main

import (
	"errors"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// papersSearch is 100 random starts of 20 iterations for each cell, with groups of any size.
const papersSearch = " --no-refine --min-group 0"

type command struct {
	Samples int    `default:"10" help:"Samples of each scenario and scheme. 0 skips the simulation."`
	NOx     string `name:"nox" placeholder:"FILE" type:"existingfile" help:"Also rerun the NOx example on this file."`
	study.Options
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("paper"), kong.Description("Rerun the paper's studies."))
	parsed.FatalIfErrorf(c.With(c.run))
}

func (c *command) Validate() error {
	if c.Samples < 0 {
		return errors.New("--samples must be at least 0")
	}
	return nil
}

func (c *command) run(lab study.Lab) error {
	for scenario := 1; scenario <= 2 && c.Samples > 0; scenario++ {
		if err := simulation(lab, scenario, c.Samples); err != nil {
			return err
		}
	}
	if c.NOx == "" {
		return nil
	}
	return nox(lab, c.NOx)
}
