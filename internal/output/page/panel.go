package page

import (
	"cmp"
	"image/color"
	"math"
	"slices"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
)

// newPanel is a plot whose content paint draws.
func newPanel(title string, across, up axis, paint func(brush)) *plot.Plot {
	p := plot.New()
	p.BackgroundColor = nil
	p.Title.Text, p.Title.Padding, p.Title.TextStyle = title, 3, textStyle(draw.XCenter, draw.YTop)
	across.configure(&p.X)
	up.configure(&p.Y)
	p.X.Tick.Label.YAlign -= 0.2
	p.Add(painter(paint))
	return p
}

func (a axis) configure(target *plot.Axis) {
	target.Min, target.Max, target.Padding = a.Span[0], a.Span[1], 0
	target.Label.Text, target.Label.Padding = figureText(a.Title), 3
	target.Label.TextStyle = textStyle(target.Label.TextStyle.XAlign, target.Label.TextStyle.YAlign)
	target.Tick.Label = textStyle(target.Tick.Label.XAlign, target.Tick.Label.YAlign)
	target.Color, target.Tick.Color, target.Tick.Length = softInk, softInk, 3
	var marks plot.ConstantTicks
	for _, t := range a.Ticks {
		marks = append(marks, plot.Tick{Value: t.Value, Label: t.Label})
	}
	target.Tick.Marker = marks
}

type painter func(brush)

func (paint painter) Plot(canvas draw.Canvas, p *plot.Plot) { paint(brush{canvas, p}) }

// brush draws in a panel, in the units of its axes.
type brush struct {
	canvas draw.Canvas
	panel  *plot.Plot
}

func (b brush) at(x, y float64) vg.Point {
	// Clipping loses its precision on points that lie very far out.
	const farthest = 1e6
	return vg.Point{X: b.canvas.X(b.panel.X.Norm(x)), Y: b.canvas.Y(max(-farthest, min(farthest, b.panel.Y.Norm(y))))}
}

func (b brush) points(xs, ys []float64) []vg.Point {
	points := make([]vg.Point, 0, len(xs))
	for i, y := range ys {
		if !math.IsNaN(y) {
			points = append(points, b.at(xs[i], y))
		}
	}
	return points
}

func (b brush) gridLines() {
	for _, t := range b.panel.Y.Tick.Marker.Ticks(0, 0) {
		b.line(draw.LineStyle{Color: gridInk, Width: 0.4}, []float64{b.panel.X.Min, b.panel.X.Max}, []float64{t.Value, t.Value})
	}
}

// line leaves out the points whose y is NaN.
func (b brush) line(style draw.LineStyle, xs, ys []float64) {
	b.canvas.StrokeLines(style, b.canvas.ClipLinesY(b.points(xs, ys))...)
}

// area fills between two curves.
func (b brush) area(fill color.Color, xs, below, above []float64) {
	back := b.points(xs, above)
	slices.Reverse(back)
	outline := append(b.points(xs, below), back...)
	for i := range outline {
		outline[i].Y = max(b.canvas.Min.Y, min(b.canvas.Max.Y, outline[i].Y))
	}
	b.canvas.FillPolygon(fill, outline)
}

func (b brush) box(fill color.Color, across, up span) {
	b.area(fill, across[:], []float64{up[0], up[0]}, []float64{up[1], up[1]})
}

func (b brush) dot(style draw.GlyphStyle, x, y float64) {
	b.canvas.DrawGlyphNoClip(style, b.at(x, y))
}

func (b brush) label(style text.Style, at vg.Point, label string) { write(b.canvas, style, at, label) }

// spreadOut moves the heights of labels apart, and keeps them in the panel.
func (b brush) spreadOut(heights []vg.Length, gap vg.Length) {
	gap = min(gap, b.canvas.Size().Y/vg.Length(len(heights)))
	order := indices(len(heights))
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(heights[i], heights[j]) })
	limit := b.canvas.Min.Y + gap/2
	for _, i := range order {
		heights[i] = max(heights[i], limit)
		limit = heights[i] + gap
	}
	limit = b.canvas.Max.Y - gap/2
	for _, i := range slices.Backward(order) {
		heights[i] = min(heights[i], limit)
		limit = heights[i] - gap
	}
}

// gutter is a plotter that only keeps room free on the right of a panel.
type gutter vg.Length

func (gutter) Plot(draw.Canvas, *plot.Plot) {}

func (g gutter) GlyphBoxes(*plot.Plot) []plot.GlyphBox {
	return []plot.GlyphBox{{X: 1, Y: 0.5, Rectangle: vg.Rectangle{Max: vg.Point{X: vg.Length(g), Y: 1}}}}
}

func disc(fill color.Color, radius vg.Length) draw.GlyphStyle {
	return draw.GlyphStyle{Color: fill, Radius: radius, Shape: draw.CircleGlyph{}}
}
