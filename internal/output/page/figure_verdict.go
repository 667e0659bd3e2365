package page

import (
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// testSheet has a histogram for each statistic of the test of groups, and no panel without a test.
func testSheet(c *content) sheet {
	if c.Grounds == nil {
		return sheet{}
	}
	observed := draw.LineStyle{Color: hueOf(0).onPaper(1), Width: 1.6}
	s := sheet{width: pageWidth, rowHeight: 1.9 * vg.Inch, columns: len(c.Grounds.Charts), key: []keyEntry{
		{"The curves" + c.Grounds.scale, observed}, {"Samples simulated from one Gaussian group", draw.LineStyle{Color: barInk, Width: 6}},
	}}
	for _, chart := range c.Grounds.Charts {
		s.panels = append(s.panels, newPanel(chart.Title, chart.Across, chart.Up, func(b brush) {
			for _, one := range chart.Bars {
				b.box(barInk, one.Span, span{0, float64(one.Count)})
			}
			b.line(observed, []float64{chart.Observed, chart.Observed}, chart.Up.Span[:])
		}))
	}
	return s
}
