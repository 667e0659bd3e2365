package basis

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// ErrUndetermined says that the arguments cannot determine every coefficient: they are too few,
// or too few of them fall under some of the functions.
var ErrUndetermined = errors.New("the points cannot determine the basis")

// rankTolerance is the share of the design's largest singular value below which one counts as zero.
const rankTolerance = 1e-7

// Smoother fits by least squares any number of curves that share their arguments.
type Smoother struct {
	inverse *mat.Dense // the design's pseudo-inverse
}

// Smoother factorises the design at args, which may be unequally spaced and in any order.
// The error wraps ErrUndetermined when the design's rank is below the size of the basis.
func (b *Basis) Smoother(args []float64) (*Smoother, error) {
	size := b.spec.Size
	if len(args) < size {
		return nil, fmt.Errorf("%w: %d points for %d functions", ErrUndetermined, len(args), size)
	}
	for _, t := range args {
		outside := b.spec.Kind == BSpline && (t < b.spec.Lo || t > b.spec.Hi)
		if outside || math.IsNaN(t) || math.IsInf(t, 0) {
			return nil, fmt.Errorf("the argument %g is outside the range %g to %g", t, b.spec.Lo, b.spec.Hi)
		}
	}
	var svd mat.SVD
	if !svd.Factorize(b.Design(args), mat.SVDThin) {
		return nil, errors.New("the design's singular value decomposition did not converge")
	}
	if rank := svd.Rank(rankTolerance); rank < size {
		return nil, fmt.Errorf("%w: these %d points determine only %d of its %d functions", ErrUndetermined, len(args), rank, size)
	}
	var u, v, inverse mat.Dense
	svd.UTo(&u)
	svd.VTo(&v)
	singular := svd.Values(nil)
	for i := range size {
		floats.Div(v.RawRowView(i), singular)
	}
	inverse.Mul(&v, u.T())
	return &Smoother{inverse: &inverse}, nil
}

// Fit writes to dst the coefficients of the curve with these values, one for each argument.
func (s *Smoother) Fit(dst, values []float64) {
	if size, _ := s.inverse.Dims(); len(dst) != size {
		panic("basis: a vector's length is not the size of the basis")
	}
	for j := range dst {
		dst[j] = floats.Dot(s.inverse.RawRowView(j), values)
	}
}
