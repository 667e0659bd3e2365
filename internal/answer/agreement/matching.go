package agreement

import "math"

const unmatched = -1

// heaviestMatching gives each column its row, or unmatched, so that the entries have the largest
// sum. The table is at least as wide as tall. It is the Hungarian method, by shortest
// augmenting paths, in time rows² × columns.
func heaviestMatching(t Table) []int {
	m := matching{
		table:       t,
		rowPrice:    make([]int, len(t)),
		columnPrice: make([]int, len(t[0])),
		rowOf:       make([]int, len(t[0])),
	}
	for column := range m.rowOf {
		m.rowOf[column] = unmatched
	}
	for row := range t {
		m.add(row)
	}
	return m.rowOf
}

// matching keeps rowPrice + columnPrice ≥ entry for the rows added, with equality on matched pairs.
type matching struct {
	table                 Table
	rowPrice, columnPrice []int
	rowOf                 []int
}

// add matches one more row, moving the others along the path that loses least.
func (m *matching) add(newRow int) {
	width := len(m.rowOf)
	slack, cameFrom, reached := make([]int, width), make([]int, width), make([]bool, width)
	for column := range slack {
		slack[column] = math.MaxInt
	}
	last := unmatched
	for row := newRow; row != unmatched; row = m.rowOf[last] {
		next := unmatched
		for column, count := range m.table[row] {
			if reached[column] {
				continue
			}
			if gap := m.rowPrice[row] + m.columnPrice[column] - count; gap < slack[column] {
				slack[column], cameFrom[column] = gap, last
			}
			if next == unmatched || slack[column] < slack[next] {
				next = column
			}
		}
		step := slack[next]
		m.rowPrice[newRow] -= step
		for column := range slack {
			if reached[column] {
				m.rowPrice[m.rowOf[column]] -= step
				m.columnPrice[column] += step
			} else {
				slack[column] -= step
			}
		}
		reached[next], last = true, next
	}
	for ; cameFrom[last] != unmatched; last = cameFrom[last] {
		m.rowOf[last] = m.rowOf[cameFrom[last]]
	}
	m.rowOf[last] = newRow
}
