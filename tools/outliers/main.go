// Outliers measures the outlier rule on one cluster at a time, and prints the tables of docs/validation.md.
package main

import (
	"fmt"
	"math/rand/v2"

	"github.com/alecthomas/kong"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/testkit/oddcurves"
)

type command struct {
	Files       []string `arg:"" optional:"" type:"existingfile" help:"Labelled curves, for the table of strangers. Without any, it simulates."`
	Samples     int      `default:"100" help:"Samples behind each simulated figure. Large clusters get fewer."`
	Seed        uint64   `default:"1"`
	FalseAlarms float64  `default:"0.005"`

	random *rand.Rand
}

func main() {
	var c command
	parsed := kong.Parse(&c, kong.Name("outliers"), kong.Description("Measure the outlier rule."))
	c.random = rand.New(rand.NewPCG(c.Seed, 0))
	tables := []func() error{c.gaussian, c.awkward, c.faults}
	if len(c.Files) > 0 {
		tables = []func() error{c.strangers}
	}
	for _, table := range tables {
		parsed.FatalIfErrorf(table())
	}
}

// judge learns from one set, and gives the verdicts on another.
func (c *command) judge(training, judged *curves.Set) ([]outlier.Verdict, error) {
	trial, err := oddcurves.Learn(training, c.FalseAlarms)
	if err != nil {
		return nil, err
	}
	return trial.Judge(judged)
}

// share is a running count of cases, and of the hits among them.
type share struct{ hits, cases int }

func (s *share) add(hit bool) {
	if s.cases++; hit {
		s.hits++
	}
}

func (s *share) addOutliers(verdicts []outlier.Verdict) {
	for _, verdict := range verdicts {
		s.add(verdict.Outlier)
	}
}

func (s *share) percent(decimals int) string {
	if s.cases == 0 {
		return ""
	}
	return fmt.Sprintf("%.*f%%", decimals, 100*float64(s.hits)/float64(s.cases))
}
