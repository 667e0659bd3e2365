// Package tabular has the rows of cells that every format is read into, and finds the tables among them.
package tabular

import (
	"fmt"
	"slices"
	"strings"
	"unicode"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// Row is a row of cells. Its slice may be reused for the next row.
type Row struct {
	Line  int
	Cells []string
}

// Filled counts the cells that are not empty.
func (r Row) Filled() (count int) {
	for _, cell := range r.Cells {
		count += min(1, len(cell))
	}
	return count
}

// Width goes up to the last cell that is not empty.
func (r Row) Width() int {
	width := len(r.Cells)
	for width > 0 && r.Cells[width-1] == "" {
		width--
	}
	return width
}

// Cell is empty for a column that the row lacks.
func (r Row) Cell(column int) string {
	if column < 0 || column >= len(r.Cells) {
		return ""
	}
	return r.Cells[column]
}

// Source gives rows, and then io.EOF.
type Source interface{ Next() (Row, error) }

// Count is the number of cells of these kinds, among the first thousand.
func (r Row) Count(kinds ...notation.Kind) (count int) {
	for _, cell := range r.Cells[:min(len(r.Cells), 1000)] {
		if slices.Contains(kinds, notation.KindOf(cell)) {
			count++
		}
	}
	return count
}

// Trim removes spaces of any kind, and invisible characters, from the ends of a cell.
func Trim(cell string) string {
	plain := func(b byte) bool { return b > ' ' && b < 0x7f }
	if cell == "" || plain(cell[0]) && plain(cell[len(cell)-1]) {
		return cell
	}
	return strings.TrimFunc(cell, func(r rune) bool {
		return unicode.IsSpace(r) || unicode.IsControl(r) || r == '\ufeff' || r == '\u200b'
	})
}

// An Error is a fault of a file at a line and a column, both from 1, or 0 for none.
type Error struct {
	Line, Column int
	Err          error
}

// ErrorAt formats an Error.
func ErrorAt(line, column int, format string, args ...any) error {
	return &Error{line, column, fmt.Errorf(format, args...)}
}

func (e *Error) Error() string { return e.Err.Error() }
func (e *Error) Unwrap() error { return e.Err }
