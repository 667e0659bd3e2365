package page

import (
	"fmt"
	"image/color"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"

	"github.com/curvesweep/curvesweep/internal/findings"
)

func (c *content) chosen() *setting { return &c.Settings[c.Answer.Setting] }

func single(panel *plot.Plot) sheet {
	return sheet{width: columnWidth, rowHeight: 2.7 * vg.Inch, columns: 1, panels: []*plot.Plot{panel}}
}

// bicSheet shows the cells of the answer's setting.
func bicSheet(c *content) sheet {
	s := c.chosen()
	cells := s.Cells
	var totals, heights []float64
	for _, i := range s.Chart.Profile {
		totals, heights = append(totals, float64(cells[i].Total)), append(heights, cells[i].Height)
	}
	drawn := single(newPanel(s.Text, s.Chart.Across, s.Chart.Up, func(b brush) {
		b.gridLines()
		b.line(draw.LineStyle{Color: softInk, Width: 0.6}, totals, heights)
		for _, one := range cells {
			style := disc(softInk, 1.6)
			if one.Unsound {
				style.Shape = draw.RingGlyph{}
			}
			b.dot(style, float64(one.Total), one.Height)
		}
		b.dot(disc(hueOf(0).onPaper(1), 3.2), float64(cells[0].Total), cells[0].Height)
	}))
	drawn.key = []keyEntry{{label: "Winner (large dot): dimensions " + figureText(strings.ReplaceAll(s.Q, "|", ", "))}}
	if s.CellCount == 1 {
		drawn.key = append(drawn.key, keyEntry{label: "No other dimensions have a fit."})
	}
	if slices.ContainsFunc(cells, func(one cell) bool { return one.Unsound }) {
		drawn.key = append(drawn.key, keyEntry{label: "Hollow dots have too small a cluster."})
	}
	return drawn
}

// likelihoodSheet has a line for each K, among the settings that differ from the answer's only in K and α.
// An answer outside the grid may have no such neighbours, and the grid's loosest d is then drawn.
func likelihoodSheet(c *content) sheet {
	type series struct {
		k               int
		alphas, logLiks []float64
	}
	chosen := c.chosen()
	shown, key := chosen, c.lightKey()
	if chosen.Extra && len(c.Likelihood[chosen.Likelihood].Lines) == 1 {
		for i := range c.Settings {
			if !c.Settings[i].Extra {
				shown = &c.Settings[i]
			}
		}
	}
	chart := c.Likelihood[shown.Likelihood]
	if shown != chosen {
		key = append(key, keyEntry{label: "The answer lies outside it."})
	}
	lines := make([]series, len(chart.Lines))
	for i, members := range chart.Lines {
		for _, member := range members {
			s := &c.Settings[member]
			lines[i] = series{s.K, append(lines[i].alphas, s.Alpha), append(lines[i].logLiks, s.LogLik)}
		}
	}
	panel := newPanel(strings.TrimSuffix("d = "+shown.Limit+", "+shown.Slice, ", "), chart.Across, chart.Value, func(b brush) {
		b.gridLines()
		heights := make([]vg.Length, len(lines))
		for i, line := range lines {
			heights[i] = b.at(0, line.logLiks[len(line.logLiks)-1]).Y
		}
		b.spreadOut(heights, 9)
		for i, line := range lines {
			stroke, name := draw.LineStyle{Color: softInk, Width: 0.6}, textStyle(draw.XLeft, draw.YCenter)
			if shown == chosen && line.k == chosen.K {
				stroke = draw.LineStyle{Color: hueOf(0).onPaper(1), Width: 1.4}
				name.Color = stroke.Color
			}
			b.line(stroke, line.alphas, line.logLiks)
			for j, alpha := range line.alphas {
				b.dot(disc(stroke.Color, 1.6), alpha, line.logLiks[j])
			}
			b.label(name, vg.Point{X: b.at(line.alphas[len(line.alphas)-1], 0).X + 6, Y: heights[i]}, "K = "+strconv.Itoa(line.k))
		}
		if shown == chosen {
			b.dot(disc(hueOf(0).onPaper(1), 3.2), chosen.Alpha, chosen.LogLik)
		}
	})
	panel.Add(gutter(26))
	drawn := single(panel)
	drawn.key = key
	return drawn
}

func (c *content) lightKey() []keyEntry {
	if slices.ContainsFunc(c.Settings, func(s setting) bool { return slices.Contains(s.Flags, findings.Light) }) {
		return []keyEntry{{label: "The grid was searched only lightly."}}
	}
	return nil
}

// agreementSheet has each table of the map, with each setting's ARI with the answer.
func agreementSheet(c *content) sheet {
	const squareWidth, squareHeight, axesWidth, axesHeight = 26, 15, 50, 55
	rows, columns := 1, 3
	for _, table := range c.Map {
		rows, columns = max(rows, len(table.Alphas)), max(columns, len(table.Limits))
	}
	panelWidth := vg.Length(columns*squareWidth + axesWidth)
	s := sheet{
		columns: min(len(c.Map), max(1, int(pageWidth/panelWidth))), rowHeight: vg.Length(rows*squareHeight + axesHeight),
		key: append([]keyEntry{{label: "Adjusted Rand index with the answer (outlined)"}}, c.lightKey()...),
	}
	s.width = max(vg.Length(s.columns)*panelWidth, 2.6*vg.Inch)
	for _, table := range c.Map {
		s.panels = append(s.panels, newPanel(table.Title, categoryAxis("d", table.Limits, columns), categoryAxis("α", table.Alphas, rows), func(b brush) {
			for row, squares := range table.Squares {
				for column, i := range squares {
					if i >= 0 {
						paintSquare(b, float64(column), float64(row), c.Agreement[c.Answer.Setting*len(c.Settings)+i], i == c.Answer.Setting)
					}
				}
			}
		}))
	}
	return s
}

// categoryAxis has room for so many names.
func categoryAxis(title string, names []string, room int) axis {
	a := axis{Title: title, Span: span{-0.55, float64(room) - 0.45}}
	for i, name := range names {
		a.Ticks = append(a.Ticks, tick{float64(i), name})
	}
	return a
}

func paintSquare(b brush, x, y float64, hundredths int8, outlined bool) {
	if hundredths == notCompared {
		return
	}
	const half = 0.47
	ari := float64(hundredths) / 100
	b.box(hueOf(0).onPaper(0.06+0.94*max(0, ari)), span{x - half, x + half}, span{y - half, y + half})
	style := textStyle(draw.XCenter, draw.YCenter)
	if ari > 0.75 {
		style.Color = color.White
	}
	b.label(style, b.at(x, y), withMinus(fmt.Sprintf("%.2f", ari)))
	if outlined {
		b.line(draw.LineStyle{Color: color.Black, Width: 1.4},
			[]float64{x, x + half, x + half, x - half, x - half, x}, []float64{y - half, y - half, y + half, y + half, y - half, y - half})
	}
}
