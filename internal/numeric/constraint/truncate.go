// Package constraint bounds the ratio between variances, at the least cost in likelihood.
package constraint

import "math"

// Truncate clips values, in place, to the interval [m, d·m] whose m minimises
//
//	Σ weights[i] · (log clipped[i] + values[i]/clipped[i]).
//
// Values and weights must be finite and not negative, and d at least 1. Values whose ratio is
// already within d stay as they are, as do all if d is math.MaxFloat64. It does not allocate.
func Truncate(values, weights []float64, d float64) {
	least, most := math.Inf(1), 0.0
	for _, v := range values {
		if v < least {
			least = v
		}
		if v > most {
			most = v
		}
	}
	if most <= d*least || d == math.MaxFloat64 {
		return
	}
	m := lowerEnd(values, weights, d, math.Abs(least), most/d)
	for i, v := range values {
		if v < m {
			values[i] = m
		} else if v > d*m {
			values[i] = d * m
		}
	}
}

// lowerEnd finds the best m, which lies in [lo, hi]. The cost's slope has the sign of
// m − stationary(m), and changes sign once. So following the closed form from interval to
// interval, inside a shrinking bracket, ends at the exact optimum after a few of the 2N+1 intervals.
func lowerEnd(values, weights []float64, d, lo, hi float64) float64 {
	m := between(lo, hi)
	for {
		next := stationary(values, weights, d, m)
		switch {
		case next > m:
			lo = m
		case next < m:
			hi = m
		default:
			return m
		}
		if next <= lo || next >= hi {
			next = between(lo, hi)
		}
		if next <= lo || next >= hi {
			return m
		}
		m = next
	}
}

// stationary is the best lower end, given that the values clipped are those that m clips.
func stationary(values, weights []float64, d, m float64) float64 {
	var below, above, total float64
	for i, v := range values {
		if w := weights[i]; v < m {
			below += w * v
			total += w
		} else if v > d*m {
			above += w * v
			total += w
		}
	}
	if total == 0 {
		return m
	}
	return (below + above/d) / total
}

// between halves the count of floating-point numbers from lo to hi, so that 64 steps close any bracket.
func between(lo, hi float64) float64 {
	return math.Float64frombits((math.Float64bits(lo) + math.Float64bits(hi)) / 2)
}
