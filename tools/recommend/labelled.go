package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// labelled prints how close the answer and its alternatives come to each file's labels.
func (c *command) labelled(lab study.Lab) error {
	var lines [][]string
	var first, best []float64
	for _, file := range c.Files {
		flags, err := c.flagsFor(file)
		if err != nil {
			return err
		}
		sweep, err := lab.Run(file, "labelled", flags)
		if err != nil {
			return err
		}
		var aris []float64
		for _, solution := range sweep.Solutions {
			aris = append(aris, solution.Number("ari"))
		}
		first, best = append(first, aris[0]), append(best, slices.Max(aris))
		lines = append(lines, []string{
			study.Name(file), string(sweep.Structure), sweep.Recommended["setting"],
			fmt.Sprintf("%.2f", sweep.Recommended.Number("ccr")), fmt.Sprintf("%.2f", aris[0]), fmt.Sprintf("%.2f", slices.Max(aris)),
		})
	}
	study.Header("File", "Verdict", "Setting", "CCR", "ARI", "Best ARI listed")
	for _, line := range lines {
		study.Line(line...)
	}
	study.Line("mean", "", "", "", fmt.Sprintf("%.3f", stat.Mean(first, nil)), fmt.Sprintf("%.3f", stat.Mean(best, nil)))
	return nil
}

func (c *command) flagsFor(file string) (string, error) {
	rows, err := csvtable.Read(file)
	if err != nil {
		return "", err
	}
	_, names := agreement.Classes(rows.Column("label"))
	switch {
	case len(names) < 2:
		return "", fmt.Errorf("%s needs a column named label with two values or more", file)
	case c.FreeK:
		return "", nil
	default:
		return "--k " + strconv.Itoa(len(names)), nil
	}
}
