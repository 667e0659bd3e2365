package gaussian

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/curvesweep/curvesweep/internal/answer/gaps"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
)

// leadingScores gives the scores of the points on their first principal components, outliers apart.
// More points bear more components.
func leadingScores(points [][]float64) [][]float64 {
	const mostComponents, rounds = 8, 4
	core := neighbours.Pick(points, gaps.Members(points))
	count := min(max(2, int(math.Sqrt(float64(len(core)))/2.5)), mostComponents)
	f := newFrame(core, count)
	all, kept := f.scores(points), f.scores(core)
	// A stray may be the group's own tail, without which it would look too compact.
	for range rounds {
		f = newFrame(kept, count)
		n, r := float64(len(kept)), float64(len(f.axes))
		if r == 0 || n < r+3 {
			return nil
		}
		limit := r * (n*n - 1) / (n * (n - r)) * distuv.F{D1: r, D2: n - r}.Quantile(0.999)
		kept = nil
		for i, x := range f.scores(all) {
			if floats.Div(x, f.spreads); floats.Dot(x, x) <= limit {
				kept = append(kept, all[i])
			}
		}
	}
	return kept
}

// A frame is the principal components of some points.
type frame struct {
	mean, spreads []float64
	axes          [][]float64
}

// newFrame has up to count components, and none that is rounding noise.
func newFrame(points [][]float64, count int) (f frame) {
	if len(points) < 2 || len(points[0]) == 0 {
		return f
	}
	p := len(points[0])
	offsets := mat.NewDense(len(points), p, nil)
	f.mean = make([]float64, p)
	for _, x := range points {
		floats.AddScaled(f.mean, 1/float64(len(points)), x)
	}
	for i, x := range points {
		floats.SubTo(offsets.RawRowView(i), x, f.mean)
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(len(points)-1), offsets.T())
	axes, variances := spectrum.Axes(&covariance, min(count, p))
	for j, axis := range axes {
		if variances[j] > 1e-9*variances[0]+1e-13*floats.Dot(f.mean, f.mean) {
			f.axes, f.spreads = append(f.axes, axis), append(f.spreads, math.Sqrt(variances[j]))
		}
	}
	return f
}

func (f frame) scores(points [][]float64) [][]float64 {
	scores, offset := make([][]float64, len(points)), make([]float64, len(f.mean))
	for i, x := range points {
		for _, axis := range f.axes {
			scores[i] = append(scores[i], floats.Dot(floats.SubTo(offset, x, f.mean), axis))
		}
	}
	return scores
}

// standardise gives principal components of variance 1, and the spreads that they had.
func standardise(points [][]float64) (scores [][]float64, spreads []float64) {
	f := newFrame(points, math.MaxInt)
	if f.axes == nil {
		return nil, nil
	}
	scores = f.scores(points)
	for _, x := range scores {
		floats.Div(x, f.spreads)
	}
	return scores, f.spreads
}

// whiten is standardise for a simulated sample.
func whiten(points [][]float64) [][]float64 {
	scores, _ := standardise(points)
	return scores
}

// drawnIn keeps the directions of standardised points, and gives them a Gaussian sample's distances
// in the same order. Any group with elliptical contours then looks Gaussian, however heavy its tails.
func drawnIn(scores [][]float64) [][]float64 {
	n := len(scores)
	radii, order := make([]float64, n), make([]int, n)
	for i, x := range scores {
		radii[i] = floats.Norm(x, 2)
	}
	floats.ArgsortStable(radii, order)
	drawn, freedom := make([][]float64, n), float64(len(scores[0]))
	for rank, i := range order {
		// Wilson and Hilferty's quantile of chi-squared.
		z, v := distuv.UnitNormal.Quantile((float64(rank)+0.5)/float64(n)), 2/(9*freedom)
		radius := math.Sqrt(freedom * math.Pow(max(1-v+z*math.Sqrt(v), 0.05), 3))
		drawn[i] = floats.ScaleTo(make([]float64, len(scores[i])), radius/max(radii[rank], 1e-9), scores[i])
	}
	return drawn
}

// twoMeansShare is the share of the variance that lies between two means, for scores that are
// multiplied by their spreads. It takes the best of Lloyd's method from a cut across each leading axis.
func twoMeansShare(scores [][]float64, spreads []float64) (best float64) {
	const leadingAxes, steps = 3, 20
	n, p := float64(len(scores)), len(spreads)
	points, mean, total := make([][]float64, len(scores)), make([]float64, p), 0.0
	for i, x := range scores {
		points[i] = floats.MulTo(make([]float64, p), x, spreads)
		floats.AddScaled(mean, 1/n, points[i])
	}
	for _, x := range points {
		floats.Sub(x, mean)
		total += floats.Dot(x, x)
	}
	for axis := range min(leadingAxes, p) {
		// The points are centred, so the sum of one side gives both means.
		across, cut := make([]float64, p), 0.0
		across[axis] = 1
		for range steps {
			sum, size := make([]float64, p), 0.0
			for _, x := range points {
				if floats.Dot(x, across) > cut {
					floats.Add(sum, x)
					size++
				}
			}
			if size == 0 || size == n {
				break
			}
			squared := floats.Dot(sum, sum)
			best = max(best, squared*n/(size*(n-size))/total)
			across, cut = sum, squared*(1/size-1/(n-size))/2
		}
	}
	return best
}
