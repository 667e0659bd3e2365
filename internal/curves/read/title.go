package read

import (
	"slices"
	"strings"
)

func (r record) count(kinds ...cellKind) (count int) {
	for _, cell := range r.cells[:min(len(r.cells), 1000)] {
		if slices.Contains(kinds, kindOf(cell)) {
			count++
		}
	}
	return count
}

// skipTitle drops what stands above the table: titles, export details and comments.
func (t *table) skipTitle() {
	if len(t.head) < 2 {
		return
	}
	var filled []int
	widest := 0
	for _, r := range t.head[len(t.head)/2:] {
		filled, widest = append(filled, r.filled()), max(widest, len(r.cells))
	}
	slices.Sort(filled)
	typical := filled[len(filled)/2]
	isHeader := func(r record) bool {
		fits := r.filled() >= max(min(2, typical), typical-1) && (r.width() <= widest || t.separator == sheetCells)
		return fits && !t.isRemark(r) && (r.count(numberCell, timeCell) == 0 || isIDName(r.cell(0)))
	}
	// A header further down shows that all the prose above it is a title. Without one, only rows
	// that are too short for the table are.
	skip, short := 0, true
	for i, r := range t.head[:min(len(t.head)-1, 200)] {
		next := t.head[i+1]
		if isHeader(r) && (!isHeader(next) || next.line == r.line+1 && next.width() <= r.width() && !isIDName(next.cell(0))) {
			skip = i
			break
		}
		fits := r.width() >= typical && r.width() <= widest+1 && next.count(numberCell) > 0 && !isIDName(next.cell(0))
		remark := t.isRemark(r) && (!fits || t.isRemark(next) || strings.HasPrefix(r.cell(0), "sep="))
		prose := r.count(textCell) > 0 && (r.filled() <= 2 || 2*r.count(textCell) >= min(r.filled(), 1000))
		if !remark && !prose {
			break
		}
		tooShort := r.filled() < typical && r.filled() <= max(1, typical/2) && (r.cell(0) != "" || r.width() < typical)
		if short = short && (remark || tooShort); short {
			skip = i + 1
		}
	}
	if skip > 0 {
		t.note("skipped %d %s above the table", skip, plural(skip, t.lineWord))
		t.head = t.head[skip:]
	}
	// NumPy writes the header as a comment.
	if first := &t.head[0]; first.cell(0) == "#" && t.separator == blanks {
		first.cells = first.cells[1:]
	} else if rest, ok := strings.CutPrefix(first.cell(0), "# "); ok {
		first.cells[0] = rest
	}
}

func (t *table) isRemark(r record) bool {
	first := r.cell(0)
	return strings.HasPrefix(first, "#") && !isMissing(first) || strings.HasPrefix(first, "sep=")
}

// skipUnits drops a second row of the header, such as one of units: it has words above the
// numbers, and no id.
func (t *table) skipUnits() {
	if t.header.line == 0 || len(t.head) < 3 || t.labelRow() == 0 || slices.Contains(t.options.IgnoreColumns, t.head[0].cell(0)) {
		return
	}
	row, words := t.head[0], 0
	for _, c := range t.columns {
		switch cell := row.cell(c.index); {
		case cell == "" || cell == "-":
		case c.kind == textCell && cell[0] != '(' && cell[0] != '[', kindOf(strings.Trim(cell, "()")) != textCell:
			return
		default:
			words++
		}
	}
	if words > 0 {
		t.takeRow(0)
		t.warn("skipped %s %d, under the header, which has words where the other rows have numbers", t.lineWord, row.line)
	}
}
