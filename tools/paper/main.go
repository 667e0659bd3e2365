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
	Samples int      `default:"10" help:"Samples of each scenario and scheme. 0 skips the simulation."`
	NOx     string   `name:"nox" placeholder:"FILE" type:"existingfile" help:"Also rerun the NOx example on this file."`
	Methods []string `default:"rfc,rivals" enum:"rfc,rivals" help:"Whose tables to print: rfc for the paper's method, rivals for Funclust and funHDDC."`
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

// A method has its tables for the simulation and for NOx.
type method struct {
	simulation func(lab study.Lab, scenario, samples int) error
	nox        func(lab study.Lab, file string) error
}

var methods = map[string]method{"rfc": {simulation, nox}, "rivals": {simulatedRivals, noxRivals}}

func (c *command) run(lab study.Lab) error {
	for _, name := range c.Methods {
		for scenario := 1; scenario <= 2 && c.Samples > 0; scenario++ {
			if err := methods[name].simulation(lab, scenario, c.Samples); err != nil {
				return err
			}
		}
		if c.NOx != "" {
			if err := methods[name].nox(lab, c.NOx); err != nil {
				return err
			}
		}
	}
	return nil
}
