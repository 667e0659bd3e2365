package page

import (
	"fmt"
	"math"
	"slices"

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
		for i := range c.Channels {
			row := make([]*plot.Plot, s.columns)
			copy(row, modePanels(&c.Answer.Clusters[group], group, &c.Channels[i]))
			if i == 0 {
				row[s.columns-1] = screePanel(&c.Answer.Clusters[group], group)
			}
			s.panels = append(s.panels, row...)
		}
	}
	return s
}

func modePanels(one *cluster, group int, ch *channel) []*plot.Plot {
	var sides [][]float64
	for _, m := range one.Modes {
		sides = append(sides, ch.curve(m.Minus), ch.curve(m.Plus))
	}
	up := numberAxis(ch.Name, spanOf(sides...).padded(), 3)
	var panels []*plot.Plot
	for j, m := range one.Modes {
		minus, plus := sides[2*j], sides[2*j+1]
		title := fmt.Sprintf("Cluster %d, mode %d (%.0f%%)", group+1, j+1, 100*m.Share)
		panels = append(panels, newPanel(title, ch.argumentAxis(3), up, func(b brush) {
			b.area(hueOf(group).onPaper(0.16), ch.Args, minus, plus)
			b.line(draw.LineStyle{Color: ink, Width: 0.7}, ch.Args, ch.curve(one.Mean))
			b.line(draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 1.2}, ch.Args, plus)
			b.line(draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 1.2, Dashes: dashes}, ch.Args, minus)
		}))
		up.title = ""
	}
	return panels
}

func screePanel(one *cluster, group int) *plot.Plot {
	extent := spanOf(slices.Concat(one.Variances, one.Spectrum))
	powers := span{math.Floor(math.Log10(extent[0]) - 0.2), math.Log10(extent[1]) + 0.25}
	up := axis{"Variance", powers, powers.ticksEvery(max(1, powers.roundStep(3)), func(power float64) string {
		return numberText(math.Pow(10, power), 1)
	})}
	across := wholeAxis("Component", span{0.4, float64(len(one.Variances)) + 0.6}, 4)
	return newPanel(fmt.Sprintf("Cluster %d, scree", group+1), across, up, func(b brush) {
		for j, variance := range one.Variances {
			opacity := 1.0
			if j >= one.Q {
				opacity = 0.25
			}
			b.box(hueOf(group).onPaper(opacity), span{float64(j) + 0.64, float64(j) + 1.36}, span{powers[0], math.Log10(variance)})
		}
		for j, variance := range one.Spectrum {
			b.dot(disc(ink, 1.1), float64(j+1), math.Log10(variance))
		}
	})
}
