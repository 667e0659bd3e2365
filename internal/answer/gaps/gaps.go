// Package gaps finds the clusters that gaps part, of any number, size and shape.
//
// It cuts the points into small pieces, and joins the two that are most closely linked, again and
// again, unless a valley lies between them. docs/verdict.md has the reasons.
package gaps

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

// None marks a point that is in no cluster.
const None = -1

// A Partition is the clusters that gaps part.
type Partition struct {
	// Clusters gives each point's cluster, from 0 and by falling size, or None.
	Clusters []int
	K        int
	// evidence is that for the weakest gap, as a log-likelihood ratio.
	evidence float64
}

// Strong reports whether every gap has twice the evidence that it needs.
func (p Partition) Strong() bool { return p.evidence >= 2*leastEvidence }

// Means gives the mean of each cluster's points.
func (p Partition) Means(points [][]float64) [][]float64 {
	means, sizes := make([][]float64, p.K), make([]float64, p.K)
	for g := range means {
		means[g] = make([]float64, len(points[0]))
	}
	for i, g := range p.Clusters {
		if g != None {
			floats.Add(means[g], points[i])
			sizes[g]++
		}
	}
	for g, mean := range means {
		floats.Scale(1/sizes[g], mean)
	}
	return means
}

// Find needs a few thousand points at most. A cluster counts if it has at least smallest of them, and is not scattered.
func Find(points [][]float64, smallest int) Partition {
	firsts, places := neighbours.Distinct(points)
	copies := make([]int, len(firsts))
	for _, place := range places {
		copies[place]++
	}
	// Where all rows are repeated, a few of them are still only a few curves.
	usual := slices.Sorted(slices.Values(copies))[(len(copies)-1)/2]
	var clusters [][]int
	var varied []int
	for place, count := range copies {
		if count >= smallest*usual {
			clusters = append(clusters, []int{place})
		} else {
			varied = append(varied, place)
		}
	}
	distinct := neighbours.Pick(points, firsts)
	kept := neighbours.Pick(varied, neighbours.Accompanied(neighbours.Pick(distinct, varied)))
	found := Partition{evidence: math.Inf(1)}
	if len(kept) > 0 {
		j := newJoiner(neighbours.Pick(distinct, kept), max(3, min(smallest, Smallest(len(firsts), len(firsts)))))
		for _, members := range j.join() {
			clusters = append(clusters, neighbours.Pick(kept, members))
		}
		found.evidence = j.weakest()
	}
	size := func(cluster []int) (total int) {
		for _, place := range cluster {
			total += copies[place]
		}
		return total
	}
	clusters = slices.DeleteFunc(clusters, func(cluster []int) bool { return size(cluster) < smallest })
	slices.SortStableFunc(clusters, func(a, b []int) int { return size(b) - size(a) })
	byPlace := slices.Repeat([]int{None}, len(firsts))
	for g, cluster := range clusters {
		for _, place := range cluster {
			byPlace[place] = g
		}
	}
	found.Clusters, found.K = neighbours.Pick(byPlace, places), len(clusters)
	return found.Without(found.scattered(points, firsts))
}

// Members lists the points that are in some cluster, and so are not strays.
func Members(points [][]float64) (members []int) {
	for i, g := range Find(points, Smallest(len(points), len(points))).Clusters {
		if g != None {
			members = append(members, i)
		}
	}
	return members
}

// Without dissolves the clusters that mostly consist of some marked points.
func (p Partition) Without(marked []bool) Partition {
	lead := make([]int, p.K)
	for i, g := range p.Clusters {
		if g != None && marked[i] {
			lead[g]++
		} else if g != None {
			lead[g]--
		}
	}
	rest, numbers := Partition{Clusters: slices.Clone(p.Clusters), evidence: p.evidence}, make([]int, p.K)
	for g := range numbers {
		if numbers[g] = None; lead[g] <= 0 {
			numbers[g] = rest.K
			rest.K++
		}
	}
	for i, g := range p.Clusters {
		if g != None {
			rest.Clusters[i] = numbers[g]
		}
	}
	return rest
}

// Smallest is the size from which a cluster counts, in a sample of all the curves: ten curves and 2%
// of them, or else a fifth of them. A sample may hold fewer than its share by chance.
func Smallest(sample, all int) int {
	share := 0.02 * float64(sample)
	share -= 3 * math.Sqrt(share*(1-float64(sample)/float64(all)))
	return min(max(10, int(math.Ceil(share))), (sample+4)/5)
}
