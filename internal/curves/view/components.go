package view

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
)

// components are the leading principal components of some rows.
type components struct {
	center []float64
	axes   [][]float64
}

// principal finds up to count components, and leaves out those that are rounding noise. A row
// farther from the median than most counts as if it were no farther, so that a few cannot take
// over an axis while a small cluster still gets one.
func principal(rows [][]float64, count int) components {
	n, size := len(rows), len(rows[0])
	c := components{center: make([]float64, size)}
	column := make([]float64, n)
	for j := range c.center {
		for i, row := range rows {
			column[i] = row[j]
		}
		c.center[j] = quantile(column, 0.5)
	}
	for i, row := range rows {
		column[i] = floats.Distance(row, c.center, 2)
	}
	const most = 0.9
	reach := quantile(column, most)
	if !(reach > 0) {
		return c
	}
	pulled, mean := mat.NewDense(n, size, nil), make([]float64, size)
	for i, row := range rows {
		offset := floats.SubTo(pulled.RawRowView(i), row, c.center)
		floats.Scale(1/max(reach, column[i]), offset)
		floats.AddScaled(mean, 1/float64(n), offset)
	}
	for i := range n {
		floats.Sub(pulled.RawRowView(i), mean)
	}
	floats.AddScaled(c.center, reach, mean)

	// Values that were written with six digits vary by this much in every direction.
	noise := max(1e-5*reach, 1e-6*floats.Norm(c.center, 2)/math.Sqrt(float64(size)))
	axes, squares := leadingAxes(pulled, min(count, n-1, size))
	for j, axis := range axes {
		if spread := reach * math.Sqrt(squares[j]/float64(n)); spread > noise {
			c.axes = append(c.axes, axis)
		}
	}
	return c
}

// leadingAxes gives the first right singular vectors of a matrix, and the squares of their singular
// values, by subspace iteration (Halko, Martinsson and Tropp 2011).
func leadingAxes(x *mat.Dense, count int) (axes [][]float64, squares []float64) {
	const spare, rounds = 8, 3
	n, size := x.Dims()
	width := min(count+spare, size)
	span, rng := mat.NewDense(width, size, nil), rand.New(rand.NewPCG(1, 1))
	for j := range span.RawMatrix().Data {
		span.RawMatrix().Data[j] = rng.NormFloat64()
	}
	scores := mat.NewDense(width, n, nil)
	for range rounds {
		scores.Mul(span, x.T())
		orthonormalise(scores)
		span.Mul(scores, x)
		orthonormalise(span)
	}
	scores.Mul(span, x.T())
	var products mat.SymDense
	products.SymOuterK(1, scores)
	inSpan, squares := spectrum.Axes(&products, count)
	for _, weights := range inSpan {
		axis := make([]float64, size)
		for j, weight := range weights {
			floats.AddScaled(axis, weight, span.RawRowView(j))
		}
		axes = append(axes, axis)
	}
	return axes, squares
}

// orthonormalise is Gram and Schmidt's method on the rows, done twice for precision. A row that
// depends on those before it becomes zero.
func orthonormalise(m *mat.Dense) {
	rows, _ := m.Dims()
	for i := range rows {
		row := m.RawRowView(i)
		before := math.Sqrt(floats.Dot(row, row))
		for range 2 {
			for j := range i {
				floats.AddScaled(row, -floats.Dot(row, m.RawRowView(j)), m.RawRowView(j))
			}
		}
		if norm := math.Sqrt(floats.Dot(row, row)); norm > 1e-10*before {
			floats.Scale(1/norm, row)
		} else {
			clear(row)
		}
	}
}

func quantile(values []float64, share float64) float64 {
	return slices.Sorted(slices.Values(values))[int(share*float64(len(values)-1)+0.5)]
}
