package read

import (
	"cmp"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
)

func (t *table) findDecimalMark() error {
	if t.options.Decimal != "" {
		t.numbers.mark, t.numbers.grouped = t.options.Decimal, true
		return nil
	}
	if t.separator == sheetCells {
		return nil
	}
	var votes markVotes
	var line, column int
	cell, looked, unclear := "", 0, map[int]bool{}
	for _, r := range t.head[min(1, len(t.head)-1):] {
		for j, text := range r.cells {
			if !votes.add(text) {
				continue
			}
			if unclear[j] = true; cell == "" || strings.Contains(text, ",") && !strings.Contains(cell, ",") {
				line, column, cell = r.line, j, text
			}
		}
		if looked += len(r.cells); looked > 20_000 && votes.mark() != "" {
			break
		}
	}
	mark := votes.mark()
	if mark == "" && cell != "" {
		if mark = cmp.Or(t.conventionalMark(cell, unclear), t.trained.Decimal); mark == "" {
			return t.errorAt(line, column+1, "%s could have a decimal mark or a thousands mark: set --decimal point or --decimal comma", quote(cell))
		}
	}
	if t.numbers.mark, t.numbers.grouped = cmp.Or(mark, curves.DecimalPoint), mark != ""; mark == curves.DecimalComma {
		t.note("decimal commas")
	}
	return nil
}

// conventionalMark decides for a file whose only marks are as in 1.234, or gives none. Beside bare
// whole numbers, such a mark may well group thousands.
func (t *table) conventionalMark(cell string, columns map[int]bool) curves.Decimal {
	bare := false
	for _, r := range t.head[1:] {
		for j, text := range r.cells {
			bare = bare || columns[j] && digitsValue(strings.TrimPrefix(text, "-"), 1, 3) >= 0
		}
	}
	switch comma := strings.Contains(cell, ","); {
	case !comma && (!bare && t.separator != ';' || t.separator == ',' || t.separator == blanks):
		return curves.DecimalPoint
	case comma && !bare && t.separator == ';':
		return curves.DecimalComma
	}
	return ""
}

// markVotes is the evidence on the decimal mark.
type markVotes struct{ point, comma int }

// add reports whether the cell reads as two different numbers, as 1,234 does.
func (v *markVotes) add(cell string) (ambiguous bool) {
	if !strings.ContainsAny(cell, ".,") {
		return false
	}
	_, point := parseNumber(cell, curves.DecimalPoint, true)
	_, comma := parseNumber(cell, curves.DecimalComma, true)
	switch {
	case point && !comma:
		v.point++
	case comma && !point:
		v.comma++
	}
	return point && comma
}

// mark is empty without evidence.
func (v *markVotes) mark() curves.Decimal {
	switch {
	case v.comma > v.point:
		return curves.DecimalComma
	case v.point > 0:
		return curves.DecimalPoint
	}
	return ""
}
