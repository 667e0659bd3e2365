package page

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
)

const mostLabels = 50

// confusion counts the curves of each label in each cluster.
type confusion struct {
	Labels   []string `json:"labels"`
	Counts   [][]int  `json:"counts"`
	Outliers []int    `json:"outliers"`
	// Omitted counts the labels that found no room.
	Omitted int `json:"omitted"`
}

func newConfusion(in *Input) *confusion {
	inputRows := in.Dataset.Rows()
	labels := make([]string, len(inputRows))
	for row, inputRow := range inputRows {
		labels[row] = in.Dataset.Labels[inputRow]
	}
	classes, names := agreement.Classes(labels)
	sizes := make([]int, len(names))
	for _, class := range classes {
		if class >= 0 {
			sizes[class]++
		}
	}
	commonest := indices(len(names))
	slices.SortFunc(commonest, func(a, b int) int { return cmp.Or(sizes[b]-sizes[a], a-b) })
	shown := firstOf(commonest, mostLabels)
	slices.SortFunc(shown, func(a, b int) int { return compareLabels(names[a], names[b]) })

	table := &confusion{Outliers: make([]int, len(shown)), Omitted: len(names) - len(shown)}
	places := map[int]int{}
	for place, class := range shown {
		places[class] = place
		table.Labels = append(table.Labels, shorten(names[class], longestName))
		table.Counts = append(table.Counts, make([]int, in.Answer.Setting.K))
	}
	for row, class := range classes {
		if place, ok := places[class]; ok {
			table.Counts[place][in.Groups[row]]++
			if in.Answer.Verdicts[row].Outlier {
				table.Outliers[place]++
			}
		}
	}
	return table
}

// compareLabels puts whole numbers first and in their own order, so that 2 comes before 10.
func compareLabels(a, b string) int {
	number := func(label string) int {
		if value, err := strconv.Atoi(label); err == nil {
			return value
		}
		return math.MaxInt
	}
	return cmp.Or(cmp.Compare(number(a), number(b)), cmp.Compare(a, b))
}
