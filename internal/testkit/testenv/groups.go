package testenv

import (
	"math/rand/v2"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Groups draws n curves of p coordinates. Curve i is in group i mod len(q), which lies apart from
// the others and has a large variance in q[g] of the coordinates.
func Groups(tb testing.TB, n, p int, q ...int) *fit.Data {
	tb.Helper()
	rng := rand.New(rand.NewPCG(uint64(n), uint64(p)))
	data, err := fit.NewData(n, p, func(i int, row []float64) {
		g := i % len(q)
		for j := range row {
			if row[j] = rng.NormFloat64(); (j+g)%p < q[g] {
				row[j] *= 6
			}
		}
		row[p-1] += 5 * float64(g)
	})
	if err != nil {
		tb.Fatal(err)
	}
	return data
}
