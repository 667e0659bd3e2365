package read

import (
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/tabular"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

// skipTitle drops what stands above the table: titles, export details and comments.
func (t *table) skipTitle() {
	if len(t.head) < 2 {
		return
	}
	var filled []int
	widest := 0
	for _, r := range t.head[len(t.head)/2:] {
		filled, widest = append(filled, r.Filled()), max(widest, len(r.Cells))
	}
	slices.Sort(filled)
	typical := filled[len(filled)/2]
	isHeader := func(r tabular.Row) bool {
		fits := r.Filled() >= max(min(2, typical), typical-1) && (r.Width() <= widest || t.separator == sheetCells)
		return fits && !t.isRemark(r) && (r.Count(notation.Number, notation.Time) == 0 || isIDName(r.Cell(0)))
	}
	// A header further down shows that all the prose above it is a title. Without one, only rows
	// that are too short for the table are.
	skip, short := 0, true
	for i, r := range t.head[:min(len(t.head)-1, 200)] {
		next := t.head[i+1]
		if isHeader(r) && (!isHeader(next) || next.Line == r.Line+1 && next.Width() <= r.Width() && !isIDName(next.Cell(0))) {
			skip = i
			break
		}
		fits := r.Width() >= typical && r.Width() <= widest+1 && next.Count(notation.Number) > 0 && !isIDName(next.Cell(0))
		remark := t.isRemark(r) && (!fits || t.isRemark(next) || strings.HasPrefix(r.Cell(0), "sep="))
		prose := r.Count(notation.Text) > 0 && (r.Filled() <= 2 || 2*r.Count(notation.Text) >= min(r.Filled(), 1000))
		if !remark && !prose {
			break
		}
		tooShort := r.Filled() < typical && r.Filled() <= max(1, typical/2) && (r.Cell(0) != "" || r.Width() < typical)
		if short = short && (remark || tooShort); short {
			skip = i + 1
		}
	}
	if skip > 0 {
		t.note("skipped %d %s above the table", skip, plural(skip, t.lineWord))
		t.head = t.head[skip:]
	}
	// NumPy writes the header as a comment.
	if first := &t.head[0]; first.Cell(0) == "#" && t.separator == text.Blanks {
		first.Cells = first.Cells[1:]
	} else if rest, ok := strings.CutPrefix(first.Cell(0), "# "); ok {
		first.Cells[0] = rest
	}
}

func (t *table) isRemark(r tabular.Row) bool {
	first := r.Cell(0)
	return strings.HasPrefix(first, "#") && !notation.IsMissing(first) || strings.HasPrefix(first, "sep=")
}

// skipUnits drops a second row of the header, such as one of units: it has words above the
// numbers, and no id.
func (t *table) skipUnits() {
	for skipped := range 3 {
		if t.header.Line == 0 || t.typed || len(t.head) < 3 || t.labelRow() == 0 || slices.Contains(t.options.IgnoreColumns, t.head[0].Cell(0)) {
			return
		}
		row := t.head[0]
		if (skipped > 0 || !t.hasOnlyUnits(row)) && (!t.hasNoFigures(row) || !t.revised()) {
			return
		}
		t.takeRow(0)
		t.warn("skipped %s %d, under the header, which has words where the other rows have numbers", t.lineWord, row.Line)
	}
}

// hasNoFigures knows a row of words and dashes, of which some stand above numbers. A curve whose
// values are all missing has an id, and no such words.
func (t *table) hasNoFigures(row tabular.Row) bool {
	words, named := 0, false
	for _, c := range t.columns {
		switch cell := row.Cell(c.index); {
		case cell == "1" || notation.IsMissing(cell) || notation.IsGapWord(cell): // 1 is the unit of a ratio
		case notation.KindOf(cell) != notation.Text:
			return false
		case c.kind == notation.Text:
			named = true
		default:
			words++
		}
	}
	return words > 0 || !named && row.Count(notation.Number) == 0
}

func (t *table) hasOnlyUnits(row tabular.Row) bool {
	words := 0
	for _, c := range t.columns {
		switch cell := row.Cell(c.index); {
		case cell == "" || cell == "-":
		case c.kind == notation.Text && cell[0] != '(' && cell[0] != '[', notation.KindOf(strings.Trim(cell, "()")) != notation.Text:
			return false
		default:
			words++
		}
	}
	return words > 0
}
