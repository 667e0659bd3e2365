package output

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
)

const outliersNamed = 8

// printOutliers counts them, and says what is wrong with the oddest.
func (s *Summary) printOutliers(out *strings.Builder) {
	outliers := s.outliers()
	fmt.Fprintf(out, "Outliers: %d of %d curves", len(outliers), len(s.rows))
	if byChance := s.answer.Rule.FalseAlarms * float64(len(s.rows)); byChance >= 1 && len(outliers) > 0 {
		fmt.Fprintf(out, ", where chance alone would give about %.0f", byChance)
	}
	fmt.Fprintln(out)
	named := outliers[:min(len(outliers), outliersNamed)]
	if len(outliers) > 0 && s.data.Points == nil {
		s.printBareOutliers(out, named, len(outliers))
		return
	}
	for _, i := range named {
		words := s.answer.Verdicts[i].Fault.Words(&s.data.About.Preparation, printable)
		paragraph(out, "  ", printable(s.data.IDs[s.rows[i]])+": "+words)
	}
	if rest := outliers[len(named):]; len(rest) > 0 {
		paragraph(out, "  ", fmt.Sprintf("and %d more in assignments.csv: %s", len(rest), s.countKinds(rest)))
	}
}

// printBareOutliers serves a folder that has no raw points, and so no kinds.
func (s *Summary) printBareOutliers(out *strings.Builder, named []int, all int) {
	var names []string
	for _, i := range named {
		names = append(names, printable(s.data.IDs[s.rows[i]]))
	}
	paragraph(out, "  ", "Farthest first: "+strings.Join(names, ", ")+pick(all > len(names), ", ...", ""))
	paragraph(out, "  ", "This folder has only the smoothed curves. Run it again with its file, to find faults in the raw points and learn why each curve is odd.")
}

// countKinds lists the kinds of some outliers, the commonest first.
func (s *Summary) countKinds(outliers []int) string {
	counts := map[outlier.Kind]int{}
	for _, i := range outliers {
		counts[s.answer.Verdicts[i].Fault.Kind]++
	}
	var parts []string
	for _, kind := range slices.SortedFunc(maps.Keys(counts), func(a, b outlier.Kind) int { return cmp.Or(counts[b]-counts[a], cmp.Compare(a, b)) }) {
		parts = append(parts, fmt.Sprintf("%s (%d)", kind, counts[kind]))
	}
	return strings.Join(parts, ", ")
}

// outliers lists their rows, the farthest first.
func (s *Summary) outliers() []int {
	var rows []int
	verdicts := s.answer.Verdicts
	for i, verdict := range verdicts {
		if verdict.Outlier {
			rows = append(rows, i)
		}
	}
	slices.SortStableFunc(rows, func(a, b int) int { return cmp.Compare(verdicts[b].Score, verdicts[a].Score) })
	return rows
}
