package basis

import (
	"gonum.org/v1/gonum/integrate/quad"
	"gonum.org/v1/gonum/mat"
)

// bspline works in knot units, where the knots are the integers from 0 to spans().
type bspline struct{ size, order int }

func (s bspline) spans() int { return s.size - s.order + 1 }

// knot is where function i of the clamped sequence starts.
func (s bspline) knot(i int) float64 { return float64(min(max(i-s.order+1, 0), s.spans())) }

func (s bspline) at(dst []float64, u float64) {
	x := min(max(u, 0), 1) * float64(s.spans())
	span := max(0, min(int(x), s.spans()-1))
	clear(dst)
	s.live(dst[span:span+s.order], span, x, 0)
}

// live writes the given derivative at x of the functions span to span+order-1, the only ones that
// are not zero on that span. It raises the order one step at a time: by the Cox-de Boor
// recurrence, and for the last steps by the recurrence for derivatives.
func (s bspline) live(dst []float64, span int, x float64, derivative int) {
	last := span + s.order - 1
	dst[0] = 1
	for order := 1; order < s.order; order++ {
		carry := 0.0
		for j := range order {
			left, right := s.knot(last-order+1+j), s.knot(last+1+j)
			share := dst[j] / (right - left)
			if order < s.order-derivative {
				dst[j], carry = carry+(right-x)*share, (x-left)*share
			} else {
				share *= float64(order * s.spans())
				dst[j], carry = carry-share, share
			}
		}
		dst[order] = carry
	}
}

// products is exact: Gauss-Legendre on `order` points integrates each span's polynomial.
func (s bspline) products(derivative int) *mat.Dense {
	nodes, weights := make([]float64, s.order), make([]float64, s.order)
	quad.Legendre{}.FixedLocations(nodes, weights, 0, 1)
	values, slopes := make([]float64, s.order), make([]float64, s.order)
	sum := mat.NewDense(s.size, s.size, nil)
	for span := range s.spans() {
		for n, node := range nodes {
			s.live(values, span, float64(span)+node, 0)
			s.live(slopes, span, float64(span)+node, derivative)
			for i, value := range values {
				row := sum.RawRowView(span + i)[span:]
				for j, slope := range slopes {
					row[j] += weights[n] / float64(s.spans()) * value * slope
				}
			}
		}
	}
	return sum
}
