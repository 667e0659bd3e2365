//go:build unix

// Bench measures the coordinator's speed, memory and scaling, and prints the tables of
// docs/performance.md. Run it on a machine that is otherwise idle.
package main

import (
	"errors"
	"time"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/tools/internal/study"
)

type command struct {
	Parts []string      `arg:"" optional:"" enum:"defaults,core,overhead,curves,grid,fleet" default:"defaults,core,overhead,curves,grid,fleet" help:"What to measure: defaults, core, overhead, curves, grid or fleet. Default: all."`
	Time  time.Duration `default:"10s" help:"About how long each timing lasts. The overhead takes six times as long."`
	Small string        `placeholder:"FILE" type:"existingfile" help:"The small data set, such as the NOx curves. Default: 115 simulated curves."`
	Slots []int         `default:"250,1000,2000,4000,10000" help:"Sizes of the simulated fleet."`
	study.Options
}

// A bench is the flags, with a coordinator to measure and a folder to do it in.
type bench struct {
	*command
	lab study.Lab
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("bench"), kong.Description("Measure speed, memory and scaling."))
	parsed.FatalIfErrorf(c.With(func(lab study.Lab) error {
		b := &bench{&c, lab}
		parts := map[string]func() error{"defaults": b.defaults, "core": b.core, "overhead": b.overhead, "curves": b.curves, "grid": b.grid, "fleet": b.fleet}
		var err error
		for _, part := range c.Parts {
			err = errors.Join(err, parts[part]())
		}
		return err
	}))
}
