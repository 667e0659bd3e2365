package eigen

import (
	"math"

	"gonum.org/v1/gonum/lapack"
	"gonum.org/v1/gonum/lapack/gonum"
)

// These are shares of the trace.
const (
	// nullValue is where eigenvalues become rounding noise, and count as 0.
	nullValue = 4e-15
	// worstResidual is the most that ‖Tz − λz‖ may be.
	worstResidual = 2e-14
	// Vectors found apart are skewed by their residuals over the gap between their values.
	// Under closeGap that could inflate a likelihood, so it is taken out.
	closeGap = 1e-2
)

// orthonormalise makes the axes of close eigenvalues orthogonal, and chooses those of zero
// eigenvalues. It reports false if two axes were too alike to be told apart.
func orthonormalise(values, axes []float64, p int) bool {
	for k, value := range values {
		axis := axes[k*p:][:p]
		if value == 0 {
			complete(axis, axes[:k*p])
			continue
		}
		from := k
		for from > 0 && values[from-1]-value < closeGap {
			from--
		}
		if from < k && !(takeOut(axis, axes[from*p:k*p]) > 0.5) {
			return false
		}
	}
	return true
}

// takeOut makes axis a unit vector orthogonal to the others, and returns the squared length that it had left.
func takeOut(axis, others []float64) float64 {
	for p := len(axis); len(others) > 0; others = others[p:] {
		other := others[:p]
		overlap := dot(axis, other)
		for j, u := range other {
			axis[j] -= overlap * u
		}
	}
	left := dot(axis, axis)
	scale := 1 / math.Sqrt(left)
	for j := range axis {
		axis[j] *= scale
	}
	return left
}

// complete sets axis to the coordinate direction that the others cover least, less its part along them.
// Any direction outside them would do, and this one does not depend on rounding noise.
func complete(axis, others []float64) {
	best, least := 0, math.Inf(1)
	for j := range axis {
		covered := 0.0
		for at := j; at < len(others); at += len(axis) {
			covered += others[at] * others[at]
		}
		if covered < least {
			best, least = j, covered
		}
	}
	clear(axis)
	axis[best] = 1
	takeOut(axis, others)
}

func dot(x, y []float64) (sum float64) {
	for j, v := range y[:len(x)] {
		sum += x[j] * v
	}
	return sum
}

// fallback is the memory of solveCarefully.
type fallback struct {
	reduced
	vectors, work []float64
}

// solveCarefully finds a lane's pairs by the implicit QL method, which is slow but needs no gap
// between eigenvalues. If even that fails, the values are NaN.
func (s *Solver) solveCarefully(lane int) {
	p, a := s.p, &s.waiting[lane]
	if s.spare == nil {
		s.spare = &fallback{
			reduced{make([]float64, p*(p+1)/2), make([]float64, p), make([]float64, p)},
			make([]float64, p*p), make([]float64, 2*p),
		}
	}
	f := s.spare
	for i := range f.matrix {
		f.matrix[i] = s.matrix[i*s.lanes+lane]
	}
	for i := range p {
		f.diagonal[i], f.beside[i] = s.diagonal[i*s.lanes+lane], s.beside[i*s.lanes+lane]
	}
	ok := gonum.Implementation{}.Dsteqr(lapack.EVTridiag, p, f.diagonal, f.beside[1:], f.vectors, p, f.work)
	for k := range a.values {
		a.accept(k, f.diagonal[p-1-k], 0)
		if !ok {
			a.values[k] = math.NaN()
		}
		axis := a.axes[k*p:][:p]
		for j := range axis {
			axis[j] = f.vectors[j*p+p-1-k]
		}
		f.reflectBack(axis)
	}
}
