package output

import (
	"encoding/json"
	"math"
	"os"
	"path/filepath"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
)

func equal[T comparable](t *testing.T, what string, got, want T) {
	t.Helper()
	if got != want {
		t.Errorf("%s: got %v, want %v", what, got, want)
	}
}

func parse(t *testing.T, text string) float64 {
	t.Helper()
	v, err := strconv.ParseFloat(text, 64)
	must(t, err)
	return v
}

func TestFilesAgreeWithOneAnother(t *testing.T) {
	data, dir := sample(t, 200), t.TempDir()
	sweep := sweepOf(t, data, 0.1)
	_, err := chooseAndWrite(dir, data, sweep, done, "")
	must(t, err)

	header, winners := readCSV(t, dir, "winners.csv")
	equal(t, "header", header, "setting,k,alpha,d1,d2,q,loglik,params,bic,best_k,trimmed,flags,ccr,ari,runner_up_q,bic_margin,hits,converged,view,family,icl,cattell")
	winner := winners[0]
	equal(t, "loglik", parse(t, winner["loglik"]), sweep.Winners[0].LogLik)
	equal(t, "evidence", winner["q"]+" "+winner["trimmed"]+" "+winner["runner_up_q"]+" "+winner["hits"], "2|3 22 3|3 7")
	equal(t, "margin", math.Round(parse(t, winner["bic_margin"])), 64)

	header, assignments := readCSV(t, dir, "settings", winner["setting"], "assignments.csv")
	equal(t, "header", header, "id,cluster,trimmed,log_density,p1,p2,reason")
	sizes, logLik, same := map[string]int{}, 0.0, 0
	for i, row := range assignments {
		if row["trimmed"] == "false" {
			sizes[row["cluster"]]++
			logLik += parse(t, row["log_density"])
		}
		if data.Labels[i] != "" && row["cluster"] == data.Labels[i] {
			same++
		}
	}
	equal(t, "ccr", parse(t, winner["ccr"]), float64(max(same, 200-same))/200)
	equal(t, "sum of log densities", math.Round(logLik-sweep.Winners[0].LogLik), 0)

	header, clusters := readCSV(t, dir, "settings", winner["setting"], "clusters.csv")
	equal(t, "header", strings.HasPrefix(header, "cluster,size,weight,q,0,0.01,"), true)
	for g, cluster := range clusters {
		equal(t, "size", cluster["size"], strconv.Itoa(sizes[cluster["cluster"]]))
		// A curve's mean over the period is its first Fourier coordinate.
		level := -sweep.Winners[0].Model.Clusters[g].Mean[0]
		for i := range 100 {
			level += parse(t, cluster[number(float64(i)/100)]) / 100
		}
		equal(t, "the mean curve has the model's level", math.Abs(level) < 1e-9, true)
	}

	header, cells := readCSV(t, dir, "cells.csv")
	equal(t, "header", header, "setting,k,alpha,d1,d2,q,loglik,params,bic,starts,failed,flags,refits,converged,view,family,icl,cattell")
	equal(t, "a cell with no fit", cells[2]["loglik"]+cells[2]["bic"]+cells[2]["flags"], "no-fit")
}

func TestSummaryAndScreenNameTheAnswersOutliers(t *testing.T) {
	data, dir := sample(t, 200), t.TempDir()
	summary, err := chooseAndWrite(dir, data, sweepOf(t, data, 0.1), done, "")
	must(t, err)
	_, rows := readCSV(t, dir, "assignments.csv")
	rows = slices.DeleteFunc(rows, func(row csvtable.Row) bool { return row["outlier"] != "true" })
	farthest := slices.MaxFunc(rows, func(a, b csvtable.Row) int {
		return int(math.Copysign(1, parse(t, a["outlier_score"])-parse(t, b["outlier_score"])))
	})
	for _, want := range []string{"Recommended: k2_alpha0.1_d10", "Outliers: " + strconv.Itoa(len(rows)) + " of 222", farthest["id"] + ": "} {
		if !strings.Contains(screen(summary), want) {
			t.Errorf("no %q in\n%s", want, screen(summary))
		}
	}

	var file summaryFile
	must(t, json.Unmarshal([]byte(tree(t, dir)["summary.json"]), &file))
	equal(t, "recommended", *file.Recommended, "k2_alpha0.1_d10")
	equal(t, "counts", [5]int64{int64(file.Curves), int64(file.CurvesLeftOut), int64(file.Answer.Outliers), file.Fits, file.Iterations},
		[5]int64{222, 1, int64(len(rows)), 40, 800})
}

func TestResultsDoNotDependOnTheRun(t *testing.T) {
	data := sample(t, 200)
	sweep := sweepOf(t, data, 0, 0.05, 0.1, 0.15)
	var trees []map[string]string
	for _, run := range []findings.Run{done, {State: progress.Done, NewFits: 9, Started: time.Now(), Elapsed: time.Hour, Command: "other"}} {
		dir := t.TempDir()
		_, err := chooseAndWrite(dir, data, sweep, run, "")
		must(t, err)
		files := tree(t, dir)
		delete(files, "summary.json")
		delete(files, "report.html")
		trees = append(trees, files)
	}
	if diff := cmp.Diff(trees[0], trees[1]); diff != "" {
		t.Error(diff)
	}
}

func TestChoosingASetting(t *testing.T) {
	data, dir := sample(t, 200), filepath.Join(t.TempDir(), "out")
	sweep := sweepOf(t, data, 0, 0.1, 0.15)
	_, err := chooseAndWrite(dir, data, sweep, done, "k9")
	if !usage.Is(err) || !strings.Contains(err.Error(), "k2_alpha0_d10, k2_alpha0.1_d10") {
		t.Errorf("got %v", err)
	}
	if _, err := os.Stat(dir); !os.IsNotExist(err) {
		t.Error("an unknown setting made the folder")
	}

	summary, err := chooseAndWrite(dir, data, sweep, done, "k2_alpha0_d10")
	must(t, err)
	equal(t, "the screen says so", strings.Contains(screen(summary), "Chosen: k2_alpha0_d10"), true)
	_, answer := readCSV(t, dir, "assignments.csv")
	_, setting := readCSV(t, dir, "settings", "k2_alpha0_d10", "assignments.csv")
	equal(t, "the answer is that setting's", answer[5]["log_density"], setting[5]["log_density"])
}

func TestASweepWithoutWinnersKeepsFoldersButNoStaleAnswer(t *testing.T) {
	data, dir := sample(t, 200), t.TempDir()
	_, err := chooseAndWrite(dir, data, sweepOf(t, data, 0.1), done, "")
	must(t, err)
	summary, err := chooseAndWrite(dir, data, &findings.Sweep{}, findings.Run{State: progress.Partial}, "")
	must(t, err)
	files := tree(t, dir)
	equal(t, "old folder kept", files["settings/k2_alpha0.1_d10/model.json"] != "", true)
	equal(t, "stale answer", files["assignments.csv"]+files["model.json"]+files["figures/clusters.svg"], "")
	equal(t, "lines of winners.csv", strings.Count(files["winners.csv"], "\n"), 1)
	for _, want := range []string{`"state": "partial"`, `"recommended": null`, `"given_up": []`, data.About.Warnings[0], "These results are partial"} {
		equal(t, want, strings.Contains(files["summary.json"]+screen(summary), want), true)
	}
}

func TestNoScoresWithoutLabels(t *testing.T) {
	data := sample(t, 200)
	sweep := sweepOf(t, data, 0.1)
	for _, data.Labels = range [][]string{nil, make([]string, len(data.IDs))} {
		dir := t.TempDir()
		summary, err := chooseAndWrite(dir, data, sweep, done, "")
		must(t, err)
		header, _ := readCSV(t, dir, "winners.csv")
		equal(t, "ccr shown", strings.Contains(header+screen(summary), "ccr"), false)
	}
}

func TestAFailedWriteIsAnError(t *testing.T) {
	data, dir := sample(t, 200), t.TempDir()
	must(t, os.WriteFile(filepath.Join(dir, "settings"), nil, 0o600))
	if _, err := chooseAndWrite(dir, data, sweepOf(t, data, 0.1), done, ""); err == nil {
		t.Error("no error with a file in the way")
	}
	equal(t, "summary.json", tree(t, dir)["summary.json"], "")
}

func BenchmarkWrite(b *testing.B) {
	for _, good := range []int{200, 90000} {
		data := sample(b, good)
		sweep := sweepOf(b, data, 0, 0.02, 0.04, 0.06, 0.08, 0.1, 0.12, 0.14)
		b.Run(strconv.Itoa(good), func(b *testing.B) {
			dir := b.TempDir()
			for b.Loop() {
				_, err := chooseAndWrite(dir, data, sweep, done, "")
				must(b, err)
			}
		})
	}
}

func chooseAndWrite(dir string, data *smooth.Dataset, sweep *findings.Sweep, run findings.Run, choice string) (*Summary, error) {
	chosen, err := answer.Choose(data, sweep, choice, outlier.DefaultFalseAlarms)
	if err != nil {
		return nil, err
	}
	return Write(dir, data, sweep, run, chosen)
}
