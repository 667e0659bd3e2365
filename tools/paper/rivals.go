package main

import (
	"fmt"
	"slices"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// rivalGrid is Funclust and the five sub-models of funHDDC that the paper tries, each from 20 starts that run until they settle.
const rivalGrid = "--k 2 --family akjbk,akbk,akb,abk,ab,funclust --cattell 0.001,0.05,0.1 --alpha 0 --d none --no-refine --starts 20 --max-iter 200"

// A rival is a published method at one threshold of the scree test.
type rival struct{ method, threshold string }

// rivals has the paper's dimensions and CCR on NOx.
var rivals = []struct {
	rival
	onNOx string
}{
	{rival{"Funclust", "0.001"}, "13|14, 0.84"}, {rival{"Funclust", "0.05"}, "4|5, 0.66"}, {rival{"Funclust", "0.1"}, "3|3, 0.66"},
	{rival{"funHDDC", "0.001"}, "10|14, 0.66"}, {rival{"funHDDC", "0.05"}, "2|3, 0.66"}, {rival{"funHDDC", "0.1"}, "1|3, 0.66"},
}

// winner gives the rival's fit, which for funHDDC is the sub-model with the lowest BIC. It is nil if there is none.
func (r rival) winner(sweep *study.Sweep) (best csvtable.Row) {
	for _, w := range sweep.Winners {
		own := w["cattell"] == r.threshold && (w["family"] == "funclust") == (r.method == "Funclust")
		if own && (best == nil || w.Number("bic") < best.Number("bic")) {
			best = w
		}
	}
	return best
}

func simulatedRivals(lab study.Lab, scenario, samples int) error {
	winners := map[rival]map[string]csvtable.Table{} // By rival, then by scheme.
	for _, r := range rivals {
		winners[r.rival] = map[string]csvtable.Table{}
	}
	for _, scheme := range schemes {
		for seed := 1; seed <= samples; seed++ {
			file, err := lab.Simulate(scenario, scheme, seed)
			if err != nil {
				return err
			}
			sweep, err := lab.Run(file, "rivals", "--basis fourier --nbasis 21 --min-group 15% "+rivalGrid)
			if err != nil {
				return err
			}
			for _, r := range rivals {
				if w := r.winner(sweep); w != nil {
					winners[r.rival][scheme] = append(winners[r.rival][scheme], w)
				}
			}
		}
	}
	fmt.Printf("\nThe other methods in scenario %d, %d samples: the same, with the dimensions from the scree test.\n", scenario, samples)
	study.Header(slices.Concat([]string{"Method", "Threshold"}, schemeTitles)...)
	for _, r := range rivals {
		line := []string{r.method, r.threshold}
		for _, scheme := range schemes {
			line = append(line, describe(winners[r.rival][scheme]))
		}
		study.Line(line...)
	}
	return nil
}

func noxRivals(lab study.Lab, file string) error {
	const basis = "--nbasis 15 --order 4 "
	anySize, err := lab.Run(file, "rivals", basis+"--min-group 0 "+rivalGrid)
	if err != nil {
		return err
	}
	large, err := lab.Run(file, "rivals-large", basis+"--min-group 15% "+rivalGrid)
	if err != nil {
		return err
	}
	fmt.Println("\nThe other methods on NOx: dimensions, CCR and the smaller cluster's size.")
	study.Header("Method", "Threshold", "In the paper", "Clusters of any size", "Clusters ≥ 15%")
	for _, r := range rivals {
		line := []string{r.method, r.threshold, r.onNOx}
		for _, sweep := range []*study.Sweep{anySize, large} {
			entry, err := briefRival(sweep, r.winner(sweep))
			if err != nil {
				return err
			}
			line = append(line, entry)
		}
		study.Line(line...)
	}
	return nil
}

func briefRival(sweep *study.Sweep, winner csvtable.Row) (string, error) {
	if winner == nil {
		return "no fit", nil
	}
	rows, err := sweep.Assignments(winner)
	all, second := len(rows), len(slices.DeleteFunc(rows, func(row csvtable.Row) bool { return row["cluster"] != "2" }))
	return fmt.Sprintf("%s, %.3f, %d", winner["q"], winner.Number("ccr"), min(second, all-second)), err
}
