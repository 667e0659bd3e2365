package smooth

import (
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/pkg/basis"
)

// maxAutoSize caps an automatic basis. Cross-validation asks for far more on smooth data, and a
// basis that large lets a cluster's remaining variance go to zero.
const maxAutoSize = 20

// chooseSize picks the size with the lowest cross-validation score among those within the caps
// that the points determine. If there is none, it gives the smallest.
func (s *survey) chooseSize(spec basis.Spec, rank int) int {
	smallest, step := max(2, spec.Order), 1
	if spec.Kind == basis.Fourier {
		smallest, step = 3, 2 // whole pairs only
	}
	patterns := s.patterns(maxAutoSize)
	score := func(size int) float64 {
		spec.Size = size
		if b, err := basis.New(spec); err == nil && size < s.points && s.steady(b) {
			return crossValidate(b, patterns)
		}
		return math.Inf(1)
	}
	best, bestScore, largest := smallest, math.Inf(1), smallest
	for size := smallest; size <= min(maxAutoSize, rank); size += step {
		own := score(size)
		if !math.IsInf(own, 1) {
			largest = size
		}
		if own < bestScore {
			best, bestScore = size, own
		}
	}
	// Where the curves ask for far more than the caps allow, a dip below them is only lucky knots.
	if best != largest && score(2*maxAutoSize+1) < bestScore {
		return largest
	}
	return best
}

// steady reports whether the reference points pin the basis down everywhere. A design can have
// full rank and still let a fit swing between the points, and coordinates measure those swings.
func (s *survey) steady(b *basis.Basis) bool {
	const maxCondition = 10
	p := b.Spec().Size
	units := mat.NewDense(p, p, nil)
	for j := range p {
		unit := units.RawRowView(j)
		unit[j] = 1
		b.Coefficients(unit, unit)
	}
	var design mat.Dense
	design.Mul(b.Design(spread(s.reference, 2000)), units.T())
	return mat.Cond(&design, 2) <= maxCondition
}

// crossValidate is the interquartile mean, over the curves, of the logarithm of each one's
// generalised cross-validation score. The logarithm takes away a curve's scale, and the trimming
// takes away the say of any quarter of the curves.
func crossValidate(b *basis.Basis, patterns []*pattern) float64 {
	var scores []float64
	for _, pattern := range patterns {
		squares, freedom := pattern.residuals(b)
		for _, sum := range squares {
			score := math.Inf(1)
			if freedom > 0.5 {
				score = math.Log(sum * float64(len(pattern.args)) / (freedom * freedom))
			}
			scores = append(scores, score)
		}
	}
	quantile(scores, 0.5)
	quarter := len(scores) / 4
	return stat.Mean(scores[quarter:len(scores)-quarter], nil)
}

// residuals gives each curve's least-squares sum of squares, and the degrees of freedom left.
// A faint ridge stands in for the functions that a gap leaves undetermined.
func (p *pattern) residuals(b *basis.Basis) (squares []float64, freedom float64) {
	const faint = 1e-10
	design, size := b.Design(p.args), b.Spec().Size
	var gram mat.SymDense
	gram.SymOuterK(1, design.T())
	var system cholesky
	squares = make([]float64, len(p.values))
	if !system.factorize(shifted(&gram, faint*gram.Trace()/float64(size))) {
		return squares, 0
	}
	centred, coefficients := make([]float64, len(p.args)), make([]float64, size)
	for c, values := range p.values {
		copy(centred, values)
		floats.AddConst(-stat.Mean(values, nil), centred)
		clear(coefficients)
		for i, value := range centred {
			floats.AddScaled(coefficients, value, design.RawRowView(i))
		}
		system.solve(coefficients, coefficients)
		for i, value := range centred {
			residual := value - floats.Dot(design.RawRowView(i), coefficients)
			squares[c] += residual * residual
		}
		// Exact fits tie, so that the smallest basis wins rather than the luckiest rounding.
		squares[c] = max(squares[c], 1e-14*floats.Dot(centred, centred))
	}
	return squares, float64(len(p.args)) - traceOfProduct(system.inverse(), &gram)
}
