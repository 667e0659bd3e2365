package task

import (
	"iter"
	"slices"
)

// Multisets yields every ascending vector of k values from choices, which must ascend, in
// lexical order. Each is a new slice.
func Multisets(k int, choices []int) iter.Seq[Dims] {
	return func(yield func(Dims) bool) {
		q := make(Dims, k)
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
