package smooth

import (
	"slices"

	"gonum.org/v1/gonum/blas"
	"gonum.org/v1/gonum/blas/blas64"
	"gonum.org/v1/gonum/lapack/lapack64"
	"gonum.org/v1/gonum/mat"
)

// cholesky is the upper factor of a positive definite matrix. Unlike mat.Cholesky it spends no
// time on a condition number, which matters when every curve needs its own.
type cholesky struct{ blas64.Triangular }

// factorize reports whether a is positive definite.
func (c *cholesky) factorize(a *mat.SymDense) (ok bool) {
	raw := a.RawSymmetric()
	raw.Data = append(c.Data[:0], raw.Data...)
	c.Triangular, ok = lapack64.Potrf(raw)
	return ok
}

// solve writes A⁻¹b to dst.
func (c *cholesky) solve(dst, b []float64) {
	copy(dst, b)
	blas64.Trsv(blas.Trans, c.Triangular, vector(dst))
	blas64.Trsv(blas.NoTrans, c.Triangular, vector(dst))
}

func (c *cholesky) inverse() *mat.SymDense {
	factor := c.Triangular
	factor.Data = slices.Clone(factor.Data)
	raw, _ := lapack64.Potri(factor) // fails only on a zero pivot, which factorize rules out
	var inverse mat.SymDense
	inverse.SetRawSymmetric(raw)
	return &inverse
}

func vector(data []float64) blas64.Vector { return blas64.Vector{N: len(data), Data: data, Inc: 1} }

// addProduct adds factor·A·x to dst.
func addProduct(dst []float64, factor float64, a *mat.SymDense, x []float64) {
	blas64.Symv(factor, a.RawSymmetric(), vector(x), 1, vector(dst))
}

// traceOfProduct is tr(AB).
func traceOfProduct(a, b *mat.SymDense) float64 {
	x, y, sum := a.RawSymmetric(), b.RawSymmetric(), 0.0
	for i := range x.N {
		u, v := x.Data[i*x.Stride+i:i*x.Stride+x.N], y.Data[i*y.Stride+i:i*y.Stride+y.N]
		sum += 2*blas64.Dot(vector(u), vector(v)) - u[0]*v[0]
	}
	return sum
}

// shifted is a + shift·I.
func shifted(a *mat.SymDense, shift float64) *mat.SymDense {
	sum := mat.NewSymDense(a.SymmetricDim(), nil)
	sum.CopySym(a)
	for i := range a.SymmetricDim() {
		sum.SetSym(i, i, a.At(i, i)+shift)
	}
	return sum
}

// quantile sorts list, and gives the member that has the share q of the others below it.
func quantile(list []float64, q float64) float64 {
	slices.Sort(list)
	return list[int(q*float64(len(list)-1)+0.5)]
}

// spread picks up to count members of list at even steps, both ends included.
func spread[T any](list []T, count int) []T {
	if len(list) <= count {
		return slices.Clone(list)
	}
	picked := make([]T, count)
	for i := range picked {
		picked[i] = list[i*(len(list)-1)/max(1, count-1)]
	}
	return picked
}
