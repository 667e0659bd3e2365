package answer

import (
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// scaleOf is the same for settings whose BICs compare, but for K. Those of the Gaussian families do,
// whatever chose their dimensions. Funclust's pseudo-likelihood compares with no other.
func scaleOf(s task.Setting) task.Setting {
	if s.K = 0; s.Family != fit.Funclust {
		return withoutFamily(s)
	}
	return s
}

func withoutFamily(s task.Setting) task.Setting {
	s.Family, s.Cattell = fit.RFC, 0
	return s
}

// bestFamilies drops the winners that another family or threshold beats by BIC, in an otherwise equal
// setting. Funclust cannot be ranked so, and gives way to any family that has a true likelihood.
func (c *Comparison) bestFamilies(among []int) []int {
	return where(among, func(i int) bool {
		return !slices.ContainsFunc(among, func(j int) bool {
			a, b := c.winners[i], c.winners[j]
			switch {
			case withoutFamily(a.Setting) != withoutFamily(b.Setting) || b.Family == fit.Funclust:
				return false
			case a.Family == fit.Funclust:
				return true
			}
			return b.BIC < a.BIC || b.BIC == a.BIC && j < i
		})
	})
}

// severalFamilies reports whether the winners differ in their family or threshold, so that BestK speaks for only some.
func (c *Comparison) severalFamilies() bool {
	first := c.winners[0]
	return len(where(c.all(), func(i int) bool { return c.winners[i].Family != first.Family || c.winners[i].Cattell != first.Cattell })) > 0
}
