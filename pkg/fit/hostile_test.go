package fit_test

import (
	"fmt"
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

var usual = fit.Spec{Q: []int{2, 3}, Alpha: 0.1, D1: 10, D2: 10, MaxIter: 20, Tol: 1e-6}

func TestDegenerateDataFails(t *testing.T) {
	const n, p = 80, 9
	flat, noisy := mixture(seeded(1), n, p, 1, 0), mixture(seeded(1), n, p, 2, 1)
	for _, c := range []struct {
		name string
		fill func(i int, row []float64)
		want fit.Status
	}{
		{"zeros", func(int, []float64) {}, fit.Singular},
		{"one curve repeated", func(_ int, row []float64) { copy(row, noisy[0]) }, fit.Singular},
		{"three curves repeated", func(i int, row []float64) { copy(row, noisy[i%3]) }, fit.Singular},
		{"rank equal to q", func(i int, row []float64) { copy(row, flat[i]) }, fit.Singular},
		{"rank q but for the offset's rounding", func(i int, row []float64) { copy(row, flat[i]); floats.AddConst(1e12, row) }, fit.Singular},
		{"differences in the last digits", func(i int, row []float64) { floats.AddConst(1, floats.ScaleTo(row, 1e-16, noisy[i])) }, fit.Singular},
		{"variances that underflow", func(i int, row []float64) { floats.ScaleTo(row, 1e-160, noisy[i]) }, fit.Singular},
		{"variances that overflow", func(i int, row []float64) { floats.ScaleTo(row, 1e160, noisy[i]) }, fit.Overflow},
		{"the largest floats", func(i int, row []float64) {
			row[0] = math.Copysign(math.MaxFloat64, noisy[i][0])
			row[1] = 1e300 * noisy[i][1]
		}, fit.Overflow},
	} {
		t.Run(c.name, func(t *testing.T) {
			d, err := fit.NewData(n, p, c.fill)
			must(t, err)
			spec := usual
			spec.Q = []int{3, 3}
			eachKernel(t, func(t *testing.T, k fit.Kernel) {
				for _, o := range runAll(t, fitterOf(t, d, k), randomJobs(seeded(2), n, spec, 50)...) {
					if o.Status != c.want || o.LogLik != 0 || o.Model != nil || len(o.Sizes) != 0 {
						t.Fatalf("got %+v, want a bare %v", o, c.want)
					}
				}
			})
		})
	}
}

// Few distinct curves make scatter matrices of low rank, with tied densities and equal eigenvalues.
func TestRepetitiveDataGivesOnlyTrueFits(t *testing.T) {
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		rng, fitted := seeded(3), 0
		for trial := range 60 {
			p := 3 + trial%18
			d, err := fit.NewData(60, p, func(_ int, row []float64) { row[rng.IntN(p)] = float64(1 - 2*rng.IntN(2)) })
			must(t, err)
			spec := usual
			spec.Q = []int{1 + trial%2, min(p-1, 1+trial%7)}
			for _, o := range runAll(t, fitterOf(t, d, k), randomJobs(rng, 60, spec, 10)...) {
				if !o.Status.Failed() {
					must(t, o.Model.Check(spec, p))
					sameLogLik(t, o.LogLik, o.Model.Evaluate(d, spec.Alpha).LogLik, 60, 1e-9)
					fitted++
				}
			}
		}
		if fitted < 300 {
			t.Errorf("only %d of 600 starts gave a fit", fitted)
		}
	})
}

func TestTrimmedSpikeCostsNoPrecision(t *testing.T) {
	const n, spiked = 100, 41
	rows := mixture(seeded(4), n, 13, 2, 0.5)
	jobs := slices.DeleteFunc(randomJobs(seeded(5), n, usual, 10), func(j fit.Job) bool {
		return slices.Contains(slices.Concat(j.Start.Rows...), spiked)
	})
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		var want []outcome
		for _, spike := range []float64{1e4, 1e9, 1e100, 1.3e154, 1e300, -math.MaxFloat64} {
			for _, count := range []int{1, 13} {
				clear(rows[spiked])
				floats.AddConst(spike, rows[spiked][:count])
				d := dataOf(t, rows)
				got := runAll(t, fitterOf(t, d, k), jobs...)
				if want == nil {
					want = got
				}
				for i, o := range got {
					near(t, fmt.Sprint("the log-likelihood beside a spike of ", spike), o.LogLik, want[i].LogLik, 1e-13)
					if e := vouch(t, d, usual, o); !e.Trimmed[spiked] {
						t.Fatalf("a spike of %v is kept", spike)
					}
				}
			}
		}
	})
}

func TestKeptSpikeOverflows(t *testing.T) {
	rows := mixture(seeded(4), 50, 6, 1, 0.5)
	rows[49][2] = 1e300
	job := fit.Job{Spec: fit.Spec{Q: []int{1}, D1: 1, D2: 1}, Start: fit.Start{Rows: [][]int{{0, 1, 2}}}}
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		if o := runAll(t, fitterOf(t, dataOf(t, rows), k), job)[0]; o.Status != fit.Overflow {
			t.Errorf("got %+v, want an overflow", o)
		}
	})
}

// Sums are taken about the last mean, which a start may have put far away.
func TestFarMeanCostsNoPrecision(t *testing.T) {
	d := dataOf(t, mixture(seeded(6), 90, 7, 1, 0.5))
	far := &fit.Model{Clusters: []fit.Cluster{{
		Weight: 1, Mean: slices.Repeat([]float64{1e30}, 7), Axes: [][]float64{{1, 0, 0, 0, 0, 0, 0}}, A: []float64{1e60}, B: 1e60,
	}}}
	job := fit.Job{Spec: fit.Spec{Q: []int{2}, D1: 10, D2: 1}, Start: fit.Start{Model: far}}
	if holdAgainstTwin(t, d, []fit.Job{job}, 0) != 1 {
		t.Error("the fit failed")
	}
}

// Under two equal variances, a remote curve's weight in the further group is tiny, yet its pull is not.
func TestTinyWeightOnRemoteCurveCounts(t *testing.T) {
	rows := mixture(seeded(7), 60, 3, 1, 1)
	rows[0] = []float64{20, 1e7, 0}
	cluster := func(x float64) fit.Cluster {
		return fit.Cluster{Weight: 0.5, Mean: []float64{x, 0, 0}, Axes: [][]float64{{0, 0, 1}}, A: []float64{1}, B: 1}
	}
	job := fit.Job{
		Spec:  fit.Spec{Q: []int{1, 1}, D1: 1e20, D2: 1e20},
		Start: fit.Start{Model: &fit.Model{Clusters: []fit.Cluster{cluster(-1), cluster(1)}}},
	}
	variance := func(k fit.Kernel, remote float64) float64 {
		rows[0][1] = remote
		return runAll(t, fitterOf(t, dataOf(t, rows), k), job)[0].Model.Clusters[0].A[0]
	}
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		// The weight is exp(−40), and the squared distance 1e14.
		if change := math.Abs(variance(k, 1e7)/variance(k, 0) - 1); change < 1e-9 {
			t.Errorf("the remote curve moves the variance by only %v", change)
		}
	})
}

func TestTiesAreTrimmedInRowOrder(t *testing.T) {
	rows := mixture(seeded(8), 40, 2, 1, 1)
	// Under the first model these four are tied, and the furthest. Trimming two must keep the last two.
	rows[3], rows[17], rows[18], rows[39] = []float64{64, 0}, []float64{0, 64}, []float64{-64, 0}, []float64{0, -64}
	round := &fit.Model{Clusters: []fit.Cluster{{Weight: 1, Mean: []float64{0, 0}, Axes: [][]float64{{1, 0}}, A: []float64{1}, B: 1}}}
	d := dataOf(t, rows)
	if got := trimmedRows(round.Evaluate(d, 0.05)); !slices.Equal(got, []int{3, 17}) {
		t.Errorf("Evaluate trims %v", got)
	}
	want := make([]float64, 2)
	for i, row := range rows {
		if i != 3 && i != 17 {
			floats.AddScaled(want, 1.0/38, row)
		}
	}
	job := fit.Job{Spec: fit.Spec{Q: []int{1}, Alpha: 0.05, D1: 1, D2: 1}, Start: fit.Start{Model: round}}
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		if got := runAll(t, fitterOf(t, d, k), job)[0].Model.Clusters[0].Mean; !floats.EqualApprox(got, want, 1e-12) {
			t.Errorf("the mean is %v, want %v", got, want)
		}
	})
}

func TestEmptyGroupFailsAlone(t *testing.T) {
	d := dataOf(t, mixture(seeded(9), 60, 5, 2, 1))
	jobs := randomJobs(seeded(1), 60, usual, 3)
	jobs[1].Start.Rows[1] = nil
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		o := runAll(t, fitterOf(t, d, k), jobs...)
		if o[0].Status.Failed() || o[1].Status != fit.EmptyGroup || o[2].Status.Failed() {
			t.Errorf("statuses are %v, %v and %v", o[0].Status, o[1].Status, o[2].Status)
		}
	})
}
