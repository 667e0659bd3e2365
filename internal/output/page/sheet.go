package page

import (
	"bytes"
	"image/color"
	"strings"
	"unicode"

	"gonum.org/v1/plot"
	"gonum.org/v1/plot/font"
	"gonum.org/v1/plot/text"
	"gonum.org/v1/plot/vg"
	"gonum.org/v1/plot/vg/draw"
	"gonum.org/v1/plot/vg/vgsvg"
)

// figure is one SVG file, which is not written if its sheet has no panels.
type figure struct {
	name    string
	compose func(*content) sheet
}

func figures() []figure {
	return []figure{
		{"figures/clusters.svg", togetherSheet},
		{"figures/clusters-apart.svg", apartSheet},
		{"figures/alternatives.svg", solutionsSheet},
		{"figures/test.svg", testSheet},
		{"figures/modes.svg", modesSheet},
		{"figures/bic.svg", bicSheet},
		{"figures/trimmed-likelihood.svg", likelihoodSheet},
		{"figures/agreement.svg", agreementSheet},
	}
}

// The widths fit a journal's page and one of its two columns, at which the text is 8 pt.
const (
	pageWidth   = 7 * vg.Inch
	columnWidth = 3.5 * vg.Inch
	fontSize    = 8
	margin      = 8
)

var (
	ink     = color.Gray{0x20}
	softInk = color.Gray{0x70}
	barInk  = color.Gray{0xb4}
	gridInk = color.Gray{0xec}
	dashes  = []vg.Length{2.5, 1.8}
)

// sheet is panels in rows, under a key.
type sheet struct {
	width, rowHeight vg.Length
	columns          int
	// panels may have gaps, which are nil.
	panels []*plot.Plot
	key    []keyEntry
}

// keyEntry is a line of text, after a stroke if that has a width.
type keyEntry struct {
	label  string
	stroke draw.LineStyle
}

func (s sheet) svg() ([]byte, error) {
	const lineHeight, strokeLength = 12, 14
	style := textStyle(draw.XLeft, draw.YCenter)
	places := make([]vg.Point, len(s.key))
	next, keyHeight := vg.Point{X: margin}, vg.Length(0)
	for i, entry := range s.key {
		width := style.Width(entry.label) + strokeLength + 14
		if next.X > margin && next.X+width > s.width {
			next = vg.Point{X: margin, Y: next.Y + lineHeight}
		}
		places[i], keyHeight = next, next.Y+lineHeight+4
		next.X += width
	}

	tiles := draw.Tiles{
		Cols: s.columns, Rows: (len(s.panels) + s.columns - 1) / s.columns, PadX: margin, PadY: margin,
		PadTop: margin + keyHeight, PadBottom: margin, PadLeft: margin, PadRight: margin,
	}
	picture := vgsvg.New(s.width, vg.Length(tiles.Rows)*s.rowHeight+keyHeight)
	canvas := draw.New(picture)
	canvas.SetColor(color.White)
	canvas.Fill(canvas.Path())
	for i, entry := range s.key {
		at := vg.Point{X: places[i].X, Y: canvas.Max.Y - margin - lineHeight/2 - places[i].Y}
		if entry.stroke.Width > 0 {
			canvas.StrokeLine2(entry.stroke, at.X, at.Y, at.X+strokeLength, at.Y)
			at.X += strokeLength + 4
		}
		write(canvas, style, at, entry.label)
	}
	for i, panel := range s.panels {
		if panel != nil {
			panel.Draw(tiles.At(canvas, i%s.columns, i/s.columns))
		}
	}

	var out bytes.Buffer
	_, err := picture.WriteTo(&out)
	// The text was measured in Liberation Sans, whose widths are those of Arial and Helvetica.
	const family = `style="font-family:Liberation Sans`
	return bytes.ReplaceAll(out.Bytes(), []byte(family), []byte(family+",Arial,Helvetica,sans-serif")), err
}

func textStyle(across text.XAlignment, up text.YAlignment) text.Style {
	return text.Style{
		Color: ink, Font: font.Font{Typeface: "Liberation", Variant: "Sans", Size: fontSize},
		XAlign: across, YAlign: up, Handler: plot.DefaultTextHandler,
	}
}

// write makes up for gonum/plot setting text lower than its alignment says, by about half the descent.
func write(canvas draw.Canvas, style text.Style, at vg.Point, label string) {
	at.Y += style.FontExtents().Descent / 2
	canvas.FillText(style, at, label)
}

// figureText makes users' text one short line of the characters that XML allows.
func figureText(label string) string {
	const longest = 48
	return shorten(strings.Map(func(r rune) rune {
		if unicode.IsControl(r) || r == 0xfffe || r == 0xffff {
			return ' '
		}
		return r
	}, label), longest)
}
