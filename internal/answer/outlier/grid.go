package outlier

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

const (
	// A profile has at most mostBins values for one channel. Several channels share twice as many,
	// down to fewestBins each.
	mostBins, fewestBins = 64, 8
	// mostIrregularNodes bounds the grid that stands in for curves without a common one.
	mostIrregularNodes = 1000
)

// Grid is the arguments, or nodes, at which the clusters are described in one channel.
type Grid struct {
	Args []float64 `json:"args"`
	// BinWidth is the number of nodes that give one value of a profile.
	BinWidth int `json:"bin_width"`
	// Reach is how many nodes apart a point's two neighbours may be. Any farther, there is a gap.
	Reach float64 `json:"reach"`
}

func (g *Grid) bins() int { return (len(g.Args)-1)/g.BinWidth + 1 }

// bin gives the nodes of a bin.
func (g *Grid) bin(b int) (from, to int) {
	return b * g.BinWidth, min((b+1)*g.BinWidth, len(g.Args))
}

// newGrids lays out a grid for each channel, from a sample of the rows of the input.
func newGrids(data *smooth.Dataset, rows []int) []Grid {
	preparation := &data.About.Preparation
	bins := min(max(2*mostBins/len(preparation.Channels), fewestBins), mostBins)
	var grids []Grid
	var buffer []float64
	for c, channel := range preparation.Channels {
		sample, points := make([]curves.Curve, len(rows)), make([]float64, len(rows))
		for i, row := range rows {
			sample[i].Args = preparation.Observed(c, data.Points[c].Curves[row], &buffer).Args
			points[i] = float64(len(sample[i].Args))
		}
		grid := Grid{Args: channel.Args}
		if channel.Irregular {
			grid.Args = even(channel.Args[0], channel.Args[len(channel.Args)-1], min(max(2*int(quantile(points, 0.5)), fewestBins), mostIrregularNodes))
		}
		grid.BinWidth = (len(grid.Args)-1)/bins + 1
		// Twice the usual span, less a margin, which on a full grid admits no missing point.
		grid.Reach = max(2*grid.usualSpan(sample)-1.5, 2.5)
		grids = append(grids, grid)
	}
	return grids
}

// usualSpan is the median number of nodes between a point's two neighbours.
func (g *Grid) usualSpan(sample []curves.Curve) float64 {
	spans := []float64{2}
	for _, curve := range sample {
		if n := len(curve.Args); n > 2 {
			for part := range 4 {
				j := 1 + part*(n-2)/4
				spans = append(spans, g.position(curve.Args[j+1])-g.position(curve.Args[j-1]))
			}
		}
	}
	return quantile(spans, 0.5)
}

// position counts nodes, with a fraction between two of them.
func (g *Grid) position(arg float64) float64 {
	node, found := slices.BinarySearch(g.Args, arg)
	if found || node == 0 || node == len(g.Args) {
		return float64(min(node, len(g.Args)-1))
	}
	return float64(node) - (g.Args[node]-arg)/(g.Args[node]-g.Args[node-1])
}

func even(from, to float64, count int) []float64 {
	args := make([]float64, count)
	for i := range args {
		args[i] = from + (to-from)*float64(i)/float64(count-1)
	}
	return slices.Compact(args)
}

// trace is one channel of a curve, placed on the grid.
type trace struct {
	curves.Curve
	// positions is nil if the points are the grid's nodes.
	positions []float64
	// size divides the values, as set by the cluster that the trace was last compared with.
	size float64
	// unit is that of its residuals, after the division.
	unit float64

	transformed, spare []float64
}

// place reads a curve into the trace, and reuses its memory.
func (t *trace) place(preparation *smooth.Preparation, channel int, grid *Grid, curve curves.Curve) {
	t.Curve, t.positions = preparation.Observed(channel, curve, &t.transformed), nil
	if !curves.SameArgs(t.Args, grid.Args) {
		t.spare = resized(t.spare, len(t.Args)+1)
		t.positions = t.spare[:len(t.Args)]
		for j, arg := range t.Args {
			t.positions[j] = grid.position(arg)
		}
	}
}

func (t *trace) position(point int) float64 {
	if t.positions == nil {
		return float64(point)
	}
	return t.positions[point]
}

// node is the one nearest to a point.
func (t *trace) node(point int) int {
	if t.positions == nil {
		return point
	}
	return int(t.positions[point] + 0.5)
}

// spreadOver joins values at the trace's points by straight lines, and writes them at every node.
func (t *trace) spreadOver(nodes, values []float64) {
	if t.positions == nil {
		copy(nodes, values)
		return
	}
	next := 0
	for node := range nodes {
		for next < len(values) && t.positions[next] < float64(node) {
			next++
		}
		switch {
		case len(values) == 0:
			nodes[node] = 0
		case next == 0 || next == len(values):
			nodes[node] = values[min(next, len(values)-1)]
		default:
			share := (float64(node) - t.positions[next-1]) / (t.positions[next] - t.positions[next-1])
			nodes[node] = values[next-1] + share*(values[next]-values[next-1])
		}
	}
}

// interpolate reads values at a position that may have a fraction, or lie beyond their ends.
func interpolate(values []float64, position float64) float64 {
	whole, share := math.Modf(min(max(position, 0), float64(len(values)-1)))
	if share == 0 {
		return values[int(whole)]
	}
	return values[int(whole)] + share*(values[int(whole)+1]-values[int(whole)])
}

func resized(buffer []float64, size int) []float64 {
	return slices.Grow(buffer[:0], size)[:size]
}

// quantile sorts the values, of which there must be some.
func quantile(values []float64, share float64) float64 {
	slices.Sort(values)
	return interpolate(values, share*float64(len(values)-1))
}
