// Package basis turns sampled curves into short vectors, and back.
//
// A curve is observed as values at arguments (times, wavelengths, ages). Its coefficients γ are
// the least-squares weights of the basis functions. Its coordinates are y = Rγ, where RᵀR = W is
// the Gram matrix of the basis, so that the Euclidean distance between coordinates is the L²
// distance between curves. Package fit clusters coordinates.
//
// Methods panic when a slice has the wrong length. All types are safe for concurrent use.
package basis

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/mat"
)

// Kind names a family of basis functions.
type Kind string

const (
	// BSpline is clamped B-splines on equispaced knots from Lo to Hi.
	BSpline Kind = "bspline"
	// Fourier is a constant followed by sine and cosine pairs, orthonormal over the period from
	// Lo to Hi. An even size ends on a sine.
	Fourier Kind = "fourier"
)

const (
	maxSize = 1000
	// The Gram matrix's condition number grows like 4^order.
	maxOrder = 12
)

// Spec describes a basis.
type Spec struct {
	Kind Kind `json:"kind"`
	// Size is the number of functions, at most 1,000.
	Size int `json:"size"`
	// Order is the degree of the B-splines plus one, from 1 to 12: 4 is cubic. Fourier ignores it.
	Order int     `json:"order,omitempty"`
	Lo    float64 `json:"lo"`
	Hi    float64 `json:"hi"`
}

// family is a set of functions on the unit interval.
type family interface {
	// at writes every function's value at u.
	at(dst []float64, u float64)
	// products is the matrix of ∫ φ_i φ_j^(derivative) over the unit interval.
	products(derivative int) *mat.Dense
}

// Basis is a set of functions on an interval, with its exact Gram matrix.
type Basis struct {
	spec      Spec
	family    family
	amplitude float64           // the factor between the family's functions and the basis's
	gram      mat.Cholesky      // of the family, on the unit interval
	root      blas64.Triangular // R
}

// New builds the basis that spec describes.
func New(spec Spec) (*Basis, error) {
	width := spec.Hi - spec.Lo
	if !(width > 0) || math.IsInf(width, 0) {
		return nil, fmt.Errorf("the range of a basis must be finite and increasing, not %g to %g", spec.Lo, spec.Hi)
	}
	if spec.Size < 1 || spec.Size > maxSize {
		return nil, fmt.Errorf("a basis has 1 to %d functions, not %d", maxSize, spec.Size)
	}
	b := &Basis{spec: spec, amplitude: 1}
	switch spec.Kind {
	case BSpline:
		if spec.Order < 1 || spec.Order > maxOrder {
			return nil, fmt.Errorf("the order of B-splines is 1 to %d, not %d", maxOrder, spec.Order)
		}
		if spec.Size < spec.Order {
			return nil, fmt.Errorf("a B-spline basis of order %d needs at least %[1]d functions, not %d", spec.Order, spec.Size)
		}
		b.family = bspline{size: spec.Size, order: spec.Order}
	case Fourier:
		b.spec.Order = 0
		b.family, b.amplitude = fourier{size: spec.Size}, 1/math.Sqrt(width)
	default:
		return nil, fmt.Errorf("a basis is %q or %q, not %q", BSpline, Fourier, spec.Kind)
	}
	if !b.gram.Factorize(mat.NewSymDense(spec.Size, b.family.products(0).RawMatrix().Data)) {
		return nil, errors.New("the Gram matrix of the basis is singular")
	}
	var root mat.TriDense
	b.gram.UTo(&root)
	if spec.Kind == BSpline {
		root.ScaleTri(math.Sqrt(width), &root)
	}
	b.root = root.RawTriangular()
	return b, nil
}

// Spec is the description that b was built from.
func (b *Basis) Spec() Spec { return b.spec }

// Design holds the value of each function (a column) at each argument (a row), so that
// Design·γ is the curve at args. There must be at least one argument. Outside the range,
// B-splines keep their value at the nearer end and Fourier functions repeat.
func (b *Basis) Design(args []float64) *mat.Dense {
	design := mat.NewDense(len(args), b.spec.Size, nil)
	for i, t := range args {
		b.family.at(design.RawRowView(i), (t-b.spec.Lo)/(b.spec.Hi-b.spec.Lo))
	}
	if b.amplitude != 1 {
		design.Scale(b.amplitude, design)
	}
	return design
}

// Evaluate gives the values at args of the curve with these coefficients.
func (b *Basis) Evaluate(coefficients, args []float64) []float64 {
	values := make([]float64, len(args))
	if len(args) > 0 {
		mat.NewVecDense(len(args), values).MulVec(b.Design(args), mat.NewVecDense(b.spec.Size, coefficients))
	}
	return values
}

// Coordinates writes y = Rγ to dst, which may be coefficients itself.
func (b *Basis) Coordinates(dst, coefficients []float64) {
	blas64.Trmv(blas.NoTrans, b.root, b.vector(dst, coefficients))
}

// Coefficients writes γ = R⁻¹y to dst, which may be coordinates itself.
func (b *Basis) Coefficients(dst, coordinates []float64) {
	blas64.Trsv(blas.NoTrans, b.root, b.vector(dst, coordinates))
}

func (b *Basis) vector(dst, src []float64) blas64.Vector {
	if len(dst) != b.spec.Size || len(src) != b.spec.Size {
		panic("basis: a vector's length is not the size of the basis")
	}
	copy(dst, src)
	return blas64.Vector{N: len(dst), Data: dst, Inc: 1}
}

// Derivative is the matrix that takes a curve's coefficients to those of its derivative of the
// given order, projected back onto the basis in L². B-splines have derivatives below their own
// order only.
func (b *Basis) Derivative(order int) (*mat.Dense, error) {
	if order < 0 || b.spec.Kind == BSpline && order >= b.spec.Order {
		return nil, fmt.Errorf("this basis has no derivative of order %d", order)
	}
	var projection mat.Dense
	if err := b.gram.SolveTo(&projection, b.family.products(order)); err != nil {
		return nil, fmt.Errorf("projecting the derivative: %w", err)
	}
	projection.Scale(math.Pow(b.spec.Hi-b.spec.Lo, -float64(order)), &projection)
	return &projection, nil
}
