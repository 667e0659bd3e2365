package smooth

import (
	"encoding/json"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// waves is n curves on a grid over [0, 10], each a level and some sines with random weights, plus noise.
func waves(n, points, sines int, noise float64) *curves.Set {
	rng, grid := rand.New(rand.NewPCG(1, 2)), evenGrid(0, 10, points)
	set := &curves.Set{Channels: []curves.Channel{{Name: "waves", Source: "waves.csv"}}}
	for i := range n {
		values := slices.Repeat([]float64{50 + rng.NormFloat64()}, points)
		for k := 1; k <= sines; k++ {
			weight := 4 * rng.NormFloat64() / float64(k)
			for j, t := range grid {
				values[j] += weight * math.Sin(float64(k)*(t*0.3+1))
			}
		}
		for j := range values {
			values[j] += noise * rng.NormFloat64()
		}
		set.IDs = append(set.IDs, fmt.Sprint("c", i))
		set.Channels[0].Curves = append(set.Channels[0].Curves, curves.Curve{Args: grid, Values: values})
	}
	return set
}

// changed gives a copy of a set with new values. NaN makes a gap.
func changed(set *curves.Set, change func(row, point int, value float64) float64) *curves.Set {
	other := *set
	other.Channels = []curves.Channel{{Name: "changed", Source: "changed.csv"}}
	for row, curve := range set.Channels[0].Curves {
		var kept curves.Curve
		for j, value := range curve.Values {
			if value = change(row, j, value); !math.IsNaN(value) {
				kept.Args, kept.Values = append(kept.Args, curve.Args[j]), append(kept.Values, value)
			}
		}
		other.Channels[0].Curves = append(other.Channels[0].Curves, kept)
	}
	return &other
}

func without(set *curves.Set, gap func(row, point int) bool) *curves.Set {
	return changed(set, func(row, point int, value float64) float64 {
		if gap(row, point) {
			return math.NaN()
		}
		return value
	})
}

func prepared(t *testing.T, set *curves.Set, o Options) *Dataset {
	t.Helper()
	data, err := Prepare(set, o)
	if err != nil {
		t.Fatal(err)
	}
	return data
}

func (d *Dataset) space(t *testing.T) *Space {
	t.Helper()
	space, err := NewSpace(d.About.Preparation)
	if err != nil {
		t.Fatal(err)
	}
	return space
}

func (d *Dataset) row(i int) []float64 { return d.Coordinates.Row(i, nil) }

func (d *Dataset) warns(words string) bool {
	return strings.Contains(strings.Join(d.About.Warnings, "\n"), words)
}

func checkRefusal(t *testing.T, err error, words string) {
	t.Helper()
	if !usage.Is(err) || !strings.Contains(err.Error(), words) {
		t.Errorf("want a usage error with %q, got %v", words, err)
	}
}

func TestCoordinatesRenderBackToTheCurves(t *testing.T) {
	set := waves(30, 60, 3, 0)
	curve := set.Channels[0].Curves[7]
	logs, centred := make([]float64, 60), slices.Clone(curve.Values)
	for j, value := range curve.Values {
		logs[j] = math.Log(value)
	}
	floats.AddConst(-floats.Sum(centred)/60, centred)
	scores := floats.ScaleTo(make([]float64, 60), math.Sqrt(59)/floats.Norm(centred, 2), centred)
	for transform, want := range map[Transform][]float64{"": curve.Values, Log: logs, Center: centred, ZScore: scores} {
		data := prepared(t, set, Options{Size: 25, Transform: transform})
		if got := data.space(t).Renderer(0, nil).Append(nil, data.row(7)); floats.Distance(got, want, math.Inf(1)) > 1e-3 {
			t.Errorf("transform %q: got %v, want %v", transform, got, want)
		}
	}
}

func TestDerivativesAndRange(t *testing.T) {
	set := changed(waves(10, 41, 0, 0), func(row, point int, _ float64) float64 {
		return float64(row) * math.Pow(float64(point)/4, 3)
	})
	for derivative, want := range []float64{2 * 64, 2 * 3 * 16, 2 * 6 * 4} {
		data := prepared(t, set, Options{Size: 8, Derivative: derivative, Range: Range{2, 8}})
		if got := data.space(t).Renderer(0, []float64{4}).Append(nil, data.row(2))[0]; math.Abs(got-want) > 1e-9 {
			t.Errorf("derivative %d at 4: got %v, want %v", derivative, got, want)
		}
		if args := data.About.Preparation.Channels[0].Args; len(args) != 25 || args[0] != 2 {
			t.Errorf("--range kept %v", args)
		}
	}
}

func TestChannelsCountAlikeWhateverTheirUnitsAndOutliers(t *testing.T) {
	set := waves(60, 30, 4, 0.2)
	loud := changed(set, func(row, _ int, value float64) float64 {
		if row == 5 {
			return 1e12
		}
		return 1000 * value
	})
	set.Channels = append(set.Channels, loud.Channels[0])
	data := prepared(t, set, Options{Size: 10})
	y := data.row(0)
	if ratio := floats.Norm(y[10:], 2) / floats.Norm(y[:10], 2); len(y) != 20 || math.Abs(ratio-1) > 0.05 {
		t.Errorf("%d coordinates, and the second channel is %v times the first", len(y), ratio)
	}
	space := data.space(t)
	first, second := space.Renderer(0, nil).Append(nil, y), space.Renderer(1, nil).Append(nil, y)
	if floats.Scale(1000, first); !floats.EqualApprox(first, second, 1e-10) {
		t.Error("the channels do not come back in their own units")
	}
	if !floats.EqualApprox(space.Coordinates(space.Coefficients(y)), y, 1e-12) {
		t.Error("coefficients do not lead back to the coordinates")
	}
	if names := data.About.Preparation.ArgumentNames(); names[0] != "waves:0" || names[59] != "changed:10" {
		t.Errorf("argument names %v", names)
	}

	slices.Reverse(set.Channels)
	again, err := space.Apply(set, false)
	if err != nil || !slices.Equal(again.row(0), y) {
		t.Errorf("channels in another order gave other coordinates: %v", err)
	}
	_, err = space.Apply(loud, false)
	checkRefusal(t, err, "the model has 2 channels (waves, changed)")
}

func TestAutomaticSize(t *testing.T) {
	size := func(set *curves.Set, o Options) int { return prepared(t, set, o).About.Preparation.Size() }
	simple := waves(100, 60, 2, 0.5)
	clean := size(simple, Options{})
	if clean < 5 || clean > 8 {
		t.Errorf("two slow sines in noise got %d functions", clean)
	}
	rng := rand.New(rand.NewPCG(3, 4))
	for _, height := range []float64{3, 1e9} {
		wild := changed(simple, func(row, point int, value float64) float64 {
			if row%7 == 0 {
				value += height * (math.Sin(float64(point)/1.5) + 0.1*rng.NormFloat64())
			}
			return value
		})
		if got := size(wild, Options{}); got != clean {
			t.Errorf("wiggly outliers of height %v moved the size from %d to %d", height, clean, got)
		}
	}
	for _, unit := range []float64{1e-90, 1e90} {
		if got := size(changed(simple, func(_, _ int, v float64) float64 { return v * unit }), Options{}); got != clean {
			t.Errorf("a unit of %v moved the size from %d to %d", unit, clean, got)
		}
	}
	rich := waves(100, 100, 40, 0.001)
	if splines, fourier := size(rich, Options{}), size(rich, Options{Kind: basis.Fourier}); splines != 20 || fourier != 19 {
		t.Errorf("the caps are 20 and 19, got %d and %d", splines, fourier)
	}
	shared := changed(waves(100, 100, 2, 0.01), func(_, point int, v float64) float64 { return v + 5*math.Sin(float64(point)/3) })
	if plain, slope := size(shared, Options{}), size(shared, Options{Derivative: 1}); plain != 15 || slope != 20 {
		t.Errorf("wiggles that all curves share got %d functions, and %d for a derivative", plain, slope)
	}
}

func TestRankCapsTheBasisAndTheDimensions(t *testing.T) {
	exact := waves(80, 50, 6, 0)
	for name, round := range map[string]func(float64) float64{
		"exact":        func(v float64) float64 { return v },
		"3 decimals":   func(v float64) float64 { return math.Round(v*1000) / 1000 },
		"float32":      func(v float64) float64 { return float64(float32(v)) },
		"far from 0":   func(v float64) float64 { return v + 1e6 },
		"a tiny scale": func(v float64) float64 { return v * 1e-80 },
	} {
		set := changed(exact, func(row, point int, v float64) float64 {
			if row == 3 && point == 9 {
				v *= 1e6
			}
			return round(v)
		})
		if about := prepared(t, set, Options{}).About; about.Preparation.Size() != 7 || about.Rank != 7 || len(about.Warnings) > 0 {
			t.Errorf("%s: size %d, rank %d, warnings %q", name, about.Preparation.Size(), about.Rank, about.Warnings)
		}
	}
	if data := prepared(t, exact, Options{Size: 20}); !data.warns("rank 7") || data.About.MaxDimension() != 6 {
		t.Errorf("cap %d, warnings %q", data.About.MaxDimension(), data.About.Warnings)
	}
	scores := changed(waves(80, 50, 6, 1), func(_, _ int, v float64) float64 { return math.Round(v / 5) })
	if data := prepared(t, scores, Options{Size: 20}); data.About.Rank != 20 || data.About.MaxDimension() != 10 {
		t.Errorf("coarse scores were taken for rounding: rank %d", data.About.Rank)
	}
}

func TestFourierWarnsOfTiedEnds(t *testing.T) {
	day := func(points int, steps float64) *curves.Set {
		return changed(waves(20, points, 0, 0), func(row, point int, _ float64) float64 {
			return float64(row) * math.Sin(2*math.Pi*float64(point)/steps)
		})
	}
	fourier, open := Options{Kind: basis.Fourier, Size: 3}, day(24, 24)
	if !prepared(t, open, fourier).warns("--period") || prepared(t, day(25, 24), fourier).warns("--period") {
		t.Error("the warning should come for hours 0 to 23, and not for 0 to 24")
	}
	open.Period = 10 * 24.0 / 23
	data := prepared(t, open, fourier)
	if got := data.space(t).Renderer(0, nil).Append(nil, data.row(3)); data.warns("--period") || !floats.EqualApprox(got, open.Channels[0].Curves[3].Values, 1e-12) {
		t.Errorf("with its period, a sine came back as %v", got)
	}
}

func TestRefusals(t *testing.T) {
	set := waves(10, 12, 2, 0.1)
	for words, o := range map[string]Options{
		"waves.csv: the points cannot determine the basis": {Size: 13},
		"use --nbasis 12 or fewer":                         {Size: 30},
		"nearer to the observed 0,10":                      {Size: 10, Range: Range{0, 100}},
		"--range 20,30 covers":                             {Range: Range{20, 30}},
		"--order 3 or more":                                {Order: 2, Derivative: 2},
		"--derivative must be":                             {Derivative: 3},
		"at least 4 functions":                             {Size: 3},
	} {
		_, err := Prepare(set, o)
		checkRefusal(t, err, words)
	}
	_, err := Prepare(changed(set, func(row, _ int, v float64) float64 { return v * float64(row) }), Options{Transform: Log})
	checkRefusal(t, err, "curve c0 has 0 at 0")
	_, err = Prepare(changed(set, func(_, _ int, _ float64) float64 { return 7 }), Options{})
	checkRefusal(t, err, "all 10 curves are the same")
	_, err = Prepare(without(set, func(_, point int) bool { return point > 0 }), Options{})
	checkRefusal(t, err, "c0: too few points")
}

func TestAboutSurvivesJSONAndNamesDifferences(t *testing.T) {
	set := without(waves(20, 30, 3, 0.1), func(row, point int) bool { return row == point })
	if err := set.Reading.Period.UnmarshalText([]byte("24h")); err != nil {
		t.Fatal(err)
	}
	about := prepared(t, set, Options{Size: 15, Range: Range{0, 9.9}}).About
	text, err := json.Marshal(about)
	if err != nil {
		t.Fatal(err)
	}
	var back About
	if err := json.Unmarshal(text, &back); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(about, back, cmp.AllowUnexported(curves.Span{})); diff != "" || back.Differences(&about) != nil {
		t.Error(diff, back.Differences(&about))
	}
	other := prepared(t, waves(20, 30, 3, 0.1), Options{Size: 20, Order: 3, Derivative: 1, Transform: Log}).About
	want := []string{
		"the curves differ", "--range was 0,9.9, now not set", "--transform was not set, now log", "--derivative was 0, now 1",
		"--period was 24h, now not set",
	}
	if diff := cmp.Diff(want, about.Differences(&other)); diff != "" {
		t.Error(diff)
	}
	other = prepared(t, set, Options{Size: 12, Order: 3, Range: Range{0, 9.9}}).About
	if diff := cmp.Diff([]string{"--nbasis was 15, now 12", "--order was 4, now 3"}, about.Differences(&other)); diff != "" {
		t.Error(diff)
	}
}
