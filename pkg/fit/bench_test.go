package fit_test

import (
	"fmt"
	"slices"
	"testing"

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
