package gaps

import (
	"cmp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

// wardPieces cuts the points into count compact pieces by Ward's method, and lists the points of each.
func wardPieces(points [][]float64, count int) [][]int {
	merges := wardMerges(points)
	slices.SortStableFunc(merges, func(a, b merge) int { return cmp.Compare(a.cost, b.cost) })
	roots := make([]int, len(points))
	for i := range roots {
		roots[i] = i
	}
	root := func(i int) int {
		for roots[i] != i {
			roots[i], i = roots[roots[i]], roots[i]
		}
		return i
	}
	for _, m := range merges[:max(0, len(points)-count)] {
		roots[root(m.b)] = root(m.a)
	}
	pieces := make([][]int, len(points))
	for i := range points {
		pieces[root(i)] = append(pieces[root(i)], i)
	}
	return slices.DeleteFunc(pieces, func(piece []int) bool { return piece == nil })
}

// A merge joins the clusters of two points.
type merge struct {
	a, b int
	cost float64
}

// wardMerges follows chains of nearest neighbours, which takes time in the square of the points.
func wardMerges(points [][]float64) (merges []merge) {
	type cluster struct {
		point int
		size  float64
		mean  []float64
	}
	open := make([]*cluster, len(points))
	for i, x := range points {
		open[i] = &cluster{i, 1, slices.Clone(x)}
	}
	cost := func(a, b *cluster) float64 {
		return a.size * b.size / (a.size + b.size) * neighbours.Squared(a.mean, b.mean)
	}
	var chain []*cluster
	for len(open) > 1 {
		if len(chain) == 0 {
			chain = append(chain, open[0])
		}
		tip := chain[len(chain)-1]
		var previous, nearest *cluster
		var least float64
		if len(chain) > 1 {
			previous = chain[len(chain)-2]
			nearest, least = previous, cost(tip, previous)
		}
		for _, other := range open {
			if c := cost(tip, other); other != tip && (nearest == nil || c < least) {
				nearest, least = other, c
			}
		}
		if nearest != previous {
			chain = append(chain, nearest)
			continue
		}
		merges, chain = append(merges, merge{previous.point, tip.point, least}), chain[:len(chain)-2]
		previous.size += tip.size
		for j, value := range tip.mean {
			previous.mean[j] += (value - previous.mean[j]) * tip.size / previous.size
		}
		open = slices.DeleteFunc(open, func(c *cluster) bool { return c == tip })
	}
	return merges
}
