package view

import "math"

// warpPoints is the number of points of each channel on which time is warped.
const warpPoints = 48

// appendThinned appends the means of warpPoints equal stretches of the line through the values,
// lightly smoothed, since warping would match noise too.
func appendThinned(dst, values []float64) []float64 {
	last := len(values) - 1
	steps := max(1, (len(values)+warpPoints-1)/warpPoints)
	for j := range warpPoints {
		sum := 0.0
		for step := range steps {
			at := float64((j*steps+step)*last) / float64(warpPoints*steps-1)
			before := min(int(at), last-1)
			sum += values[before] + (at-float64(before))*(values[before+1]-values[before])
		}
		dst = append(dst, sum/float64(steps))
	}
	thinned := dst[len(dst)-warpPoints:]
	for range 2 {
		before := thinned[1]
		for j, value := range thinned {
			after := before
			if j+1 < warpPoints {
				after = thinned[j+1]
			}
			thinned[j], before = (before+2*value+after)/4, value
		}
	}
	return dst
}

// A warper holds the rows of dynamic time warping.
type warper struct {
	costs       [warpPoints]float64
	above, here [warpPoints + 1]float64
}

// squaredDistance is the least sum of squared differences between two thinned curves, over the ways
// to match their points in order, and within a third of the range of each other. All channels move together.
func (w *warper) squaredDistance(a, b []float64) float64 {
	const band = warpPoints / 3
	above, here := &w.above, &w.here
	for j := range above {
		above[j], here[j] = math.MaxFloat64, math.MaxFloat64
	}
	above[0] = 0
	for i := range warpPoints {
		from, to := max(0, i-band), min(warpPoints, i+band+1)
		costs := w.costs[from:to]
		clear(costs)
		for channel := 0; channel < len(a); channel += warpPoints {
			for j, value := range b[channel+from : channel+to] {
				costs[j] += (a[channel+i] - value) * (a[channel+i] - value)
			}
		}
		left := math.MaxFloat64
		here[from] = left
		for j, cost := range costs {
			left = cost + least(left, least(above[from+j], above[from+j+1]))
			here[from+j+1] = left
		}
		above, here = here, above
	}
	return above[warpPoints]
}

// least is min for numbers that are not negative, whose bits are in their order. It does not branch.
func least(a, b float64) float64 {
	return math.Float64frombits(min(math.Float64bits(a), math.Float64bits(b)))
}
