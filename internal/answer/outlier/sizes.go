package outlier

import (
	"math"

	"gonum.org/v1/gonum/stat/distuv"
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
