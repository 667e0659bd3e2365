package smooth

import (
	"math"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// mostProfilePoints bounds a channel's profile. Closer points are averaged.
const mostProfilePoints = 256

// A Profiler gives curves as profiles: their unsmoothed values on one even grid for each channel,
// after the transform and divided by the channel's scale. The smoothed curve fills the gaps, and
// stands for the whole of a derivative. A profiler serves one goroutine.
type Profiler struct {
	preparation *Preparation
	grids       [][]float64
	renderers   []*Renderer

	transformed, smoothed []float64
}

// ProfileSizes is the number of points of each channel's profile.
func (r *Preparation) ProfileSizes() []int {
	var sizes []int
	for _, channel := range r.Channels {
		size := min(len(channel.Args), mostProfilePoints)
		if channel.Irregular {
			size = min(size, 2*channel.Basis.Size)
		}
		sizes = append(sizes, max(size, 2))
	}
	return sizes
}

// Profiler prepares the grids.
func (s *Space) Profiler() *Profiler {
	p := &Profiler{preparation: &s.preparation}
	for c, size := range s.preparation.ProfileSizes() {
		args := s.channels[c].Args
		p.grids = append(p.grids, evenGrid(args[0], args[len(args)-1], size))
		p.renderers = append(p.renderers, s.Renderer(c, p.grids[c]))
	}
	return p
}

// Append appends the profile of the curve at a row of points, whose coordinates are given.
func (p *Profiler) Append(dst []float64, points []curves.Channel, row int, coordinates []float64) []float64 {
	for c, grid := range p.grids {
		var curve curves.Curve
		if p.preparation.Derivative == 0 {
			curve = crop(points[c].Curves[row], p.preparation.Range)
			curve.Values = p.preparation.Transform.apply(curve.Values, &p.transformed)
		}
		first := len(dst)
		dst, p.smoothed = appendOnGrid(dst, curve, grid), p.smoothed[:0]
		for j, value := range dst[first:] {
			if math.IsNaN(value) {
				if len(p.smoothed) == 0 {
					p.smoothed = p.renderers[c].Append(p.smoothed, coordinates)
				}
				value = p.smoothed[j]
			}
			dst[first+j] = value / p.preparation.Channels[c].Scale
		}
	}
	return dst
}

// appendOnGrid gives each point of the grid the mean of the values nearest to it. Where there is one
// or none it interpolates, and across a gap it gives NaN.
func appendOnGrid(dst []float64, curve curves.Curve, grid []float64) []float64 {
	step, args, next := grid[1]-grid[0], curve.Args, 0
	for _, at := range grid {
		for next < len(args) && args[next] < at-step/2 {
			next++
		}
		first, sum := next, 0.0
		for ; next < len(args) && args[next] < at+step/2; next++ {
			sum += curve.Values[next]
		}
		after := first
		if after < next && args[after] < at {
			after++
		}
		switch count := next - first; {
		case count <= 1 && after > 0 && after < len(args) && args[after]-args[after-1] < 2.5*step:
			share := (at - args[after-1]) / (args[after] - args[after-1])
			dst = append(dst, (1-share)*curve.Values[after-1]+share*curve.Values[after])
		case count > 0:
			dst = append(dst, sum/float64(count))
		default:
			dst = append(dst, math.NaN())
		}
	}
	return dst
}
