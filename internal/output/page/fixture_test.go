package page

import (
	"cmp"
	"encoding/csv"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func must(tb testing.TB, err error) {
	tb.Helper()
	if err != nil {
		tb.Fatal(err)
	}
}

const points = 24

// waves is a table of noisy sine waves in groups, whose levels are 10 apart. Curve i is in group i mod groups.
func waves(count, groups int) [][]string {
	random := rand.New(rand.NewPCG(1, 2))
	table := [][]string{{"id", "label"}}
	for t := range points {
		table[0] = append(table[0], strconv.Itoa(t))
	}
	for i := range count {
		row := []string{fmt.Sprintf("curve%d", i), fmt.Sprintf("group%d", i%groups)}
		level, height := 10*float64(i%groups)+random.NormFloat64(), 2+random.NormFloat64()/2
		for t := range points {
			row = append(row, fmt.Sprintf("%.4f", level+height*math.Sin(float64(t)/4)+random.NormFloat64()/5))
		}
		table = append(table, row)
	}
	return table
}

func readSet(tb testing.TB, table [][]string) *curves.Set {
	tb.Helper()
	var text strings.Builder
	must(tb, csv.NewWriter(&text).WriteAll(table))
	set, err := read.Files([]string{"-"}, strings.NewReader(text.String()), curves.Options{})
	must(tb, err)
	return set
}

func prepare(tb testing.TB, set *curves.Set) *smooth.Dataset {
	tb.Helper()
	data, err := smooth.Prepare(set, smooth.Options{Size: 12})
	must(tb, err)
	return data
}

// inputOf fits each setting with two dimensions a cluster, starting from the groups of waves.
func inputOf(tb testing.TB, data *smooth.Dataset, settings ...task.Setting) Input {
	tb.Helper()
	in := Input{Dataset: data, Run: findings.Run{State: progress.Done, Command: "coordinator run waves.csv --out out"}}
	fitter, err := fit.NewFitter(data.Coordinates, slices.Max(fit.Kernels()))
	must(tb, err)
	n, p := data.Coordinates.Dims()
	for _, s := range settings {
		start := fit.Start{Rows: make([][]int, s.K)}
		for row, inputRow := range firstOf(data.Rows(), 10*s.K) {
			start.Rows[inputRow%s.K] = append(start.Rows[inputRow%s.K], row)
		}
		q := slices.Repeat(task.Dims{2}, s.K)
		job := fit.Job{Spec: fit.Spec{Q: q, Alpha: s.Alpha, D1: s.D1, D2: s.D2, MaxIter: 3}, Start: start}
		must(tb, fitter.Run(tb.Context(), slices.Values([]fit.Job{job}), func(_ int, result *fit.Result) {
			best := findings.Cell{Cell: task.Cell{Setting: s, Q: q}, Fitted: true, LogLik: result.LogLik}
			best.BIC = fit.BIC(best.LogLik, fit.Params(q, p), n)
			model := result.Model()
			slices.SortFunc(model.Clusters, func(a, b fit.Cluster) int { return cmp.Compare(b.Weight, a.Weight) })
			in.Sweep.Cells = append(in.Sweep.Cells, best)
			in.Sweep.Winners = append(in.Sweep.Winners, findings.Winner{Cell: best, Model: model})
		}))
	}
	conclude(tb, &in)
	return in
}

// conclude fills in what follows from the winners.
func conclude(tb testing.TB, in *Input) {
	tb.Helper()
	var err error
	in.Answer, err = answer.Choose(in.Dataset, &in.Sweep, "", outlier.DefaultFalseAlarms)
	must(tb, err)
	for _, winner := range in.Sweep.Winners {
		evaluation := winner.Model.Evaluate(in.Dataset.Coordinates, winner.Alpha)
		stats := WinnerStats{Sizes: evaluation.Sizes, TrimBelow: math.Inf(1)}
		for row, density := range evaluation.LogDensity {
			if !evaluation.Trimmed[row] {
				stats.TrimBelow = min(stats.TrimBelow, density)
			}
		}
		for _, cluster := range winner.Model.Clusters {
			stats.Means = append(stats.Means, cluster.Mean)
		}
		in.Stats = append(in.Stats, stats)
		if winner.Setting == in.Answer.Setting {
			in.Groups = evaluation.Group
		}
	}
}

func settingOf(k int, alpha float64) task.Setting {
	return task.Setting{K: k, Alpha: alpha, D1: 10, D2: 10}
}

// crowd is count curves in three groups. It repeats the coordinates of a few thousand, a little
// shaken, since reading as many would take most of a test's time.
func crowd(tb testing.TB, count int) *smooth.Dataset {
	tb.Helper()
	distinct := min(count, 3000)
	few := prepare(tb, readSet(tb, waves(distinct, 3)))
	data := &smooth.Dataset{About: few.About}
	random := rand.New(rand.NewPCG(3, 4))
	_, p := few.Coordinates.Dims()
	var err error
	data.Coordinates, err = fit.NewData(count, p, func(i int, row []float64) {
		data.IDs, data.Labels = append(data.IDs, "curve"+strconv.Itoa(i)), append(data.Labels, few.Labels[i%distinct])
		few.Coordinates.Row(i%distinct, row)
		row[i%p] += random.NormFloat64() / 10
		if i%100 == 99 {
			row[i%p] += 20 + float64(i)/float64(count)
		}
	})
	must(tb, err)
	return data
}

// addPoints gives a crowd its points once it has an answer, since judging as many would be slow.
func addPoints(tb testing.TB, in *Input) {
	tb.Helper()
	count := len(in.Dataset.IDs)
	few := readSet(tb, waves(min(count, 3000), 3)).Channels[0].Curves
	in.Dataset.Points = []curves.Channel{{Curves: slices.Repeat(few, count/len(few)+1)[:count]}}
	for row, verdict := range in.Answer.Verdicts {
		if verdict.Outlier {
			in.Answer.Verdicts[row].Fault = &outlier.Fault{Kind: outlier.TooHigh, Cluster: in.Groups[row], To: points - 1}
		}
	}
}

func contentOf(tb testing.TB, in Input) *content {
	tb.Helper()
	c, err := newContent(&in)
	must(tb, err)
	return c
}

func render(tb testing.TB, in Input) map[string]string {
	tb.Helper()
	rendering, err := Render(in)
	must(tb, err)
	byName := map[string]string{}
	for _, file := range rendering.Files {
		byName[file.Name] = string(file.Content)
	}
	return byName
}
