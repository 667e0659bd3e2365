package page

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestTheBICChartJoinsTheBestOfEachTotal(t *testing.T) {
	chart := newBICChart(2, []cell{
		{Total: 4, leads: true}, {Total: 4, Height: squeezed(3)},
		{Total: 5, Height: squeezed(40), leads: true}, {Total: 2, Height: squeezed(2000), leads: true},
	})
	if !slices.Equal(chart.Profile, []int{3, 0, 2}) || labelsOf(chart.Across.Ticks) != "2, 3, 4, 5" || labelsOf(chart.Up.Ticks) != "0, 10, 100, 1000" {
		t.Errorf("got %+v", chart)
	}
}

func TestASettingsOtherAxesAreNamed(t *testing.T) {
	s := task.Setting{K: 2, D1: fit.Unconstrained, D2: fit.Unconstrained, View: view.Shape, Family: fit.RFC + 1, Cattell: 0.05}
	if got, want := sliceText(s)+"; "+limitText(s), "shape view, "+s.Family.String()+", cattell0.05; none"; got != want {
		t.Errorf("got %q, want %q", got, want)
	}
}

func TestOnlyLikeSettingsShareATableOrAChart(t *testing.T) {
	at := func(v task.View, k int, alpha, d2, logLik float64) setting {
		return setting{key: task.Setting{View: v, K: k, Alpha: alpha, D1: 10, D2: d2}, K: k, Alpha: alpha, LogLik: logLik}
	}
	settings := []setting{
		at(view.Plain, 1, 0, 10, -90), at(view.Plain, 1, 0.1, 2, -80),
		at(view.Plain, 2, 0, 10, -50), at(view.Plain, 2, 0.01, 10, -70), at(view.Plain, 2, 0.1, 10, -30),
		at(view.Shape, 2, 0, 10, 900),
	}
	settings[3].Extra, settings[5].Slice = true, sliceText(settings[5].key)
	want := []settingsTable{
		{"K = 1", []string{"0", "0.1"}, []string{"10/2", "10"}, [][]int{{-1, 0}, {1, -1}}},
		{"K = 2", []string{"0", "0.01", "0.1"}, []string{"10"}, [][]int{{2}, {3}, {4}}},
		{"K = 2, shape view", []string{"0"}, []string{"10"}, [][]int{{5}}},
	}
	if diff := cmp.Diff(want, newSettingsMap(settings)); diff != "" {
		t.Error(diff)
	}
	charts := newLikelihoodCharts(settings)
	for i, lines := range map[int][][]int{4: {{0}, {2, 4}, {3}}, 5: {{5}}} {
		if diff := cmp.Diff(lines, charts[settings[i].Likelihood].Lines); diff != "" {
			t.Error(diff)
		}
	}
	if *settings[2].Gain != 40 || settings[3].Gain != nil || settings[4].Gain != nil || *settings[5].Gain != 0 {
		t.Error("want a gain only over the smallest K at the same α, d and view")
	}
}
