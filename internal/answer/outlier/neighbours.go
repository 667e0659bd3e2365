package outlier

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// A curve is compared with its nearest few examples: enough that two odd curves cannot vouch for
	// each other, and few enough to follow a cluster that bends.
	nearestFew = 4
	// warpedFew is how many of the nearest examples are tried with time warping, which is slow.
	warpedFew = 12
	// An outline has at most outlineBins values for a channel, which may move by a twelfth of them.
	outlineBins, warpShare = 32, 12
	// sameCurve is the relative squared distance below which an example is the curve itself, rounded.
	sameCurve = 1e-10
)

// likeness is a curve in the three forms in which it is compared with others.
type likeness struct {
	profile []float64
	square  float64 // of the profile
	// shape is the whole curve, with each channel centered, at length 1.
	shape       []float64
	shapeSquare float64 // less than 1 for a curve that is all but constant
	// outline is the whole curve in fewer bins.
	outline []float64
}

// set derives the forms from a profile, and reuses their memory.
func (l *likeness) set(p *Portrait, profile []float64) {
	l.profile, l.square = profile, floats.Dot(profile, profile)
	l.shape, l.outline = floats.AddTo(resized(l.shape, len(profile)), profile, p.center), l.outline[:0]
	rest := l.shape
	for c := range p.grids {
		part := rest[:p.grids[c].bins()]
		rest = rest[len(part):]
		for b, width := 0, outlineWidth(len(part)); b < len(part); b += width {
			bin := part[b:min(b+width, len(part))]
			l.outline = append(l.outline, floats.Sum(bin)/float64(len(bin)))
		}
		floats.AddConst(-floats.Sum(part)/float64(len(part)), part)
	}
	length := math.Sqrt(floats.Dot(l.shape, l.shape) + p.resolution*p.resolution*float64(len(profile)))
	floats.Scale(1/length, l.shape)
	l.shapeSquare = floats.Dot(l.shape, l.shape)
}

func outlineWidth(bins int) int { return (bins-1)/outlineBins + 1 }

// nearest keeps the lowest squared distances that it is offered, in order, and whose they are.
type nearest struct {
	squares  [warpedFew]float64
	examples [warpedFew]int
	count    int
}

func (n *nearest) offer(square float64, example, most int) {
	if n.count == most && square >= n.squares[most-1] {
		return
	}
	n.count = min(n.count+1, most)
	at := n.count - 1
	for ; at > 0 && n.squares[at-1] > square; at-- {
		n.squares[at], n.examples[at] = n.squares[at-1], n.examples[at-1]
	}
	n.squares[at], n.examples[at] = square, example
}

// mean is the mean distance to the nearest few, or 0 if there are none.
func (n *nearest) mean() float64 {
	few, sum := min(n.count, nearestFew), 0.0
	for _, square := range n.squares[:few] {
		sum += math.Sqrt(max(square, 0))
	}
	return sum / float64(max(few, 1))
}

// neighbours gives two mean distances to the nearest examples: by shape, whatever the
// level and size, and after time warping. An example is no neighbour of itself.
func (p *Portrait) neighbours(l *likeness) (shape, warped float64) {
	var byLevel, byShape, byTiming nearest
	for i := range p.likenesses {
		example := &p.likenesses[i]
		square := l.square + example.square - 2*floats.Dot(l.profile, example.profile)
		if square > sameCurve*l.square {
			byLevel.offer(square, i, warpedFew)
			byShape.offer(l.shapeSquare+example.shapeSquare-2*floats.Dot(l.shape, example.shape), i, nearestFew)
		}
	}
	for _, i := range byLevel.examples[:byLevel.count] {
		square, from := 0.0, 0
		for c := range p.grids {
			bins := p.grids[c].bins()
			to := from + (bins-1)/outlineWidth(bins) + 1
			square += warp(l.outline[from:to], p.likenesses[i].outline[from:to])
			from = to
		}
		byTiming.offer(square, i, nearestFew)
	}
	return byShape.mean(), byTiming.mean() / math.Sqrt(float64(len(l.outline)))
}

// warp is the sum of squares between two outlines under dynamic time warping, within a band.
func warp(a, b []float64) float64 {
	band := (len(a) + warpShare/2) / warpShare
	// costs[j+1] is the least cost of matching a, as far as it has been read, with b up to j.
	var costs [outlineBins + 1]float64
	for j := range b {
		costs[j+1] = math.MaxFloat64
	}
	for i, value := range a {
		from, to := max(i-band, 0), min(i+band+1, len(b))
		diagonal, left := costs[from], math.MaxFloat64
		costs[from] = left
		for j := from; j < to; j++ {
			above := costs[j+1]
			// The bits of numbers that are not negative have their order, and compare without a branch.
			best := min(math.Float64bits(above), math.Float64bits(diagonal), math.Float64bits(left))
			left = math.Float64frombits(best) + (value-b[j])*(value-b[j])
			diagonal, costs[j+1] = above, left
		}
	}
	return costs[len(b)]
}
