package answer

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// findCredible lists the winners whose clusters are all real: none is below --min-group, and none is spent
// on outliers. A setting that trims too little gives the outliers a cluster, and all such settings
// agree with one another, so they could outvote the rest. If no winner passes, all do.
func (c *Comparison) findCredible() []int {
	suspect := c.suspects()
	sound := orAll(c.all(), func(i int) bool { return !slices.Contains(c.winners[i].Flags, findings.SmallGroup) })
	return orAll(sound, func(i int) bool {
		balance := make([]int, c.winners[i].K) // Suspects less other curves, in each cluster.
		for curve, g := range c.fits[i].Group {
			if c.fits[i].Trimmed[curve] {
				continue
			}
			balance[g]--
			if suspect[curve] {
				balance[g] += 2
			}
		}
		return slices.Max(balance) <= 0
	})
}

// suspects marks the curves that most of the winners at the highest trimming level trim.
func (c *Comparison) suspects() []bool {
	highest := 0.0
	for _, winner := range c.winners {
		highest = max(highest, winner.Alpha)
	}
	judges := where(c.all(), func(i int) bool { return c.winners[i].Alpha == highest })
	suspect := make([]bool, len(c.fits[0].Trimmed))
	for curve := range suspect {
		suspect[curve] = 2*len(where(judges, func(i int) bool { return c.fits[i].Trimmed[curve] })) > len(judges)
	}
	return suspect
}

// orAll lists those that pass the test, or all of them if none does.
func orAll(among []int, test func(winner int) bool) []int {
	if passed := where(among, test); len(passed) > 0 {
		return passed
	}
	return among
}
