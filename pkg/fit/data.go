package fit

import (
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/kernel"
)

// Data is the coordinates of n curves. It never changes, so goroutines may share it.
type Data struct {
	curves *kernel.Curves
}

// NewData stores n curves of p coordinates, in about 8·n·p bytes. It calls fill for i = 0..n-1 in
// order, to write curve i into row. Coordinates must be finite.
func NewData(n, p int, fill func(i int, row []float64)) (*Data, error) {
	if n < 1 || p < 1 || n > math.MaxInt32 || p > math.MaxInt32/8 {
		return nil, fmt.Errorf("cannot hold %d curves of %d coordinates", n, p)
	}
	d := &Data{kernel.NewCurves(n, p)}
	row := make([]float64, p)
	for i := range n {
		clear(row)
		fill(i, row)
		for j, v := range row {
			if !finite(v) {
				return nil, fmt.Errorf("coordinate %d of curve %d is %v, not a finite number", j+1, i+1, v)
			}
		}
		copy(d.curves.Row(i), row)
	}
	return d, nil
}

// Dims returns the numbers of curves and of coordinates.
func (d *Data) Dims() (n, p int) { return d.curves.N, d.curves.P }

// Row returns curve i exactly as it was given. It reuses dst if that has room.
func (d *Data) Row(i int, dst []float64) []float64 {
	return append(dst[:0], d.curves.Row(i)...)
}

func finite(v float64) bool { return math.Abs(v) <= math.MaxFloat64 }

// resize returns a slice of length n with any content, in the memory of s if that has room.
func resize[T any](s []T, n int) []T { return slices.Grow(s[:0], n)[:n] }
