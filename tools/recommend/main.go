// Recommend measures the verdict and the answer through the coordinator: on planted groups, on one
// Gaussian group, on the paper's simulations and on labelled files. It prints the tables of docs/validation.md.
package main

import (
	"errors"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

type command struct {
	Files     []string `arg:"" optional:"" type:"existingfile" help:"Wide CSV files with a label column."`
	FreeK     bool     `help:"Let the recommendation choose K for the files, instead of giving it the number of labels."`
	Planted   int      `help:"Samples of each family of planted groups."`
	Gaussian  int      `help:"Samples of one Gaussian group."`
	FirstSeed int      `default:"1" help:"The seed of the first of those samples."`
	Samples   int      `help:"Samples of each of the paper's designs, run with no flags."`
	Scenarios []int    `default:"1" enum:"1,2" help:"Scenarios to simulate."`
	Schemes   []string `default:"i,iv" enum:"i,ii,iii,iv" help:"Contamination schemes to simulate."`
	study.Options
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("recommend"), kong.Description("Measure the recommendation."))
	parsed.FatalIfErrorf(c.With(c.run))
}

func (c *command) Validate() error {
	if len(c.Files) == 0 && max(c.Samples, c.Planted, c.Gaussian) < 1 {
		return errors.New("give labelled files, --planted, --gaussian or --samples")
	}
	return nil
}

func (c *command) run(lab study.Lab) error {
	for _, part := range []struct {
		count int
		run   func(study.Lab) error
	}{{c.Planted, c.planted}, {c.Gaussian, c.gaussian}, {c.Samples, c.simulations}, {len(c.Files), c.labelled}} {
		if part.count > 0 {
			if err := part.run(lab); err != nil {
				return err
			}
		}
	}
	return nil
}
