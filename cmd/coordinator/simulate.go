package main

import (
	"bufio"
	"errors"
	"io"
	"io/fs"
	"os"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/curves/simulate"
	"github.com/curvesweep/curvesweep/internal/sys/atomicfile"
	"github.com/curvesweep/curvesweep/internal/sys/flags"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// example names what simulate writes.
type example string

const (
	paperExample   example = "paper"
	loadExample    example = "load"
	spectraExample example = "spectra"
)

type simulateCommand struct {
	Example       example                `default:"paper" enum:"paper,load,spectra" help:"What to write: paper, load or spectra."`
	Scenario      int                    `group:"Paper" default:"1" enum:"1,2" help:"1: equal means and unequal variances. 2: unequal means."`
	Contamination simulate.Contamination `group:"Paper" default:"i" enum:"i,ii,iii,iv" help:"i: none. ii: level curves far above the rest. iii: level curves within their range. iv: heavy-tailed curves."`
	N             int                    `group:"Paper" name:"n" default:"200" help:"Good curves, half in each group. Contamination adds one for every nine."`
	Seed          uint64                 `default:"1" help:"Seed of the random numbers."`
	Out           string                 `placeholder:"FILE" help:"Write to this file instead of standard output."`
}

// Help is the long text of `simulate --help`.
func (*simulateCommand) Help() string {
	return `load is a year of hourly electricity load, as a time series. Working days differ from weekends and holidays, and the meter has faults on a few days.

spectra is 120 near-infrared spectra on drifting baselines. Every third has a small extra band, and two scans are faulty.

paper is a sample of the paper's simulation study, at 101 points on [0, 1]. The two groups have the labels 1 and 2. The contaminating curves come last and have no label.

Examples:

  coordinator simulate --example load --out load.csv
  coordinator simulate --scenario 1 --contamination iv --out curves.csv`
}

// writer gives the function that writes the example.
func (c *simulateCommand) writer(parsed *kong.Context) (func(io.Writer) error, error) {
	ofPaper, err := flags.Given(parsed, "Paper")
	switch {
	case err != nil:
		return nil, err
	case c.Example != paperExample && len(ofPaper) > 0:
		return nil, usage.Errorf("--scenario, --contamination and --n shape the paper's example only: leave them out with --example %s", c.Example)
	case c.Example == loadExample:
		return func(w io.Writer) error { return simulate.WriteLoad(w, c.Seed) }, nil
	case c.Example == spectraExample:
		return func(w io.Writer) error { return simulate.WriteSpectra(w, c.Seed) }, nil
	case c.N < 2:
		return nil, usage.Errorf("--n %d: give at least 2, one curve for each group", c.N)
	}
	return simulate.Design{Scenario: c.Scenario, Contamination: c.Contamination, Good: c.N, Seed: c.Seed}.WriteCSV, nil
}

func (c *simulateCommand) Run(parsed *kong.Context) error {
	write, err := c.writer(parsed)
	if err != nil {
		return err
	}
	if c.Out == "" || c.Out == "-" {
		out := bufio.NewWriter(os.Stdout)
		if err := write(out); err != nil {
			return err
		}
		return out.Flush()
	}
	if info, err := os.Stat(c.Out); err == nil && info.IsDir() {
		return usage.Errorf("--out %s is a folder: name a file, such as curves.csv", c.Out)
	}
	err = atomicfile.Write(c.Out, write)
	if errors.Is(err, fs.ErrNotExist) || errors.Is(err, fs.ErrPermission) {
		return usage.Errorf("--out: %w; name a file in a folder that exists and that you may write to", err)
	}
	return err
}
