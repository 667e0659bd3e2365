package eigen

import "math"

// reduced is one matrix, in the form that simd.Routines.Tridiagonalise describes.
type reduced struct {
	matrix, diagonal, beside []float64
}

const (
	nilRow     = 1e-60 // the squared norm below which a row needs no reflection
	leastPivot = 1e-60 // stands in for a pivot of exactly zero
	precision  = 0x1p-51
)

func (s *Solver) solvePortable() {
	p, a, r := s.p, &s.waiting[0], reduced{s.matrix, s.diagonal, s.beside}
	r.tridiagonalise(s.work)
	for enough := false; !enough; enough = a.review(p) {
		r.eigenvalues(a.values[:a.wanted], s.work[3*p:][:a.wanted])
	}
	for k, value := range a.values {
		axis := a.axes[k*p:][:p]
		a.accept(k, value, r.eigenvector(axis, value, s.work))
		r.reflectBack(axis)
	}
}

func (r reduced) row(i int) []float64 { return r.matrix[i*(i+1)/2:][:i+1] }

func (r reduced) tridiagonalise(work []float64) {
	for i := len(r.diagonal) - 1; i > 0; i-- {
		row := r.row(i)
		u, w := row[:i], work[:i]
		squares := dot(u, u)
		norm, beta := math.Copysign(math.Sqrt(squares), u[i-1]), 0.0
		if squares > nilRow {
			beta = 1 / (squares + u[i-1]*norm)
		}
		u[i-1] += norm
		r.diagonal[i], r.beside[i], row[i] = row[i], -norm, beta

		for j, uj := range u {
			a := r.row(j)
			sum := a[j] * uj
			for k, v := range a[:j] {
				sum += v * u[k]
				w[k] += v * uj
			}
			w[j] = sum
		}
		along := beta * beta * dot(u, w) / 2
		for j, uj := range u {
			wj := beta*w[j] - along*uj
			w[j] = wj
			a := r.row(j)
			for k, uk := range u[:len(a)] {
				a[k] -= wj*uk + uj*w[k]
			}
		}
	}
	r.diagonal[0] = r.matrix[0]
}

// eigenvalues finds the leading eigenvalues. Bisection isolates each, and narrows the later ones'
// brackets on the way. Laguerre's method, which converges cubically and never passes a root, ends the search.
func (r reduced) eigenvalues(values, upper []float64) {
	lower, n := values, float64(len(r.diagonal))
	for k := range values {
		lower[k], upper[k] = 0, 1+precision
	}
	for k := range values {
		x := (lower[k] + upper[k]) / 2
		for upper[k]-lower[k] > precision {
			above, g, h := r.sturm(x)
			for j := k; j < len(values); j++ {
				if j < above {
					lower[j] = max(lower[j], x)
				} else {
					upper[j] = min(upper[j], x)
				}
			}
			// The root wanted is the next one down if above is k, and the next one up if it is k+1.
			side := float64(1 - 2*(above-k))
			step := n / (g + side*math.Sqrt(max(0, (n-1)*(n*h-g*g))))
			// Steps are short next to the root behind, too. There the sum g points away.
			towards := side*side == 1 && g*side > 0
			if towards && math.Abs(step) < precision {
				x -= step
				break
			}
			if x -= step; !towards || !(x > lower[k] && x < upper[k]) {
				x = (lower[k] + upper[k]) / 2
			}
		}
		values[k] = x
	}
}

// sturm counts the eigenvalues λ above x, and returns Σ 1/(x−λ) and Σ 1/(x−λ)² over all of them.
// It runs the recurrence of the leading minors of xI − T, with their first two derivatives.
func (r reduced) sturm(x float64) (above int, g, h float64) {
	var older, slopeOlder, slope, bendOlder, bend float64
	minor := 1.0
	for i, d := range r.diagonal {
		t, e := x-d, r.beside[i]
		coupling := e*e + 1e-34 // keeps the sequence alive after an exact zero
		bendOlder, bend = bend, t*bend+(slope-coupling*bendOlder)
		slopeOlder, slope = slope, t*slope+(minor-coupling*slopeOlder)
		older, minor = minor, t*minor-coupling*older
		above += int((math.Float64bits(older) ^ math.Float64bits(minor)) >> 63)
		if i%16 == 15 {
			scale := 1 / (math.Abs(older) + math.Abs(minor))
			older, slopeOlder, bendOlder = older*scale, slopeOlder*scale, bendOlder*scale
			minor, slope, bend = minor*scale, slope*scale, bend*scale
		}
	}
	g = slope / minor
	return above, g, g*g - 2*bend/minor
}

// eigenvector writes the unit vector z for the eigenvalue x, and returns ‖Tz − xz‖. It factors
// T − xI from both ends, and works outwards from the row where they meet with the smallest pivot.
func (r reduced) eigenvector(z []float64, x float64, work []float64) (residual float64) {
	p := len(z)
	fromTop, fromBottom, gamma := work[:p], work[p:][:p], work[2*p:][:p]
	for i, d := range r.diagonal {
		gamma[i] = d - x
	}
	var down, up float64
	for i, j := 0, p-1; j > 0; i, j = i+1, j-1 {
		fromTop[i] = -r.beside[i+1] / (r.diagonal[i] - x + down + leastPivot)
		fromBottom[j] = -r.beside[j] / (r.diagonal[j] - x + up + leastPivot)
		down, up = fromTop[i]*r.beside[i+1], fromBottom[j]*r.beside[j]
		gamma[i+1] += down
		gamma[j-1] += up
	}
	twist, least := 0, math.Inf(1)
	for i, g := range gamma {
		if math.Abs(g) < least {
			twist, least = i, math.Abs(g)
		}
	}
	z[twist] = 1
	for i := twist - 1; i >= 0; i-- {
		z[i] = fromTop[i] * z[i+1]
	}
	for i := twist + 1; i < p; i++ {
		z[i] = fromBottom[i] * z[i-1]
	}
	return least / math.Sqrt(takeOut(z, nil))
}

// reflectBack turns an eigenvector of the tridiagonal matrix into one of the original.
func (r reduced) reflectBack(z []float64) {
	for i := 1; i < len(z); i++ {
		row := r.row(i)
		along := row[i] * dot(row[:i], z)
		for k, u := range row[:i] {
			z[k] -= along * u
		}
	}
}
