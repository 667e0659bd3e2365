package read

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// curveStore packs curves into large blocks, so that a million of them cost little more than
// their values, and growing never copies them.
type curveStore struct {
	block    []float64
	lastArgs []float64
	scratch  []float64
	values   int
}

func (s *curveStore) clone(list []float64) []float64 {
	if cap(s.block)-len(s.block) < len(list) {
		s.block = make([]float64, 0, max(8*len(list), min(s.values, 1<<17)))
	}
	s.block = append(s.block, list...)
	return slices.Clip(s.block[len(s.block)-len(list):])
}

// share gives a lasting copy of args: the same one as last time if they are equal.
func (s *curveStore) share(args []float64) []float64 {
	if !curves.SameArgs(args, s.lastArgs) {
		s.lastArgs = s.clone(args)
	}
	return s.lastArgs
}

// keep stores the points whose value is not NaN, and may overwrite values. A curve without gaps
// refers to grid itself.
func (s *curveStore) keep(grid, values []float64) curves.Curve {
	args := grid
	if slices.ContainsFunc(values, math.IsNaN) {
		s.scratch = s.scratch[:0]
		for j, value := range values {
			if !math.IsNaN(value) {
				values[len(s.scratch)], s.scratch = value, append(s.scratch, grid[j])
			}
		}
		args = s.share(s.scratch)
	}
	s.values += len(args)
	return curves.Curve{Args: args, Values: s.clone(values[:len(args)])}
}
