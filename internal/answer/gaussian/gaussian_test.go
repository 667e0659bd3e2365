package gaussian

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// outcome runs a test with no gain in any sample, so on its other two statistics.
func outcome(seed uint64, n int, change func(rng *rand.Rand, i int, x []float64)) *findings.Test {
	rng, points := rand.New(rand.NewPCG(seed, 99)), make([][]float64, n)
	for i := range points {
		for j := range 8 {
			points[i] = append(points[i], math.Pow(0.6, float64(j))*rng.NormFloat64())
		}
		change(rng, i, points[i])
	}
	test := NewTest(points, seed)
	for samples := test.Next(); samples != nil; samples = test.Next() {
		for _, sample := range samples {
			test.Record(sample, 0)
		}
	}
	return test.Outcome()
}

func TestTheLevelHoldsAndFewSamplesAreDrawn(t *testing.T) {
	const runs = 150
	rejected, samples := 0, 0
	for seed := range uint64(runs) {
		test := outcome(seed, 15+int(seed), func(rng *rand.Rand, i int, x []float64) {
			if seed%2 == 0 && i%15 == 0 {
				x[rng.IntN(len(x))] += 20 + 50*rng.Float64()
			}
		})
		if samples += test.Samples(); test.Rejected {
			rejected++
		}
	}
	// At a level of 2%, more than 8 has a chance of 1 in 300.
	if rejected > 8 || samples > 35*runs {
		t.Errorf("%d of %d rejected, with %d samples", rejected, runs, samples)
	}
}

func TestEachKindOfClusterShowsOnItsStatistic(t *testing.T) {
	for name, change := range map[findings.StatisticName]func(*rand.Rand, int, []float64){
		findings.Location: func(_ *rand.Rand, i int, x []float64) { x[0] += 3 * float64(i%2) },
		findings.Spread:   func(_ *rand.Rand, i int, x []float64) { floats.Scale(1+3*float64(i%2), x) },
	} {
		if test := outcome(1, 300, change); !test.Rejected || !test.Shows(name) {
			t.Errorf("%s: %d of %d samples look as clustered", name, test.Exceeded, test.Samples())
		}
	}
}

func TestTooFewDistinctPointsHaveNoTest(t *testing.T) {
	if NewTest(slices.Repeat([][]float64{{1, 2}, {3, 1}, {0, 0}}, 20), 1) != nil {
		t.Error("three distinct points were tested")
	}
}
