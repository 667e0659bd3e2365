package region

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"

	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
)

const (
	// coreShare of a cluster is trusted at first, so up to the rest may be outliers.
	coreShare  = 0.7
	coreRounds = 4
	mostRounds = 30
	// takeBack is the quantile of the distance off the axes up to which a curve helps to measure the
	// cluster. It is below level, or mild outliers would widen the limit and so hide one another.
	takeBack = 0.99
)

// reweight finds the region of a cluster with q axes. It trims generously, to a core, then takes
// back every curve within the limits and measures again, until no curve comes or goes.
// It fails on curves that do not spread beyond q axes, such as copies of a few.
func reweight(curves [][]float64, q int) (Region, bool) {
	c := cloud{curves: curves, q: q, along: make([]float64, len(curves)), off: make([]float64, len(curves))}
	c.keepLowest(distancesToMedian(curves))
	for range coreRounds {
		if !c.measure() {
			return Region{}, false
		}
		c.keepLowest(c.outlyingness())
	}
	core := slices.Clone(c.kept)
	for round := 0; c.measure(); round++ {
		if round == 0 {
			c.offMean, c.offSpread = medianAndSpread(c.off)
		} else {
			c.offMean, c.offSpread = untruncate(stat.MeanStdDev(c.off, c.kept))
		}
		if round == mostRounds || !c.keepWithinLimits(core) && round > 0 {
			c.setLimits()
			return c.region, c.region.OffLimit > 0
		}
	}
	return Region{}, false
}

// cloud is a cluster under measurement.
type cloud struct {
	curves [][]float64
	q      int
	// kept is 1 for each curve that the region rests on, and else 0.
	kept   []float64
	region Region
	// along is each curve's squared distance along the axes, had it been left out.
	along []float64
	// off is each curve's distance off the axes, corrected for its pull on them, to the power 2/3.
	// That power is nearly normal (Wilson and Hilferty), even when the variances off the axes differ.
	off                []float64
	offMean, offSpread float64
}

// measure fits the region's center and axes to the kept curves, and finds all curves' distances.
func (c *cloud) measure() bool {
	m := floats.Sum(c.kept)
	if m < float64(c.q+3) || !c.findAxes(int(m)) {
		return false
	}
	for i, y := range c.curves {
		along, off := c.region.distances(y)
		along, off = along*along, off*off
		if c.kept[i] == 0 {
			off /= 1 + min(1/m+along/(m-1), 1)
		} else {
			slack := max(1-1/m-along/(m-1), 1e-9) // One minus the leverage.
			along *= m * (m - 2) / ((m - 1) * (m - 1) * slack)
			off /= slack
		}
		c.along[i], c.off[i] = bounded(along), math.Cbrt(bounded(off))
	}
	return true
}

// bounded turns the result of an overflow into a number that sorts last.
func bounded(v float64) float64 {
	if v < math.MaxFloat64 {
		return v
	}
	return math.MaxFloat64
}

func (c *cloud) findAxes(m int) bool {
	p := len(c.curves[0])
	center := make([]float64, p)
	for i, y := range c.curves {
		floats.AddScaled(center, c.kept[i]/float64(m), y)
	}
	centered, row := mat.NewDense(m, p, nil), 0
	for i, y := range c.curves {
		if c.kept[i] == 1 {
			floats.SubTo(centered.RawRowView(row), y, center)
			row++
		}
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/float64(m-1), centered.T())
	axes, variances := spectrum.Axes(&covariance, c.q)
	if roundoff := 1e-14*covariance.Trace() + 1e-28*floats.Dot(center, center); variances == nil || variances[c.q] <= roundoff {
		return false
	}
	c.region = Region{Center: center, Axes: axes, Variances: variances[:c.q]}
	return true
}

// outlyingness ranks the curves by the worse of their two distances, each on a normal scale.
func (c *cloud) outlyingness() []float64 {
	scores := make([]float64, len(c.along))
	for i, along := range c.along {
		scores[i] = math.Cbrt(along)
	}
	alongMedian, alongSpread := medianAndSpread(scores)
	offMedian, offSpread := medianAndSpread(c.off)
	for i := range scores {
		// Multiplying through by both spreads keeps the order, and is safe when one is 0.
		scores[i] = max((scores[i]-alongMedian)*offSpread, (c.off[i]-offMedian)*alongSpread)
	}
	return scores
}

// untruncate gives the mean and spread of a normal variable from those of its part below the quantile takeBack.
func untruncate(mean, spread float64) (float64, float64) {
	cut := distuv.UnitNormal.Quantile(takeBack)
	shift := distuv.UnitNormal.Prob(cut) / takeBack
	spread /= math.Sqrt(1 - cut*shift - shift*shift)
	return mean + shift*spread, spread
}

// setLimits sets the bounds that a new curve of the cluster stays within.
func (c *cloud) setLimits() {
	c.region.AlongLimit = math.Sqrt(c.alongBound())
	c.region.OffLimit = math.Sqrt(math.Pow(c.offBound(level), 3) * (1 + float64(c.q+1)/floats.Sum(c.kept)))
}

// alongBound is the quantile of Hotelling's T², which allows for the estimated center and variances.
func (c *cloud) alongBound() float64 {
	m, q := floats.Sum(c.kept), float64(c.q)
	return q * (m*m - 1) / (m * (m - q)) * distuv.F{D1: q, D2: m - q}.Quantile(level)
}

func (c *cloud) offBound(share float64) float64 {
	m := floats.Sum(c.kept)
	return c.offMean + c.offSpread*math.Sqrt(1+1/m)*distuv.StudentsT{Sigma: 1, Nu: m - 1}.Quantile(share)
}

// keepWithinLimits also keeps the core, or a cluster that merges two groups would shrink to the tighter.
func (c *cloud) keepWithinLimits(core []float64) (changed bool) {
	alongBound, offBound := c.alongBound(), c.offBound(takeBack)
	for i, was := range c.kept {
		c.kept[i] = core[i]
		if c.along[i] <= alongBound && c.off[i] <= offBound {
			c.kept[i] = 1
		}
		changed = changed || c.kept[i] != was
	}
	return changed
}

// keepLowest keeps the core share of the curves with the lowest scores.
func (c *cloud) keepLowest(scores []float64) {
	order := make([]int, len(scores))
	floats.ArgsortStable(scores, order)
	c.kept = make([]float64, len(scores))
	for _, i := range order[:int(math.Ceil(coreShare*float64(len(order))))] {
		c.kept[i] = 1
	}
}

// distancesToMedian measures each curve from the median of each coordinate.
func distancesToMedian(curves [][]float64) []float64 {
	distances, column := make([]float64, len(curves)), make([]float64, len(curves))
	for j := range curves[0] {
		for i, y := range curves {
			column[i] = y[j]
		}
		middle := median(column)
		for i, v := range column {
			distances[i] += (v - middle) * (v - middle)
		}
	}
	return distances
}

// medianAndSpread estimates a normal sample's mean and standard deviation, whatever a minority does.
func medianAndSpread(values []float64) (middle, spread float64) {
	middle = median(values)
	deviations := make([]float64, len(values))
	for i, v := range values {
		deviations[i] = math.Abs(v - middle)
	}
	return middle, median(deviations) / distuv.UnitNormal.Quantile(0.75)
}

func median(values []float64) float64 {
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	return sorted[(len(sorted)-1)/2]/2 + sorted[len(sorted)/2]/2
}
