// Recommend measures the recommendation and the outliers through the coordinator, on labelled files
// and on the paper's simulations. It prints the tables of docs/recommendation.md.
package main

import (
	"errors"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

type command struct {
	Files     []string `arg:"" optional:"" type:"existingfile" help:"Wide CSV files with a label column."`
	FreeK     bool     `help:"Let the recommendation choose K for the files, instead of giving it the number of labels."`
	Samples   int      `help:"Samples of each simulated design, run with no flags."`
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
	if len(c.Files) == 0 && c.Samples < 1 {
		return errors.New("give labelled files, or --samples")
	}
	return nil
}

func (c *command) run(lab study.Lab) error {
	if c.Samples > 0 {
		if err := c.simulations(lab); err != nil {
			return err
		}
	}
	if len(c.Files) == 0 {
		return nil
	}
	return c.labelled(lab)
}
