package page

import (
	"cmp"
	"fmt"
	"image/color"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

func (c *content) chosen() *setting { return &c.Settings[c.Answer.Setting] }

func (s *setting) limitText() string {
	if s.D1 == s.D2 {
		return numberText(s.D1, 4)
	}
	return numberText(s.D1, 4) + "/" + numberText(s.D2, 4)
}

func single(panel *plot.Plot) sheet {
	return sheet{width: columnWidth, rowHeight: 2.7 * vg.Inch, columns: 1, panels: []*plot.Plot{panel}}
}

// squeezed is linear near 0 and logarithmic beyond, since a difference of 10 in BIC matters and
// the worst cells lie thousands away.
func squeezed(excess float64) float64 { return math.Asinh(excess / 5) }

func excessAxis(heights []float64) axis {
	const mostTicks, mostHeightPerStride = 8, 18
	a := axis{"BIC minus the winner's", spanOf(heights, []float64{0, squeezed(10)}).padded(), []tick{{0, "0"}}}
	stride := math.Ceil(a.span.width() / mostHeightPerStride)
	for i := range mostTicks {
		power := math.Pow(10, stride*float64(i+1))
		for _, excess := range []float64{-power, power} {
			if height := squeezed(excess); a.span.holds(span{height, height}) {
				a.ticks = append(a.ticks, tick{height, numberText(excess, 1)})
			}
		}
	}
	return a
}

// bicSheet shows the cells of the answer's setting.
func bicSheet(c *content) sheet {
	s := c.chosen()
	cells := slices.Clone(s.Cells)
	slices.SortStableFunc(cells, func(a, b cell) int { return a.Total - b.Total })
	var excesses, leadTotals, leadExcesses []float64
	for _, one := range cells {
		excesses = append(excesses, squeezed(one.Excess))
		if one.Leads {
			leadTotals, leadExcesses = append(leadTotals, float64(one.Total)), append(leadExcesses, squeezed(one.Excess))
		}
	}
	totals := span{float64(cells[0].Total) - 0.6, float64(cells[len(cells)-1].Total) + 0.6}
	title := fmt.Sprintf("K = %d, α = %s, d = %s", s.K, numberText(s.Alpha, 4), s.limitText())
	drawn := single(newPanel(title, wholeAxis("Sum of the dimensions", totals, 7),
		excessAxis(excesses), func(b brush) {
			b.gridLines()
			b.line(draw.LineStyle{Color: softInk, Width: 0.6}, leadTotals, leadExcesses)
			for _, one := range cells {
				style := disc(softInk, 1.6)
				if one.Unsound {
					style.Shape = draw.RingGlyph{}
				}
				b.dot(style, float64(one.Total), squeezed(one.Excess))
			}
			b.dot(disc(hueOf(0).onPaper(1), 3.2), float64(s.Cells[0].Total), 0)
		}))
	drawn.key = []keyEntry{{label: "Winner (large dot): dimensions " + figureText(strings.ReplaceAll(s.Q, "|", ", "))}}
	if slices.ContainsFunc(cells, func(one cell) bool { return one.Unsound }) {
		drawn.key = append(drawn.key, keyEntry{label: "Hollow dots have too small a cluster."})
	}
	return drawn
}

// likelihoodSheet has a line for each K, at the answer's d.
func likelihoodSheet(c *content) sheet {
	type series struct {
		k               int
		alphas, logLiks []float64
	}
	chosen := c.chosen()
	var lines []series
	var alphas, logLiks []float64
	for _, s := range c.Settings {
		if s.D1 != chosen.D1 || s.D2 != chosen.D2 {
			continue
		}
		if len(lines) == 0 || lines[len(lines)-1].k != s.K {
			lines = append(lines, series{k: s.K})
		}
		last := &lines[len(lines)-1]
		last.alphas, last.logLiks = append(last.alphas, s.Alpha), append(last.logLiks, s.LogLik)
		alphas, logLiks = append(alphas, s.Alpha), append(logLiks, s.LogLik)
	}
	across := axis{title: "Share trimmed, α", span: spanOf(alphas).padded()}
	for _, alpha := range distinct(alphas) {
		across.ticks = append(across.ticks, tick{alpha, numberText(alpha, 4)})
	}
	across.ticks = thinned(across.ticks, 7)
	panel := newPanel("d = "+chosen.limitText(), across, numberAxis("Trimmed log-likelihood", spanOf(logLiks).padded(), 5), func(b brush) {
		b.gridLines()
		heights := make([]vg.Length, len(lines))
		for i, line := range lines {
			heights[i] = b.at(0, line.logLiks[len(line.logLiks)-1]).Y
		}
		b.spreadOut(heights, 9)
		for i, line := range lines {
			stroke, name := draw.LineStyle{Color: softInk, Width: 0.6}, textStyle(draw.XLeft, draw.YCenter)
			if line.k == chosen.K {
				stroke = draw.LineStyle{Color: hueOf(0).onPaper(1), Width: 1.4}
				name.Color = stroke.Color
			}
			b.line(stroke, line.alphas, line.logLiks)
			for j, alpha := range line.alphas {
				b.dot(disc(stroke.Color, 1.6), alpha, line.logLiks[j])
			}
			b.label(name, vg.Point{X: b.canvas.Max.X, Y: heights[i]}, "K = "+strconv.Itoa(line.k))
		}
		b.dot(disc(hueOf(0).onPaper(1), 3.2), chosen.Alpha, chosen.LogLik)
	})
	panel.Add(gutter(26))
	return single(panel)
}

func distinct(values []float64) []float64 {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// agreementSheet has a grid of d and α for each K, with each setting's ARI with the answer.
func agreementSheet(c *content) sheet {
	byLimit := slices.Clone(c.Settings)
	slices.SortStableFunc(byLimit, func(a, b setting) int { return cmp.Or(cmp.Compare(a.D1, b.D1), cmp.Compare(a.D2, b.D2)) })
	var limits, alphaNames []string
	var alphas, ks []float64
	for _, s := range byLimit {
		limits, alphas, ks = append(limits, s.limitText()), append(alphas, s.Alpha), append(ks, float64(s.K))
	}
	limits, alphas, ks = slices.Compact(limits), distinct(alphas), distinct(ks)
	for _, alpha := range alphas {
		alphaNames = append(alphaNames, numberText(alpha, 4))
	}

	const squareWidth, squareHeight, axesWidth, axesHeight = 26, 15, 50, 55
	panelWidth := vg.Length(max(3, len(limits))*squareWidth + axesWidth)
	s := sheet{
		columns: min(len(ks), max(1, int(pageWidth/panelWidth))), rowHeight: vg.Length(len(alphas)*squareHeight + axesHeight),
		key: []keyEntry{{label: "Adjusted Rand index with the answer (outlined)"}},
	}
	s.width = max(vg.Length(s.columns)*panelWidth, 2.6*vg.Inch)
	for _, k := range ks {
		s.panels = append(s.panels, newPanel("K = "+numberText(k, 6), categoryAxis("d", limits), categoryAxis("α", alphaNames), func(b brush) {
			for i := range c.Settings {
				if one := &c.Settings[i]; float64(one.K) == k {
					ari := c.Agreement[c.Answer.Setting*len(c.Settings)+i]
					paintSquare(b, float64(slices.Index(limits, one.limitText())), float64(slices.Index(alphas, one.Alpha)), ari, i == c.Answer.Setting)
				}
			}
		}))
	}
	return s
}

func categoryAxis(title string, names []string) axis {
	a := axis{title: title, span: span{-0.55, float64(len(names)) - 0.45}}
	for i, name := range names {
		a.ticks = append(a.ticks, tick{float64(i), name})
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
