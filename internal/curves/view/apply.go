package view

import (
	"errors"
	"fmt"
	"runtime"
	"slices"
	"sync"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Add gives a data set, which must have its Points, its coordinates in the view of a map. space is
// that of its preparation.
func Add(data *smooth.Dataset, space *smooth.Space, m *Map) {
	if data.In(m.View) != nil || data.Coordinates == nil {
		return
	}
	const blockRows = 4096
	rows, size, cores := data.Rows(), len(m.Axes), runtime.GOMAXPROCS(0)
	block := make([]float64, min(blockRows, len(rows))*size)
	fill := func(first, core int) {
		p, profiler := &projector{Map: m, sizes: data.About.Preparation.ProfileSizes()}, space.Profiler()
		var plain, profile []float64
		for i := first + core; i < min(first+blockRows, len(rows)); i += cores {
			plain = data.Coordinates.Row(i, plain)
			profile = profiler.Append(profile[:0], data.Points, rows[i], plain)
			p.project(block[(i-first)*size:], profile)
		}
	}
	// A block is computed on all the cores, since warping takes a tenth of a millisecond a curve.
	// It cannot fail, since project keeps its numbers finite.
	coordinates, _ := fit.NewData(len(rows), size, func(i int, row []float64) {
		if i%blockRows == 0 {
			var running sync.WaitGroup
			for core := range cores {
				running.Go(func() { fill(i, core) })
			}
			running.Wait()
		}
		copy(row, block[i%blockRows*size:])
	})
	data.SetView(m.View, coordinates)
}

// Validate checks a map that was read from a file.
func (m *Map) Validate(preparation *smooth.Preparation) error {
	sizes, features := preparation.ProfileSizes(), 0
	for _, size := range sizes {
		features += size
	}
	sized := func(rows [][]float64, size int) bool {
		return !slices.ContainsFunc(rows, func(row []float64) bool { return len(row) != size })
	}
	floors := 0
	if m.View == Log || m.View == Shape {
		floors = len(sizes)
	}
	if warps(m.View) {
		features = len(m.Landmarks)
	}
	switch {
	case m.View == Plain || !slices.Contains(All, m.View):
		return fmt.Errorf("the view %.20q is unknown", string(m.View))
	case len(m.Floors) != floors || slices.ContainsFunc(m.Floors, func(floor float64) bool { return floor <= 0 }):
		return fmt.Errorf("the view needs %d positive floors", floors)
	case warps(m.View) != (len(m.Landmarks) > 0) || !sized(m.Landmarks, warpPoints*len(sizes)):
		return errors.New("the view's landmarks do not suit it")
	case len(m.Axes) < 2 || len(m.Center) != features || !sized(m.Axes, features):
		return fmt.Errorf("the view needs a center and at least two axes, each of %d numbers", features)
	}
	return nil
}

// Features gives what a view that is not Timed compares of a profile: one value for each of its points.
func (m *Map) Features(sizes []int, profile []float64) []float64 {
	return (&projector{Map: m, sizes: sizes, features: make([]float64, 0, len(profile))}).featuresOf(profile)
}

// Timed reports whether a view ignores when things happen, so that its clusters' mean curves are blurs.
func Timed(v task.View) bool { return warps(v) }
