package page

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// A curve as read is drawn at up to mostReadPoints in one channel, and readPointsInAll in all.
const mostReadPoints, readPointsInAll = 400, 1200

// readChannels draw the curves as they were read, with no transform or smoothing. There are none for
// a store without points. rows gives the place in the input of each row of the coordinates.
func readChannels(data *smooth.Dataset, rows []int) []channel {
	if data.Points == nil {
		return nil
	}
	bare := data.About.Preparation
	bare.Transform, bare.Derivative = "", 0
	sources := firstOf(bare.Channels, mostChannels)
	most := min(mostReadPoints, readPointsInAll/len(sources))
	var channels []channel
	for i, source := range sources {
		args, extent := source.Args, spanOf(source.Args)
		if source.Irregular || len(args) > most {
			args = floats.Span(make([]float64, 2*min(len(args), most/2)), extent[0], extent[1])
		}
		channels = append(channels, channel{
			Name: valueTitle(&bare, source.Name), Argument: argumentTitle(bare.Axis), Args: args, Ticks: timeTicks(bare.Axis, extent),
			valuesOf: func(row int) []float64 {
				return bounded(placeOn(args, bare.Observed(i, data.Points[i].Curves[rows[row]], nil)))
			},
		})
	}
	return channels
}

// placeOn gives a curve's values at the arguments, with a straight line across each gap, and NaN
// beyond its ends. Each pair of arguments takes the lowest and the highest of the points that are
// nearest to it, in their order, so that thinning loses no peak and flattens no wave.
func placeOn(args []float64, curve curves.Curve) []float64 {
	if curves.SameArgs(args, curve.Args) {
		return slices.Clone(curve.Values)
	}
	values, next := make([]float64, len(args)), 0
	for t, arg := range args {
		for next < len(curve.Args) && curve.Args[next] < arg {
			next++
		}
		switch {
		case next < len(curve.Args) && curve.Args[next] == arg:
			values[t] = curve.Values[next]
		case next == 0 || next == len(curve.Args):
			values[t] = math.NaN()
		default:
			share := (arg - curve.Args[next-1]) / (curve.Args[next] - curve.Args[next-1])
			values[t] = (1-share)*curve.Values[next-1] + share*curve.Values[next]
		}
	}
	next = 0
	for t := 0; t+1 < len(args); t += 2 {
		first := next
		for next < len(curve.Args) && (t+2 == len(args) || curve.Args[next] < (args[t+1]+args[t+2])/2) {
			next++
		}
		switch part := curve.Values[first:next]; {
		case len(part) > 1:
			low, high := floats.MinIdx(part), floats.MaxIdx(part)
			values[t], values[t+1] = part[min(low, high)], part[max(low, high)]
		case len(part) == 1 && curve.Args[first] < (args[t]+args[t+1])/2:
			values[t] = part[0]
		case len(part) == 1:
			values[t+1] = part[0]
		}
	}
	return values
}
