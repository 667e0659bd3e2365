// Search measures how near the search comes to the best fits known, and what that costs.
// It prints the tables of docs/search.md.
package main

import (
	"fmt"
	"strconv"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// settings are the six of every sweep here. Without a least size for groups the search is hardest.
const settings = " --nbasis 15 --order 3 --min-group 0 --alpha 0,0.1,0.15 --d 1,10"

type command struct {
	Seeds int `default:"8" help:"Sweeps of each grid."`
	study.Options

	Known  knownCommand  `cmd:"" help:"Compare refinement, and random starts alone, with the best fits known."`
	Auto   autoCommand   `cmd:"" help:"Compare --dims auto with the full grid 1-7."`
	Starts startsCommand `cmd:"" help:"Compare refinement with ten times the random starts."`
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("search"), kong.Description("Measure the search."))
	parsed.FatalIfErrorf(c.With(func(lab study.Lab) error { return parsed.Run(bench{lab, max(1, c.Seeds)}) }))
}

type bench struct {
	lab   study.Lab
	seeds int
}

// A series is one kind of sweep, run with each seed.
type series struct {
	data *fit.Data
	// winners has those of each seed in turn.
	winners    []findings.Winner
	iterations float64
}

func (b bench) run(file, variant, flags string) (*series, error) {
	s := &series{}
	for seed := 1; seed <= b.seeds; seed++ {
		sweep, err := b.lab.Run(file, variant+"-"+strconv.Itoa(seed), fmt.Sprint(flags, settings, " --seed ", seed))
		if err == nil {
			err = s.add(sweep.Dir)
		}
		if err != nil {
			return nil, err
		}
	}
	return s, nil
}

func (s *series) add(path string) error {
	dir, err := workdir.Peek(path)
	if err != nil {
		return err
	}
	defer dir.Close()
	found, run, err := dir.Outcome()
	if err != nil {
		return err
	}
	s.winners, s.iterations = append(s.winners, found.Winners...), s.iterations+float64(run.Iterations)
	s.data, err = dir.Store.Coordinates(s.data)
	return err
}

func (s *series) mean(of func(findings.Winner) float64) float64 {
	sum := 0.0
	for _, w := range s.winners {
		sum += of(w)
	}
	return sum / float64(len(s.winners))
}

func (s *series) meanBIC() float64 {
	return s.mean(func(w findings.Winner) float64 { return w.BIC })
}
