package stages

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
)

// closeCall is the share of the answer's coherence from which an alternative counts as a near tie.
const closeCall = 0.9

// explain says why the first of a choice is the answer, and what to keep in mind.
func (s *sweep) explain(e *evidence, c choice) (reason string, notes []string) {
	first := c.list[0]
	var sentences []string
	say := func(format string, args ...any) { sentences = append(sentences, fmt.Sprintf(format, args...)) }
	if c.ground != byGaps {
		say("%s", testSentence(e.test))
	}
	switch {
	case c.ground == byGaps && first.K == 2:
		say("Few curves or none lie between the two clusters.")
	case c.ground == byGaps:
		say("Few curves or none lie between any two of the %d clusters.", first.K)
	case c.ground == asMixture:
		say("With %d clusters, each of them passes for Gaussian.", first.K)
	case c.ground == byVariation:
		say("The clusters have much the same mean, and are told apart by the ways in which their curves vary.")
	case c.ground == byCoherenceAlone && len(c.ks) > 1:
		say("Of %d to %d clusters, %d come back best when the curves are resampled.", c.ks[0], c.ks[len(c.ks)-1], first.K)
	}
	if c.ground == byCoherenceAlone && len(s.views()) > 1 {
		say("Of the ways of comparing curves that were tried, this one best keeps similar curves together.")
	}

	note := func(applies bool, format string, args ...any) {
		if applies {
			notes = append(notes, fmt.Sprintf(format, args...))
		}
	}
	structure := e.structure()
	note(structure == findings.OneGroup && first.K > 1,
		"The data do not support the %d clusters that you asked for: these are slices of one group.", first.K)
	note(structure == findings.Overlapping && first.K == 1, "You asked for one cluster, but several would describe the curves better: leave out --k.")
	if structure == findings.Separated && c.ground != byGaps {
		p := e.partings[0]
		note(true, "Gaps part the curves into %d clusters, compared %s, and the answer does not follow them all. Try --k %[1]d, or no flags.", p.K, view.Words(p.view))
	}
	note(c.lumped, "The largest cluster holds most of the curves and is not one Gaussian group, though no gap parts it. To divide it, see any alternatives, or give a larger --k.")
	note(c.ground == byCoherenceAlone && slices.ContainsFunc(c.list[1:], func(other *candidate) bool { return other.coherence >= closeCall*first.coherence }),
		"An alternative does about as well, and another --seed may put it first: choose between them by what you want to know.")
	largest := s.plan.K[len(s.plan.K)-1]
	note(c.ground == byCoherenceAlone && structure == findings.Overlapping && len(c.ks) > 1,
		"No K above %d was tried. Where clusters overlap their number is a matter of choice, and --k sets it.", largest)
	return strings.Join(sentences, " "), notes
}

func testSentence(t *findings.Test) string {
	switch {
	case t == nil:
		return "No gap parts the curves, and too few of them differ for a test."
	case t.Rejected:
		return fmt.Sprintf("The curves are not one Gaussian group: they look more clustered than %d of %d samples simulated from one.", t.Samples()-t.Exceeded, t.Samples())
	}
	scale := ""
	if t.View == view.Log {
		scale = " on a log scale"
	}
	return fmt.Sprintf("No gap parts the curves, and they pass for one group%s: %d of %d samples simulated from one Gaussian group look as clustered.", scale, t.Exceeded, t.Samples())
}
