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

// worst is the largest excess, and finite.
func worst(excess measures) float64 {
	if largest := slices.Max(excess[:]); largest < math.MaxFloat64 {
		return largest
	}
	return math.MaxFloat64
}

// score is an outlier's largest excess. Within the limits it falls towards 0, and is about 0.5 for
// a usual curve. The measures that best tell strangers from members then have most say.
func (p *Portrait) score(excess measures) float64 {
	if largest := worst(excess); largest > 1 {
		return largest
	}
	// The looseness may bring a curve ever nearer to the limit, but not past it.
	const near = 0.1
	room := 1 - excess[unlikeness]
	if loosened := room - p.looseness; loosened >= min(room, near) {
		room = loosened
	} else if bound := min(room, near); bound > 0 {
		room = bound / (2 - loosened/bound)
	}
	for m, e := range excess {
		if measure(m) != unlikeness {
			room = min(room, habits[m].discount*(1-e))
		}
	}
	return math.Exp2(-min(room, 100))
}

// setLooseness compares how unlike one another the curves of each cluster are. Strangers gather in
// the loosest cluster, and would rank as ordinary if they were compared with that alone.
func setLooseness(portraits []*Portrait) {
	logs := make([]float64, len(portraits))
	var byCurve []float64
	for i, p := range portraits {
		logs[i] = math.Log(p.Limits[unlikeness].Median)
		for _, channel := range p.Channels {
			unit := channel.Unit
			if channel.Sizes != nil {
				unit *= channel.Sizes.Median
			}
			logs[i] += math.Log(unit) / float64(2*len(p.Channels)) // The unlikeness is in the unit's root.
		}
		byCurve = append(byCurve, slices.Repeat(logs[i:i+1], min(p.Size, mostExamples))...)
	}
	usual := quantile(byCurve, 0.5)
	for i, p := range portraits {
		l := p.Limits[unlikeness]
		p.looseness = min(max(logs[i]-usual, -1), 1) / math.Log(l.Limit/l.Median)
	}
}
