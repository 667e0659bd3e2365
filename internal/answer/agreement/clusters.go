package agreement

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

// Jaccard gives, for each row's class, its Jaccard index with the column's class that is most like it.
func (t Table) Jaccard() []float64 {
	indices := make([]float64, len(t))
	if t.Total() == 0 {
		return indices
	}
	columns := t.transposed()
	for row, counts := range t {
		for column, both := range counts {
			if both > 0 {
				indices[row] = max(indices[row], float64(both)/float64(sum(counts)+sum(columns[column])-both))
			}
		}
	}
	return indices
}

// Nested reports whether each row's class lies within one column's, give or take a twentieth of
// it, and each column's class holds one.
func (t Table) Nested() bool {
	if t.Total() == 0 {
		return false
	}
	holds := make([]bool, len(t[0]))
	for _, counts := range t {
		most := slices.Max(counts)
		if 20*most < 19*sum(counts) {
			return false
		}
		if most > 0 {
			holds[slices.Index(counts, most)] = true
		}
	}
	return !slices.Contains(holds, false)
}

func sum(counts []int) (total int) {
	for _, count := range counts {
		total += count
	}
	return total
}

// Coherence is the mutual information, in nats, between the classes at the two ends of a link of a
// neighbour graph. It is high for classes of fair size that few links cross, and it has no units, so
// partitions from different coordinates can be compared. The graph may cover only the first curves.
func Coherence(classes []int, graph *neighbours.Graph) (information float64) {
	var from, to []int
	for i, nearest := range graph.Nearest {
		for _, n := range nearest {
			from, to = append(from, classes[i], classes[n.Point]), append(to, classes[n.Point], classes[i])
		}
	}
	table, total := Cross(from, to), float64(len(from))
	for a, counts := range table {
		for b, count := range counts {
			if count > 0 {
				information += float64(count) / total * math.Log(float64(count)*total/float64(sum(table[a])*sum(table[b])))
			}
		}
	}
	return information
}

// Numbering gives, for each of count numbers, the row that should take it so that the rows agree best
// with the columns. Rows that match no column below count take the numbers that are left, in order.
func (t Table) Numbering(count int) []int {
	size := count
	if len(t) > 0 {
		size = max(size, len(t[0]))
	}
	square := make(Table, count)
	for row := range square {
		if square[row] = make([]int, size); row < len(t) {
			copy(square[row], t[row])
		}
	}
	rows := heaviestMatching(square)[:count]
	for column, row := range rows {
		if row != unmatched && square[row][column] == 0 {
			rows[column] = unmatched
		}
	}
	for row := range count {
		if !slices.Contains(rows, row) {
			rows[slices.Index(rows, unmatched)] = row
		}
	}
	return rows
}
