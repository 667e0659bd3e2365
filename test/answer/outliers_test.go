package answer

import (
	"fmt"
	"math/rand/v2"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/oddcurves"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/test/rig"
)

const oneQuickFit = "--alpha 0.1 --d 10 --starts 5 --dims 2 "

// writeDays writes curves named day0, day1, ..., under the heading that label gives each point.
func writeDays(t *testing.T, rows [][]float64, label func(point int) string) string {
	t.Helper()
	var text strings.Builder
	text.WriteString("id")
	for point := range rows[0] {
		text.WriteString("," + label(point))
	}
	for i, row := range rows {
		fmt.Fprintf(&text, "\nday%d", i)
		for _, value := range row {
			fmt.Fprintf(&text, ",%.4f", value)
		}
	}
	file := filepath.Join(t.TempDir(), "days.csv")
	must(t, os.WriteFile(file, []byte(text.String()+"\n"), 0o600))
	return file
}

func clock(point int) string { return fmt.Sprintf("%02d:%02d", point/2, point%2*30) }

func TestOutliersAreExplainedAndASpikeMovesNoCurve(t *testing.T) {
	rows := oddcurves.Smooth.Many(rand.New(rand.NewPCG(1, 1)), 100)
	for i, row := range rows[60:] {
		floats.Scale(2+float64(i)/40, row)
	}
	copy(rows[0][18:35], slices.Repeat(rows[0][18:19], 17))
	rows[1][36] = 9999
	file := writeDays(t, rows, clock)
	r := sweep(t, file, oneQuickFit+"--k 2")
	for _, words := range []string{"day0: flat from 09:00 to 17:00", "day1: spike at 18:00"} {
		if !strings.Contains(r.screen, words) {
			t.Errorf("no %q in %s", words, r.screen)
		}
	}
	if row := r.assignments[0]; row["outlier_kind"] != "flat" || row["outlier_from"] != "9" || row["outlier_to"] != "17" {
		t.Errorf("got %v", row)
	}
	fitted := testenv.ReadCSV(t, r.dir, "settings", r.winner["setting"], "assignments.csv")
	if own := r.assignments[2]["cluster"]; fitted[1]["cluster"] == own || r.assignments[1]["cluster"] != own || r.assignments[1].Number("p"+own) < 0.9 {
		t.Errorf("the fit gives %v, the answer %v, and the curve belongs in cluster %s", fitted[1], r.assignments[1], own)
	}

	predict := coordinator(t, "predict", filepath.Join(r.dir, "model.json"), file).Exits(0)
	predict.Never("out of date")
	for i, got := range testenv.ParseCSV(t, predict.Stdout.String()) {
		for column, want := range r.assignments[i] {
			if (column == "cluster" || strings.HasPrefix(column, "outlier")) && got[column] != want {
				t.Fatalf("predict gives %v, want %v", got, r.assignments[i])
			}
		}
	}
	for _, row := range rows {
		floats.AddConst(-10, row)
	}
	coordinator(t, "predict", filepath.Join(r.dir, "model.json"), writeDays(t, rows[:10], clock)).Exits(0, `10 of the 10 new curves are outliers.*out of date`)
}

func TestReportChangesTheRateOfFalseAlarms(t *testing.T) {
	file := writeDays(t, oddcurves.Smooth.Many(rand.New(rand.NewPCG(2, 2)), 300), clock)
	loose := sweep(t, file, oneQuickFit+"--k 1 --false-alarms 10%")
	strict := finish(t, loose.dir, coordinator(t, "report", loose.dir, "--false-alarms", "0.001"))
	if many, few := len(outliers(loose.assignments)), len(outliers(strict.assignments)); many < 12 || many > 45 || few > 2 {
		t.Errorf("%d outliers at 10%%, and %d at 0.1%%", many, few)
	}
	if back := finish(t, loose.dir, coordinator(t, "report", loose.dir)); back.files["model.json"] != loose.files["model.json"] {
		t.Error("report did not go back to the rate of the run")
	}
	for _, bad := range []string{"0", "5", "50%", "NaN", "few"} {
		coordinator(t, "report", loose.dir, "--false-alarms", bad).Exits(2, "such as 0.001 or 2%")
	}
}

func TestPredictOnArgumentsOutsideTheRange(t *testing.T) {
	rows := oddcurves.Smooth.Many(rand.New(rand.NewPCG(3, 3)), 40)
	hourly := func(day int) func(int) string {
		return func(point int) string { return fmt.Sprintf("2025-03-%02dT%02d:00", day+point/24, point%24) }
	}
	r := sweep(t, writeDays(t, rows, hourly(1)), oneQuickFit+"--k 1")
	model, later := filepath.Join(r.dir, "model.json"), writeDays(t, rows, hourly(11))
	coordinator(t, "predict", model, later).Exits(2, "give --align")
	coordinator(t, "predict", model, later, "--crop").Exits(2, "no curve can be assigned.*give --align")
	overshooting := writeDays(t, rows, func(point int) string { return strings.Replace(hourly(1)(point), "02T23:00", "02T23:01", 1) })
	for _, args := range [][]string{{later, "--align"}, {overshooting}} {
		for i, got := range testenv.ParseCSV(t, coordinator(t, append([]string{"predict", model}, args...)...).Exits(0).Stdout.String()) {
			if change := got.Number("outlier_score") - r.assignments[i].Number("outlier_score"); !(max(change, -change) < 0.1) {
				t.Fatalf("%v gives %v, want %v", args[1:], got, r.assignments[i])
			}
		}
	}
}

func TestTheSharedCasesOfOutliers(t *testing.T) {
	path := func(name string) string { return testenv.Shared(t, "cases/answers/"+name+".csv") }
	for _, name := range []string{"one_spike", "nine_curves_one_outlier"} {
		var want []string
		for _, row := range testenv.ReadCSV(t, path(name)) {
			if row["label"] == "outlier" {
				want = append(want, row["id"])
			}
		}
		if got := outliers(sweep(t, path(name), "").assignments); len(want) == 0 || !slices.Equal(got, want) {
			t.Errorf("%s: flagged %v, want %v", name, got, want)
		}
	}
	predict := func(training, fresh string) csvtable.Table {
		model := filepath.Join(sweep(t, path(training), "").dir, "model.json")
		return testenv.ParseCSV(t, coordinator(t, "predict", model, path(fresh)).Exits(0).Stdout.String())
	}
	if flagged := outliers(predict("small_groups", "small_groups_new")); len(flagged) > 4 {
		t.Errorf("two clusters of 8 curves flag %v", flagged)
	}
	// The new curves come from the two groups in turn.
	rows := predict("irregular_train", "irregular_new")
	for i := range len(rows) - 1 {
		if rows[i]["cluster"] == "" || rows[i]["cluster"] == rows[i+1]["cluster"] {
			t.Errorf("got %v, and then %v", rows[i], rows[i+1])
		}
	}
}

func TestTheStudyOfOutliersRuns(t *testing.T) {
	rig.Start(t, rig.Command("go", "run", "../../tools/outliers", "../../examples/curves.csv")).Exits(0, `\| First \| 1 \| [01]\.\d+ \|`)
}
