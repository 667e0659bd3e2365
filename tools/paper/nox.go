package main

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// table1 is the paper's dimensions and CCR for each setting.
var table1 = map[string]string{
	"k2_alpha0_d1": "2|5, 0.84", "k2_alpha0_d10": "5|5, 0.70", "k2_alpha0_d1e10": "5|5, 0.69",
	"k2_alpha0.1_d1": "2|5, 0.85", "k2_alpha0.1_d10": "5|5, 0.69", "k2_alpha0.1_d1e10": "5|5, 0.66",
	"k2_alpha0.15_d1": "2|5, 0.84", "k2_alpha0.15_d10": "5|5, 0.70", "k2_alpha0.15_d1e10": "5|5, 0.69",
}

// table2 is the days of 2005 that the paper trims.
var table2 = map[string]string{
	"k2_alpha0.1_d1":  "02-25 03-03 03-11 03-16 03-18 04-25 04-29 05-02 05-15 05-18 05-27 06-23",
	"k2_alpha0.15_d1": "02-25 03-03 03-09 03-11 03-16 03-18 03-19 04-18 04-25 04-29 04-30 05-02 05-03 05-15 05-18 05-27 06-23",
}

// otherMethods is the days that only the other methods in that table flag.
const otherMethods = "03-12 03-15 03-17 05-01"

const noxGrid = "--nbasis 15 --order 4 --k 2 --dims 2-5 --alpha 0,0.1,0.15 --d 1,10,1e10"

func nox(lab study.Lab, file string) error {
	shallow, err := lab.Run(file, "paper", noxGrid+papersSearch)
	if err != nil {
		return err
	}
	refined, err := lab.Run(file, "refined", noxGrid+" --min-group 0")
	if err != nil {
		return err
	}
	if len(shallow.Winners) != len(table1) || len(refined.Winners) != len(table1) {
		return fmt.Errorf("%s lacks a winner for one of the paper's settings", file)
	}
	fmt.Println("\nNOx: dimensions and CCR.")
	study.Header("α", "d", "In the paper", "The paper's search", "Refined", "BIC gained", "Trimmed days shared")
	for i, winner := range refined.Winners {
		shared := ""
		if days, listed := table2[winner["setting"]]; listed {
			rows, err := refined.Assignments(winner)
			if err != nil {
				return err
			}
			marked, among := countDays(rows, "trimmed", days)
			shared = fmt.Sprintf("%d of %d", among, marked)
		}
		brief := func(w csvtable.Row) string { return fmt.Sprintf("%s, %.3f", w["q"], w.Number("ccr")) }
		study.Line(winner["alpha"], fmt.Sprint(winner.Number("d1")), table1[winner["setting"]], brief(shallow.Winners[i]), brief(winner),
			fmt.Sprintf("%.1f", shallow.Winners[i].Number("bic")-winner.Number("bic")), shared)
	}
	return noxOutliers(lab, file)
}

func noxOutliers(lab study.Lab, file string) error {
	sweep, err := lab.Run(file, "default", "")
	if err != nil {
		return err
	}
	rows, err := sweep.Answer()
	if err != nil {
		return err
	}
	outliers, inTable := countDays(rows, "outlier", table2["k2_alpha0.15_d1"]+" "+otherMethods)
	_, trimmed := countDays(rows, "outlier", table2["k2_alpha0.15_d1"])
	fmt.Printf("\nWith no flags, %s has %d outliers: %d are in the paper's Table 2, and %d are trimmed by the paper itself.\n",
		sweep.Recommended["setting"], outliers, inTable, trimmed)
	return nil
}

// countDays counts the rows where the column is true, and those of them that are among the days.
func countDays(rows csvtable.Table, column, days string) (marked, among int) {
	for _, row := range rows {
		if row[column] != "true" {
			continue
		}
		marked++
		if slices.Contains(strings.Fields(days), strings.TrimPrefix(row["id"], "2005-")) {
			among++
		}
	}
	return marked, among
}
