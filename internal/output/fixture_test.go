package output

import (
	"cmp"
	"io/fs"
	"os"
	"path/filepath"
	"slices"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/simulate"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/basis"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

var done = findings.Run{State: progress.Done, Fits: 40, Iterations: 800, Version: "1.2.3", Options: map[string]string{"seed": "1"}}

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

// sample is scenario 1 with Cauchy curves. Its first row has no values, and so is left out.
func sample(tb testing.TB, good int) *smooth.Dataset {
	tb.Helper()
	var text strings.Builder
	must(tb, simulate.Design{Scenario: 1, Contamination: simulate.Cauchy, Good: good, Seed: 1}.WriteCSV(&text))
	header, rows, _ := strings.Cut(text.String(), "\n")
	input := header + "\nempty,2" + strings.Repeat(",0", 101) + "\n" + rows
	set, err := read.Files([]string{"-"}, strings.NewReader(input), curves.Options{})
	must(tb, err)
	set.Channels[0].Curves[0] = curves.Curve{}
	data, err := smooth.Prepare(set, smooth.Options{Kind: basis.Fourier, Size: 21})
	must(tb, err)
	return data
}

// sweepOf fits two clusters at each alpha, from the first curves of the two true groups.
func sweepOf(tb testing.TB, data *smooth.Dataset, alphas ...float64) *findings.Sweep {
	tb.Helper()
	fitter, err := fit.NewFitter(data.Coordinates, slices.Max(fit.Kernels()))
	must(tb, err)
	n, p := data.Coordinates.Dims()
	start := fit.Start{Rows: make([][]int, 2)}
	for i := range 50 {
		start.Rows[0], start.Rows[1] = append(start.Rows[0], i), append(start.Rows[1], n/2+i)
	}
	sweep := &findings.Sweep{}
	for _, alpha := range alphas {
		q, setting := task.Dims{2, 3}, task.Setting{K: 2, Alpha: alpha, D1: 10, D2: 10}
		job := fit.Job{Spec: fit.Spec{Q: q, Alpha: alpha, D1: 10, D2: 10, MaxIter: 10}, Start: start}
		must(tb, fitter.Run(tb.Context(), slices.Values([]fit.Job{job}), func(_ int, r *fit.Result) {
			best := findings.Cell{Cell: task.Cell{Setting: setting, Q: q}, Fitted: true, LogLik: r.LogLik, Params: fit.Params(q, p), Starts: 10}
			best.BIC = fit.BIC(best.LogLik, best.Params, n)
			second, failed := best, findings.Cell{Cell: task.Cell{Setting: setting, Q: task.Dims{9, 9}}, Starts: 10, Failed: 10, Flags: []findings.Flag{findings.NoFit}}
			second.Q, second.BIC = task.Dims{3, 3}, best.BIC+64
			model := r.Model()
			slices.SortFunc(model.Clusters, func(a, b fit.Cluster) int { return cmp.Compare(b.Weight, a.Weight) })
			sweep.Cells = append(sweep.Cells, best, second, failed)
			sweep.Winners = append(sweep.Winners, findings.Winner{Cell: best, Model: model, BestK: true, RunnerUp: &second, Hits: 7})
		}))
	}
	return sweep
}

// tree is the content of every file under dir, by its path with slashes.
func tree(t *testing.T, dir string) map[string]string {
	t.Helper()
	files, root := map[string]string{}, os.DirFS(dir)
	must(t, fs.WalkDir(root, ".", func(path string, entry fs.DirEntry, err error) error {
		if err != nil || entry.IsDir() {
			return err
		}
		content, err := fs.ReadFile(root, path)
		files[path] = string(content)
		return err
	}))
	return files
}

func readCSV(t *testing.T, path ...string) (header string, rows csvtable.Table) {
	t.Helper()
	text, err := os.ReadFile(filepath.Join(path...))
	must(t, err)
	header, _, _ = strings.Cut(string(text), "\n")
	return header, testenv.ParseCSV(t, string(text))
}

func screen(s *Summary) string {
	var out strings.Builder
	s.Print(&out)
	return out.String()
}
