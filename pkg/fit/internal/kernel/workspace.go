// Package kernel makes EM's passes over the curves: densities, trimming and weighted moments.
// The logic is written once, on top of a few primitives that come in a portable and a vector form.
package kernel

import (
	"math"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/simd"
)

const (
	// floor is the lowest log density. A curve further away, even one whose distance overflows, gets it.
	floor = -1e200

	// A posterior is dropped when it is at most negligible divided by the curve's distance (1 + how far
	// its best term lies below the highest peak), since a remote curve can matter at a tiny weight.
	negligible = 1e-14

	// widestTile is a multiple of every kernel's tile.
	widestTile = 16
)

// Curves is n rows of p coordinates, followed by zeros that vector loads may read.
type Curves struct {
	N, P   int
	values []float64
}

// NewCurves returns curves whose coordinates are all 0.
func NewCurves(n, p int) *Curves {
	return &Curves{N: n, P: p, values: simd.Floats(roundUp(n, widestTile)*p + widestTile)}
}

// Row is curve i itself, not a copy.
func (c *Curves) Row(i int) []float64 { return c.values[i*c.P : c.N*c.P][:c.P] }

// Gaussian is one term of a mixture. At a curve that is c from the mean, its log is
// Peak − Rest·‖c‖² − Σ Gain[k]·(axis k · c)².
type Gaussian struct {
	Mean []float64
	Axes []float64 // one after another
	Gain []float64
	Rest float64
	Peak float64
	// Deflate takes the axes out of c before ‖c‖². It costs twice as much, and nothing cancels.
	Deflate bool
}

// primitives is what each kernel provides. A root is the square root of a posterior.
type primitives interface {
	// expect writes each curve's log density, and its root in group g to roots[g·stride:].
	expect(groups []Gaussian, roots []float64, stride int, density []float64)
	// await says which curves are to be read after the next ones.
	await(first, count int)
	split(values []float64, cut float64) halves
	// pick lists, in out, the curves from first on that have a root above 0 and a density above cut.
	pick(out *selection, roots, density []float64, first int, cut float64) (count int, weight float64)
	// accumulate adds the rows, weighted by their squared roots, to m's sums and products.
	accumulate(m *Moments, rows []int, roots []float64)
}

// Workspace holds the outcome of one T/E-step, from which it takes moments.
type Workspace struct {
	primitives
	curves *Curves

	density []float64 // padded to whole tiles with −Inf
	cut     float64   // the curves with a density above it are kept
	roots   []float64
	stride  int
	picked  selection
}

// New returns a workspace that runs on the given routines, or in plain Go if they are nil.
func New(c *Curves, routines *simd.Routines) *Workspace {
	padded := roundUp(c.N, widestTile)
	// An odd number of cache lines keeps the groups' roots in different cache sets.
	w := &Workspace{curves: c, density: simd.Floats(padded), stride: padded + 8}
	if routines == nil {
		w.primitives = newPortable(c)
	} else {
		w.primitives = newVector(c, routines)
	}
	return w
}

// Expect does a T/E-step, trimming the given number of curves. It returns the log-likelihood of the
// others, or false if one of them is too remote for float64. The hint only saves time.
func (w *Workspace) Expect(groups []Gaussian, trim int, hint *Hint) (logLik float64, ok bool) {
	if need := len(groups) * w.stride; len(w.roots) < need {
		w.roots = simd.Floats(need)
	}
	w.expect(groups, w.roots, w.stride, w.density)
	padding := w.density[w.curves.N:]
	for i := range padding {
		padding[i] = math.Inf(-1)
	}
	logLik = w.trim(trim, hint)
	return logLik, logLik > floor/2
}

// Sizes counts the kept curves of the last T/E-step by their most probable group.
func (w *Workspace) Sizes(sizes []int) {
	clear(sizes)
	for i, density := range w.density {
		if density <= w.cut {
			continue
		}
		best := 0
		for g := 1; g < len(sizes); g++ {
			if w.roots[g*w.stride+i] > w.roots[best*w.stride+i] {
				best = g
			}
		}
		sizes[best]++
	}
}

// Entropy is minus the sum of the logs of the kept curves' largest posteriors, among the k of the last T/E-step.
func (w *Workspace) Entropy(k int) (entropy float64) {
	for i, density := range w.density {
		if density <= w.cut {
			continue
		}
		top := 0.0
		for g := range k {
			top = max(top, w.roots[g*w.stride+i])
		}
		if top > 0 && top < 1 {
			entropy -= 2 * math.Log(top)
		}
	}
	return entropy
}

func highestPeak(groups []Gaussian) float64 {
	peak := floor
	for g := range groups {
		peak = max(peak, groups[g].Peak)
	}
	return peak
}

func roundUp(n, unit int) int { return (n + unit - 1) / unit * unit }
