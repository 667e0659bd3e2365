package oddcurves

import (
	"math"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
)

// Fault spoils a curve of a family whose standard deviation is near 1.
type Fault struct {
	Name string
	Kind outlier.Kind
	// points is the length of the stretch that spoil changes.
	points int
	spoil  func(r *rand.Rand, stretch []float64)
}

// Plant puts the fault at a random place, and gives the arguments of its first and last point.
func (f Fault) Plant(r *rand.Rand, curve []float64) (from, to float64) {
	start := r.IntN(Points - f.points + 1)
	f.spoil(r, curve[start:][:f.points])
	return Hour(start), Hour(start + f.points - 1)
}

// Faults has one or two of each kind.
var Faults = []Fault{
	{"One point off by 4", outlier.Spike, 1, add(4)},
	{"Three points off by 8", outlier.Spike, 3, add(-8)},
	{"Stuck for 7 hours", outlier.Flat, 14, func(_ *rand.Rand, s []float64) { copy(s, slices.Repeat(s[:1], len(s))) }},
	{"Zero for 5 hours", outlier.Flat, 10, func(_ *rand.Rand, s []float64) { clear(s) }},
	{"Noise of 0.7 all day", outlier.Noisy, Points, addNoise(0.7)},
	{"Noise of 1.5 for 8 hours", outlier.Noisy, 16, addNoise(1.5)},
	{"Higher by 7 all day", outlier.TooHigh, Points, add(7)},
	{"Lower by 6 for 6 hours", outlier.TooLow, 12, add(-6)},
	{"Two hours late", outlier.Shifted, Points, func(_ *rand.Rand, s []float64) {
		for i := range s {
			s[i] += peaks(Hour(i)-2) - peaks(Hour(i))
		}
	}},
	{"A wave of height 2", outlier.OtherShape, Points, func(r *rand.Rand, s []float64) {
		phase := 2 * math.Pi * r.Float64()
		for i := range s {
			s[i] += 2 * math.Sin(Hour(i)*math.Pi/3+phase)
		}
	}},
}

func add(offset float64) func(*rand.Rand, []float64) {
	return func(_ *rand.Rand, stretch []float64) {
		for i := range stretch {
			stretch[i] += offset
		}
	}
}

func addNoise(spread float64) func(*rand.Rand, []float64) {
	return func(r *rand.Rand, stretch []float64) {
		for i := range stretch {
			stretch[i] += spread * r.NormFloat64()
		}
	}
}
