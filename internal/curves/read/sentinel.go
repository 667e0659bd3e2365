package read

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// tally is a value and how often it occurs.
type tally struct {
	value float64
	count int
}

// extremes keeps the lowest distinct values that it is given, in order.
type extremes []tally

// tailSize is enough for a few codes, and the real values next to them.
const tailSize = 12

func (e *extremes) add(value float64) {
	at, found := slices.BinarySearchFunc(*e, value, func(t tally, x float64) int { return cmp.Compare(t.value, x) })
	if found {
		(*e)[at].count++
	} else {
		*e = slices.Insert(*e, at, tally{value, 1})
		*e = (*e)[:min(len(*e), tailSize)]
	}
}

// sentinels finds the numbers that stand far below or above all real values and repeat, as a code for
// a missing value does. For -999 and its like, once is enough.
func sentinels(c curves.Channel) (found []tally) {
	var lowest, highest extremes // the highest are negated
	var sample []float64
	lo, hi := math.Inf(1), math.Inf(-1)
	for i, curve := range c.Curves {
		for _, value := range curve.Values {
			if value <= lo {
				if lowest.add(value); len(lowest) == tailSize {
					lo = lowest[tailSize-1].value
				}
			}
			if value >= hi {
				if highest.add(-value); len(highest) == tailSize {
					hi = -highest[tailSize-1].value
				}
			}
		}
		for j := 0; i%(1+len(c.Curves)/100) == 0 && j < len(curve.Values); j += 1 + len(curve.Values)/100 {
			sample = append(sample, curve.Values[j])
		}
	}
	// The spread is that of the distinct values, which a frequent code cannot sway.
	sample = slices.Compact(slices.Sorted(slices.Values(sample)))
	if len(sample) < 2 {
		return nil
	}
	spread := sample[3*len(sample)/4] - sample[len(sample)/4]
	for sign, tail := range map[float64]extremes{1: lowest, -1: highest} {
		for _, code := range tail.apart(spread) {
			if code.value = sign*code.value + 0; !startsEveryCurve(c, code) { // -0 + 0 is 0
				found = append(found, code)
			}
		}
	}
	slices.SortFunc(found, func(a, b tally) int { return cmp.Compare(a.value, b.value) })
	return found
}

// apart gives the values beyond a gap that is wide against both the spread and the tail within it.
func (e extremes) apart(spread float64) (found []tally) {
	const mostCodes = 4
	for edge := min(mostCodes, len(e)-1); edge > 0 && found == nil; edge-- {
		gap, tail := e[edge].value-e[edge-1].value, e[len(e)-1].value-e[edge].value
		for _, code := range e[:edge] {
			nines := math.Abs(code.value) >= 99 && strings.Trim(fmt.Sprintf("%.0f", math.Trunc(code.value)), "-9") == "" && gap > math.Abs(code.value)/2
			repeats := code.count > 2 && gap > spread/2 || code.count == 2 && gap > 3*spread
			if gap > tail && (nines || repeats && len(e) == tailSize) {
				found = append(found, code)
			}
		}
	}
	return found
}

// startsEveryCurve knows a baseline, such as the 0 at which doses and growth begin.
func startsEveryCurve(c curves.Channel, code tally) bool {
	starts := 0
	for _, curve := range c.Curves {
		if len(curve.Values) > 0 && curve.Values[0] == code.value {
			starts++
		}
	}
	return 2*starts > len(c.Curves) && starts == code.count && starts > 1
}
