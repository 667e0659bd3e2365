package region

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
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
	// Scattered is how many times wider than every large cluster a small one must be, off its axes,
	// to count as the place where a fit that trims too little has put the outliers.
	Scattered = 3
	// TightRadius is the most that a tight cluster's radius can be, as a share of its distance from the large ones.
	TightRadius = 1.0 / 3
)

// Small reports whether a cluster of this size has at most a fifth of the curves, and at most half
// of an even share. The largest cluster is never small.
func Small(size, curves, clusters int) bool {
	return max(5, 2*clusters)*size <= curves
}

// Handful reports whether a cluster has so few curves, and so far below an even share, that they
// cannot vouch for one another.
func Handful(size, curves, clusters int) bool {
	return size < fewestToMeasure && 4*size*clusters < curves
}

// Learn measures each cluster of a fit afresh, free of the fit's constraints and of its trimming
// level. It takes from the fit only each curve's group and each cluster's number of axes, which it
// raises to fewestAxes.
func Learn(data *fit.Data, model *fit.Model, groups []int, fewestAxes int) Set {
	members := make([][]int, len(model.Clusters))
	for i, g := range groups {
		members[g] = append(members[g], i)
	}
	var regions Set
	widest := 0.0
	for g, cluster := range model.Clusters {
		size := len(members[g])
		if Handful(size, len(groups), len(members)) {
			continue
		}
		region, measured := Region{}, false
		if size >= fewestToMeasure {
			region, measured = reweight(sample(data, members[g]), min(max(len(cluster.A), fewestAxes), size/5))
		} else {
			region, measured = ball(sample(data, members[g]))
		}
		if !measured {
			region = fitted(cluster)
		}
		region.Cluster = g + 1
		regions = append(regions, region)
		if !Small(size, len(groups), len(members)) {
			widest = max(widest, region.OffLimit)
		}
	}
	return slices.DeleteFunc(regions, func(r Region) bool { return r.OffLimit > Scattered*widest })
}

// sample copies the rows, or an even selection of them.
func sample(data *fit.Data, rows []int) [][]float64 {
	curves := make([][]float64, min(len(rows), mostToMeasure))
	for i := range curves {
		curves[i] = data.Row(rows[i*len(rows)/len(curves)], nil)
	}
	return curves
}

// ball is the region of a few curves: one limit on the distance from their mean, since axes fitted
// to so few would hold them and no new curve. The curves beyond the ball of the others are left out.
func ball(curves [][]float64) (Region, bool) {
	if len(curves) < 3 {
		return Region{}, false
	}
	order := make([]int, len(curves))
	floats.ArgsortStable(distancesToMedian(curves), order)
	var sorted [][]float64
	for _, i := range order {
		sorted = append(sorted, curves[i])
	}
	kept := int(math.Ceil(coreShare * float64(len(sorted))))
	region := ballAround(sorted[:kept])
	for ; kept < len(sorted) && floats.Distance(sorted[kept], region.Center, 2) <= region.OffLimit; kept++ {
		region = ballAround(sorted[:kept+1])
	}
	return region, region.OffLimit > 0 && !math.IsInf(region.OffLimit, 0)
}

// ballAround takes the squared distance for an F with the few degrees of freedom of smooth curves.
func ballAround(curves [][]float64) Region {
	const freedom = 1.5
	n, center, squares := float64(len(curves)), make([]float64, len(curves[0])), 0.0
	for _, y := range curves {
		floats.AddScaled(center, 1/n, y)
	}
	for _, y := range curves {
		distance := floats.Distance(y, center, 2)
		squares += distance * distance
	}
	ratio := distuv.F{D1: freedom, D2: freedom * (n - 1)}.Quantile(level * level)
	return Region{
		Center: center, Axes: [][]float64{}, Variances: []float64{},
		AlongLimit: 1, OffLimit: math.Sqrt(ratio * squares / (n - 1) * (1 + 1/n)),
	}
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
