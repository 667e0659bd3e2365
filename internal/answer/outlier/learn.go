package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/distuv"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// level is the share of a Gaussian cluster inside each of its two limits, so 1 curve in 200 is outside.
	level = 0.9975
	// fewestToMeasure is the size below which a cluster's own spread is too uncertain to use.
	fewestToMeasure = 12
	// mostToMeasure bounds the work on large data. More curves would hardly move the limits.
	mostToMeasure = 4000
	// scattered is how many times wider than every large cluster a small one must be, off its axes,
	// to count as the place where a fit that trims too little has put the outliers.
	scattered = 3
)

// Small reports whether a cluster of this size has at most a fifth of the curves, and at most half
// of an even share. The largest cluster is never small.
func Small(size, curves, clusters int) bool {
	return max(5, 2*clusters)*size <= curves
}

// Learn measures each cluster of a fit afresh, free of the fit's constraints and of its trimming
// level. It takes from the fit only each curve's group and each cluster's number of axes, which it
// raises to fewestAxes.
func Learn(data *fit.Data, model *fit.Model, groups []int, fewestAxes int) *Rule {
	members := make([][]int, len(model.Clusters))
	for i, g := range groups {
		members[g] = append(members[g], i)
	}
	rule, widest := &Rule{}, 0.0
	for g, cluster := range model.Clusters {
		size := len(members[g])
		if size < fewestToMeasure && 4*size*len(members) < len(groups) {
			continue // A handful of curves, far below an even share, cannot vouch for one another.
		}
		region, measured := Region{}, false
		if size >= fewestToMeasure {
			region, measured = reweight(sample(data, members[g]), min(max(len(cluster.A), fewestAxes), size/5))
		}
		if !measured {
			region = fitted(cluster)
		}
		region.Cluster = g + 1
		rule.Regions = append(rule.Regions, region)
		if !Small(size, len(groups), len(members)) {
			widest = max(widest, region.OffLimit)
		}
	}
	rule.Regions = slices.DeleteFunc(rule.Regions, func(r Region) bool { return r.OffLimit > scattered*widest })
	return rule
}

// sample copies the rows, or an even selection of them.
func sample(data *fit.Data, rows []int) [][]float64 {
	curves := make([][]float64, min(len(rows), mostToMeasure))
	for i := range curves {
		curves[i] = data.Row(rows[i*len(rows)/len(curves)], nil)
	}
	return curves
}

// fitted is the region of a cluster as the fit has it, where the constraints lend it a spread.
func fitted(c fit.Cluster) Region {
	q := len(c.A)
	return Region{
		Center: slices.Clone(c.Mean), Axes: slices.Clone(c.Axes), Variances: slices.Clone(c.A),
		AlongLimit: math.Sqrt(chiSquared(q, level)),
		OffLimit:   math.Sqrt(c.B * chiSquared(len(c.Mean)-q, level)),
	}
}

func chiSquared(freedom int, share float64) float64 {
	return distuv.ChiSquared{K: float64(freedom)}.Quantile(share)
}
