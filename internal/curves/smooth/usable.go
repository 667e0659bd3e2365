package smooth

import (
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

const (
	// largestValue leaves room to square and add values within float64.
	largestValue = 1e100
	// fewestPoints is the least that shows a shape.
	fewestPoints = 3
)

// crop is the part of a curve within a range, or all of it for the zero range.
func crop(curve curves.Curve, within Range) curves.Curve {
	if within == (Range{}) {
		return curve
	}
	from, _ := slices.BinarySearch(curve.Args, within.Lo)
	to, found := slices.BinarySearch(curve.Args, within.Hi)
	if found {
		to++
	}
	return curves.Curve{Args: curve.Args[from:to], Values: curve.Values[from:to]}
}

// flaw is the reason why a cropped curve cannot be fitted, or empty.
func (r *Preparation) flaw(curve curves.Curve, channel int) string {
	result := "logarithm"
	if r.Transform == Sqrt {
		result = "square root"
	}
	reason, need := "", r.Channels[channel].MinPoints
	switch points := len(curve.Values); {
	case points == 0:
		reason = "no values"
	case points < need:
		reason = fmt.Sprintf("too few points (%d of the %d needed)", points, need)
	default:
		for i, value := range curve.Values {
			if math.Abs(value) > largestValue && r.Transform != Log {
				reason = fmt.Sprintf("the value %g at %s is too large to square", value, r.Axis.Format(curve.Args[i]))
				break
			}
			if r.Transform.refuses(value) {
				reason = fmt.Sprintf("the value %g at %s has no %s", value, r.Axis.Format(curve.Args[i]), result)
				break
			}
		}
	}
	if reason != "" && len(r.Channels) > 1 {
		reason += " in " + r.Channels[channel].Name
	}
	return reason
}

// sift splits the rows of a set into those that can be fitted in every channel, and the rest.
func (r *Preparation) sift(set *curves.Set, within []Range) (rows []int, leftOut []LeftOut) {
	rows = make([]int, 0, len(set.IDs))
	for row := range set.IDs {
		reason := ""
		for c := 0; c < len(set.Channels) && reason == ""; c++ {
			reason = r.flaw(crop(set.Channels[c].Curves[row], within[c]), c)
		}
		if reason == "" {
			rows = append(rows, row)
		} else {
			leftOut = append(leftOut, LeftOut{Row: row, Reason: reason})
		}
	}
	return rows, leftOut
}

// nameLeftOut lists the first curves that were left out, with their reasons.
func nameLeftOut(ids []string, leftOut []LeftOut) string {
	const shown = 10
	var names []string
	for _, curve := range leftOut[:min(shown, len(leftOut))] {
		names = append(names, fmt.Sprintf("%.60s: %s", ids[curve.Row], curve.Reason))
	}
	if len(leftOut) > shown {
		names = append(names, fmt.Sprintf("and %d more, named in the assignments", len(leftOut)-shown))
	}
	return strings.Join(names, "; ")
}

func leftOutWarnings(ids []string, leftOut []LeftOut) []string {
	if len(leftOut) == 0 {
		return nil
	}
	return []string{fmt.Sprintf("left out %d of the %d curves. %s", len(leftOut), len(ids), nameLeftOut(ids, leftOut))}
}

// partialWarnings names the fitted curves that span under half the range of some channel. The rest
// of such a curve is filled in, and its probabilities do not allow for that.
func (r *Preparation) partialWarnings(set *curves.Set, rows []int) []string {
	const shown = 3
	var names []string
	count := 0
	for _, row := range rows {
		for c, channel := range r.Channels {
			args := set.Channels[c].Curves[row].Args
			lo, hi := channel.Args[0], channel.Args[len(channel.Args)-1]
			if min(hi, args[len(args)-1])-max(lo, args[0]) < (hi-lo)/2 {
				if count++; count <= shown {
					names = append(names, fmt.Sprintf("%.60s", set.IDs[row]))
				}
				break
			}
		}
	}
	if count == 0 {
		return nil
	} else if count > shown {
		names = append(names, fmt.Sprintf("and %d more", count-shown))
	}
	return []string{fmt.Sprintf("under half of the range is covered by %d of the %d curves (%s). The rest of such a curve is filled in from the other curves, "+
		"so its cluster is less certain than its probabilities say. If it is not just unfinished, check the units of the arguments", count, len(set.IDs), strings.Join(names, ", "))}
}

// Observations gives the transformed values of a curve that was left out for its few points, and for
// each the weights that take coordinates to it. They are nil if the curve has under two points in
// a channel, or another flaw, or if its values are no linear function of the coordinates.
func (s *Space) Observations(data *Dataset, row int) (design [][]float64, values []float64) {
	const mostPoints = 200
	r := &s.preparation
	if data.Points == nil || r.Derivative > 0 || r.Transform != "" && pointwise[r.Transform] == nil {
		return nil, nil
	}
	for c, channel := range s.channels {
		curve := crop(data.Points[c].Curves[row], Range{channel.Basis.Lo, channel.Basis.Hi})
		unusable := func(v float64) bool { return r.Transform.refuses(v) || math.Abs(v) > largestValue }
		if len(curve.Args) < 2 || len(values)+len(curve.Args) > mostPoints || slices.ContainsFunc(curve.Values, unusable) {
			return nil, nil
		}
		values = append(values, r.Transform.apply(curve.Values, new([]float64))...)
		for _, arg := range curve.Args {
			weights := make([]float64, r.Size())
			copy(channel.part(weights), s.Renderer(c, []float64{arg}).weights.RawRowView(0))
			design = append(design, weights)
		}
	}
	return design, values
}
