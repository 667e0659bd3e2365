// Package neighbours finds the nearest neighbours of a few thousand points, by comparing all pairs.
package neighbours

import (
	"encoding/binary"
	"math"
	"slices"
)

// A Graph links each point to its nearest neighbours.
type Graph struct {
	// Nearest lists each point's neighbours, the nearest first.
	Nearest [][]Neighbour
}

// A Neighbour is a point's index, and its distance.
type Neighbour struct {
	Point    int
	Distance float64
}

// Squared is the squared Euclidean distance.
func Squared(x, y []float64) float64 {
	var even, odd float64
	y = y[:len(x)]
	j := 1
	for ; j < len(x); j += 2 {
		a, b := x[j-1]-y[j-1], x[j]-y[j]
		even, odd = even+a*a, odd+b*b
	}
	if j == len(x) {
		even += (x[j-1] - y[j-1]) * (x[j-1] - y[j-1])
	}
	return even + odd
}

// NewGraph finds k neighbours for each point, or all the others if they are fewer.
func NewGraph(points [][]float64, k int) *Graph {
	k = min(k, len(points)-1)
	g := &Graph{Nearest: make([][]Neighbour, len(points))}
	offer := func(to int, n Neighbour) {
		list := g.Nearest[to]
		if len(list) < k {
			list = append(list, n)
			g.Nearest[to] = list
		} else if !(n.Distance < list[k-1].Distance) {
			return
		}
		at := len(list) - 1
		for ; at > 0 && list[at-1].Distance > n.Distance; at-- {
			list[at] = list[at-1]
		}
		list[at] = n
	}
	for i, x := range points {
		g.Nearest[i] = make([]Neighbour, 0, k)
		for j, y := range points[:i] {
			d := Squared(x, y)
			offer(i, Neighbour{j, d})
			offer(j, Neighbour{i, d})
		}
	}
	for _, list := range g.Nearest {
		for i := range list {
			list[i].Distance = math.Sqrt(list[i].Distance)
		}
	}
	return g
}

// Radius is the distance from a point to its k-th neighbour, or to its last.
func (g *Graph) Radius(point, k int) float64 {
	list := g.Nearest[point]
	if len(list) == 0 {
		return 0
	}
	return list[min(k, len(list))-1].Distance
}

// Accompanied lists the points that are not isolated: not far from their neighbours by the standard
// of those neighbours' own. So a wide cluster beside a tight one keeps its points.
func Accompanied(points [][]float64) (kept []int) {
	const isolated = 2.5
	// Of a handful of points, a few may be a cluster.
	g := NewGraph(points, min(5, max(2, len(points)/4)))
	for i, nearest := range g.Nearest {
		radii := []float64{}
		for _, n := range nearest {
			radii = append(radii, g.Radius(n.Point, len(nearest)))
		}
		if slices.Sort(radii); len(radii) == 0 || !(g.Radius(i, len(nearest)) > isolated*radii[len(radii)/2]) {
			kept = append(kept, i)
		}
	}
	return kept
}

// Distinct gives the index of the first of each set of equal points, and for every point the place
// of its set in that list.
func Distinct(points [][]float64) (firsts, places []int) {
	seen := map[string]int{}
	var key []byte
	for i, x := range points {
		key = key[:0]
		for _, v := range x {
			key = binary.LittleEndian.AppendUint64(key, math.Float64bits(v+0))
		}
		place, known := seen[string(key)]
		if !known {
			place, firsts = len(firsts), append(firsts, i)
			seen[string(key)] = place
		}
		places = append(places, place)
	}
	return firsts, places
}

// Pick lists some of the items, by index.
func Pick[T any](items []T, indices []int) []T {
	picked := make([]T, len(indices))
	for i, index := range indices {
		picked[i] = items[index]
	}
	return picked
}
