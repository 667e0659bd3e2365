package curves

import (
	"cmp"
	"fmt"
	"math"
	"slices"
)

// Observed makes a curve of points in any order, of which those with a value of NaN are gaps.
// It shares the two slices if they need no change.
func Observed(args, values []float64) (curve Curve, err error) {
	if len(args) != len(values) {
		return curve, fmt.Errorf("%d arguments for %d values", len(args), len(values))
	}
	var order []int
	ascending := true
	for i, arg := range args {
		if math.IsNaN(arg) || math.IsInf(arg, 0) || math.IsInf(values[i], 0) {
			return curve, fmt.Errorf("the point (%g, %g) is not finite", arg, values[i])
		}
		if ascending = ascending && (i == 0 || args[i-1] < arg); !math.IsNaN(values[i]) {
			order = append(order, i)
		}
	}
	if ascending && len(order) == len(args) {
		return Curve{Args: args, Values: values}, nil
	}
	slices.SortFunc(order, func(a, b int) int { return cmp.Compare(args[a], args[b]) })
	for n, i := range order {
		if n > 0 && args[i] == curve.Args[n-1] {
			return curve, fmt.Errorf("the argument %g is repeated", args[i])
		}
		curve.Args, curve.Values = append(curve.Args, args[i]), append(curve.Values, values[i])
	}
	return curve, nil
}
