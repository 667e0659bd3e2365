package answer

import (
	"fmt"
	"math"
	"path/filepath"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
)

const familyGrid = "--basis fourier --nbasis 21 --k 2 --alpha 0.1 --starts 10 "

func TestEachFamilyCanBeTheAnswer(t *testing.T) {
	file := simulated(t, "iv")
	r := sweep(t, file, familyGrid+"--d none --family funhddc,funclust --cattell none,0.05 --dims 2-3 --min-group 15%")
	winners := testenv.ParseCSV(t, r.files["winners.csv"])
	if len(winners) != 14 {
		t.Fatalf("%d winners for 7 families and 2 ways to choose the dimensions", len(winners))
	}
	if r.winner["family"] == "funclust" {
		t.Error("Funclust is the answer beside families with a true likelihood")
	}
	for i, w := range winners {
		if bic := w.Number("params")*math.Log(222) - 2*w.Number("loglik"); math.Abs(bic-w.Number("bic")) > 1e-6 || !(w.Number("icl") > bic) {
			t.Errorf("BIC should be %v, and ICL above it: %v", bic, w)
		}
		if (w["best_k"] == "true") != (i == 0) || w["d1"] != "Inf" || !strings.HasPrefix(w["setting"], w["family"]+"_k2_alpha0.1_dnone") {
			t.Errorf("winner %d is %v", i, w)
		}
		if w["family"] != "funclust" && w.Number("bic") < r.winner.Number("bic") {
			t.Errorf("the answer is %s, though %s has a lower BIC", r.winner["setting"], w["setting"])
		}
		if w["cattell"] == "" {
			continue
		}
		if w["family"] == "akjbk" && (w["q"] != "2|3" || w.Number("ccr") < 0.9) {
			t.Errorf("the scree test should find the true clusters, of dimensions 2 and 3: %v", w)
		}
		predictsItsOwnCurves(t, r, file, w)
	}
}

// predictsItsOwnCurves makes a winner the answer.
func predictsItsOwnCurves(t *testing.T, r result, file string, w csvtable.Row) {
	t.Helper()
	picked := finish(t, r.dir, coordinator(t, "report", r.dir, "--setting", w["setting"]))
	version := 1
	if w["family"] == "funclust" {
		version = 2
	}
	if !strings.Contains(picked.files["model.json"], fmt.Sprintf("\"version\": %d,\n  \"family\": %q", version, w["family"])) {
		t.Errorf("%s should have a model of version %d that names its family", w["setting"], version)
	}
	predicted := testenv.ParseCSV(t, coordinator(t, "predict", filepath.Join(r.dir, "model.json"), file).Exits(0).Stdout.String())
	for row, want := range picked.assignments {
		for _, column := range []string{"cluster", "trimmed", "outlier"} {
			if predicted[row][column] != want[column] {
				t.Fatalf("%s: predict gives %v, and the sweep %v", w["setting"], predicted[row], want)
			}
		}
	}
}

func TestASweepWithoutRFCResumes(t *testing.T) {
	file, flags := simulated(t, "i"), familyGrid+"--d 10 --family akb --cattell 0.1"
	first := sweep(t, file, flags)
	again := finish(t, first.dir, coordinator(t, "run", file, "--out", first.dir))
	if again.files["winners.csv"] != first.files["winners.csv"] || !strings.Contains(again.files["summary.json"], `"new_fits": 0,`) {
		t.Errorf("the second run did not reuse the first:\n%s", again.files["summary.json"])
	}
	if !strings.Contains(first.files["summary.json"], `"structure"`) {
		t.Error("the answer has no verdict")
	}
}

func TestMistakesInTheFamilyFlags(t *testing.T) {
	file := simulated(t, "i")
	for flags, advice := range map[string]string{
		"--family hddc": "funhddc for its six", "--cattell 1": "below 1", "--cattell 0": "above 0", "--d never": "none for no constraint",
		"--cattell 0.1 --q 2,3": "only one of them", "--cattell 0.1 --dims stable": "two ways to choose",
	} {
		coordinator(t, append([]string{"run", file, "--out", t.TempDir()}, strings.Fields(flags)...)...).Exits(2, advice)
	}
}
