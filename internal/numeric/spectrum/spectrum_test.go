package spectrum

import (
	"math"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// tilted has the variances 5, 3 and 1, the first along the third coordinate and the second along (1, 1, 0).
func tilted(unit float64) *mat.SymDense {
	return mat.NewSymDense(3, []float64{2 * unit, unit, 0, unit, 2 * unit, 0, 0, 0, 5 * unit})
}

func TestAnyUnits(t *testing.T) {
	for _, unit := range []float64{1e-300, 1e-150, 1, 1e150, 1e300} {
		axes, variances := Axes(tilted(unit), 2)
		for _, got := range [][]float64{variances, Variances(tilted(unit))} {
			if floats.Scale(1/unit, got); !floats.EqualApprox(got, []float64{5, 3, 1}, 1e-12) {
				t.Errorf("unit %g: variances of %v units", unit, got)
			}
		}
		for j, want := range [][]float64{{0, 0, 1}, {math.Sqrt2 / 2, math.Sqrt2 / 2, 0}} {
			if cosine := floats.Dot(axes[j], want); math.Abs(math.Abs(cosine)-1) > 1e-12 {
				t.Errorf("unit %g: axis %d is %v", unit, j+1, axes[j])
			}
		}
	}
}

func TestOutOfRange(t *testing.T) {
	for _, unit := range []float64{0, 1e-320, 1e308, math.NaN()} {
		if axes, variances := Axes(tilted(unit), 1); axes != nil || variances != nil || Variances(tilted(unit)) != nil {
			t.Errorf("unit %g gave %v", unit, variances)
		}
	}
}
