package page

import (
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"

	"github.com/dustin/go-humanize"
	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// clustersSheet shows the curves by cluster: together while the colours last, and else one cluster a panel.
func clustersSheet(c *content) sheet {
	all := indices(len(c.Answer.Clusters))
	s := sheet{width: pageWidth}
	if len(all) <= len(hues) {
		s.columns = min(2, len(c.Channels))
		s.rowHeight = []vg.Length{3.7 * vg.Inch, 2.7 * vg.Inch}[s.columns-1]
		for i := range c.Channels {
			s.panels = append(s.panels, c.curvesPanel("", i, all, 6/float64(s.columns)+1))
		}
		for _, group := range all {
			s.key = append(s.key, keyEntry{c.Answer.clusterName(group), meanStroke(group)})
		}
	} else {
		s.columns, s.rowHeight = 4, 1.5*vg.Inch
		for i := range c.Channels {
			for _, group := range all {
				s.panels = append(s.panels, c.curvesPanel(c.Answer.clusterName(group), i, []int{group}, 3))
			}
		}
	}
	if c.Answer.Outliers > 0 {
		s.key = append(s.key, keyEntry{"Outliers (" + humanize.Comma(int64(c.Answer.Outliers)) + ")", outlierStroke(1)})
	}
	if drawn := len(c.Sample.inFigures); drawn < c.CurveCount {
		s.key = append(s.key, keyEntry{label: fmt.Sprintf("Bands hold the middle 50%% and 90%%. Lines are a sample of %d curves.", drawn)})
	}
	return s
}

func (a *answer) clusterName(group int) string {
	return fmt.Sprintf("Cluster %d (%s)", group+1, humanize.Comma(int64(a.Clusters[group].Size)))
}

func meanStroke(group int) draw.LineStyle {
	return draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 2}
}

func outlierStroke(opacity float64) draw.LineStyle {
	return draw.LineStyle{Color: outlierHue.onPaper(opacity), Width: 0.5, Dashes: dashes}
}

// curvesPanel shows one channel of some clusters, with the outliers that are nearest to them.
func (c *content) curvesPanel(title string, channelIndex int, groups []int, parts float64) *plot.Plot {
	ch := &c.Channels[channelIndex]
	means := make([][]float64, len(groups))
	for i, group := range groups {
		means[i] = ch.curve(c.Answer.Clusters[group].mean)
	}
	frame := ch.Frame.padded()
	if len(groups) < len(c.Answer.Clusters) && !frame.holds(spanOf(means...)) {
		frame = spanOf(means...).padded()
	}
	panel := newPanel(title, ch.argumentAxis(parts), numberAxis(ch.Name, frame, min(5, parts)), func(b brush) {
		b.gridLines()
		c.paintSample(b, ch, groups)
		for _, group := range groups {
			if bands := c.Answer.Clusters[group].Bands; bands != nil {
				b.area(hueOf(group).onPaper(0.16), ch.Args, bands[channelIndex][0], bands[channelIndex][3])
				b.area(hueOf(group).onPaper(0.16), ch.Args, bands[channelIndex][1], bands[channelIndex][2])
			}
		}
		for i, group := range groups {
			b.line(draw.LineStyle{Color: color.White, Width: 3.6}, ch.Args, means[i])
			b.line(meanStroke(group), ch.Args, means[i])
		}
		if len(groups) > 1 {
			numberMeans(b, means)
		}
	})
	if len(groups) > 1 {
		panel.Add(gutter(14))
	}
	return panel
}

func (c *content) paintSample(b brush, ch *channel, groups []int) {
	groupOf := func(curve int) int { return int(c.Settings[c.Answer.Setting].Groups[curve] / 2) }
	var ordinary, outliers []int
	for _, curve := range c.Sample.inFigures {
		switch {
		case !slices.Contains(groups, groupOf(curve)):
		case c.Sample.outlier[curve]:
			outliers = append(outliers, curve)
		default:
			ordinary = append(ordinary, curve)
		}
	}
	for _, curve := range outliers {
		values, opacity := ch.curve(c.Sample.data.Row(curve, nil)), min(0.8, 3/math.Sqrt(float64(len(outliers))))
		if !ch.Frame.holds(spanOf(values)) {
			opacity /= 2
		}
		b.line(outlierStroke(opacity), ch.Args, values)
	}
	// In input order, a file that is sorted by group would paint its last group over the others.
	shuffle(ordinary)
	opacity := min(0.7, 5.5/math.Sqrt(float64(len(ordinary))))
	if len(c.Sample.inFigures) < c.CurveCount {
		opacity /= 2
	}
	for _, curve := range ordinary {
		b.line(draw.LineStyle{Color: hueOf(groupOf(curve)).onPaper(opacity), Width: 0.5}, ch.Args, ch.curve(c.Sample.data.Row(curve, nil)))
	}
}

// numberMeans writes each cluster's number at the end of its mean, for print in grey.
func numberMeans(b brush, means [][]float64) {
	heights := make([]vg.Length, len(means))
	for group, mean := range means {
		heights[group] = b.at(0, mean[len(mean)-1]).Y
	}
	b.spreadOut(heights, 12)
	for group, height := range heights {
		at := vg.Point{X: b.canvas.Max.X + 8, Y: height}
		b.canvas.DrawGlyphNoClip(disc(hueOf(group).onPaper(1), 5.8), at)
		b.canvas.DrawGlyphNoClip(disc(color.White, 4.7), at)
		b.label(textStyle(draw.XCenter, draw.YCenter), at, strconv.Itoa(group+1))
	}
}
