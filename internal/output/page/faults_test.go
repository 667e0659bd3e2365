package page

import (
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

func TestAnOutlierIsDrawnAsItWasRead(t *testing.T) {
	table := waves(60, 2)
	table[1][2+15], table[1][2+4], table[1][2+5] = "8", "", ""
	data, err := smooth.Prepare(readSet(t, table), smooth.Options{})
	must(t, err)
	c, err := newContent(new(inputOf(t, data, settingOf(2, 0.05))))
	must(t, err)
	f := c.Answer.Faults.List[0]
	if f.ID != "curve0" || f.Words != "spike at 15" || f.Stretch != (span{15, 15}) || len(f.Args) != points-2 || f.Values[13] != 8 || !slices.Equal(f.Breaks, []int{4}) {
		t.Errorf("got %+v", f)
	}
	// The curve's own cluster lies about 0, and the other about 10.
	if b := c.Answer.Faults.Backdrops[f.Backdrop]; len(b.Args) != points || b.Band[0][0] > -1 || b.Band[3][0] < 1 || b.Band[3][0] > 3 {
		t.Errorf("the band starts from %g to %g", b.Band[0][0], b.Band[3][0])
	}
}

func TestThinningKeepsSpikesAndGaps(t *testing.T) {
	var grid []float64
	var curve curves.Curve
	for i := range 5000 {
		if grid = append(grid, float64(i)); i < 1000 || i >= 1500 {
			curve.Args, curve.Values = append(curve.Args, float64(i)), append(curve.Values, float64(i%7))
		}
	}
	curve.Values[333], curve.Values[4001] = 99, -99
	var f fault
	f.setPoints(curve, &smooth.Channel{Args: grid})
	if len(f.Args) > mostFaultPoints || !slices.IsSorted(f.Args) || spanOf(f.Values) != (span{-99, 99}) || len(f.Breaks) != 1 {
		t.Errorf("%d points over %v, with the breaks %v", len(f.Args), spanOf(f.Values), f.Breaks)
	}
}
