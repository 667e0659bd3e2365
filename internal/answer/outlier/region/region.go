// Package region is the outlier rule of format 1, which sees only a curve's coordinates. It serves
// the models and folders that have no raw points, and the releases that know no other rule.
//
// A cluster is a cloud around a few axes. A curve can leave it in two ways: along the axes, as an
// extreme case of the usual variation, or off them, with a shape that the cluster does not have.
// A [Region] holds a limit on each of the two distances.
package region

import (
	"fmt"
	"math"

	"gonum.org/v1/gonum/floats"
)

// Set is the regions of a model. A cluster made of outliers has none.
type Set []Region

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

// Nearest gives the two distances from y to the nearest region, each in units of its limit.
// They are always finite.
func (s Set) Nearest(y []float64) (along, off float64) {
	along, off = math.MaxFloat64, math.MaxFloat64
	for i := range s {
		a, o := s[i].distances(y)
		if a, o = a/s[i].AlongLimit, o/s[i].OffLimit; max(a, o) < max(along, off) {
			along, off = a, o
		}
	}
	return along, off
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

// Validate checks regions that were read from a file, for curves with p coordinates.
func (s Set) Validate(p int) error {
	for i, region := range s {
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
