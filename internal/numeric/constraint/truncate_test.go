package constraint_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"os"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/numeric/constraint"
	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
)

func within(tolerance float64) func(got, want float64) bool {
	return func(got, want float64) bool { return math.Abs(got-want) <= tolerance*want }
}

// The known answers come from an independent NumPy implementation.
func TestKnownAnswers(t *testing.T) {
	text, err := os.ReadFile("testdata/truncation.json")
	if err != nil {
		t.Fatal(err)
	}
	var cases []struct {
		Values, Weights, Want []float64
		D                     float64
	}
	if err := json.Unmarshal(text, &cases); err != nil {
		t.Fatal(err)
	}
	for _, c := range cases {
		for _, truncate := range []func(values, weights []float64, d float64){constraint.Truncate, plainfit.Truncate} {
			got := slices.Clone(c.Values)
			truncate(got, c.Weights, c.D)
			if !slices.EqualFunc(got, c.Want, within(1e-12)) {
				t.Errorf("%v at d=%v gives %v, want %v", c.Values, c.D, got, c.Want)
			}
		}
	}
}

func draw(rng *rand.Rand, count int, spread float64) (values, weights []float64) {
	for range count {
		values = append(values, math.Exp(spread*rng.NormFloat64()))
		weights = append(weights, 1+100*rng.Float64())
	}
	return values, weights
}

func TestAgreesWithTryingEveryInterval(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	for trial := range 3000 {
		values, weights := draw(rng, 2+trial%30, []float64{0.1, 2, 30}[trial%3])
		switch trial % 7 {
		case 0:
			values[0] = 0
		case 1:
			for i, v := range values {
				values[i] = math.Exp2(math.Round(math.Log2(v))) // ties, and ends that coincide
			}
		}
		d := []float64{1, 2, 10, 1e10}[rng.IntN(4)]
		got, want := slices.Clone(values), slices.Clone(values)
		constraint.Truncate(got, weights, d)
		plainfit.Truncate(want, weights, d)
		if !slices.EqualFunc(got, want, within(1e-12)) || slices.Max(got) > d*slices.Min(got) {
			t.Fatalf("%v with weights %v at d=%v gives %v, want %v", values, weights, d, got, want)
		}
	}
}

func BenchmarkTruncate(b *testing.B) {
	values, weights := draw(rand.New(rand.NewPCG(1, 2)), 150, 2)
	work := make([]float64, len(values))
	for b.Loop() {
		copy(work, values)
		constraint.Truncate(work, weights, 10)
	}
}
