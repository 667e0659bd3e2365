package options

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// defaultGrid gives the values of K, alpha and d to sweep where the user names none.
// Gaps may raise K beyond these, and docs/verdict.md has the reasons.
func defaultGrid(curves int) (ks []int, alphas, ds []float64) {
	largestK := 5
	switch {
	case curves < 30:
		largestK = 2
	case curves < 150:
		largestK = 3
	case curves < 500:
		largestK = 4
	}
	for k := range largestK {
		ks = append(ks, k+1)
	}
	// A setting's time and files grow with the curves, while its winner depends less on chance.
	if curves >= 1000 {
		return ks, []float64{0.05, 0.15}, []float64{3, 10}
	}
	return ks, []float64{0, 0.05, 0.1, 0.15}, []float64{1, 3, 10}
}

// leastVariance is for curves that vary in one way only, such as constants, and so leave no variance
// off a cluster's axis. It is a millionth of a typical squared difference between two curves.
func leastVariance(data *fit.Data) float64 {
	n, _ := data.Dims()
	first, squares := data.Row(0, nil), []float64{}
	for i := 1; i < n && len(squares) < 1000; i++ {
		if d := neighbours.Squared(first, data.Row(i, nil)); d > 0 {
			squares = append(squares, d)
		}
	}
	if len(squares) == 0 {
		return 0
	}
	slices.Sort(squares)
	return 1e-6 * squares[len(squares)/2]
}
