package trial

import (
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// shake returns starting sets of curves for groups of dimensions q, made from a partition.
func shake(from *partition, order []int, q task.Dims, rng *rand.Rand) [][]int {
	groups := make([][]int, len(from.groups))
	for g, rows := range reorder(from.groups, order) {
		groups[g] = slices.Clone(rows)
	}
	if rng.IntN(4) == 0 {
		rng.Shuffle(len(groups), func(g, h int) { groups[g], groups[h] = groups[h], groups[g] })
	}
	share := 0.3 + 0.5*rng.Float64()
	for g, rows := range groups {
		groups[g] = draw(rows, max(q[g]+2, int(share*float64(len(rows)))), rng)
	}
	n, _ := from.data.Dims()
	return fillUp(groups, q, n, rng)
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

// fillUp adds random curves to any group with fewer than its first M-step needs.
func fillUp(groups [][]int, q task.Dims, n int, rng *rand.Rand) [][]int {
	for g := range groups {
		for len(groups[g]) < q[g]+2 {
			if row := rng.IntN(n); !slices.Contains(groups[g], row) {
				groups[g] = append(groups[g], row)
			}
		}
	}
	return groups
}
