package main

import (
	"fmt"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// The paper's samples have 200 good curves, then any bad ones. A sample passes within these bounds.
const (
	goodCurves      = 200
	lowestCCR       = 0.9
	mostGoodFlagged = 4
	leastBadFlagged = 19
)

func (c *command) simulations(lab study.Lab) error {
	var lines [][]string
	for _, scenario := range c.Scenarios {
		for _, scheme := range c.Schemes {
			line, err := c.design(lab, scenario, scheme)
			if err != nil {
				return err
			}
			lines = append(lines, line)
		}
	}
	fmt.Printf("\nNo flags, %d samples each: median (range).\n", c.Samples)
	study.Header("Scenario", "K", "CCR", "Good curves flagged", "Bad curves flagged", "Samples that pass")
	for _, line := range lines {
		study.Line(line...)
	}
	return nil
}

func (c *command) design(lab study.Lab, scenario int, scheme string) ([]string, error) {
	var ks, ccrs, goods, bads []float64
	passed := 0
	for seed := 1; seed <= c.Samples; seed++ {
		file, err := lab.Simulate(scenario, scheme, seed)
		if err != nil {
			return nil, err
		}
		sweep, err := lab.Run(file, "default", "")
		if err != nil {
			return nil, err
		}
		rows, err := sweep.Answer()
		if err != nil {
			return nil, err
		}
		ccr, good, bad := sweep.Recommended.Number("ccr"), outliers(rows[:goodCurves]), outliers(rows[goodCurves:])
		if ccr >= lowestCCR && good <= mostGoodFlagged && (len(rows) == goodCurves || bad >= leastBadFlagged) {
			passed++
		}
		ks, ccrs = append(ks, sweep.Recommended.Number("k")), append(ccrs, ccr)
		goods, bads = append(goods, float64(good)), append(bads, float64(bad))
	}
	return []string{
		fmt.Sprintf("%d (%s)", scenario, scheme),
		spread("%g", ks), spread("%.2f", ccrs), spread("%g", goods), spread("%g", bads), strconv.Itoa(passed),
	}, nil
}

func outliers(rows csvtable.Table) int {
	count := 0
	for _, row := range rows {
		if row["outlier"] == "true" {
			count++
		}
	}
	return count
}

// spread gives the median, and the range if the values differ.
func spread(format string, values []float64) string {
	text := fmt.Sprintf(format, study.Quantile(values, 0.5))
	if low, high := fmt.Sprintf(format, slices.Min(values)), fmt.Sprintf(format, slices.Max(values)); low != high {
		text += " (" + low + "-" + high + ")"
	}
	return text
}
