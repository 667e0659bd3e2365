package read

import (
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/read/notation"
)

// A respelling writes a cell in a plainer way, and reports whether it knew one.
type respelling func(cell string) (string, bool)

// findRespelling looks at some of the cells for a plainer writing in which more of them are alike.
func (in *input) findRespelling(cells []string) respelling {
	var sample []string
	for i := 0; i < len(cells); i++ {
		if sample = append(sample, cells[i]); i >= 150 && i < len(cells)-10 {
			i = min(i+len(cells)/50, len(cells)-11)
		}
	}
	alike := func(respell respelling) (most int) {
		counts := map[notation.Spelling]int{}
		for _, cell := range sample {
			cell, _ = respell(cell)
			if spelled, _ := notation.Spell(cell); spelled.Family != notation.NoFamily && !strings.HasPrefix(spelled.Suffix, ":") {
				counts[spelled]++
				most = max(most, counts[spelled])
			}
		}
		return most
	}
	if notation.AreDashedIntervals(sample) && in.revised() {
		return notation.CutIntervalEnd
	}
	if in.options.Period.Unit == curves.Year && !slices.ContainsFunc(sample, func(cell string) bool {
		_, month := notation.PlainMonth(cell)
		return !month && !notation.IsMissing(cell) && !isSummary(cell)
	}) && in.revised() {
		return notation.PlainMonth
	}
	most := alike(func(cell string) (string, bool) { return cell, false })
	if most == len(sample) {
		return nil
	}
	candidates := []respelling{notation.PlainTime, func(cell string) (string, bool) { return strings.CutSuffix(cell, "+") }}
	if notation.AreClasses(sample) {
		candidates = append(candidates, func(cell string) (string, bool) {
			start, _, ok := notation.ClassStart(cell)
			return start, ok
		})
	}
	var best respelling
	for _, respell := range candidates {
		if count := alike(respell); count > most && 2*count >= len(sample) && in.revised() {
			best, most = respell, count
		}
	}
	return best
}
