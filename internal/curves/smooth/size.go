package smooth

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

const (
	// maxAutoSize caps an automatic basis. Cross-validation asks for far more on smooth data, and a
	// basis that large lets a cluster's remaining variance go to zero.
	maxAutoSize = 20
	// Functions beyond modestSize must add minGain to the variation between curves.
	// Cross-validation also rewards the shape that all curves share, and the likelihood would
	// weigh the minute differences that come with it like the main ones.
	modestSize = 15
	minGain    = 0.005
)

// chooseSize gives the automatic size. A derivative magnifies minute differences, so it keeps them.
func (s *survey) chooseSize(spec basis.Spec, rank, derivative int) int {
	patterns := s.patterns(maxAutoSize)
	size := s.bestSize(spec, min(maxAutoSize, rank), patterns)
	if size > modestSize && derivative == 0 && s.gain(spec, size) < minGain {
		return s.bestSize(spec, modestSize, patterns)
	}
	return size
}

// bestSize is the size with the lowest cross-validation score among those up to limit that the
// points determine. If there is none, it is the smallest.
func (s *survey) bestSize(spec basis.Spec, limit int, patterns []*pattern) int {
	smallest, step := max(2, spec.Order), 1
	if spec.Kind == basis.Fourier {
		smallest, step = 3, 2 // whole pairs only
	}
	try := func(size int) sizeScore {
		spec.Size = size
		if b, err := basis.New(spec); err == nil && size < s.points && s.steady(b) {
			return crossValidate(b, patterns)
		}
		return sizeScore{size: size, score: math.Inf(1)}
	}
	best, largest := sizeScore{size: smallest, score: math.Inf(1)}, smallest
	var modest sizeScore
	for size := smallest; size <= limit; size += step {
		own := try(size)
		if math.IsInf(own.score, 1) {
			continue
		}
		if largest = size; own.score < best.score {
			best = own
		}
		if size == modestSize {
			modest = own
		}
	}
	switch {
	case best.size != largest && try(2*limit+1).score < best.score:
		return largest // the curves ask for far more, so a dip below the limit is only lucky knots
	case modest.size > 0 && best.size != largest && modest.ties(best):
		return modestSize // else a few changed values would move the size across a flat stretch
	}
	return best.size
}

// sizeScore is the cross-validation of one size.
type sizeScore struct {
	size int
	// each holds the logarithm of every curve's generalised cross-validation score, and score
	// their interquartile mean. The logarithm takes away a curve's scale, and the trimming takes
	// away the say of any quarter of the curves.
	each  []float64
	score float64
}

// ties reports whether t is within three standard errors of the best size.
func (t sizeScore) ties(best sizeScore) bool {
	var differences []float64
	for i, score := range t.each {
		if d := score - best.each[i]; !math.IsNaN(d) && !math.IsInf(d, 0) {
			differences = append(differences, d)
		}
	}
	if len(differences) == 0 {
		return false
	}
	deviation := (quantile(differences, 0.75) - quantile(differences, 0.25)) / 1.349 // as for a normal
	return t.score-best.score < 3*deviation/math.Sqrt(float64(len(differences)))
}

// gain is the share of the squared difference between two curves that a basis of this size holds
// and a modest one does not: its median over pairs, on the points that both have. It is 1 if too
// few pairs have enough points in common.
func (s *survey) gain(spec basis.Spec, size int) float64 {
	const pairs = 200
	spec.Size = size
	large, largeErr := basis.New(spec)
	spec.Size = modestSize
	modest, modestErr := basis.New(spec)
	var gains []float64
	sample := spread(s.sample, 2*pairs)
	for i := 0; i < len(sample)/2 && largeErr == nil && modestErr == nil; i++ {
		d := difference(sample[i], sample[i+len(sample)/2])
		if len(d.Args) <= size || isFlat(d.Values) {
			continue
		}
		pair := &pattern{args: d.Args, values: [][]float64{d.Values}}
		rough, _ := pair.residuals(modest)
		fine, _ := pair.residuals(large)
		gains = append(gains, (rough[0]-fine[0])/(floats.Dot(d.Values, d.Values)-fine[0]))
	}
	if len(gains) < 5 {
		return 1
	}
	return quantile(gains, 0.5)
}

// difference is a - b at the arguments of both.
func difference(a, b curves.Curve) (d curves.Curve) {
	for i, arg := range a.Args {
		if j, found := slices.BinarySearch(b.Args, arg); found {
			d.Args, d.Values = append(d.Args, arg), append(d.Values, a.Values[i]-b.Values[j])
		}
	}
	return d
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

func crossValidate(b *basis.Basis, patterns []*pattern) sizeScore {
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
	sorted, quarter := slices.Sorted(slices.Values(scores)), len(scores)/4
	return sizeScore{size: b.Spec().Size, each: scores, score: stat.Mean(sorted[quarter:len(sorted)-quarter], nil)}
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
