package agreement

import (
	"math"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

func TestJaccardAndNesting(t *testing.T) {
	if got := (Table{{6, 2}, {0, 2}, {0, 0}}).Jaccard(); !slices.Equal(got, []float64{0.75, 0.5, 0}) {
		t.Errorf("got %v", got)
	}
	if !(Table{{19, 1}, {9, 0}, {0, 5}}).Nested() || (Table{{18, 2}, {0, 5}}).Nested() || (Table{{20, 1}, {9, 0}}).Nested() {
		t.Error("a row may stray by a twentieth, and each column needs a row")
	}
}

func TestNumberingKeepsWhatMatches(t *testing.T) {
	for _, c := range []struct {
		table Table
		want  []int
	}{
		{Table{{1, 9}, {8, 0}}, []int{1, 0}},
		{Table{{2, 0}, {0, 7}, {8, 0}}, []int{2, 1, 0}},
		{Table{{0, 0, 9}, {8, 0, 0}}, []int{1, 0}},
		{Table{{0, 4}}, []int{1, 0, 2}},
	} {
		if got := c.table.Numbering(len(c.want)); !slices.Equal(got, c.want) {
			t.Errorf("%v: got %v, want %v", c.table, got, c.want)
		}
	}
}

func TestCoherenceRunsFromNothingToTheEntropy(t *testing.T) {
	graph := neighbours.NewGraph([][]float64{{0}, {1}, {10}, {11}}, 1)
	if whole, none := Coherence([]int{0, 0, 1, 1}, graph), Coherence([]int{0, 0, 0, 0}, graph); math.Abs(whole-math.Ln2) > 1e-12 || none != 0 {
		t.Errorf("got %v and %v", whole, none)
	}
}
