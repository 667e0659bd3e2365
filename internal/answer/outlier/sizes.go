package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

const (
	// Curves are divided by their sizes if the logarithms of those have a standard deviation over
	// wideSizes, and if that leaves less than the share sizeLeaves of their spread.
	wideSizes, sizeLeaves = 0.55, 0.6
	// smallestSize, as a share of the median, stands in for the size of a curve of zeros.
	smallestSize = 1e-6
)

// Sizes is the lognormal spread of a cluster's curves in size, as among households that use power
// alike. Measured as they are, the large ones would all be odd, and no small one ever.
type Sizes struct {
	Median float64 `json:"median"`
	// Spread is the standard deviation of the logarithm.
	Spread float64 `json:"spread"`
	// Damping is the power with which a curve's scatter, as a share of its size, falls as that grows.
	// It is 0 for noise in proportion to the size, and 1 for noise that is the same in all curves.
	Damping float64 `json:"damping,omitempty"`
}

// scatter is the relative scatter of a curve of some size, beside that of the median curve.
func (s *Sizes) scatter(size float64) float64 {
	if s == nil {
		return 1
	}
	return math.Pow(size/s.Median, -s.Damping)
}

// fitDamping takes Tukey's resistant line through the logarithms of the traces' sizes and of their
// distances from the median curve, and then takes the damping out of the distances.
func (s *Sizes) fitDamping(traces []*trace, distances []float64) {
	sizes := make([]float64, len(traces))
	for i, t := range traces {
		sizes[i] = s.of(t, nil)
	}
	order, third := make([]int, len(sizes)), len(sizes)/3
	floats.ArgsortStable(slices.Clone(sizes), order)
	fall := func(values []float64) float64 {
		return math.Log(quantile(neighbours.Pick(values, order[:third]), 0.5) / quantile(neighbours.Pick(values, order[len(order)-third:]), 0.5))
	}
	if slope := -fall(distances) / fall(sizes); slope > 0 {
		s.Damping = min(slope, 1)
	}
	for i, size := range sizes {
		distances[i] /= s.scatter(size)
	}
}

// of is a trace's size beside the center's at the same points, or without one, beside 1.
// It rests on square roots, which a spike moves little. Without Sizes it is 1.
func (s *Sizes) of(t *trace, center []float64) float64 {
	if s == nil {
		return 1
	}
	own, usual := 0.0, 0.0
	for j, value := range t.Values {
		if own += math.Sqrt(math.Abs(value)); center == nil {
			usual++
		} else {
			usual += math.Sqrt(math.Abs(interpolate(center, t.position(j))))
		}
	}
	if usual == 0 {
		return s.Median
	}
	return max(own*own/(usual*usual), smallestSize*s.Median)
}

// standardized is how many standard deviations a size lies above the median, or 0 without Sizes.
func (s *Sizes) standardized(size float64) float64 {
	if s == nil {
		return 0
	}
	return math.Log(size/s.Median) / s.Spread
}

// wideSizesOf describes the sizes of the traces, if they vary widely.
func wideSizesOf(traces []*trace) *Sizes {
	const fewest = 10
	sizes := make([]float64, len(traces))
	for i, t := range traces {
		sizes[i] = new(Sizes).of(t, nil)
	}
	low, high := quantile(sizes, 0.2), quantile(sizes, 0.8)
	s := &Sizes{Median: quantile(sizes, 0.5), Spread: math.Log(high/low) / (2 * distuv.UnitNormal.Quantile(0.8))}
	if len(traces) < fewest || low == 0 || s.Spread < wideSizes {
		return nil
	}
	return s
}
