package tabular

import (
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// mark is the rough kind of a cell, which is cheap enough to find for every cell of a file.
type mark uint8

const (
	blank mark = iota
	// A figure is a number, a date or a time, or any text that starts like one.
	figure
	word
)

func markOf(cell string) mark {
	if cell == "" {
		return blank
	}
	if notation.IsDigit(cell[0]) || len(cell) > 1 && cell[0] == '-' && notation.IsDigit(cell[1]) {
		return figure
	}
	if notation.IsLetter(cell[0]) && notation.IsDigit(cell[len(cell)-1]) && strings.IndexByte(cell, ' ') < 0 && strings.IndexByte(cell, '-') < 0 {
		return word // the usual id
	}
	switch {
	case notation.IsMissing(cell) || notation.IsGapWord(cell):
		return blank
	case strings.ContainsAny(cell, "0123456789") && notation.KindOf(cell) != notation.Text:
		return figure
	}
	return word
}

func figures(r Row) (count int) {
	for _, cell := range r.Cells {
		if markOf(cell) == figure {
			count++
		}
	}
	return count
}

// alike reports whether two rows could be neighbours in a table's body.
func alike(a, b Row) bool {
	var inA, inB, clashes int
	for j := range max(len(a.Cells), len(b.Cells)) {
		x, y := markOf(a.Cell(j)), markOf(b.Cell(j))
		if x == figure {
			inA++
		}
		if y == figure {
			inB++
		}
		if x != y && x != blank && y != blank {
			clashes++
		}
	}
	return 2*min(inA, inB) >= max(1, inA, inB) && 4*clashes <= min(inA, inB)
}

// shape is what the rows of a table's body have in common.
type shape struct {
	// marks has each column's usual mark, up to the last column that has any.
	marks []mark
	// key is the first column that has any, and cells the most that a row has, empty ones included.
	key, cells int
	// figures is the number in a typical row.
	figures int
	// trimmed says that rows end at their last value, as in a workbook.
	trimmed bool
}

func shapeOf(rows []Row, trimmed bool) shape {
	s := shape{trimmed: trimmed}
	var counts, widths []int
	var lead []int // how many more figures than words a column has
	for _, r := range rows {
		counts, widths, s.cells = append(counts, figures(r)), append(widths, r.Width()), max(s.cells, len(r.Cells))
		for j, cell := range r.Cells[:r.Width()] {
			if j == len(lead) {
				lead, s.marks = append(lead, 0), append(s.marks, blank)
			}
			switch markOf(cell) {
			case figure:
				lead[j]++
			case word:
				lead[j]--
			case blank:
				continue
			}
			if s.marks[j] = word; lead[j] > 0 {
				s.marks[j] = figure
			}
		}
	}
	slices.Sort(counts)
	s.figures, s.key = counts[len(counts)/2], slices.IndexFunc(s.marks, func(m mark) bool { return m != blank })
	s.marks = s.marks[:slices.Max(widths)]
	return s
}

// fit is how a row stands to a shape.
type fit struct {
	// matches counts the figures in columns of figures, and clashes the words there.
	matches, clashes int
	// whole says that the row has the table's number of cells.
	whole bool
}

func (s *shape) fit(r Row) fit {
	f := fit{whole: s.trimmed || len(r.Cells) >= len(s.marks) && (len(r.Cells) <= s.cells || r.Width() <= s.cells)}
	for j, cell := range r.Cells[:min(len(r.Cells), len(s.marks))] {
		if s.marks[j] != figure {
			continue
		}
		switch markOf(cell) {
		case figure:
			f.matches++
		case word:
			f.clashes++
		case blank:
		}
	}
	return f
}

// isData knows a row of the body, even a damaged one.
func (s *shape) isData(f fit) bool {
	return f.matches > f.clashes && 2*f.matches >= s.figures && (f.whole || f.matches > 1)
}

// isSurelyData knows a row of the body among rows that are not.
func (s *shape) isSurelyData(r Row) bool {
	f := s.fit(r)
	return f.whole && 10*f.clashes < f.matches && 2*f.matches > s.figures && (s.isKeyed(r) || s.marks[s.key] == word && r.Cell(s.key) != "")
}

// isKeyed reports whether a row starts with a time or number, in a table whose rows do.
func (s *shape) isKeyed(r Row) bool {
	return s.marks[s.key] == figure && markOf(r.Cell(s.key)) == figure
}

// isNames knows a header by its words above the figures.
func (s *shape) isNames(r Row) bool {
	f := s.fit(r)
	return f.clashes > f.matches && 2*f.clashes >= s.figures && r.Filled() >= min(2, s.figures) && 4*(r.Width()+1) >= 3*len(s.marks)
}

// firstCell is the first that is not empty.
func firstCell(r Row) string {
	for _, cell := range r.Cells {
		if cell != "" {
			return cell
		}
	}
	return ""
}
