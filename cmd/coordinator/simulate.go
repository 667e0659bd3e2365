package main

import (
	"bufio"
	"errors"
	"io/fs"
	"os"

	"github.com/curvesweep/curvesweep/internal/curves/simulate"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

type simulateCommand struct {
	Scenario      int                    `default:"1" enum:"1,2" help:"1: equal means and unequal variances. 2: unequal means."`
	Contamination simulate.Contamination `default:"i" enum:"i,ii,iii,iv" help:"i: none. ii: level curves far above the rest. iii: level curves within their range. iv: heavy-tailed curves."`
	N             int                    `name:"n" default:"200" help:"Good curves, half in each group. Contamination adds one for every nine."`
	Seed          uint64                 `default:"1" help:"Seed of the random numbers."`
	Out           string                 `placeholder:"FILE" help:"Write to this file instead of standard output."`
}

// Help is the long text of `simulate --help`.
func (*simulateCommand) Help() string {
	return `Writes a wide CSV of curves at 101 points on [0, 1]. The two groups have the labels 1 and 2.
The contaminating curves come last and have no label.

Example:

  coordinator simulate --scenario 1 --contamination iv --out curves.csv`
}

func (c *simulateCommand) Run() error {
	if c.N < 2 {
		return usage.Errorf("--n %d: give at least 2, one curve for each group", c.N)
	}
	design := simulate.Design{Scenario: c.Scenario, Contamination: c.Contamination, Good: c.N, Seed: c.Seed}
	if c.Out == "" || c.Out == "-" {
		out := bufio.NewWriter(os.Stdout)
		if err := design.WriteCSV(out); err != nil {
			return err
		}
		return out.Flush()
	}
	if info, err := os.Stat(c.Out); err == nil && info.IsDir() {
		return usage.Errorf("--out %s is a folder: name a file, such as curves.csv", c.Out)
	}
	err := atomicfile.Write(c.Out, design.WriteCSV)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return usage.Errorf("--out: %w; name a file in a folder that exists and that you may write to", err)
	}
	return err
}
