package tabular

import (
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// settle decides on the doubtful rows at the front of ahead, by what comes after them: more of the
// body, a header, or nothing of the kind.
func (b *Blocks) settle() error {
	end, cut, cells := 0, -1, 0 // cut is the first row that could be outside the table
	for ; cells < Window; end++ {
		if err := b.fill(end + 3); err != nil {
			return err
		}
		if end == len(b.ahead) {
			break
		}
		r := b.ahead[end]
		if b.shape.isSurelyData(r) || cut < 0 && !b.isApart(end) && b.shape.isData(b.shape.fit(r)) && !isSetting(r) {
			b.resume(cut, end)
			return nil
		}
		if cut < 0 && b.breaks(end) {
			cut = end
		}
		cells += len(r.Cells)
	}
	if b.vouched = end; cut >= 0 {
		b.closeAt(cut)
	}
	return nil
}

// closeAt ends the table before a row, or before the title that stands right above it.
func (b *Blocks) closeAt(cut int) {
	if cut > 0 && b.ahead[cut-1].Filled() == 1 && !strings.ContainsAny(firstCell(b.ahead[cut-1]), "0123456789") {
		cut--
	}
	b.vouched, b.closing = cut, true
}

// isApart reports whether an empty line stands above a row, where that is unusual.
func (b *Blocks) isApart(at int) bool {
	above := b.lastLine
	if at > 0 {
		above = b.ahead[at-1].Line
	}
	return !b.spaced && b.ahead[at].Line > above+1
}

// breaks reports whether a row could be the first that is outside the table.
func (b *Blocks) breaks(at int) bool {
	r, s := b.ahead[at], &b.shape
	f, keyed := s.fit(r), s.isKeyed(r)
	var next Row
	if at+1 < len(b.ahead) {
		next = b.ahead[at+1]
	}
	switch misfit := !f.whole || f.clashes > 0; {
	case b.isApart(at):
		return r.Filled() == 1 && len(s.marks) > 1 || !keyed || misfit && !s.isData(f)
	case r.Filled() == 1 && len(s.marks) > 2 && slices.Equal(r.Cells, next.Cells):
		return true // an instrument's unused rows
	case keyed:
		return false
	case isSetting(r) || b.titles[withoutDigits(r)]:
		return true
	default:
		return misfit && (f.matches == 0 && len(s.marks) > 1 || next.Line > 0 && !s.isData(s.fit(next)))
	}
}

// resume is for doubtful rows that a row of data follows, at end.
func (b *Blocks) resume(cut, end int) {
	header, same := b.headerBefore(cut, end)
	if cut < 0 {
		cut = end
	}
	switch {
	case header < 0:
		b.dropTitles(cut, end)
	case !same || b.restarts(header):
		b.closeAt(min(cut, header))
	default:
		last := max(end, header+1)
		b.pass(b.ahead[min(cut, header):last], Inside)
		b.remove(min(cut, header), last)
		b.vouched = min(len(b.ahead), min(cut, header)+1)
	}
}

func (b *Blocks) remove(from, to int) {
	for _, r := range b.ahead[from:to] {
		b.cells -= len(r.Cells)
	}
	copy(b.ahead[to-from:], b.ahead[:from]) // the rows before are few, and those after many
	b.ahead = b.ahead[to-from:]
}

// headerBefore finds a new header at or just above end, or gives -1. It is the same if it names the
// table's own columns again.
func (b *Blocks) headerBefore(cut, end int) (header int, same bool) {
	top, s := b.top[0], &b.shape
	tail := func(r Row) []string { return r.Cells[min(s.key+1, r.Width()):r.Width()] }
	setOff := b.isApart(end)
	for at := max(cut, 0); at < end; at++ {
		setOff = setOff || b.isApart(at) || b.ahead[at].Filled() == 1
	}
	for at := max(0, cut, end-4); at <= end; at++ {
		r := b.ahead[at]
		names, corner := at < end && cut >= 0 && s.isNames(r), r.Cell(s.key) == top.Cell(s.key)
		switch {
		case (names || setOff) && len(tail(r)) > 0 && slices.Equal(tail(r), tail(top)) && (corner || !s.isKeyed(r) && s.figures > 3):
			return at, true
		case names && (setOff || corner):
			return at, false
		case at == end && setOff && corner && (cut >= 0 || !s.isKeyed(r)) && s.figures > 3 && len(b.top) > 1 && b.top[1].Cell(s.key) != r.Cell(s.key):
			return at, false // a header of other numbers, or none
		}
	}
	return -1, false
}

// restarts tells another measurement under a repeated header from the next page of this one: its
// first row is for the same curve or the same time as the table's first.
func (b *Blocks) restarts(header int) bool {
	s := &b.shape
	body := func(rows []Row) []Row {
		return slices.DeleteFunc(slices.Clone(rows), s.isNames)
	}
	was, is := body(b.top[1:]), body(b.ahead[header+1:min(len(b.ahead), header+6)])
	if len(was) < 2 || len(is) == 0 {
		return false
	}
	for j, m := range s.marks {
		if m == word && was[0].Cell(j) != is[0].Cell(j) {
			return false
		}
	}
	for j, m := range s.marks {
		first, second, now := was[0].Cell(j), was[1].Cell(j), is[0].Cell(j)
		switch {
		case second == first && first == now: // the column does not tell rows apart
		case m == word || first == second:
			return first == now
		default: // among three columns, the next may be an id
			return (s.figures != 3 || j > s.key) && (first == now || math.Abs(amount(now)-amount(first)) < math.Abs(amount(second)-amount(first)))
		}
	}
	return false
}

// amount is a number or a clock time, or else NaN.
func amount(cell string) float64 {
	if x, ok := notation.ParseClock(cell); ok {
		return x
	}
	for _, mark := range []curves.Decimal{curves.DecimalPoint, curves.DecimalComma} {
		if x, ok := notation.ParseNumber(cell, mark, false); ok {
			return x
		}
	}
	return math.NaN()
}

// dropTitles removes the titles among the doubtful rows, and leaves the others in the table. A title
// repeats a line from above the table, or has no figures and an empty line above it.
func (b *Blocks) dropTitles(cut, end int) {
	last := cut
	for ; last < end; last++ {
		r := b.ahead[last]
		f := b.shape.fit(r)
		setOff := f.matches == 0 && (b.isApart(last) || last > cut && !f.whole)
		if !setOff && !b.titles[withoutDigits(r)] {
			break
		}
	}
	b.pass(b.ahead[cut:last], Inside)
	b.remove(cut, last)
	b.vouched = end + 1 - (last - cut)
}
