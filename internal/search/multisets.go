package search

import (
	"iter"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// multisets yields every ascending vector of k values from choices, which must ascend, in
// lexical order. Each is a new slice.
func multisets(k int, choices []int) iter.Seq[task.Dims] {
	return func(yield func(task.Dims) bool) {
		q := make(task.Dims, k)
		var fill func(g int, rest []int) bool
		fill = func(g int, rest []int) bool {
			if g == k {
				return yield(slices.Clone(q))
			}
			for i, dim := range rest {
				q[g] = dim
				if !fill(g+1, rest[i:]) {
					return false
				}
			}
			return true
		}
		fill(0, choices)
	}
}
