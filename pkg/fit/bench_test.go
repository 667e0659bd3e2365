package fit_test

import (
	"fmt"
	"math"
	"slices"
	"testing"
	"time"

	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// BenchmarkIteration reports the time of one EM iteration, from random starts, for each kernel and the twin.
func BenchmarkIteration(b *testing.B) {
	for _, size := range []struct {
		n, p, batch int
		q           []int
	}{
		{115, 15, 1, []int{2, 5}},
		{115, 15, 100, []int{2, 5}},
		{222, 21, 100, []int{2, 3}},
		{20_000, 21, 4, []int{2, 3, 4}},
		{7200, 15, 1, slices.Repeat([]int{3}, 24)},
		{400, 150, 4, []int{4, 6}},
		{100_000, 20, 1, []int{2, 3}},
		{1_000_000, 20, 1, []int{2, 3}},
	} {
		b.Run(fmt.Sprintf("%dx%d,K=%d,batch=%d", size.n, size.p, len(size.q), size.batch), func(b *testing.B) {
			d := dataOf(b, mixture(seeded(1), size.n, size.p, len(size.q), 0.5))
			spec := fit.Spec{Q: size.q, Alpha: 0.1, D1: 10, D2: 10, MaxIter: 20, Tol: 1e-6}
			measure := func(b *testing.B, run func(jobs []fit.Job) (iterations int)) {
				rng, iterations := seeded(2), 0
				for b.Loop() {
					iterations += run(randomJobs(rng, size.n, spec, size.batch))
				}
				b.ReportMetric(float64(b.Elapsed().Nanoseconds())/float64(iterations), "ns/iteration")
			}
			for _, k := range fit.Kernels() {
				b.Run(k.String(), func(b *testing.B) {
					f := fitterOf(b, d, k)
					measure(b, func(jobs []fit.Job) (iterations int) {
						must(b, f.Run(b.Context(), slices.Values(jobs), func(_ int, r *fit.Result) { iterations += r.Iterations }))
						return iterations
					})
				})
			}
			b.Run("twin", func(b *testing.B) {
				twin := plainfit.New(d)
				measure(b, func(jobs []fit.Job) int { return twin.Run(jobs[0]).Iterations })
			})
		})
	}
}

func BenchmarkEvaluate(b *testing.B) {
	const n = 20_000
	d := dataOf(b, mixture(seeded(1), n, 21, 3, 0.5))
	spec := fit.Spec{Q: []int{2, 3, 4}, Alpha: 0.1, D1: 10, D2: 10, MaxIter: 5}
	model := runAll(b, fitterOf(b, d, fit.Portable), randomJobs(seeded(2), n, spec, 1)...)[0].Model
	for b.Loop() {
		model.Evaluate(d, spec.Alpha)
	}
}

// BenchmarkFamilies reports the cost of an iteration of each family, as a multiple of rfc's. The two take
// turns, and the quickest turn of each counts. Under the scree test, rfc gets the dimensions that the test chose.
func BenchmarkFamilies(b *testing.B) {
	kernel, err := fit.DefaultKernel()
	must(b, err)
	for _, size := range [][3]int{{115, 15, 8}, {222, 21, 8}, {5000, 21, 1}} {
		n, p, batch := size[0], size[1], size[2]
		f := fitterOf(b, dataOf(b, mixture(seeded(1), n, p, 2, 0.5)), kernel)
		cost := func(spec fit.Spec) (each float64, q []int) {
			q = slices.Clone(spec.Q)
			jobs, iterations, began := randomJobs(seeded(2), n, spec, batch), 0, time.Now()
			must(b, f.Run(b.Context(), slices.Values(jobs), func(_ int, r *fit.Result) {
				if iterations += r.Iterations; !r.Status.Failed() {
					q = append(q[:0], r.Q...)
				}
			}))
			return time.Since(began).Seconds() / float64(iterations), q
		}
		measure := func(name string, spec fit.Spec) {
			b.Run(fmt.Sprintf("%dx%d/%s", n, p, name), func(b *testing.B) {
				spec.Alpha, spec.D1, spec.D2, spec.MaxIter = 0.1, 10, 10, 20
				plain, own, rfc := spec, math.Inf(1), math.Inf(1)
				for plain.Family, plain.Cattell = fit.RFC, 0; b.Loop(); {
					each, q := cost(spec)
					own, plain.Q = min(own, each), q
					each, _ = cost(plain)
					rfc = min(rfc, each)
				}
				b.ReportMetric(own/rfc, "×rfc")
				b.ReportMetric(1e9*rfc, "ns/rfc-iteration")
			})
		}
		for _, family := range allFamilies[1:] {
			measure(family.String(), fit.Spec{Q: []int{3, 3}, Family: family})
		}
		for _, threshold := range []float64{0.001, 0.05, 0.2} {
			measure(fmt.Sprint("cattell=", threshold), fit.Spec{Q: []int{p - 1, p - 1}, Cattell: threshold})
		}
	}
}
