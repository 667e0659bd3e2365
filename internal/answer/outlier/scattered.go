package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
)

// withoutScattered drops the clusters in which a fit that trims too little has put the outliers.
// sizes counts each one's distinct curves: idle meters, however many, make no other cluster small.
func withoutScattered(portraits []*Portrait, sizes []int, k int) []*Portrait {
	total := 0
	for _, size := range sizes {
		total += size
	}
	var large []*Portrait
	for i, p := range portraits {
		if !region.Small(sizes[i], total, k) {
			large = append(large, p)
		}
	}
	return slices.DeleteFunc(portraits, func(p *Portrait) bool { return p.widerThan(large) && !p.tightBeside(large) })
}

// widerThan reports whether the cluster is far wider than all of some others, on average over the channels.
func (p *Portrait) widerThan(others []*Portrait) bool {
	ratios := 0.0
	for c := range p.Channels {
		widest := 0.0
		for _, other := range others {
			widest = max(widest, other.width(c))
		}
		ratios += p.width(c) / widest
	}
	return ratios > region.Scattered*float64(len(p.Channels))
}

// tightBeside reports whether the cluster's curves are much nearer to its center than any of the others' centers is,
// in some channel. A group is, however wide. Outliers lie all around, or trail off.
func (p *Portrait) tightBeside(others []*Portrait) bool {
	return !slices.ContainsFunc(others, func(other *Portrait) bool {
		for c := range p.Channels {
			center := p.Channels[c].usualCurve()
			apart := floats.Distance(center, other.Channels[c].usualCurve(), 2) / math.Sqrt(float64(len(center)))
			if p.width(c) < region.TightRadius*apart {
				return false
			}
		}
		return true
	})
}

// width is the usual distance from the center, in the units of a channel's values.
func (p *Portrait) width(channel int) float64 {
	if sizes := p.Channels[channel].Sizes; sizes != nil {
		return sizes.Median * sizes.Spread
	}
	return p.Limits[distance].Median * p.Channels[channel].Unit
}

// usualCurve is the center in the units of the values.
func (c *Channel) usualCurve() []float64 {
	if c.Sizes == nil {
		return c.Center
	}
	return floats.ScaleTo(make([]float64, len(c.Center)), c.Sizes.Median, c.Center)
}
