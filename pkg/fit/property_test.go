package fit_test

import (
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// holdAgainstTwin runs the jobs on every kernel. Each fit must be valid, and must match the twin's
// to 1e-9, or to rounding over the twin's margin if that is more. It returns how many fits were
// matched: those where rounding decided an axis on the way are not.
func holdAgainstTwin(t failer, d *fit.Data, jobs []fit.Job, rounding float64) (compared int) {
	t.Helper()
	n, _ := d.Dims()
	twin, wanted := plainfit.New(d), make([]plainfit.Result, len(jobs))
	for i, job := range jobs {
		wanted[i] = twin.Run(job)
	}
	for _, k := range fit.Kernels() {
		compared = 0
		for i, got := range runAll(t, fitterOf(t, d, k), jobs...) {
			if !got.Status.Failed() {
				vouch(t, d, jobs[i].Spec, got)
			}
			want := wanted[i]
			if want.Margin < 1e-9 {
				continue
			}
			if got.Status != want.Status || got.Iterations != want.Iterations || !slices.Equal(got.Sizes, want.Sizes) {
				t.Fatalf("job %d on %v: got %+v, want %+v", i, k, got, want)
			}
			if !got.Status.Failed() {
				sameLogLik(t, got.LogLik, want.LogLik, n, max(1e-9, rounding/want.Margin))
				if !slices.Equal(got.Model.Dims(), want.Model.Dims()) {
					t.Fatalf("job %d on %v has the dimensions %v, want %v", i, k, got.Model.Dims(), want.Model.Dims())
				}
				compared++
			}
		}
	}
	return compared
}

// problem is a data set and a way to draw jobs for it.
type problem struct {
	rows [][]float64
	rng  *rand.Rand
}

func drawProblem(t *rapid.T) problem {
	rng := seeded(rapid.Uint64().Draw(t, "seed"))
	n, p := rapid.IntRange(60, 160).Draw(t, "n"), rapid.IntRange(2, 26).Draw(t, "p")
	rows := mixture(rng, n, p, rapid.IntRange(1, 3).Draw(t, "groups"), rapid.SampledFrom([]float64{1, 0.3, 0.01}).Draw(t, "noise"))
	for i := range rapid.IntRange(0, 4).Draw(t, "outliers") {
		floats.Scale(10, rows[i])
	}
	return problem{rows, rng}
}

func (pr problem) drawJob(t *rapid.T) fit.Job {
	limits := rapid.SampledFrom([]float64{1, 1.5, 10, 1e10})
	spec := fit.Spec{
		Q:       rapid.SliceOfN(rapid.IntRange(1, min(8, len(pr.rows[0])-1)), 1, 4).Draw(t, "q"),
		Alpha:   rapid.SampledFrom([]float64{0, 0.05, 0.1, 0.25}).Draw(t, "alpha"),
		D1:      limits.Draw(t, "d1"),
		D2:      limits.Draw(t, "d2"),
		MaxIter: rapid.IntRange(0, 8).Draw(t, "iterations"),
		Tol:     rapid.SampledFrom([]float64{0, 0.1}).Draw(t, "tol"),
	}
	return fit.Job{Spec: spec, Start: fit.RandomStart(len(pr.rows), spec.Q, pr.rng)}
}

// drawJobs draws jobs of all kinds: from a few rows, from many, and from a model of other dimensions.
func (pr problem) drawJobs(t *rapid.T, d *fit.Data, count int) []fit.Job {
	jobs := make([]fit.Job, count)
	for i := range jobs {
		job := pr.drawJob(t)
		switch rapid.IntRange(0, 2).Draw(t, "start") {
		case 1:
			for row := range pr.rows {
				g := pr.rng.IntN(len(job.Spec.Q))
				job.Start.Rows[g] = append(job.Start.Rows[g], row)
			}
		case 2:
			if model := runAll(t, fitterOf(t, d, fit.Portable), job)[0].Model; model != nil {
				job.Start = fit.Start{Model: model}
				slices.Reverse(job.Spec.Q)
			}
		}
		jobs[i] = job
	}
	return jobs
}

func TestKernelsMatchTheTwin(t *testing.T) {
	compared, all := 0, 0
	rapid.Check(t, func(t *rapid.T) {
		pr := drawProblem(t)
		d := dataOf(t, pr.rows)
		compared += holdAgainstTwin(t, d, pr.drawJobs(t, d, 3), 1e-13)
		all += 3
	})
	if compared < all*3/4 {
		t.Errorf("only %d of %d fits could be compared", compared, all)
	}
}

func TestEverySizeAroundTheVectorWidths(t *testing.T) {
	check := func(n, p int, q ...int) {
		rng := seeded(uint64(n*1000 + p))
		d := dataOf(t, mixture(rng, n, p, len(q), 1))
		spec := fit.Spec{Q: q, Alpha: 0.1, D1: 5, D2: 3, MaxIter: 2}
		if holdAgainstTwin(t, d, randomJobs(rng, n, spec, 2), 0) == 0 {
			t.Errorf("no fit could be compared at n=%d, p=%d", n, p)
		}
	}
	for n := 3; n <= 70; n++ {
		check(n, 2+n%9, 1)
	}
	for p := 2; p <= 42; p++ {
		check(100+p, p, 1, min(p-1, 1+p%13))
	}
	for _, n := range []int{127, 128, 129, 511, 512, 513, 2047, 2048, 2049, 4200} {
		check(n, 7+n%10, 2, 3)
	}
	check(200, 150, 3, 12)
	check(1200, 15, slices.Repeat([]int{1, 2, 3}, 8)...)
}

// Kernels may part ways where rounding decides whether a fit fails, but that must be rare.
func TestFitsObeyTheirSpec(t *testing.T) {
	var all, failed, disputed int
	rapid.Check(t, func(t *rapid.T) {
		pr := drawProblem(t)
		d, job := dataOf(t, pr.rows), pr.drawJob(t)
		failures := 0
		for _, k := range fit.Kernels() {
			if o := runAll(t, fitterOf(t, d, k), job)[0]; o.Status.Failed() {
				failures++
			} else {
				obeysSpec(t, k, d, job.Spec, o)
			}
		}
		all++
		if failures == len(fit.Kernels()) {
			failed++
		} else if failures > 0 {
			disputed++
		}
	})
	t.Logf("of %d fits, %d failed on every kernel, and %d on some only", all, failed, disputed)
	if failed > all/10 || disputed > all/100 {
		t.Error("at most a tenth may fail on every kernel, and one in a hundred on some only")
	}
}

func obeysSpec(t *rapid.T, k fit.Kernel, d *fit.Data, spec fit.Spec, o outcome) {
	n, _ := d.Dims()
	e, kept := vouch(t, d, spec, o), 0
	for _, size := range o.Sizes {
		kept += size
	}
	if want := fit.Trimmed(n, spec.Alpha); n-kept != want || len(trimmedRows(e)) != want {
		t.Fatalf("%v keeps %d of %d curves, and should trim %d", k, kept, n, want)
	}
	for _, c := range o.Model.Clusters {
		for j, axis := range c.Axes {
			if slices.Max(axis) < -slices.Min(axis) || c.A[j] > c.A[max(0, j-1)] {
				t.Fatalf("%v: axis %d of %+v has the wrong sign or place", k, j, c)
			}
		}
	}
}

func TestPartitionIgnoresUnits(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pr := drawProblem(t)
		d, job := dataOf(t, pr.rows), pr.drawJob(t)
		want := plainfit.New(d).Run(job)
		if want.Status.Failed() || want.Margin < 1e-6 {
			t.Skip()
		}
		before := want.Model.Evaluate(d, job.Spec.Alpha)
		n, p := d.Dims()
		for _, units := range []struct{ scale, offset float64 }{{1e-12, 0}, {1e12, 0}, {1, 1e6}, {1e-130, 0}, {1e130, 0}} {
			moved, err := fit.NewData(n, p, func(i int, row []float64) {
				floats.AddConst(units.offset, floats.ScaleTo(row, units.scale, pr.rows[i]))
			})
			must(t, err)
			for _, k := range fit.Kernels() {
				o := runAll(t, fitterOf(t, moved, k), job)[0]
				if o.Status.Failed() {
					t.Fatalf("%v fails in units %v: %v", k, units, o.Status)
				}
				after := vouch(t, moved, job.Spec, o)
				if !slices.Equal(after.Group, before.Group) || !slices.Equal(after.Trimmed, before.Trimmed) {
					t.Fatalf("%v finds another partition in units %v", k, units)
				}
			}
		}
	})
}

func TestResultDependsOnItsJobAlone(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pr := drawProblem(t)
		pr.rows[5][0] = rapid.SampledFrom([]float64{0, 1e9, 1e300}).Draw(t, "spike")
		d := dataOf(t, pr.rows)
		jobs := pr.drawJobs(t, d, 7)
		for i := range jobs[:3] {
			drawFamily(t, &jobs[i].Spec)
		}
		for _, k := range fit.Kernels() {
			alone := make([]outcome, len(jobs))
			for i, job := range jobs {
				alone[i] = runAll(t, fitterOf(t, d, k), job)[0]
			}
			shared := fitterOf(t, d, k)
			for range 2 {
				order, batch := pr.rng.Perm(len(jobs)), []fit.Job(nil)
				for _, i := range order {
					batch = append(batch, jobs[i])
				}
				for at, got := range runAll(t, shared, batch...) {
					if want := alone[order[at]]; !reflect.DeepEqual(got, want) {
						t.Fatalf("%v: job %d gives %+v in a batch and %+v alone", k, order[at], got, want)
					}
				}
			}
		}
	})
}
