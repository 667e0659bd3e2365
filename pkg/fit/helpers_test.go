package fit_test

import (
	"context"
	"encoding/csv"
	"flag"
	"fmt"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"strconv"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/basis"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// TestMain fixes the seed of the property tests. A -rapid.seed flag still overrides it.
func TestMain(m *testing.M) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.nofailfile": "true"} {
		if err := flag.Set(name, value); err != nil {
			fmt.Fprintln(os.Stderr, err)
			os.Exit(2)
		}
	}
	os.Exit(m.Run())
}

// failer is what testing.T and rapid.T have in common.
type failer interface {
	Helper()
	Fatalf(format string, args ...any)
}

func must(t failer, err error) {
	t.Helper()
	if err != nil {
		t.Fatalf("%v", err)
	}
}

func eachKernel(t *testing.T, test func(t *testing.T, k fit.Kernel)) {
	for _, k := range fit.Kernels() {
		t.Run(k.String(), func(t *testing.T) { test(t, k) })
	}
}

func near(t failer, what string, got, want, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*math.Abs(want)) {
		t.Fatalf("%s is %v, want %v (off by %.2g)", what, got, want, math.Abs(got/want-1))
	}
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func dataOf(t failer, rows [][]float64) *fit.Data {
	t.Helper()
	d, err := fit.NewData(len(rows), len(rows[0]), func(i int, row []float64) { copy(row, rows[i]) })
	must(t, err)
	return d
}

func fitterOf(t failer, d *fit.Data, k fit.Kernel) *fit.Fitter {
	t.Helper()
	f, err := fit.NewFitter(d, k)
	must(t, err)
	return f
}

// mixture draws n curves from k overlapping groups, each with three strong directions, and noise of the given size.
func mixture(rng *rand.Rand, n, p, k int, noise float64) [][]float64 {
	shapes := make([][]float64, 4*k)
	for i := range shapes {
		shapes[i] = make([]float64, p)
		for j := range p {
			shapes[i][j] = rng.NormFloat64() * 3 / math.Sqrt(float64(p))
		}
	}
	rows := make([][]float64, n)
	for i := range rows {
		own := shapes[4*(i%k):][:4]
		scores := []float64{1, 3 * rng.NormFloat64(), 2 * rng.NormFloat64(), rng.NormFloat64()}
		rows[i] = make([]float64, p)
		for j := range p {
			rows[i][j] = noise * rng.NormFloat64()
			for s, score := range scores {
				rows[i][j] += score * own[s][j]
			}
		}
	}
	return rows
}

func randomJobs(rng *rand.Rand, n int, spec fit.Spec, count int) []fit.Job {
	jobs := make([]fit.Job, count)
	for i := range jobs {
		jobs[i] = fit.Job{Spec: spec, Start: fit.RandomStart(n, spec.StartDims(), rng)}
	}
	return jobs
}

// outcome is a lasting copy of a result.
type outcome struct {
	Status     fit.Status
	LogLik     float64
	Iterations int
	Sizes      []int
	Model      *fit.Model
}

func runAll(t failer, f *fit.Fitter, jobs ...fit.Job) []outcome {
	t.Helper()
	outcomes, calls := make([]outcome, len(jobs)), 0
	must(t, f.Run(context.Background(), slices.Values(jobs), func(i int, r *fit.Result) {
		outcomes[i] = outcome{r.Status, r.LogLik, r.Iterations, append([]int{}, r.Sizes...), r.Model()}
		calls++
	}))
	if calls != len(jobs) {
		t.Fatalf("%d results for %d jobs", calls, len(jobs))
	}
	return outcomes
}

// vouch checks a fit as the coordinator does: a valid model, worth what it claims.
func vouch(t failer, d *fit.Data, spec fit.Spec, o outcome) fit.Evaluation {
	t.Helper()
	n, p := d.Dims()
	must(t, o.Model.Check(spec, p))
	e := o.Model.Evaluate(d, spec.Alpha)
	sameLogLik(t, o.LogLik, e.LogLik, n, 1e-10)
	if !slices.Equal(o.Sizes, e.Sizes) {
		t.Fatalf("sizes are %v, and %v on evaluation", o.Sizes, e.Sizes)
	}
	return e
}

// sameLogLik allows for sums that happen to lie near 0, as they do in some units.
func sameLogLik(t failer, got, want float64, n int, tolerance float64) {
	t.Helper()
	if !(math.Abs(got-want) <= tolerance*max(math.Abs(want), float64(n))) {
		t.Fatalf("the log-likelihood is %v, want %v", got, want)
	}
}

// readCurves smooths a wide CSV file over its observed range.
func readCurves(t failer, path string, spec basis.Spec) *fit.Data {
	t.Helper()
	file, err := os.Open(path)
	must(t, err)
	defer file.Close()
	records, err := csv.NewReader(file).ReadAll()
	must(t, err)
	first := 1 + slices.Index(records[0], "label")
	numbers := make([][]float64, len(records))
	for i, record := range records {
		for _, field := range record[max(1, first):] {
			v, err := strconv.ParseFloat(field, 64)
			must(t, err)
			numbers[i] = append(numbers[i], v)
		}
	}
	spec.Lo, spec.Hi = slices.Min(numbers[0]), slices.Max(numbers[0])
	b, err := basis.New(spec)
	must(t, err)
	smoother, err := b.Smoother(numbers[0])
	must(t, err)
	d, err := fit.NewData(len(records)-1, spec.Size, func(i int, row []float64) {
		smoother.Fit(row, numbers[i+1])
		b.Coordinates(row, row)
	})
	must(t, err)
	return d
}
