package smooth

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// distances gives how far the given rows moved, in units of the typical distance between two curves.
func distances(before, after *Dataset, chosen func(row int) bool) (moved []float64) {
	n, _ := before.Coordinates.Dims()
	var apart []float64
	for i := 1; i < n; i++ {
		apart = append(apart, floats.Distance(before.row(i), before.row(i-1), 2))
	}
	for i := range n {
		if chosen(i) {
			moved = append(moved, floats.Distance(before.row(i), after.row(i), 2)/quantile(apart, 0.5))
		}
	}
	return moved
}

func everyRow(int) bool { return true }

func TestDeterminedCurvesKeepTheirLeastSquaresFit(t *testing.T) {
	set := without(waves(40, 60, 4, 0.3), func(row, point int) bool {
		return row == 1 && point%9 == 4 || row == 2 && point > 40
	})
	data := prepared(t, set, Options{Size: 10})
	b, err := basis.New(data.About.Preparation.Channels[0].Basis)
	if err != nil {
		t.Fatal(err)
	}
	for row, curve := range set.Channels[0].Curves[:2] {
		smoother, err := b.Smoother(curve.Args)
		if err != nil {
			t.Fatal(err)
		}
		want := make([]float64, 10)
		smoother.Fit(want, curve.Values)
		if b.Coordinates(want, want); !floats.EqualApprox(data.row(row), want, 1e-12) {
			t.Errorf("row %d: got %v, want %v", row, data.row(row), want)
		}
	}
}

func TestLongGapsAreBridgedByTheOtherCurves(t *testing.T) {
	for _, noise := range []float64{0, 0.05} {
		set := waves(120, 48, 4, noise)
		whole := prepared(t, set, Options{Size: 16})
		for name, gap := range map[string]func(row, point int) bool{
			"the last quarter of a tenth": func(row, point int) bool { return row%10 == 0 && point >= 36 },
			"a quarter of every curve":    func(row, point int) bool { return point/12 == row%4 },
			"five points in six":          func(row, point int) bool { return row%2 == 0 && point%6 != row/2%6 },
		} {
			gappy := without(set, gap)
			if moved := distances(whole, prepared(t, gappy, Options{Size: 16}), everyRow); slices.Max(moved) > 0.25 {
				t.Errorf("noise %v, %s: a curve moved by %v", noise, name, slices.Max(moved))
			}
		}
	}
}

func TestAnOutlierWithAGapStaysOneAndSwaysNoOther(t *testing.T) {
	set := waves(120, 48, 4, 0.05)
	gap := func(row, point int) bool { return row%10 == 0 && point >= 36 }
	calm := prepared(t, without(set, gap), Options{Size: 16})
	spiked := prepared(t, without(changed(set, func(row, point int, v float64) float64 {
		if row%20 == 1 && point == row%48 || row == 10 && point == 20 {
			return 1e9
		}
		return v
	}), gap), Options{Size: 16})
	if moved := distances(calm, spiked, func(row int) bool { return row%10 == 0 && row != 10 }); slices.Max(moved) > 0.02 {
		t.Errorf("outliers moved a bridged curve by %v", slices.Max(moved))
	}
	if floats.Norm(spiked.row(10), 2) < 1e7 {
		t.Error("the spike was smoothed away")
	}
}

func TestCurvesWithNoCommonGrid(t *testing.T) {
	rng, fine := rand.New(rand.NewPCG(5, 6)), waves(100, 1001, 3, 0.02)
	sparse := without(fine, func(row, point int) bool { return rng.Float64() > 0.015 && (row > 0 || point%1000 != 0) })
	data := prepared(t, sparse, Options{Size: 10})
	if moved := distances(prepared(t, fine, Options{Size: 10}), data, everyRow); quantile(moved, 0.95) > 0.1 {
		t.Errorf("one curve in twenty moved by over %v", quantile(moved, 0.95))
	}
	if channel := data.About.Preparation.Channels[0]; !channel.Irregular || len(channel.Args) != regularGrid {
		t.Errorf("reported on %d arguments", len(channel.Args))
	}
	if size := prepared(t, sparse, Options{}).About.Preparation.Size(); size < 6 || size > 12 {
		t.Errorf("the automatic size is %d", size)
	}
}

func TestCurvesThatCannotBeFittedAreLeftOutWithAReason(t *testing.T) {
	set := changed(waves(400, 24, 3, 0.1), func(row, point int, v float64) float64 {
		switch {
		case row == 1, row == 2 && point > 0, row == 3 && point > 2:
			return math.NaN()
		case row == 4 && point == 23:
			return 1e300
		case row >= 50:
			return 0
		}
		return v
	})
	data := prepared(t, set, Options{Size: 16, Transform: ZScore})
	want := []LeftOut{
		{1, "no values"}, {2, "too few points (1 of the 4 needed)"}, {3, "too few points (3 of the 4 needed)"},
		{4, "the value 1e+300 at 10 is too large to square"},
	}
	if diff := cmp.Diff(want, data.LeftOut); diff != "" {
		t.Error(diff)
	}
	if n, _ := data.Coordinates.Dims(); n != 396 || data.Rows()[1] != 5 || !data.warns("c2: too few points") {
		t.Errorf("%d curves, warnings %q", n, data.About.Warnings)
	}
	few := *set
	few.IDs, few.Channels = set.IDs[:50], []curves.Channel{{Curves: set.Channels[0].Curves[:50]}}
	if with, alone := prepared(t, set, Options{}).About.Preparation.Size(), prepared(t, &few, Options{}).About.Preparation.Size(); with != alone {
		t.Errorf("350 curves of zeros moved the automatic size from %d to %d", alone, with)
	}
}

func TestAFewGapsLeaveTheAutomaticSizeAlone(t *testing.T) {
	for _, name := range []string{"nox.csv", "growth.csv"} {
		set, err := read.Files([]string{testenv.Shared(t, "data/"+name)}, nil, curves.Options{})
		if err != nil {
			t.Fatal(err)
		}
		want, rng := prepared(t, set, Options{}).About.Preparation.Size(), rand.New(rand.NewPCG(7, 8))
		for range 8 {
			if got := prepared(t, without(set, func(_, _ int) bool { return rng.Float64() < 0.05 }), Options{}).About.Preparation.Size(); got != want {
				t.Errorf("%s: %d functions with gaps, and %d without", name, got, want)
			}
		}
	}
}

func TestApply(t *testing.T) {
	set := without(waves(50, 41, 3, 0.01), func(row, point int) bool { return row%5 == 0 && point > 30 })
	data := prepared(t, set, Options{Size: 12})
	space := data.space(t)
	apply := func(set *curves.Set, crop bool) *Dataset {
		t.Helper()
		applied, err := space.Apply(set, crop)
		if err != nil {
			t.Fatal(err)
		}
		return applied
	}
	if moved := distances(data, apply(set, false), everyRow); slices.Max(moved) != 0 {
		t.Errorf("the training curves moved by %v", slices.Max(moved))
	}
	for _, points := range []int{9, 30, 500} {
		other := waves(1, points, 3, 0)
		if moved := floats.Distance(apply(other, false).row(0), data.row(0), 2); moved > 0.2 {
			t.Errorf("on %d points, the first curve moved by %v", points, moved)
		}
	}

	stretched := waves(1, 41, 3, 0)
	stretched.Channels[0].Curves[0].Args = evenGrid(1, 41, 41)
	_, err := space.Apply(stretched, false)
	checkRefusal(t, err, "curve c0 runs from 1 to 41, outside the model's range of 0 to 10")
	if cropped := apply(stretched, true); len(cropped.LeftOut) != 0 {
		t.Errorf("--crop left out %v", cropped.LeftOut)
	}
	stretched.Axis.Kind = curves.Positions
	if !slices.Equal(apply(stretched, false).row(0), apply(waves(1, 41, 3, 0), false).row(0)) {
		t.Error("a curve without arguments was not put on the training grid")
	}
	if none := apply(without(set, func(_, _ int) bool { return true }), false); len(none.LeftOut) != 50 {
		t.Errorf("%d empty curves were left out", len(none.LeftOut))
	}
}

func TestCurvesThatCoverUnderHalfTheRangeAreNamed(t *testing.T) {
	set := without(waves(50, 41, 3, 0.01), func(row, point int) bool { return row == 7 && point > 15 || row == 8 && point > 25 })
	data := prepared(t, set, Options{Size: 12})
	applied, err := data.space(t).Apply(set, false)
	if words := "1 of the 50 curves (c7)"; err != nil || !data.warns(words) || !applied.warns(words) {
		t.Errorf("got %q and %v", data.About.Warnings, err)
	}
}
