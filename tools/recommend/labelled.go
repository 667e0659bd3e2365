package main

import (
	"fmt"
	"slices"
	"strconv"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// labelled prints each candidate rule's CCR on each file, then what choosing among the rules is worth.
// The first candidate is the product as it comes, and the others work on a sweep with --dims auto.
func (c *command) labelled(lab study.Lab) error {
	titles := []string{"recommended"}
	for _, rule := range rules {
		titles = append(titles, rule.name)
	}
	candidates := len(titles)
	titles = append(titles, "at random", "in hindsight")

	var lines [][]string
	ccrs := make([][]float64, len(titles)) // By title, then by file.
	for _, file := range c.Files {
		line, scores, err := c.measure(lab, file)
		if err != nil {
			return err
		}
		for i, ccr := range scores {
			ccrs[i], line = append(ccrs[i], ccr), append(line, fmt.Sprintf("%.2f", ccr))
		}
		lines = append(lines, line)
	}
	means := []string{"mean", "", "", ""}
	for _, column := range ccrs {
		means = append(means, fmt.Sprintf("%.3f", stat.Mean(column, nil)))
	}
	study.Header(append([]string{"File", "Setting", "Limit", "Outliers"}, titles...)...)
	for _, line := range append(lines, means) {
		study.Line(line...)
	}
	if files := len(c.Files); files > 1 {
		gain, spread := stat.MeanStdDev(floats.SubTo(make([]float64, files), ccrs[0], ccrs[1]), nil)
		fmt.Printf("\nThe pilot gains %.3f, with a standard error of %.3f.\n", gain, stat.StdErr(spread, float64(files)))
		fmt.Printf("Leaving out one file at a time, the rule that is best on the others scores %.3f.\n", leaveOneOut(ccrs[:candidates]))
	}
	return nil
}

// measure describes a file's recommendation, and gives the CCRs of its line.
func (c *command) measure(lab study.Lab, file string) (line []string, ccrs []float64, err error) {
	variant, flags, err := c.grid(file)
	if err != nil {
		return nil, nil, err
	}
	piloted, err := lab.Run(file, variant, flags)
	if err != nil {
		return nil, nil, err
	}
	answer, err := piloted.Answer()
	if err != nil {
		return nil, nil, err
	}
	plain, err := lab.Run(file, variant+"-auto", flags+" --dims auto")
	if err != nil {
		return nil, nil, err
	}
	peers, err := readPeers(plain)
	if err != nil {
		return nil, nil, err
	}
	ccrs = []float64{piloted.Recommended.Number("ccr")}
	for _, rule := range rules {
		ccrs = append(ccrs, rule.choose(peers).Number("ccr"))
	}
	var all []float64
	for _, p := range peers {
		all = append(all, p.Number("ccr"))
	}
	limit := "none"
	if piloted.Limit > 0 {
		limit = strconv.Itoa(piloted.Limit)
	}
	line = []string{study.Name(file), piloted.Recommended["setting"], limit, fmt.Sprintf("%d of %d", outliers(answer), len(answer))}
	return line, append(ccrs, stat.Mean(all, nil), slices.Max(all)), nil
}

// grid gives the flags of a file's sweeps, and a name for them.
func (c *command) grid(file string) (variant, flags string, err error) {
	rows, err := csvtable.Read(file)
	if err != nil {
		return "", "", err
	}
	_, names := agreement.Classes(rows.Column("label"))
	switch {
	case len(names) < 2:
		return "", "", fmt.Errorf("%s needs a column named label with two values or more", file)
	case c.FreeK:
		return "default", "", nil
	default:
		return "true-k", "--k " + strconv.Itoa(len(names)), nil
	}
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
