package read

import (
	"cmp"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
	"github.com/curvesweep/curvesweep/internal/curves/read/text"
)

func (t *table) findDecimalMark() error {
	if t.typed {
		return nil
	}
	if t.options.Decimal != "" {
		t.numbers.Mark, t.numbers.Grouped = t.options.Decimal, true
		return nil
	}
	if t.separator == sheetCells {
		return nil
	}
	var votes notation.MarkVotes
	var line, column int
	cell, looked, unclear := "", 0, map[int]bool{}
	for _, r := range t.head[min(1, len(t.head)-1):] {
		for j, text := range r.Cells {
			if !votes.Add(text) {
				continue
			}
			if unclear[j] = true; cell == "" || strings.Contains(text, ",") && !strings.Contains(cell, ",") {
				line, column, cell = r.Line, j, text
			}
		}
		if looked += len(r.Cells); looked > 20_000 && votes.Mark() != "" {
			break
		}
	}
	mark := votes.Mark()
	if t.shown.decimal = mark; mark == "" && cell != "" {
		if mark = cmp.Or(t.conventionalMark(cell, unclear), t.trained.Decimal); mark == "" {
			return t.errorAt(line, column+1, "%s could have a decimal mark or a thousands mark: set --decimal point or --decimal comma", notation.Quote(cell))
		}
	}
	if t.numbers.Mark, t.numbers.Grouped = cmp.Or(mark, curves.DecimalPoint), mark != ""; mark == curves.DecimalComma {
		t.note("decimal commas")
	}
	return nil
}

// conventionalMark decides for a file whose only marks are as in 1.234, or gives none. Beside bare
// whole numbers, such a mark may well group thousands.
func (t *table) conventionalMark(cell string, columns map[int]bool) curves.Decimal {
	bare := false
	for _, r := range t.head[1:] {
		for j, text := range r.Cells {
			bare = bare || columns[j] && notation.DigitsValue(strings.TrimPrefix(text, "-"), 1, 3) >= 0
		}
	}
	switch comma := strings.Contains(cell, ","); {
	case !comma && (!bare && t.separator != ';' || t.separator == ',' || t.separator == text.Blanks):
		return curves.DecimalPoint
	case comma && !bare && t.separator == ';':
		return curves.DecimalComma
	}
	return ""
}
