package constraint

import "gonum.org/v1/gonum/stat"

// Tie replaces values by their weighted mean, the common value at which [Truncate]'s cost is least.
// Nil weights are equal. That cost is linear in the values, so truncating after a tie is exact too.
func Tie(values, weights []float64) {
	mean := stat.Mean(values, weights)
	for i := range values {
		values[i] = mean
	}
}
