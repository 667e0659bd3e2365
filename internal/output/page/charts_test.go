package page

import (
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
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

func TestSettingsFindTheirPlacesInAGridWithHoles(t *testing.T) {
	settings := []setting{
		{K: 1, Alpha: 0, D1: 10, D2: 10, LogLik: -90},
		{K: 1, Alpha: 0.1, D1: 10, D2: 2, LogLik: -80},
		{K: 2, Alpha: 0, D1: 10, D2: 10, LogLik: -50},
		{K: 2, Alpha: 0.1, D1: 10, D2: 10, LogLik: -30},
		{K: 3, Alpha: 0.1, D1: 10, D2: 10, LogLik: -25},
	}
	if diff := cmp.Diff(settingsMap{[]int{1, 2, 3}, []string{"0", "0.1"}, []string{"10/2", "10"}}, newSettingsMap(settings)); diff != "" {
		t.Error(diff)
	}
	if diff := cmp.Diff([][]int{{0}, {2, 3}, {4}}, newLikelihoodChart(settings, 1).Lines); diff != "" {
		t.Error(diff)
	}
	for i, want := range []setting{{Column: 1}, {Row: 1}, {Column: 1, Gain: 40}, {Row: 1, Column: 1}, {Row: 1, Column: 1, Gain: 5}} {
		if got := settings[i]; got.Row != want.Row || got.Column != want.Column || got.Gain != want.Gain {
			t.Errorf("setting %d is in row %d and column %d, and gains %g", i, got.Row, got.Column, got.Gain)
		}
	}
}
