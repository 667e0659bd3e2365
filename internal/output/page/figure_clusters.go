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
	answer := &c.Solutions[0]
	all := indices(len(answer.Clusters))
	s := sheet{width: pageWidth, columns: min(2, c.SmoothedCount)}
	s.rowHeight = []vg.Length{3.7 * vg.Inch, 2.7 * vg.Inch}[s.columns-1]
	for _, i := range c.opening() {
		s.panels = append(s.panels, c.curvesPanel("", c.answerDrawing(i, all, true), 6/float64(s.columns)+1))
	}
	for _, group := range all {
		s.key = append(s.key, keyEntry{answer.clusterName(group), meanStroke(group)})
	}
	if c.Answer.Outliers > 0 {
		s.key = append(s.key, keyEntry{c.Answer.outliersName(), outlierStroke(1)})
	}
	s.key = append(s.key, c.linesKey(len(all) <= len(hues))...)
	return s
}

// apartSheet has a panel for each cluster and one for the outliers, in new rows for each channel.
func apartSheet(c *content) sheet {
	count := len(c.Answer.Clusters) + min(1, c.Answer.Outliers)
	s := sheet{width: pageWidth, columns: []int{1, 2, 3, 2, 3, 3, 4}[min(count, 7)-1], key: c.linesKey(true)}
	s.rowHeight = min(2.4*vg.Inch, 0.9*pageWidth/vg.Length(s.columns))
	for _, i := range c.opening() {
		for group := range c.Answer.Clusters {
			s.panels = append(s.panels, c.curvesPanel(c.Solutions[0].clusterName(group), c.answerDrawing(i, []int{group}, false), 3))
		}
		if c.Answer.Outliers > 0 {
			s.panels = append(s.panels, c.curvesPanel(c.Answer.outliersName(), c.answerDrawing(i, nil, true), 3))
		}
		for len(s.panels)%s.columns != 0 {
			s.panels = append(s.panels, nil)
		}
	}
	return s
}

// solutionsSheet has a panel for the answer and for each alternative, if there are any, in the channel
// where its clusters differ most.
func solutionsSheet(c *content) sheet {
	const mostLines = 60
	if len(c.Solutions) < 2 {
		return sheet{}
	}
	s := sheet{width: pageWidth, columns: 2, rowHeight: 2.4 * vg.Inch, key: []keyEntry{
		{label: "A is the answer. Thick lines are means, or typical curves where timing is ignored. The clusters differ most in the grey stretch."},
	}}
	some := slices.Clone(c.Sample.inFigures)
	shuffle(some)
	for i := range c.Solutions {
		one := &c.Solutions[i]
		d := drawing{solution: one, channel: c.asRead()[0], groups: indices(len(one.Clusters)), curves: firstOf(some, mostLines)}
		if one.Contrast != nil {
			d.channel, d.stretch = c.asRead()[one.Contrast.Channel], one.Contrast.Stretch
		}
		s.panels = append(s.panels, c.curvesPanel(fmt.Sprintf("%c: %s", 'A'+i, one.Name), d, 4))
	}
	return s
}

func (c *content) linesKey(roomForBands bool) (key []keyEntry) {
	if c.chosen().Timed {
		key = append(key, keyEntry{label: "Thick lines are the most typical curves."})
	}
	if drawn := len(c.Sample.inFigures); drawn < c.CurveCount {
		label := fmt.Sprintf("Thin lines are a sample of %d curves.", drawn)
		if roomForBands && slices.ContainsFunc(c.Answer.Clusters, func(one cluster) bool { return one.Bands != nil }) {
			label += " Bands hold the middle 50% and 90%."
		}
		key = append(key, keyEntry{label: label})
	}
	return key
}

func (a *answerPart) outliersName() string {
	return "Outliers (" + humanize.Comma(int64(a.Outliers)) + ")"
}

func (one *solution) clusterName(group int) string {
	return fmt.Sprintf("Cluster %d (%s)", group+1, humanize.Comma(int64(one.Clusters[group].Size)))
}

func meanStroke(group int) draw.LineStyle {
	return draw.LineStyle{Color: hueOf(group).onPaper(1), Width: 2}
}

func outlierStroke(opacity float64) draw.LineStyle {
	return draw.LineStyle{Color: outlierHue.onPaper(opacity), Width: 0.5, Dashes: dashes}
}

// drawing is what a panel shows of a solution.
type drawing struct {
	solution *solution
	channel  int
	groups   []int
	// curves are those of the sample that may be drawn.
	curves   []int
	outliers bool
	// bands is by cluster, and may be empty. A stretch is shaded.
	bands   map[int]band
	stretch *span
}

func (c *content) answerDrawing(channel int, groups []int, outliers bool) drawing {
	d := drawing{solution: &c.Solutions[0], channel: channel, groups: groups, curves: c.Sample.inFigures, outliers: outliers, bands: map[int]band{}}
	for _, group := range groups {
		if bands := c.Answer.Clusters[group].Bands; bands != nil && len(groups) <= len(hues) {
			d.bands[group] = bands[channel]
		}
	}
	return d
}

func (c *content) curvesPanel(title string, d drawing, parts float64) *plot.Plot {
	ch, groups := &c.Channels[d.channel], d.groups
	centres := make([][]float64, len(groups))
	for i, group := range groups {
		centres[i] = c.centre(d.solution, group, d.channel)
	}
	frame := ch.Frame.padded()
	if len(groups) == 1 && !d.outliers && len(d.solution.Clusters) > 1 && !frame.holds(spanOf(centres...)) {
		frame = spanOf(centres...).padded()
	}
	panel := newPanel(title, ch.argumentAxis(parts), numberAxis(ch.Name, frame, min(5, parts)), func(b brush) {
		if d.stretch != nil {
			// A stretch of one point still gets some width.
			whole := spanOf(ch.Args)
			b.box(gridInk, span{max(whole[0], d.stretch[0]-whole.width()/200), min(whole[1], d.stretch[1]+whole.width()/200)}, frame)
		}
		b.gridLines()
		c.paintSample(b, d)
		for _, group := range groups {
			if edges, banded := d.bands[group]; banded {
				b.area(hueOf(group).onPaper(0.16), ch.Args, edges[0], edges[3])
				b.area(hueOf(group).onPaper(0.16), ch.Args, edges[1], edges[2])
				for _, edge := range edges {
					b.line(draw.LineStyle{Color: hueOf(group).onPaper(0.8), Width: 0.4}, ch.Args, edge)
				}
			}
		}
		thickness := vg.Length(1)
		if len(groups) > mostAtEnds {
			thickness /= 2
		}
		for _, centre := range centres {
			b.line(draw.LineStyle{Color: color.White, Width: 3.6 * thickness}, ch.Args, centre)
		}
		for i, group := range groups {
			stroke := meanStroke(group)
			stroke.Width *= thickness
			b.line(stroke, ch.Args, centres[i])
		}
		if len(groups) > 1 {
			numberCentres(b, ch.Args, centres)
		}
	})
	if len(groups) > 1 {
		panel.Add(gutter(14))
	}
	return panel
}

func (c *content) paintSample(b brush, d drawing) {
	ch := &c.Channels[d.channel]
	groupOf := func(curve int) int { return int(d.solution.Groups[curve] / 2) }
	var ordinary, outliers []int
	for _, curve := range d.curves {
		switch setAside := d.solution.Groups[curve]%2 == 1; {
		case setAside && d.outliers:
			outliers = append(outliers, curve)
		case !setAside && slices.Contains(d.groups, groupOf(curve)):
			ordinary = append(ordinary, curve)
		}
	}
	for _, curve := range outliers {
		opacity := min(0.8, 3/math.Sqrt(float64(len(outliers))))
		if !ch.Frame.holds(spanOf(ch.sampled[curve])) {
			opacity /= 2
		}
		b.line(outlierStroke(opacity), ch.Args, ch.sampled[curve])
	}
	// In input order, a file that is sorted by group would paint its last group over the others.
	shuffle(ordinary)
	opacity := min(0.55, 4.5/math.Sqrt(float64(len(ordinary))))
	if len(d.bands) > 0 || c.Settings[d.solution.Setting].Timed {
		opacity /= 3
	}
	for _, curve := range ordinary {
		b.line(draw.LineStyle{Color: hueOf(groupOf(curve)).onPaper(opacity), Width: 0.5}, ch.Args, ch.sampled[curve])
	}
}

// mostAtEnds numbers have room beside a panel. More are spread along their lines.
const mostAtEnds = 12

// numberCentres writes each cluster's number by its thick line, for print in grey.
func numberCentres(b brush, args []float64, centres [][]float64) {
	places, heights := make([]vg.Point, len(centres)), make([]vg.Length, len(centres))
	for group, centre := range centres {
		if points := b.points(args, centre); len(points) > 0 {
			places[group], heights[group] = points[(2*group+1)*len(points)/(2*len(centres))], points[len(points)-1].Y
		}
	}
	b.spreadOut(heights, 12)
	for group, at := range places {
		if len(centres) <= mostAtEnds {
			at = vg.Point{X: b.canvas.Max.X + 8, Y: heights[group]}
		} else if !b.canvas.Contains(at) {
			continue
		}
		b.canvas.DrawGlyphNoClip(disc(hueOf(group).onPaper(1), 5.8), at)
		b.canvas.DrawGlyphNoClip(disc(color.White, 4.7), at)
		b.label(textStyle(draw.XCenter, draw.YCenter), at, strconv.Itoa(group+1))
	}
}
