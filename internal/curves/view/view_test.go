package view

import (
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const points = 80

func peak(at float64) func(float64) float64 {
	return func(t float64) float64 { return 1 + 3*math.Exp(-(t-at)*(t-at)/0.0036) }
}

// dataOf has the given curves, then 60 noisy peaks of many sizes and times, each with a dip after it.
func dataOf(t *testing.T, first ...func(float64) float64) (*smooth.Dataset, *smooth.Space, *Learner) {
	rng, args := rand.New(rand.NewPCG(1, 1)), floats.Span(make([]float64, points), 0, 1)
	for range 60 {
		size, at, dip := math.Exp(rng.NormFloat64()/4), 0.35+0.25*rng.Float64(), 0.3*rng.Float64()
		own := func(t float64) float64 { return peak(at)(t) - dip*(peak(at+0.2)(t)-1) }
		first = append(first, func(t float64) float64 { return size * own(t) * math.Exp(0.05*rng.NormFloat64()+t*size/9) })
	}
	set, rows := &curves.Set{Channels: make([]curves.Channel, 1)}, []int{}
	for i, f := range first {
		curve := curves.Curve{Args: args}
		for _, at := range args {
			curve.Values = append(curve.Values, f(at))
		}
		set.IDs, set.Channels[0].Curves, rows = append(set.IDs, strconv.Itoa(i)), append(set.Channels[0].Curves, curve), append(rows, i)
	}
	data, err := smooth.Prepare(set, smooth.Options{})
	if err != nil {
		t.Fatal(err)
	}
	space, err := smooth.NewSpace(data.About.Preparation)
	if err != nil {
		t.Fatal(err)
	}
	return data, space, NewLearner(data, space, rows)
}

func TestEachViewOverlooksWhatItShould(t *testing.T) {
	usual := peak(0.45)
	other := func(t float64) float64 { return usual(t) - 0.3*(peak(0.65)(t)-1) }
	for v, same := range map[task.View]func(float64) float64{
		Shape:  func(t float64) float64 { return 2*usual(t) + 1 },
		Slope:  func(t float64) float64 { return usual(t) + 2 },
		Bend:   func(t float64) float64 { return usual(t) + 2*t },
		Timing: peak(0.55),
		Rhythm: func(t float64) float64 { return peak(0.55)(t) + 2 },
	} {
		_, _, learner := dataOf(t, usual, same, other)
		ratio := func(v task.View) float64 {
			x := learner.Sample(learner.Learn(v))
			return floats.Distance(x[0], x[1], 2) / floats.Distance(x[0], x[2], 2)
		}
		if ratio(v) > 0.8 || ratio(Detail) < 2 {
			t.Errorf("%s: the like curve is %.2f times as far as the other, and %.2f times in the detail view", v, ratio(v), ratio(Detail))
		}
	}
}

func TestWildCurvesHardlyMoveAView(t *testing.T) {
	wild := func(t float64) float64 { return 1e9 * math.Sin(90*t) }
	_, _, clean := dataOf(t)
	data, space, spoilt := dataOf(t, wild, func(t float64) float64 { return 1e90 * t })
	want, got := clean.Sample(clean.Learn(Detail)), spoilt.Sample(spoilt.Learn(Detail))[2:]
	for i := range want {
		if a, b := floats.Distance(want[0], want[i], 2), floats.Distance(got[0], got[i], 2); math.Abs(a-b) > 0.02*a {
			t.Errorf("curve %d is %v from the first, and was %v", i, b, a)
		}
	}
	for _, v := range All[1:] {
		m := spoilt.Learn(v)
		Add(data, space, m)
		for i, x := range spoilt.Sample(m) {
			if !slices.Equal(x, data.In(v).Row(i, nil)) {
				t.Fatalf("%s: curve %d has other coordinates in the sample", v, i)
			}
		}
	}
}

func TestADamagedMapIsRefused(t *testing.T) {
	data, _, learner := dataOf(t)
	for _, v := range All[1:] {
		if err := learner.Learn(v).Validate(&data.About.Preparation); err != nil || Words(v) == "" {
			t.Errorf("%s: %v, in the words %q", v, err, Words(v))
		}
		for i, damage := range []func(*Map){
			func(m *Map) { m.View = "size" },
			func(m *Map) { m.Center = m.Center[1:] },
			func(m *Map) { m.Axes[1] = nil },
			func(m *Map) { m.Floors = append(m.Floors, 1) },
			func(m *Map) { m.Landmarks = append(m.Landmarks, []float64{1}) },
		} {
			m := learner.Learn(v)
			if damage(m); m.Validate(&data.About.Preparation) == nil {
				t.Errorf("%s: damage %d passed", v, i)
			}
		}
	}
}

func TestWarpingMatchesThePlainRecursion(t *testing.T) {
	rng, a, b := rand.New(rand.NewPCG(1, 1)), make([]float64, 2*warpPoints), make([]float64, 2*warpPoints)
	for j := range a {
		a[j], b[j] = rng.NormFloat64(), rng.NormFloat64()
	}
	costs := map[[2]int]float64{{-1, -1}: 0}
	cost := func(i, j int) float64 {
		if c, reached := costs[[2]int{i, j}]; reached {
			return c
		}
		return math.Inf(1)
	}
	for i := range warpPoints {
		for j := max(0, i-16); j <= min(warpPoints-1, i+16); j++ {
			costs[[2]int{i, j}] = neighbours.Squared([]float64{a[i], a[warpPoints+i]}, []float64{b[j], b[warpPoints+j]}) + min(cost(i-1, j), cost(i, j-1), cost(i-1, j-1))
		}
	}
	var w warper
	w.squaredDistance(b, b) // What an earlier call leaves must not matter.
	if got, want := w.squaredDistance(a, b), cost(warpPoints-1, warpPoints-1); math.Abs(got-want) > 1e-9 {
		t.Errorf("got %v, want %v", got, want)
	}
}
