// Package agreement compares two partitions of the same curves.
//
// A partition gives each curve a class, counted from 0. A negative class leaves the curve out.
package agreement

import "slices"

// Table counts the curves in each pair of classes: rows for one partition, columns for the other.
type Table [][]int

// Cross tabulates two partitions of equal length, over the curves that both include.
func Cross[Class ~int | ~int32](rows, columns []Class) Table {
	if len(rows) == 0 {
		return nil
	}
	height, width := max(int(slices.Max(rows))+1, 0), max(int(slices.Max(columns))+1, 0)
	counts := make([]int, height*width)
	for i, row := range rows {
		if column := columns[i]; row >= 0 && column >= 0 {
			counts[int(row)*width+int(column)]++
		}
	}
	table := make(Table, height)
	for row := range table {
		table[row] = counts[row*width : (row+1)*width : (row+1)*width]
	}
	return table
}

// Classes turns labels into a partition, and lists the distinct labels in sorted order.
// An empty label leaves its curve out.
func Classes(labels []string) (classes []int, names []string) {
	index := map[string]int{"": -1}
	for _, label := range labels {
		if _, seen := index[label]; !seen {
			index[label] = 0
			names = append(names, label)
		}
	}
	slices.Sort(names)
	for class, name := range names {
		index[name] = class
	}
	classes = make([]int, len(labels))
	for i, label := range labels {
		classes[i] = index[label]
	}
	return classes, names
}

// Total is the number of curves in the table.
func (t Table) Total() int {
	total := 0
	for _, row := range t {
		for _, count := range row {
			total += count
		}
	}
	return total
}

// CCR is the correct classification rate: the share of curves on the best one-to-one matching of
// rows with columns. Curves of a class that is left unmatched count as wrong. It is 0 without curves.
func (t Table) CCR() float64 {
	total := t.Total()
	if total == 0 {
		return 0
	}
	if len(t) > len(t[0]) {
		t = t.transposed()
	}
	right := 0
	for column, row := range heaviestMatching(t) {
		if row != unmatched {
			right += t[row][column]
		}
	}
	return float64(right) / float64(total)
}

// ARI is Hubert and Arabie's adjusted Rand index: 1 for equal partitions, near 0 for unrelated ones.
// It is 0 without curves.
func (t Table) ARI() float64 {
	total := t.Total()
	if total == 0 {
		return 0
	}
	var together, inRows, inColumns float64
	columnSizes := make([]int, len(t[0]))
	for _, row := range t {
		size := 0
		for column, count := range row {
			together += pairs(count)
			size += count
			columnSizes[column] += count
		}
		inRows += pairs(size)
	}
	for _, size := range columnSizes {
		inColumns += pairs(size)
	}
	// Equal partitions include the cases, such as one class each, where the formula is 0/0.
	if together == max(inRows, inColumns) {
		return 1
	}
	expected := inRows * inColumns / pairs(total)
	return (together - expected) / ((inRows+inColumns)/2 - expected)
}

func pairs(n int) float64 { return float64(n) * float64(n-1) / 2 }

func (t Table) transposed() Table {
	flipped := make(Table, len(t[0]))
	for column := range flipped {
		flipped[column] = make([]int, len(t))
		for row := range t {
			flipped[column][row] = t[row][column]
		}
	}
	return flipped
}
