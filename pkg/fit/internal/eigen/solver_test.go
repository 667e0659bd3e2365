package eigen

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/simd"
)

// spectra give eigenvalue i of p. Those that are apart must never need the slow fallback.
var spectra = []struct {
	name  string
	apart bool
	value func(i, p int) float64
}{
	{"even", true, func(i, p int) float64 { return float64(p - i) }},
	{"graded", true, func(i, _ int) float64 { return math.Pow(10, -float64(i)) }},
	{"steep", true, func(i, _ int) float64 { return math.Pow(1e-5, float64(i)) }},
	{"rank 1", true, func(i, _ int) float64 { return float64(max(0, 1-i)) }},
	{"rank 3", true, func(i, _ int) float64 { return float64(max(0, 3-i)) }},
	{"huge", true, func(i, _ int) float64 { return 1e270 / float64(i+1) }},
	{"tiny", true, func(i, _ int) float64 { return 1e-270 / float64(i+1) }},
	{"zero", true, func(int, int) float64 { return 0 }},
	{"close", true, func(i, _ int) float64 { return 1 - 1e-9*float64(i) }},
	{"closer", false, func(i, _ int) float64 { return 1 - 1e-14*float64(i) }},
	{"pairs", false, func(i, _ int) float64 { return math.Pow(0.5, float64(i/2)) }},
	{"equal", false, func(int, int) float64 { return 1 }},
}

// withSpectrum returns a matrix with the given eigenvalues, whose axes are coordinates in any order, or random.
func withSpectrum(rng *rand.Rand, values []float64, rotate bool) *mat.Dense {
	p := len(values)
	var q, m mat.Dense
	q.Permutation(p, rng.Perm(p))
	if rotate {
		q.Apply(func(int, int, float64) float64 { return rng.NormFloat64() }, &q)
		var qr mat.QR
		qr.Factorize(&q)
		qr.QTo(&q)
	}
	m.Product(&q, mat.NewDiagDense(p, values), q.T())
	return &m
}

func TestLeadingPairs(t *testing.T) {
	for name, routines := range map[string]*simd.Routines{"portable": nil, "avx2": simd.AVX2, "avx512": simd.AVX512} {
		if routines == nil && name != "portable" {
			continue
		}
		for _, spectrum := range spectra {
			t.Run(fmt.Sprint(name, "/", spectrum.name), func(t *testing.T) {
				rng := rand.New(rand.NewPCG(1, 2))
				for _, p := range []int{2, 3, 4, 7, 15, 16, 17, 35} {
					values := make([]float64, p)
					for i := range values {
						values[i] = spectrum.value(i, p)
					}
					s := New(p, routines)
					solveAndCheck(t, rng, s, values)
					if spectrum.apart && s.spare != nil {
						t.Errorf("p=%d needed the fallback", p)
					}
				}
			})
		}
	}
}

func solveAndCheck(t *testing.T, rng *rand.Rand, s *Solver, values []float64) {
	p, trace := s.p, floats.Sum(values)
	problems := make([]Problem, 11)
	for i := range problems {
		q := 1 + rng.IntN(min(p-1, 12))
		problems[i] = Problem{
			Products: withSpectrum(rng, values, i%4 > 0).RawMatrix().Data, Stride: p, Shift: make([]float64, p),
			Weight: 1, Trace: trace, Values: make([]float64, q), Axes: make([]float64, q*p),
		}
		s.Add(&problems[i])
	}
	if !s.Solved(len(problems)) {
		s.Flush()
	}
	for _, problem := range problems {
		axes := slices.Collect(slices.Chunk(problem.Axes, p))
		for k, axis := range axes {
			var image mat.VecDense
			image.MulVec(mat.NewDense(p, p, problem.Products), mat.NewVecDense(p, axis))
			floats.AddScaled(image.RawVector().Data, -values[k], axis)
			if off := max(image.Norm(math.Inf(1)), math.Abs(problem.Values[k]-values[k])); !(off <= 3e-14*trace) {
				t.Fatalf("p=%d: pair %d is off by %.2g of the trace", p, k, off/trace)
			}
			for j, other := range axes[:k] {
				if overlap := floats.Dot(axis, other); !(math.Abs(overlap) < 2e-13) {
					t.Fatalf("p=%d: axes %d and %d overlap by %.2g", p, j, k, overlap)
				}
			}
			if length := floats.Norm(axis, 2); !(math.Abs(length-1) < 1e-14) {
				t.Fatalf("p=%d: axis %d has length %v", p, k, length)
			}
		}
	}
}
