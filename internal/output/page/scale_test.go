package page

import (
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
)

func labelsOf(ticks []tick) string {
	var labels []string
	for _, t := range ticks {
		labels = append(labels, t.Label)
	}
	return strings.Join(labels, ", ")
}

func TestRoundTicks(t *testing.T) {
	for want, s := range map[string]span{
		"0.0, 0.1, 0.2, 0.3":              {0, 0.3},
		"−10, 0, 10":                      {-14, 19},
		"0, 1e−9, 2e−9, 3e−9":             {0, 3e-9},
		"1e9, 1.5e9, 2e9":                 {0.8e9, 2.2e9},
		"1000000.0, 1000000.5, 1000001.0": {1e6, 1e6 + 1.2},
		"−1, 0, 1":                        {-1.4, 1.4},
	} {
		if got := labelsOf(s.roundTicks(s.roundStep(3))); got != want {
			t.Errorf("%v: got %s, want %s", s, got, want)
		}
	}
}

func TestTimeTicks(t *testing.T) {
	const newYear2024 = 19723
	for _, c := range []struct {
		kind curves.AxisKind
		span span
		want string
	}{
		{curves.Positions, span{1, 24}, ""},
		{curves.Clock, span{0, 23.5}, "00:00, 04:00, 08:00, 12:00, 16:00, 20:00"},
		{curves.Clock, span{9, 10}, "09:00, 09:15, 09:30, 09:45, 10:00"},
		{curves.Calendar, span{newYear2024, newYear2024 + 1.2}, "1 Jan 00:00, 1 Jan 06:00, 1 Jan 12:00, 1 Jan 18:00, 2 Jan 00:00"},
		{curves.Calendar, span{newYear2024, newYear2024 + 3.5}, "2024-01-01, 2024-01-02, 2024-01-03, 2024-01-04"},
		{curves.Calendar, span{newYear2024 + 1, newYear2024 + 365}, "Mar 2024, May 2024, Jul 2024, Sep 2024, Nov 2024"},
		{curves.Calendar, span{-3000, newYear2024}, "1980, 2000, 2020"},
	} {
		if got := labelsOf(timeTicks(curves.Axis{Kind: c.kind}, c.span)); got != c.want {
			t.Errorf("%s %v: got %s, want %s", c.kind, c.span, got, c.want)
		}
	}
}
