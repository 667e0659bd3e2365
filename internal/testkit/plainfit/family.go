package plainfit

import (
	"math"
	"slices"
	"strings"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// tie reads a family's ties from its name. The model has its axes, and a lists their variances in order.
func tie(family fit.Family, m *fit.Model, a, aWeights, b, bWeights []float64) {
	level := func(values, weights []float64) {
		copy(values, slices.Repeat([]float64{floats.Dot(values, weights) / floats.Sum(weights)}, len(values)))
	}
	name := family.String()
	if strings.HasSuffix(name, "b") {
		level(b, bWeights)
	}
	switch {
	case strings.HasPrefix(name, "ab"):
		level(a, aWeights)
	case strings.HasPrefix(name, "akb"):
		for _, c := range m.Clusters {
			q := len(c.Axes)
			level(a[:q], aWeights[:q])
			a, aWeights = a[q:], aWeights[q:]
		}
	}
}

// scree is Cattell's test on the first drops of all the eigenvalues.
func (e *em) scree(values []float64, most int) (q int) {
	trace := floats.Sum(values) + 1e-280
	drops := floats.SubTo(make([]float64, most), values[:most], values[1:most+1])
	cut := e.spec.Cattell * slices.Max(drops)
	for j, drop := range drops {
		if drop > cut && values[j+1] > 1e-10*trace {
			q = j + 1
		}
		e.margin = min(e.margin, math.Abs(drop-cut)/trace)
	}
	return max(q, 1)
}
