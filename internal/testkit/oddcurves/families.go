// Package oddcurves draws clusters of curves and plants faults in them, for the tests of the
// outlier rule and for its figures.
package oddcurves

import (
	"math"
	"math/rand/v2"
)

// Points is the length of every curve: a day in half hours.
const Points = 48

// Hour is the argument of a point.
func Hour(point int) float64 { return float64(point) / 2 }

// Family draws the ordinary curves of one cluster.
type Family struct {
	Name string
	Draw func(*rand.Rand) []float64
}

// Many draws count curves.
func (f Family) Many(random *rand.Rand, count int) [][]float64 {
	curves := make([][]float64, count)
	for i := range curves {
		curves[i] = f.Draw(random)
	}
	return curves
}

// Gaussian families vary about two daily peaks, from one dimension that dominates to many equal ones.
var (
	Level = Family{"Level and noise", func(r *rand.Rand) []float64 {
		level := r.NormFloat64()
		return day(func(t float64) float64 { return peaks(t) + level + 0.3*r.NormFloat64() })
	}}
	Wandering = Family{"Autoregressive", func(r *rand.Rand) []float64 {
		const memory = 0.97
		state := r.NormFloat64()
		return day(func(t float64) float64 {
			state = memory*state + math.Sqrt(1-memory*memory)*r.NormFloat64()
			return peaks(t) + state
		})
	}}
	Smooth = Family{"Smooth and noise", func(r *rand.Rand) []float64 {
		wave := waves(r)
		return day(func(t float64) float64 { return peaks(t) + wave(t) + 0.2*r.NormFloat64() })
	}}
	White = Family{"White noise", func(r *rand.Rand) []float64 {
		return day(func(t float64) float64 { return peaks(t) + r.NormFloat64() })
	}}
	Gaussian = []Family{Level, Wandering, Smooth, White}
)

// Awkward families have no outliers either, but are far from Gaussian.
var Awkward = []Family{
	{"Lognormal", func(r *rand.Rand) []float64 {
		wave := waves(r)
		return day(func(t float64) float64 { return peaks(t) * math.Exp(0.4*wave(t)+0.1*r.NormFloat64()) })
	}},
	{"Student's t, 5 degrees of freedom", func(r *rand.Rand) []float64 {
		wave, squares := waves(r), 0.0
		for range 5 {
			z := r.NormFloat64()
			squares += z * z
		}
		return day(func(t float64) float64 { return peaks(t) + (wave(t)+0.2*r.NormFloat64())/math.Sqrt(squares/5) })
	}},
	{"Any size", func(r *rand.Rand) []float64 {
		wave, size := waves(r), math.Exp(r.NormFloat64())
		return day(func(t float64) float64 { return size * (peaks(t) + 0.3*wave(t) + 0.1*r.NormFloat64()) })
	}},
	{"Any size, with one noise", func(r *rand.Rand) []float64 {
		size := math.Exp(0.8 * r.NormFloat64())
		return day(func(t float64) float64 { return size*peaks(t) + 0.1*r.NormFloat64() })
	}},
	{"Any timing", func(r *rand.Rand) []float64 {
		delay := 1.5 * r.NormFloat64()
		return day(func(t float64) float64 { return peaks(t-delay) + 0.2*r.NormFloat64() })
	}},
	{"Flat nights", func(r *rand.Rand) []float64 {
		sun := 0.5 + r.Float64()/2
		return day(func(t float64) float64 { return max(-math.Cos(t*math.Pi/12), 0) * sun * (1 + 0.1*r.NormFloat64()) })
	}},
	{"Counts", func(r *rand.Rand) []float64 {
		return day(func(t float64) float64 {
			count := 0.0
			for wait := r.ExpFloat64(); wait < peaks(t)-1.9; wait += r.ExpFloat64() {
				count++
			}
			return count
		})
	}},
	{"Yes or no", func(r *rand.Rand) []float64 {
		return day(func(t float64) float64 { return math.Floor(r.Float64() + peaks(t)/12) })
	}},
	{"With gaps", func(r *rand.Rand) []float64 {
		curve, start := Smooth.Draw(r), r.IntN(Points)
		for i := range r.IntN(Points / 3) {
			curve[(start+i)%Points] = math.NaN()
		}
		return curve
	}},
}

func day(value func(hour float64) float64) []float64 {
	curve := make([]float64, Points)
	for i := range curve {
		curve[i] = value(Hour(i))
	}
	return curve
}

// peaks is a morning and an evening peak over a base of 2.
func peaks(hour float64) float64 {
	bell := func(at, width float64) float64 { return math.Exp(-(hour - at) * (hour - at) / (width * width)) }
	return 2 + 6*bell(8, 2) + 9*bell(18, 2.5)
}

// waves draws a smooth Gaussian process with a variance near 1.
func waves(r *rand.Rand) func(hour float64) float64 {
	var weights [6]float64
	for j := range weights {
		weights[j] = 0.85 * r.NormFloat64() / float64(j+1)
	}
	return func(hour float64) (sum float64) {
		for j, weight := range weights {
			sum += weight * math.Cos(float64(j)*math.Pi*hour/24)
		}
		return sum
	}
}
