package recommend

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// findCredible lists the winners whose clusters are all real: none is below --min-group, and none is spent
// on outliers. A setting that trims too little gives the outliers a cluster, and all such settings
// agree with one another, so they could outvote the rest. If no winner passes, all do.
func (f *field) findCredible() []int {
	suspect := f.suspects()
	sound := orAll(f.all(), func(i int) bool { return !slices.Contains(f.winners[i].Flags, findings.SmallGroup) })
	return orAll(sound, func(i int) bool {
		balance := make([]int, f.winners[i].K) // Suspects less other curves, in each cluster.
		for curve, g := range f.fits[i].Group {
			if f.fits[i].Trimmed[curve] {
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
func (f *field) suspects() []bool {
	highest := 0.0
	for _, winner := range f.winners {
		highest = max(highest, winner.Alpha)
	}
	judges := where(f.all(), func(i int) bool { return f.winners[i].Alpha == highest })
	suspect := make([]bool, len(f.fits[0].Trimmed))
	for curve := range suspect {
		suspect[curve] = 2*len(where(judges, func(i int) bool { return f.fits[i].Trimmed[curve] })) > len(judges)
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
