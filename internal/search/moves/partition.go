package moves

import (
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A partition is the curves as a model splits them.
type partition struct {
	data *fit.Data
	// clusters lists each cluster's kept curves.
	groups     [][]int
	trimmed    []int
	logDensity []float64
}

func partitionOf(model *fit.Model, data *fit.Data, alpha float64) *partition {
	e := model.Evaluate(data, alpha)
	p := &partition{data: data, logDensity: e.LogDensity, groups: make([][]int, len(model.Clusters))}
	for g, size := range e.Sizes {
		p.groups[g] = make([]int, 0, size)
	}
	for i, g := range e.Group {
		if e.Trimmed[i] {
			p.trimmed = append(p.trimmed, i)
		} else {
			p.groups[g] = append(p.groups[g], i)
		}
	}
	return p
}

func (p *partition) curves() int { return len(p.logDensity) }

// sparse returns the least dense of 1+draws random curves.
func (p *partition) sparse(draws int, rng *rand.Rand) int {
	row := rng.IntN(p.curves())
	for range draws {
		if other := rng.IntN(p.curves()); p.logDensity[other] < p.logDensity[row] {
			row = other
		}
	}
	return row
}

// divide splits rows into the count with the least measure, and the rest.
func divide(rows []int, count int, measure func(row int) float64) (low, high []int) {
	if count <= 0 || count >= len(rows) {
		count = min(max(count, 0), len(rows))
		return rows[:count:count], rows[count:]
	}
	values := make([]float64, len(rows))
	for i, row := range rows {
		values[i] = measure(row)
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	low, high = make([]int, 0, count), make([]int, 0, len(rows)-count)
	for i, row := range rows {
		if values[i] <= sorted[count-1] && len(low) < count {
			low = append(low, row)
		} else {
			high = append(high, row)
		}
	}
	return low, high
}

// draw keeps count of the rows at random, or all if there are no more. It reorders them.
func draw(rows []int, count int, rng *rand.Rand) []int {
	if count >= len(rows) {
		return rows
	}
	for i := range count {
		j := i + rng.IntN(len(rows)-i)
		rows[i], rows[j] = rows[j], rows[i]
	}
	return rows[:count]
}

// fillUp adds random curves to any cluster with too few to span its axes.
func fillUp(groups [][]int, q []int, n int, rng *rand.Rand) [][]int {
	for g := range groups {
		for len(groups[g]) <= q[g] {
			if row := rng.IntN(n); !slices.Contains(groups[g], row) {
				groups[g] = append(groups[g], row)
			}
		}
	}
	return groups
}
