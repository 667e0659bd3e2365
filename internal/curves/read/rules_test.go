package read

import (
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// The curves that are wanted here are those that the first release gave.
func TestEarlierSweepsAndModelsKeepTheirRules(t *testing.T) {
	const note = "rules of the earlier release"
	cases := []reading{
		{"a temperature", "Time,Temp,a,b,c,d\n0:00,37,1,2,3,4\n1:00,37,2,3,4,5\n2:00,37,4,5,6,7\n", none,
			"Temp 0=37 1=37 2=37; a 0=1 1=2 2=4; b 0=2 1=3 2=5; c 0=3 1=4 2=6; d 0=4 1=5 2=7", note},
		{"24:00", series("2024-01-01 23:00", "2024-01-01 24:00"), daily, "2024-01-01 23=1; 2024-01-02 0=2", note},
		{"months", series("2001-01", "2001-02", "2001-03", "2001-04"), curves.Options{Period: span("1y")}, "2001 0=1 31=2 59=3 90=4", note},
		{"spaces", "id,t,y\na 1,0,1\na\u00a01,1,2\nb,0,3\nb,1,4\n", none, "a 1 0=1; a\u00a01 1=2; b 0=3 1=4", note},
	}
	for _, c := range cases {
		if showText(t, c.text, c.options) == c.want {
			t.Errorf("%s: today's rules give the same", c.name)
		}
		resumed, predicted := c, c
		resumed.options.Resumed, predicted.options = &c.options, curves.Options{Trained: &c.options}
		checkReadings(t, []reading{resumed, predicted})
	}
	// What the first release read alike, or refused, needs no note.
	for text, edition := range map[string]int{"Title\n" + inRows: 0, preamble + inRows + footer: curves.Edition} {
		set, err := readText(text, curves.Options{Resumed: &curves.Options{}})
		if err != nil || show(set) != wellsByHour || len(set.Warnings) > 0 || set.Reading.Edition != edition {
			t.Errorf("%+v, %v", set, err)
		}
	}
}
