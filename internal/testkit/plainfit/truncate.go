package plainfit

import (
	"math"
	"slices"
)

// Truncate is the twin of constraint.Truncate. It follows Fritz, García-Escudero and Mayo-Iscar
// to the letter: the values and the values over d cut the line into 2N+1 intervals, each has a closed
// form for the lower end m, and the one of least cost wins.
func Truncate(values, weights []float64, d float64) {
	if slices.Max(values) <= d*slices.Min(values) {
		return
	}
	ends := []float64{0, 2 * slices.Max(values)}
	for _, v := range values {
		ends = append(ends, v, v/d)
	}
	slices.Sort(ends)
	best, leastCost := 0.0, math.Inf(1)
	for i := range ends[1:] {
		inside := (ends[i] + ends[i+1]) / 2
		var sum, total float64
		for j, v := range values {
			if v < inside {
				sum, total = sum+weights[j]*v, total+weights[j]
			} else if v > d*inside {
				sum, total = sum+weights[j]*v/d, total+weights[j]
			}
		}
		m, cost := sum/total, 0.0
		// Costs are flat near the optimum, so rounding could prefer a neighbour's m that has left its interval.
		if m < ends[i]*(1-1e-13) || m > ends[i+1]*(1+1e-13) {
			continue
		}
		for j, v := range values {
			clipped := min(max(v, m), d*m)
			cost += weights[j] * (math.Log(clipped) + v/clipped)
		}
		if cost < leastCost {
			best, leastCost = m, cost
		}
	}
	for j, v := range values {
		values[j] = min(max(v, best), d*best)
	}
}
