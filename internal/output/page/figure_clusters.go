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

// togetherSheet has one panel for each channel, with all the clusters and the outliers.
func togetherSheet(c *content) sheet {
	all := indices(len(c.Answer.Clusters))
	s := sheet{width: pageWidth, columns: min(2, len(c.Channels))}
	s.rowHeight = []vg.Length{3.7 * vg.Inch, 2.7 * vg.Inch}[s.columns-1]
	for i := range c.Channels {
		s.panels = append(s.panels, c.curvesPanel("", drawing{i, all, true}, 6/float64(s.columns)+1))
	}
	for _, group := range all {
		s.key = append(s.key, keyEntry{c.Answer.clusterName(group), meanStroke(group)})
	}
	if c.Answer.Outliers > 0 {
		s.key = append(s.key, keyEntry{c.Answer.outliersName(), outlierStroke(1)})
	}
	s.key = append(s.key, c.samplingKey(len(all) <= len(hues))...)
	return s
}

// apartSheet has a panel for each cluster and one for the outliers, in new rows for each channel.
func apartSheet(c *content) sheet {
	count := len(c.Answer.Clusters) + min(1, c.Answer.Outliers)
	s := sheet{width: pageWidth, columns: []int{1, 2, 3, 2, 3, 3, 4}[min(count, 7)-1], key: c.samplingKey(true)}
	s.rowHeight = min(2.4*vg.Inch, 0.9*pageWidth/vg.Length(s.columns))
	for i := range c.Channels {
		for group := range c.Answer.Clusters {
			s.panels = append(s.panels, c.curvesPanel(c.Answer.clusterName(group), drawing{i, []int{group}, false}, 3))
		}
		if c.Answer.Outliers > 0 {
			s.panels = append(s.panels, c.curvesPanel(c.Answer.outliersName(), drawing{i, nil, true}, 3))
		}
		for len(s.panels)%s.columns != 0 {
			s.panels = append(s.panels, nil)
		}
	}
	return s
}

func (c *content) samplingKey(banded bool) []keyEntry {
	drawn := len(c.Sample.inFigures)
	if drawn == c.CurveCount {
		return nil
	}
	label := fmt.Sprintf("Thin lines are a sample of %d curves.", drawn)
	if banded {
		label += " Bands hold the middle 50% and 90%."
	}
	return []keyEntry{{label: label}}
}

func (a *answerPart) outliersName() string {
	return "Outliers (" + humanize.Comma(int64(a.Outliers)) + ")"
}

func (a *answerPart) clusterName(group int) string {
	return fmt.Sprintf("Cluster %d (%s)", group+1, humanize.Comma(int64(a.Clusters[group].Size)))
}

func meanStroke(group int) draw.LineStyle {
	return draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 2}
}

func outlierStroke(opacity float64) draw.LineStyle {
	return draw.LineStyle{Color: outlierHue.onPaper(opacity), Width: 0.5, Dashes: dashes}
}

// drawing is the curves that a panel shows.
type drawing struct {
	channel  int
	groups   []int
	outliers bool
}

func (c *content) curvesPanel(title string, v drawing, parts float64) *plot.Plot {
	ch, groups := &c.Channels[v.channel], v.groups
	means := make([][]float64, len(groups))
	for i, group := range groups {
		means[i] = ch.curve(c.Answer.Clusters[group].Mean)
	}
	frame := ch.Frame.padded()
	if !v.outliers && len(c.Answer.Clusters) > 1 && !frame.holds(spanOf(means...)) {
		frame = spanOf(means...).padded()
	}
	panel := newPanel(title, ch.argumentAxis(parts), numberAxis(ch.Name, frame, min(5, parts)), func(b brush) {
		b.gridLines()
		c.paintSample(b, v)
		for _, group := range groups {
			if bands := c.Answer.Clusters[group].Bands; bands != nil && len(groups) <= len(hues) {
				b.area(hueOf(group).onPaper(0.16), ch.Args, bands[v.channel][0], bands[v.channel][3])
				b.area(hueOf(group).onPaper(0.16), ch.Args, bands[v.channel][1], bands[v.channel][2])
				for _, edge := range bands[v.channel] {
					b.line(draw.LineStyle{Color: hueOf(group).onPaper(0.8), Width: 0.4}, ch.Args, edge)
				}
			}
		}
		for _, mean := range means {
			b.line(draw.LineStyle{Color: color.White, Width: 3.6}, ch.Args, mean)
		}
		for i, group := range groups {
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

func (c *content) paintSample(b brush, v drawing) {
	ch := &c.Channels[v.channel]
	groupOf := func(curve int) int { return int(c.Settings[c.Answer.Setting].Groups[curve] / 2) }
	var ordinary, outliers []int
	for _, curve := range c.Sample.inFigures {
		switch isOutlier := c.Sample.outlier[curve]; {
		case isOutlier && v.outliers:
			outliers = append(outliers, curve)
		case !isOutlier && slices.Contains(v.groups, groupOf(curve)):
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
		opacity /= 3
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
