// Package spectrum decomposes covariance matrices in any units.
package spectrum

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// Variances lists the eigenvalues of a covariance, largest first.
// It returns nil if the matrix is zero, or beyond the range of a float64.
func Variances(covariance *mat.SymDense) []float64 {
	_, variances := decompose(covariance, false)
	return variances
}

// Axes gives all the Variances, and the unit eigenvectors of the first count of them.
func Axes(covariance *mat.SymDense, count int) (axes [][]float64, variances []float64) {
	eigen, variances := decompose(covariance, true)
	if variances == nil {
		return nil, nil
	}
	var vectors mat.Dense
	eigen.VectorsTo(&vectors)
	for j := range count {
		axes = append(axes, mat.Col(nil, len(variances)-1-j, &vectors))
	}
	return axes, variances
}

func decompose(covariance *mat.SymDense, vectors bool) (*mat.EigenSym, []float64) {
	trace := covariance.Trace()
	if !(trace > 0) || math.IsInf(trace, 0) || math.IsInf(1/trace, 0) {
		return nil, nil
	}
	// gonum can panic on the path that rescales a very small or very large matrix.
	var scaled mat.SymDense
	scaled.ScaleSym(1/trace, covariance)
	var eigen mat.EigenSym
	if !eigen.Factorize(&scaled, vectors) {
		return nil, nil
	}
	variances := eigen.Values(nil)
	floats.Scale(trace, variances)
	slices.Reverse(variances)
	return &eigen, variances
}
