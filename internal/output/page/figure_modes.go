package page

import (
	"fmt"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// modesSheet has a row of modes for each cluster and channel, and each cluster's scree plot on the right.
func modesSheet(c *content) sheet {
	s := sheet{width: pageWidth, rowHeight: 1.6 * vg.Inch, key: []keyEntry{
		{"Mean", draw.LineStyle{Color: ink, Width: 0.7}},
		{"+2 SD", draw.LineStyle{Color: softInk, Width: 1.2}},
		{"−2 SD", draw.LineStyle{Color: softInk, Width: 1.2, Dashes: dashes}},
		{label: "Scree: bars are the model's variances, and dots those of the curves."},
	}}
	for _, one := range c.Answer.Clusters {
		s.columns = max(s.columns, len(one.Modes)+1)
	}
	for group := range c.Answer.Clusters {
		for i := range c.SmoothedCount {
			row := make([]*plot.Plot, s.columns)
			copy(row, c.modePanels(group, i))
			if i == 0 {
				row[s.columns-1] = screePanel(&c.Answer.Clusters[group], group)
			}
			s.panels = append(s.panels, row...)
		}
	}
	return s
}

func (c *content) modePanels(group, channel int) []*plot.Plot {
	one, ch := &c.Answer.Clusters[group], &c.Channels[channel]
	up := one.ModeAxes[channel]
	var panels []*plot.Plot
	for j, m := range one.Modes {
		minus, plus := ch.curve(m.Minus), ch.curve(m.Plus)
		title := fmt.Sprintf("Cluster %d, mode %d (%.0f%%)", group+1, j+1, 100*m.Share)
		panels = append(panels, newPanel(title, ch.argumentAxis(3), up, func(b brush) {
			b.area(hueOf(group).onPaper(0.16), ch.Args, minus, plus)
			b.line(draw.LineStyle{Color: ink, Width: 0.7}, ch.Args, ch.curve(c.Solutions[0].Clusters[group].Mean))
			b.line(draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 1.2}, ch.Args, plus)
			b.line(draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 1.2, Dashes: dashes}, ch.Args, minus)
		}))
		up.Title = ""
	}
	return panels
}

func screePanel(one *cluster, group int) *plot.Plot {
	chart := &one.Scree
	return newPanel(fmt.Sprintf("Cluster %d, scree", group+1), chart.Across, chart.Up, func(b brush) {
		for j, power := range chart.Bars {
			opacity := 1.0
			if j >= one.Q {
				opacity = 0.25
			}
			b.box(hueOf(group).onPaper(opacity), span{float64(j) + 0.64, float64(j) + 1.36}, span{chart.Up.Span[0], power})
		}
		for j, power := range chart.Dots {
			b.dot(disc(ink, 1.1), float64(j+1), power)
		}
	})
}
