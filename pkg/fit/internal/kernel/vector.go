package kernel

import "github.com/curvesweep/curvesweep/pkg/fit/internal/simd"

// Sizes of the working sets, in float64 values.
const (
	chunkValues    = 2 << 10  // of tiles, or of centred rows: a part of the first-level cache
	residentValues = 32 << 10 // data up to this size is made into tiles once and for all
)

// vector is the primitives in assembly. Densities are computed with curves across the lanes, from
// tiles made on the way. Moments are computed with coordinates across the lanes, from the rows.
type vector struct {
	*simd.Routines
	curves *Curves

	tileCurves, tileSize int
	chunkTiles           int
	resident             bool // tiles holds all the curves
	tiles, residuals     []float64
	origin               []float64

	centred     []float64
	centredRows int

	coming []float64 // the curves to be read next, as far as they have not been prefetched
}

func newVector(c *Curves, routines *simd.Routines) *vector {
	v := &vector{Routines: routines, curves: c, tileCurves: 2 * routines.Lanes, origin: make([]float64, c.P)}
	v.tileSize = v.tileCurves * roundUp(c.P, v.Lanes)
	v.chunkTiles = max(2, chunkValues/v.tileSize)
	v.residuals = simd.Floats(v.chunkTiles * v.tileSize)
	all := v.tileCount()
	if v.resident = all*v.tileSize <= residentValues; v.resident {
		v.tiles = simd.Floats(all * v.tileSize)
		v.Transpose(&v.tiles[0], &c.values[0], all, c.P)
	} else {
		v.tiles = simd.Floats(v.chunkTiles * v.tileSize)
	}
	v.centredRows = max(64, chunkValues/rowStride(c.P))
	v.centred = simd.Floats(v.centredRows * rowStride(c.P))
	return v
}

func (v *vector) tileCount() int { return roundUp(v.curves.N, v.tileCurves) / v.tileCurves }

func (v *vector) expect(groups []Gaussian, roots []float64, stride int, density []float64) {
	peak := highestPeak(groups)
	for tile, all := 0, v.tileCount(); tile < all; tile += v.chunkTiles {
		count, first, tiles := min(v.chunkTiles, all-tile), tile*v.tileCurves, &v.tiles[0]
		if v.resident {
			tiles = &v.tiles[tile*v.tileSize]
		} else {
			v.Transpose(tiles, &v.curves.values[first*v.curves.P], count, v.curves.P)
			v.await(first+count*v.tileCurves, count*v.tileCurves)
		}
		for g := range groups {
			v.logTerms(&roots[g*stride+first], &groups[g], tiles, count)
		}
		v.Softmax(&roots[first], &density[first], count, len(groups), stride, peak, floor, negligible)
	}
}

// await names the curves that come after the ones at hand. The arithmetic on those prefetches them,
// so that large data streams from memory all the time, and not in bursts between spells of arithmetic.
func (v *vector) await(first, count int) {
	c := v.curves
	v.coming = c.values[min(first, c.N)*c.P : min(first+count, c.N)*c.P]
}

// ahead is where a routine that prefetches so many cache lines is to start.
func (v *vector) ahead(lines int) *float64 {
	if len(v.coming) == 0 {
		return &v.centred[0] // in cache already
	}
	next := &v.coming[0]
	v.coming = v.coming[min(8*lines, len(v.coming)):]
	return next
}

// logTerms writes g's log at each curve of the tiles, taking as many axes at a time as fit in registers.
func (v *vector) logTerms(out *float64, g *Gaussian, tiles *float64, count int) {
	p, routines, mean := v.curves.P, v.Distance, &g.Mean[0]
	if g.Deflate {
		routines = v.Deflate
	}
	for k := 0; k < len(g.Gain); k += len(routines) {
		axes, rest := len(g.Gain)-k, g.Rest
		if axes > len(routines) {
			axes, rest = len(routines), 0
		}
		routines[axes-1](out, tiles, &v.residuals[0], v.ahead(count*p), count, p, v.tileSize, mean, &g.Axes[k*p], &g.Gain[k], rest, g.Peak, k == 0)
		if g.Deflate {
			tiles, mean = &v.residuals[0], &v.origin[0]
		}
	}
}

func (v *vector) split(values []float64, cut float64) halves {
	count, below, above, sum := v.Split(&values[0], len(values), cut)
	return halves{int(count), below, above, sum}
}

func (v *vector) pick(out *selection, roots, density []float64, first int, cut float64) (int, float64) {
	return v.Pick(&out.rows[0], &out.roots[0], &roots[0], &density[0], first, len(density), cut)
}

// accumulate works on whole vectors. What it reads past a row's end lands in columns that nothing uses.
func (v *vector) accumulate(m *Moments, rows []int, roots []float64) {
	p, lanes := v.curves.P, v.Lanes
	for len(rows) > 0 {
		count := min(len(rows), v.centredRows)
		for j, left := 0, (p+lanes-1)/lanes; left > 0; {
			width := panel(left)
			v.Gather[width-1](&v.centred[j], &m.Shift[j], &v.curves.values[j], &m.Mean[j], &rows[0], &roots[0], count, p, m.Stride)
			j, left = j+width*lanes, left-width
		}
		for i, reach := 0, 1; i < p; i, reach = i+lanes, reach+1 {
			blocks := v.Gram[min(lanes, p-i)-1]
			for j, left := 0, reach; left > 0; {
				width := panel(left)
				blocks[width-1](&m.Products[i*m.Stride+j], &v.centred[i], &v.centred[j], v.ahead(count), count, m.Stride)
				j, left = j+width*lanes, left-width
			}
		}
		rows, roots = rows[count:], roots[count:]
	}
}

// panel is how many of the vectors left to take at once. A lone one would leave the multipliers idle.
func panel(left int) int {
	if left == 4 {
		return 2
	}
	return min(left, 3)
}
