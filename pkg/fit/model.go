package fit

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Cluster is one Gaussian of a mixture.
type Cluster struct {
	Weight float64
	Mean   []float64
	Axes   [][]float64 // orthonormal, by falling variance; each one's largest coordinate is positive
	A      []float64   // the variance along each axis
	B      float64     // the variance in every other direction
	// ScoresOnly marks a cluster of [Funclust], whose density is that along the axes alone. B then only describes it.
	ScoresOnly bool `json:",omitempty"`
}

// Model is a fitted mixture, with its clusters in the order of [Spec.Q].
type Model struct {
	Clusters []Cluster
}

// Dims returns each cluster's number of axes.
func (m *Model) Dims() []int {
	q := make([]int, len(m.Clusters))
	for g, c := range m.Clusters {
		q[g] = len(c.A)
	}
	return q
}

// checkTolerance is far above a fit's rounding errors, and far below what could inflate a likelihood.
const checkTolerance = 1e-9

// Check reports why m is not a model of spec on p coordinates, or nil if it is. It looks at the
// shapes, that every number is finite, that axes are orthonormal, that the ties and constraints hold and that
// the weights sum to 1. It is safe on any value, such as one from the network.
func (m *Model) Check(spec Spec, p int) error {
	if err := m.checkShape(len(spec.Q), p); err != nil {
		return err
	}
	if err := spec.Family.check(); err != nil {
		return err
	}
	var total float64
	var a, b []float64
	for g, c := range m.Clusters {
		if len(c.A) > spec.Q[g] || len(c.A) < spec.Q[g] && spec.Cattell == 0 {
			return fmt.Errorf("cluster %d has %d axes, not %d", g+1, len(c.A), spec.Q[g])
		}
		if err := c.checkValues(spec.Family); err != nil {
			return fmt.Errorf("cluster %d: %w", g+1, err)
		}
		total += c.Weight
		a, b = append(a, c.A...), append(b, c.B)
	}
	if math.Abs(total-1) > checkTolerance {
		return fmt.Errorf("the weights sum to %v, not 1", total)
	}
	if spec.Family == Funclust {
		return checkRatio("a", a, spec.D1)
	}
	return errors.Join(checkRatio("a", a, spec.D1), checkRatio("b", b, spec.D2), spec.Family.checkTies(m.Clusters))
}

func (m *Model) checkShape(k, p int) error {
	if m == nil || len(m.Clusters) == 0 {
		return errors.New("the model has no clusters")
	}
	if len(m.Clusters) != k {
		return fmt.Errorf("the model has %d clusters, not %d", len(m.Clusters), k)
	}
	for g, c := range m.Clusters {
		if len(c.A) < 1 || len(c.A) >= p || len(c.Axes) != len(c.A) {
			return fmt.Errorf("cluster %d has %d axes and %d variances on %d coordinates", g+1, len(c.Axes), len(c.A), p)
		}
		if len(c.Mean) != p || slices.ContainsFunc(c.Axes, func(axis []float64) bool { return len(axis) != p }) {
			return fmt.Errorf("cluster %d has a mean or an axis that does not have %d coordinates", g+1, p)
		}
	}
	return nil
}

func (c *Cluster) checkValues(family Family) error {
	notPositive := func(v float64) bool { return !finite(v) || v <= 0 }
	if c.ScoresOnly != (family == Funclust) {
		return fmt.Errorf("it does not have the density of the family %v", family)
	}
	if notPositive(c.Weight) || notPositive(c.B) || slices.ContainsFunc(c.A, notPositive) {
		return errors.New("its weight and variances must be positive and finite")
	}
	if slices.ContainsFunc(c.Mean, func(v float64) bool { return !finite(v) }) {
		return errors.New("its mean is not finite")
	}
	for i, axis := range c.Axes {
		for j, other := range c.Axes[:i+1] {
			off := floats.Dot(axis, other)
			if i == j {
				off--
			}
			if !(math.Abs(off) <= checkTolerance) {
				return fmt.Errorf("axes %d and %d are not orthonormal: their product is off by %.3g", j+1, i+1, off)
			}
		}
	}
	return nil
}

func checkRatio(name string, variances []float64, d float64) error {
	if ratio := slices.Max(variances) / slices.Min(variances); !(ratio <= d*(1+checkTolerance)) {
		return fmt.Errorf("the largest %s is %v times the smallest, above the limit of %v", name, ratio, d)
	}
	return nil
}

// orient fixes the sign of an axis, which the eigenproblem leaves open.
func orient(axis []float64) {
	largest := 0.0
	for _, v := range axis {
		if math.Abs(v) > math.Abs(largest) {
			largest = v
		}
	}
	if largest < 0 {
		floats.Scale(-1, axis)
	}
}
