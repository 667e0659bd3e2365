package main

import (
	"cmp"
	"os"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/output/inspect"
	"github.com/curvesweep/curvesweep/internal/run/options"
)

type inspectCommand struct {
	Files []string        `arg:"" name:"file" help:"The curves, in any form that run reads. Use - for standard input."`
	CSV   bool            `name:"csv" help:"Write the curves to standard output instead, one a row."`
	Read  options.Reading `embed:""`
}

// Help is the long text of `inspect --help`.
func (*inspectCommand) Help() string {
	return `Shows each column's role, what was skipped, the first curves, the gaps, and the flags that would
read the file otherwise. It reads exactly as run does, and fits nothing.

Examples:
  coordinator inspect plate.xlsx
  coordinator inspect meter.csv --period 24h --csv > days.csv`
}

func (c *inspectCommand) Run(log zerolog.Logger) error {
	set, tables, err := read.Inspect(c.Files, os.Stdin, c.Read.Options())
	if !c.CSV {
		return cmp.Or(err, inspect.Write(os.Stdout, set, tables)) // the columns of a refused file help to mend it
	}
	if err != nil {
		return err
	}
	log.Info().Msg("read " + set.Description)
	for _, warning := range set.Warnings {
		log.Warn().Msg(warning)
	}
	return inspect.WriteCSV(os.Stdout, set)
}
