package tabular

import (
	"slices"
	"strings"
)

// A run is a stretch of alike rows, by their places in the window.
type run struct {
	start, end int
	// weight counts the figures after each row's first, so that settings such as "Gain,12" weigh
	// nothing however many they are.
	weight int
}

// runAt gives the first run that starts at or after a place, cut off at enoughRows.
func runAt(rows []Row, start int) (r run, found bool) {
	for start < len(rows) && figures(rows[start]) == 0 {
		start++
	}
	r = run{start: start, end: start}
	for r.end < min(len(rows), start+enoughRows) && (r.end == start || alike(rows[r.end-1], rows[r.end])) {
		r.weight += figures(rows[r.end]) - 1
		r.end++
	}
	return r, r.end > r.start
}

// heading is the first cell of a run's header.
func heading(rows []Row, r run) string {
	if r.start > 0 && rows[r.start-1].Filled() > 1 && rows[r.start-1].Line+1 == rows[r.start].Line {
		return firstCell(rows[r.start-1])
	}
	return firstCell(rows[r.start])
}

// enoughRows is as much of a run as it takes to know a table.
const enoughRows = 2000

// weigh sets what a run must be to count as a table, from the heaviest in the window.
func (b *Blocks) weigh() {
	var best run
	for r, found := runAt(b.ahead, 0); found; r, found = runAt(b.ahead, r.end) {
		if r.weight > best.weight || r.weight == best.weight && r.end-r.start > best.end-best.start {
			best = r
		}
		if r.end-r.start == enoughRows && r.weight > enoughRows {
			break
		}
	}
	if best.end > best.start {
		b.heaviest, b.heading = best, heading(b.ahead, best)
	}
}

// findBody gives the first run in the window that is a quarter of the heaviest, or is headed like it.
func (b *Blocks) findBody() (run, bool) {
	if b.heaviest.weight == 0 {
		return b.heaviest, b.count == 0 && b.heaviest.end-b.heaviest.start > 1
	}
	for r, found := runAt(b.ahead, 0); found; r, found = runAt(b.ahead, r.end) {
		if r.end-r.start > 1 && (4*r.weight >= b.heaviest.weight || r.weight > 0 && heading(b.ahead, r) == b.heading) {
			return r, true
		}
	}
	return run{}, false
}

// findTop goes up from the body to the first row of its table.
func (b *Blocks) findTop(body int) int {
	rows, s := b.ahead, &b.shape
	top, gaps, strays := body, 0, 0 // the last two count what lies between row i and top
	for i := body - 1; i >= 0; i-- {
		apart := rows[i].Line+1 < rows[i+1].Line
		switch {
		case s.isNames(rows[i]):
			// Over two columns of figures, any setting with a word for its value looks like a header.
			if gaps == 0 && (strays == 0 || s.figures > 2) {
				return b.topOfHeader(i)
			}
			return top
		case i+1 == top && s.isData(s.fit(rows[i])) && (!apart || s.isSurelyData(rows[i]) || 2*rows[i].Filled() > len(s.marks)+2),
			s.isSurelyData(rows[i]) && (gaps == 0 && !apart && s.figures > 2 || i > 0 && (s.isSurelyData(rows[i-1]) || s.isNames(rows[i-1]))):
			top, gaps, strays = i, 0, 0
			continue
		case apart && i+1 < top || apart && !s.fit(rows[i]).whole:
			gaps++
		}
		if s.marks[s.key] == figure && markOf(rows[i].Cell(s.key)) == word && !strings.HasPrefix(rows[i].Cell(0), "#") {
			strays++
		}
	}
	if top > 0 && rows[top-1].Filled() >= max(2, len(s.marks)-1) && s.figures > 1 && strays <= 1 {
		return top - 1 // it may be a header of some other kind
	}
	return top
}

// topOfHeader takes in the rows that stand above a row of words, where that is one of units.
func (b *Blocks) topOfHeader(top int) int {
	const tallest = 4
	rows, s := b.ahead, &b.shape
	keys := func(r Row) int {
		return len(slices.DeleteFunc(slices.Clone(r.Cells[:min(len(r.Cells), 50)]), func(cell string) bool { return !b.NamesKey(cell) }))
	}
	for range tallest - 1 {
		if top == 0 || keys(rows[top]) >= max(1, keys(rows[top-1])) {
			break
		}
		upper := rows[top-1]
		fits := upper.Line+1 == rows[top].Line && upper.Width() >= rows[top].Width() && upper.Filled()+1 >= rows[top].Filled()
		if !fits || strings.HasSuffix(firstCell(upper), ":") || !s.isNames(upper) && !s.isData(s.fit(upper)) ||
			upper.Filled() <= 2 && keys(upper) == 0 {
			break
		}
		top--
	}
	return top
}
