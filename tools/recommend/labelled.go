package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/agreement"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// labelled prints each candidate rule's CCR on each file, then what choosing among the rules is worth.
func (c *command) labelled(lab study.Lab) error {
	var lines [][]string
	ccrs := make([][]float64, len(rules)) // By rule, then by file.
	var average, best []float64
	for _, file := range c.Files {
		classes, sweep, err := c.sweep(lab, file)
		if err != nil {
			return err
		}
		peers, err := readPeers(sweep)
		if err != nil {
			return err
		}
		answer, err := sweep.Answer()
		if err != nil {
			return err
		}
		line := []string{study.Name(file), strconv.Itoa(classes), sweep.Recommended["setting"], fmt.Sprintf("%d of %d", outliers(answer), len(answer))}
		for r, rule := range rules {
			ccrs[r] = append(ccrs[r], rule.choose(peers).Number("ccr"))
			line = append(line, fmt.Sprintf("%.2f", ccrs[r][len(lines)]))
		}
		var all []float64
		for _, p := range peers {
			all = append(all, p.Number("ccr"))
		}
		average, best = append(average, stat.Mean(all, nil)), append(best, slices.Max(all))
		lines = append(lines, append(line, fmt.Sprintf("%.2f", stat.Mean(all, nil)), fmt.Sprintf("%.2f", slices.Max(all))))
	}

	titles, means := []string{"File", "Labels", "Setting", "Outliers"}, []string{"mean", "", "", ""}
	for _, rule := range rules {
		titles = append(titles, rule.name)
	}
	for _, column := range append(slices.Clone(ccrs), average, best) {
		means = append(means, fmt.Sprintf("%.3f", stat.Mean(column, nil)))
	}
	study.Header(append(titles, "at random", "in hindsight")...)
	for _, line := range append(lines, means) {
		study.Line(line...)
	}
	if len(c.Files) > 1 {
		fmt.Printf("\nLeaving out one file at a time, the rule that is best on the others scores %.3f.\n", leaveOneOut(ccrs))
	}
	return nil
}

func (c *command) sweep(lab study.Lab, file string) (classes int, sweep *study.Sweep, err error) {
	rows, err := study.ReadCSV(file)
	if err != nil {
		return 0, nil, err
	}
	_, names := agreement.Classes(column(rows, "label"))
	if len(names) < 2 {
		return 0, nil, fmt.Errorf("%s needs a column named label with two values or more", file)
	}
	if c.FreeK {
		sweep, err = lab.Run(file, "default", "")
	} else {
		sweep, err = lab.Run(file, "true-k", "--k "+strconv.Itoa(len(names)))
	}
	return len(names), sweep, err
}

func column(rows []study.Row, name string) []string {
	values := make([]string, len(rows))
	for i, row := range rows {
		values[i] = row[name]
	}
	return values
}

// leaveOneOut is the mean CCR when each file gets the rule with the best total on the other files.
func leaveOneOut(ccrs [][]float64) float64 {
	sum, totals := 0.0, make([]float64, len(ccrs))
	for file := range ccrs[0] {
		for rule, byFile := range ccrs {
			totals[rule] = floats.Sum(byFile) - byFile[file]
		}
		sum += ccrs[floats.MaxIdx(totals)][file]
	}
	return sum / float64(len(ccrs[0]))
}
