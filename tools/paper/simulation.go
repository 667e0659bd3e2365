package main

import (
	"fmt"
	"slices"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

const simulationGrid = "--basis fourier --nbasis 21 --k 2 --dims 1-4 "

var procedures = []struct{ name, title, flags string }{
	{"paper", "the paper's", "--alpha 0,0.1 --d 1,10,1e10" + papersSearch},
	{"large", "refined, groups ≥ 15%", "--alpha 0.1 --d 10,1e10 --min-group 15%"},
}

var (
	schemes      = []string{"i", "ii", "iii", "iv"}
	schemeTitles = []string{"(i)", "(ii)", "(iii)", "(iv)"}
)

// tableRow is a setting under a procedure.
type tableRow struct{ procedure, alpha, d string }

func simulation(lab study.Lab, scenario, samples int) error {
	var rows []tableRow
	winners := map[tableRow]map[string]csvtable.Table{} // By row, then by scheme.
	for _, scheme := range schemes {
		for seed := 1; seed <= samples; seed++ {
			file, err := lab.Simulate(scenario, scheme, seed)
			if err != nil {
				return err
			}
			for _, procedure := range procedures {
				sweep, err := lab.Run(file, procedure.name, simulationGrid+procedure.flags)
				if err != nil {
					return err
				}
				for _, winner := range sweep.Winners {
					row := tableRow{procedure.title, winner["alpha"], fmt.Sprint(winner.Number("d1"))}
					if !slices.Contains(rows, row) {
						rows, winners[row] = append(rows, row), map[string]csvtable.Table{}
					}
					winners[row][scheme] = append(winners[row][scheme], winner)
				}
			}
		}
	}

	fmt.Printf("\nScenario %d, %d samples: median CCR (quartiles), and the samples in which BIC found q = 2|3.\n", scenario, samples)
	study.Header(slices.Concat([]string{"Search", "α", "d"}, schemeTitles)...)
	for _, row := range rows {
		line := []string{row.procedure, row.alpha, row.d}
		for _, scheme := range schemes {
			line = append(line, describe(winners[row][scheme]))
		}
		study.Line(line...)
	}
	return nil
}

func describe(winners csvtable.Table) string {
	if len(winners) == 0 {
		return "no fit"
	}
	var ccr []float64
	trueQ := 0
	for _, winner := range winners {
		ccr = append(ccr, winner.Number("ccr"))
		if winner["q"] == "2|3" {
			trueQ++
		}
	}
	return fmt.Sprintf("%.2f (%.2f-%.2f), %d", study.Quantile(ccr, 0.5), study.Quantile(ccr, 0.25), study.Quantile(ccr, 0.75), trueQ)
}
