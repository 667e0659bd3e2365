package outlier

import (
	"math"
	"slices"
)

// Limit is the median of one measure among a cluster's curves, and the value above which a curve is odd.
type Limit struct {
	Median float64 `json:"median"`
	Limit  float64 `json:"limit"`
	// Growth is the power of the distance along the axes, in units of its median, with which both
	// rise for a curve beyond that median. It is 0 in a Gaussian cluster, and more in one that bends.
	Growth float64 `json:"growth,omitempty"`
}

// excesses places the logarithms of the measures on one scale: 0 at the median, and 1 at the limit.
func excesses(limits *[measureCount]Limit, m measures) measures {
	outward := math.Log(max(m[along]/limits[along].Median, 1))
	for i, l := range limits {
		m[i] = (math.Log(m[i]/l.Median) - l.Growth*outward) / math.Log(l.Limit/l.Median)
	}
	return m
}

// score is an outlier's largest excess. Within the limits it falls towards 0, and is 0.5 for a
// curve at every median. The measures that best tell strangers from members then have most say.
func score(excess measures) float64 {
	largest := slices.Max(excess[:])
	switch {
	case !(largest < math.MaxFloat64):
		return math.MaxFloat64
	case largest > 1:
		return largest
	}
	nearest := 100.0
	for m, e := range excess {
		nearest = min(nearest, habits[m].discount*(1-e))
	}
	return math.Exp2(-nearest)
}
