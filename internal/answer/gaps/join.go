package gaps

import (
	"cmp"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

// A joiner joins pieces of the points until only gaps are left between them.
type joiner struct {
	points   [][]float64
	graph    *neighbours.Graph
	smallest int
	// thin is true if the points lie along a few curves or sheets.
	thin bool
	// pieces has nil for one that was joined to another.
	pieces [][]int
	pairs  [][]pair
	// links[a][b] counts those of the neighbour graph from piece a to piece b.
	links [][]int
}

// A pair is what lies between two pieces.
type pair struct {
	// bridge is the least radius at which neighbourhoods of both pieces are full, and meet.
	bridge float64
	// parted is true once a gap has been found, with this evidence.
	parted   bool
	evidence float64
}

const (
	mostPieces, piecePoints = 100, 4
	// Each point has so many links, and its neighbourhood is full with bridgePoints.
	links, bridgePoints = 8, 4
	// Pieces with this linkage are joined without a test.
	tightLinkage = 0.3
	// leastEvidence gave no gap in hundreds of Gaussian samples, and is reached by two clear clusters of seven.
	leastEvidence = 5.0
)

func newJoiner(points [][]float64, smallest int) *joiner {
	j := &joiner{points: points, graph: neighbours.NewGraph(points, min(links, smallest-1)), smallest: smallest}
	j.thin = dimension(j.graph) < 3
	j.pieces = wardPieces(points, min(mostPieces, 1+len(points)/piecePoints))
	owner, radii := make([]int, len(points)), make([]float64, len(points))
	for a, piece := range j.pieces {
		j.pairs = append(j.pairs, slices.Repeat([]pair{{bridge: math.Inf(1)}}, len(j.pieces)))
		j.links = append(j.links, make([]int, len(j.pieces)))
		for _, i := range piece {
			owner[i], radii[i] = a, math.Pow(j.graph.Radius(i, bridgePoints), 2)
		}
	}
	for i, x := range points {
		for _, n := range j.graph.Nearest[i] {
			j.links[owner[i]][owner[n.Point]]++
		}
		for other, y := range points[:i] {
			p := j.pair(owner[i], owner[other])
			p.bridge = min(p.bridge, max(neighbours.Squared(x, y), radii[i], radii[other]))
		}
	}
	return j
}

func (j *joiner) pair(a, b int) *pair { return &j.pairs[min(a, b)][max(a, b)] }

// linkage is the links that run both ways between two pieces, as a share of those that start in the
// smaller. A few strays link to the nearest cluster for want of company, but it does not link back.
func (j *joiner) linkage(a, b int) float64 {
	return float64(2*min(j.links[a][b], j.links[b][a])) / float64(max(1, len(j.graph.Nearest[0]))*min(len(j.pieces[a]), len(j.pieces[b])))
}

// open yields the pairs of pieces that still exist.
func (j *joiner) open(yield func(a, b int) bool) {
	for b := range j.pieces {
		for a := range b {
			if j.pieces[a] != nil && j.pieces[b] != nil && !yield(a, b) {
				return
			}
		}
	}
}

func (j *joiner) join() [][]int {
	for {
		a, b := -1, -1
		for x, y := range j.open {
			if !j.pair(x, y).parted && (a < 0 || cmp.Or(cmp.Compare(j.linkage(x, y), j.linkage(a, b)), cmp.Compare(j.pair(a, b).bridge, j.pair(x, y).bridge)) > 0) {
				a, b = x, y
			}
		}
		if a < 0 {
			return slices.DeleteFunc(slices.Clone(j.pieces), func(piece []int) bool { return len(piece) < j.smallest })
		}
		if j.test(a, b); !j.pair(a, b).parted {
			j.merge(a, b)
		}
	}
}

func (j *joiner) merge(a, b int) {
	j.pieces[a], j.pieces[b] = append(j.pieces[a], j.pieces[b]...), nil
	for other := range j.pieces {
		*j.pair(a, other) = pair{bridge: min(j.pair(a, other).bridge, j.pair(b, other).bridge)}
		j.links[a][other] += j.links[b][other]
		j.links[other][a] += j.links[other][b]
	}
}

// test looks for a gap between two pieces.
func (j *joiner) test(a, b int) {
	p, x, y := j.pair(a, b), neighbours.Pick(j.points, j.pieces[a]), neighbours.Pick(j.points, j.pieces[b])
	if j.linkage(a, b) > tightLinkage {
		return
	}
	if min(len(x), len(y)) < j.smallest {
		// Too few points for a test. They are strays unless they lie among the other piece's, or within its width.
		if len(x) < len(y) {
			x = y
		}
		p.evidence = math.Inf(1)
		p.parted = j.links[a][b]+j.links[b][a] == 0 || j.linkage(a, b) == 0 && len(x) >= j.smallest && reach(x, j.closest(a, b)) >= 0.9*float64(len(x))
		return
	}
	p.evidence = valley(project(x, y), len(x), len(y))
	// The bridge must span a crowd of each piece's points, or most of a small piece.
	crowd, most, evidence := 20.0, 0.6, leastEvidence
	if j.thin { // Chance leaves far longer breaks in a string than in a cloud.
		crowd, most, evidence = 2*crowd, 0.95, 2*evidence
	}
	spans := func(piece [][]float64) bool { return reach(piece, p.bridge) >= min(crowd, most*float64(len(piece))) }
	p.parted = p.evidence >= evidence && spans(x) && spans(y)
}

// closest is the least squared distance between the points of two pieces.
func (j *joiner) closest(a, b int) float64 {
	least := math.Inf(1)
	for _, i := range j.pieces[a] {
		for _, other := range j.pieces[b] {
			least = min(least, neighbours.Squared(j.points[i], j.points[other]))
		}
	}
	return least
}

// dimension estimates in how many directions the points spread around each of them, from how
// quickly the distances to their neighbours grow (Levina and Bickel 2004).
func dimension(graph *neighbours.Graph) float64 {
	var logs, count float64
	for _, nearest := range graph.Nearest {
		for _, n := range nearest[:max(0, len(nearest)-1)] {
			logs, count = logs+math.Log(nearest[len(nearest)-1].Distance/n.Distance), count+1
		}
	}
	return count / logs
}

// reach tells a gap from a bend. A thin, bent continuum shows a valley on any line, but it is as
// crowded where two of its pieces meet as elsewhere. So count how many of a piece's own points lie
// within the squared length of the bridge, around one of its more central points.
func reach(points [][]float64, bridge float64) float64 {
	var counts []int
	for i := 0; i < len(points); i += 1 + len(points)/100 {
		count := 0
		for _, y := range points {
			if neighbours.Squared(points[i], y) <= bridge {
				count++
			}
		}
		counts = append(counts, count)
	}
	slices.Sort(counts)
	return float64(counts[3*len(counts)/4])
}

// weakest is the least evidence for any of the gaps.
func (j *joiner) weakest() float64 {
	evidence := math.Inf(1)
	for a, b := range j.open {
		evidence = min(evidence, j.pair(a, b).evidence)
	}
	return evidence
}
