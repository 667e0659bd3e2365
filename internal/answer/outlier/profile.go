package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
)

// A profile is a curve's residuals from a cluster's center, averaged in bins, channel after channel.

const (
	// mostAxes bounds the principal components of a cluster, and leadingAxes of them are its usual variation.
	mostAxes, leadingAxes = 12, 3
	// curvesPerAxis is what it takes to estimate one.
	curvesPerAxis = 4
)

// appendBins appends the means of values at the nodes.
func (g *Grid) appendBins(profile, nodes []float64) []float64 {
	if g.BinWidth == 1 {
		return append(profile, nodes...)
	}
	for b := range g.bins() {
		from, to := g.bin(b)
		profile = append(profile, floats.Sum(nodes[from:to])/float64(to-from))
	}
	return profile
}

// appendCoverage appends the share of each bin that the trace has points for.
func (g *Grid) appendCoverage(coverage []float64, t *trace) []float64 {
	point := 0
	for b := range g.bins() {
		from, to := g.bin(b)
		first := point
		for point < len(t.Values) && t.node(point) < to {
			point++
		}
		coverage = append(coverage, min(float64(point-first)/float64(to-from), 1))
	}
	return coverage
}

// components are the principal components of a cluster's profiles, whose mean is zero.
type components struct {
	axes      [][]float64
	variances []float64
	// leading counts the axes of the usual variation.
	leading int
	// rest is the mean variance in the directions that are not axes.
	rest float64
	// ceiling is the most variance that any axis but the leading ones may add to the distance off them.
	// Lower, it would drown a departure along the middle axes in the noise of the many small ones.
	ceiling float64
	// dominance is one over the effective number of dimensions: 1 if one axis has all the variance.
	dominance float64
}

// newComponents finds as many axes as a cluster of this size supports.
func newComponents(profiles [][]float64, size int, resolution float64) components {
	n, p := len(profiles), len(profiles[0])
	rows := mat.NewDense(n, p, nil)
	for i, profile := range profiles {
		rows.SetRow(i, profile)
	}
	// Of the two cross products, the smaller is quicker to decompose.
	var product mat.SymDense
	if n < p {
		product.SymOuterK(1/float64(n), rows)
	} else {
		product.SymOuterK(1/float64(n), rows.T())
	}
	count := min(mostAxes, size/curvesPerAxis, p/2, n-1)
	axes, variances := spectrum.Axes(&product, count)
	c := components{leading: min(leadingAxes, count/2)}
	for j, axis := range axes {
		if variances[j] <= resolution*resolution {
			break
		}
		if n < p {
			weights := axis
			axis = make([]float64, p)
			for i, profile := range profiles {
				floats.AddScaled(axis, weights[i], profile)
			}
			floats.Scale(1/floats.Norm(axis, 2), axis)
		}
		c.axes, c.variances = append(c.axes, axis), append(c.variances, variances[j])
	}
	c.rest = max(floats.Sum(variances[len(c.axes):])/float64(p-len(c.axes)), resolution*resolution)
	if len(variances) > 0 {
		c.ceiling = 2 * variances[len(c.axes)]
		floats.Scale(1/floats.Sum(variances), variances)
		// Even noise seems to have no more dimensions than curves, which is taken off.
		c.dominance = max(floats.Dot(variances, variances)-1/float64(max(n-1, 1)), 0) / (1 - 1/float64(max(n-1, 2)))
	}
	return c
}

// bends reports whether the profiles lie along a curve rather than about a plane, as when a peak
// comes at any time: a later axis then follows the square of one of the first.
func (c *components) bends(profiles [][]float64) bool {
	const fewest, firstFew, nextFew, leastCorrelation = 20, 2, 4, 0.6
	if len(profiles) < fewest {
		return false
	}
	scores := make([][]float64, min(len(c.axes), firstFew+nextFew))
	for j := range scores {
		for _, profile := range profiles {
			scores[j] = append(scores[j], floats.Dot(profile, c.axes[j]))
		}
	}
	for j := range min(len(scores), firstFew) {
		squares := floats.MulTo(make([]float64, len(profiles)), scores[j], scores[j])
		if slices.ContainsFunc(scores[j+1:], func(later []float64) bool { return math.Abs(stat.Correlation(squares, later, nil)) > leastCorrelation }) {
			return true
		}
	}
	return false
}

// skewed reports whether the profiles' values have a skewness well beyond chance, and over 0.5.
func skewed(profiles [][]float64) bool {
	n, cubes, scale := float64(len(profiles)), 0.0, 0.0
	for b := range profiles[0] {
		squares := 0.0
		for _, profile := range profiles {
			squares, cubes = squares+profile[b]*profile[b]/n, cubes+profile[b]*profile[b]*profile[b]/n
		}
		scale += squares * math.Sqrt(squares)
	}
	return math.Abs(cubes) > scale*max(0.5, 2.5*math.Sqrt(6/n))
}

// distances gives the Mahalanobis distance along the leading axes, and the distance off them. In the
// second, each further axis is shrunk to the ceiling, and the result is a root mean square.
func (c *components) distances(profile []float64) (along, off float64) {
	off = floats.Dot(profile, profile)
	for j, axis := range c.axes {
		score := floats.Dot(profile, axis)
		if j < c.leading {
			along += score * score / c.variances[j]
			off -= score * score
		} else {
			off -= score * score * max(1-c.ceiling/c.variances[j], 0)
		}
	}
	return math.Sqrt(along), math.Sqrt(max(off, 0) / float64(len(profile)))
}

// bridge fills a profile's gaps with what the cluster expects there, given the rest of the curve.
// A bin that lacks some of its points keeps as much of its own departure as has the usual variance.
func (c *components) bridge(profile, coverage []float64) {
	expected := c.expected(profile, coverage)
	for i, share := range coverage {
		profile[i] = expected[i] + math.Sqrt(share)*(profile[i]-expected[i])
	}
}

// expected is the best linear prediction of a profile by the axes.
func (c *components) expected(profile, coverage []float64) []float64 {
	q, expected := len(c.axes), make([]float64, len(profile))
	if q == 0 {
		return expected
	}
	normal, scores, weighted := mat.NewSymDense(q, nil), mat.NewVecDense(q, nil), expected
	for j, axis := range c.axes {
		floats.MulTo(weighted, axis, coverage)
		scores.SetVec(j, floats.Dot(weighted, profile))
		for i := range j {
			normal.SetSym(i, j, floats.Dot(weighted, c.axes[i]))
		}
		normal.SetSym(j, j, floats.Dot(weighted, axis)+c.rest/c.variances[j])
	}
	clear(expected)
	var factor mat.Cholesky
	if factor.Factorize(normal) && factor.SolveVecTo(scores, scores) == nil {
		for j, axis := range c.axes {
			floats.AddScaled(expected, scores.AtVec(j), axis)
		}
	}
	return expected
}
