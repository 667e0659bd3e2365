// Package outlier tells which curves fit no cluster, without a guess at how many there are.
//
// A cluster is a cloud around a few axes. A curve can leave it in two ways: along the axes, as an
// extreme case of the usual variation, or off them, with a shape that the cluster does not have.
// A [Rule] holds a limit on each of the two distances for each cluster.
package outlier

import (
	"errors"
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Rule judges curves by their coordinates. It is plain data, stored in model.json.
type Rule struct {
	// Regions need not match the clusters one to one: a cluster made of outliers has none.
	Regions []Region `json:"regions"`
}

// Region is where the ordinary curves of one cluster lie, in coordinates.
type Region struct {
	// Cluster counts from 1, as in assignments.csv.
	Cluster int       `json:"cluster"`
	Center  []float64 `json:"center"`
	// Axes are orthonormal, and Variances holds the variance along each.
	Axes      [][]float64 `json:"axes"`
	Variances []float64   `json:"variances"`
	// AlongLimit bounds the Mahalanobis distance along the axes.
	AlongLimit float64 `json:"along_limit"`
	// OffLimit bounds the Euclidean distance from the plane of the axes.
	OffLimit float64 `json:"off_limit"`
}

// Direction is the way in which an outlier leaves the nearest region.
type Direction uint8

const (
	// Inside is the direction of a curve that is no outlier.
	Inside Direction = iota
	// Along means too much of the cluster's usual variation.
	Along
	// Off means a shape that the cluster does not have.
	Off
	// Both means that the curve is past both limits.
	Both
)

// String is the word in assignments.csv, and empty for Inside.
func (d Direction) String() string {
	return [...]string{"", "along", "off", "both"}[d]
}

// Verdict is what a Rule says of one curve.
type Verdict struct {
	// Score is the distance to the nearest region in units of its limit. It is always finite.
	Score float64
	// Outlier is true for a score above 1.
	Outlier   bool
	Direction Direction
	// Doubtful is true when the second most probable cluster has over a tenth of the first's probability.
	Doubtful bool
}

// Judge gives the verdict on a curve, from its coordinates and its clusters' posterior probabilities.
func (r *Rule) Judge(y, posterior []float64) Verdict {
	verdict := Verdict{Score: math.MaxFloat64, Direction: Both, Doubtful: doubtful(posterior)}
	for i := range r.Regions {
		region := &r.Regions[i]
		along, off := region.distances(y)
		along, off = along/region.AlongLimit, off/region.OffLimit
		if score := max(along, off); score < verdict.Score {
			verdict.Score, verdict.Direction = score, direction(along, off)
		}
	}
	verdict.Outlier = verdict.Score > 1
	return verdict
}

func direction(along, off float64) Direction {
	switch {
	case along > 1 && off > 1:
		return Both
	case along > 1:
		return Along
	case off > 1:
		return Off
	default:
		return Inside
	}
}

func doubtful(posterior []float64) bool {
	var first, second float64
	for _, p := range posterior {
		first, second = max(first, p), max(second, min(first, p))
	}
	return second > first/10
}

// distances measures y along the axes, in standard deviations, and off them, in the data's units.
func (r *Region) distances(y []float64) (along, off float64) {
	var stack [64]float64
	rest := append(stack[:0], y...)
	floats.Sub(rest, r.Center)
	for j, axis := range r.Axes {
		score := floats.Dot(rest, axis)
		along += score * score / r.Variances[j]
		floats.AddScaled(rest, -score, axis)
	}
	return math.Sqrt(along), math.Sqrt(floats.Dot(rest, rest))
}

// Validate checks a rule that was read from a file, for curves with p coordinates.
func (r *Rule) Validate(p int) error {
	if len(r.Regions) == 0 {
		return errors.New("the outlier rule has no region")
	}
	for i, region := range r.Regions {
		sized := len(region.Center) == p && len(region.Axes) == len(region.Variances)
		positive := region.AlongLimit > 0 && region.OffLimit > 0
		for _, axis := range region.Axes {
			sized = sized && len(axis) == p
		}
		for _, variance := range region.Variances {
			positive = positive && variance > 0
		}
		if !sized {
			return fmt.Errorf("outlier region %d needs %d numbers in its center and in each axis, and a variance for each axis", i+1, p)
		}
		if !positive {
			return fmt.Errorf("outlier region %d needs positive variances and limits", i+1)
		}
	}
	return nil
}
