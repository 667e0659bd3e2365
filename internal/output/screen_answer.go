package output

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// mostClustersShown bounds the table of clusters.
const mostClustersShown = 40

// printVerdict opens the screen, if the sweep has one.
func (s *Summary) printVerdict(out *strings.Builder) {
	if structure := s.answer.Solutions[0].Structure; structure != "" {
		paragraph(out, "", fmt.Sprintf("Verdict: %s. %s", structure, structure.Sentence()))
		fmt.Fprintln(out)
	}
}

func (s *Summary) printAnswer(out *strings.Builder) {
	winner := s.sweep.Winners[s.chosen]
	fmt.Fprintf(out, "%s: %s (%s)\n", pick(s.answer.Picked, "Chosen", "Recommended"), winner.Name(), inWords(winner.Setting))
	paragraph(out, "  ", s.answer.Reason+" "+s.contrasts[winner.Setting])
	if slices.Contains(winner.Flags, findings.MoreStarts) {
		paragraph(out, "  ", "The search may have missed a better fit for this setting: raise --starts.")
	}
	if slices.Contains(winner.Flags, findings.Light) {
		paragraph(out, "  ", "This setting was searched only lightly: to search it in full, run the sweep again with --starts 100.")
	}
	for _, note := range s.answer.Notes {
		paragraph(out, "  ", note)
	}
	fmt.Fprintln(out)
	s.printClusters(out)
	fmt.Fprintln(out)
	s.printOutliers(out)
	if doubtful := s.doubtful(); doubtful > 0 {
		fmt.Fprintf(out, "Doubtful: %s that could be in either of two clusters\n", count(doubtful, "curve"))
	}
}

func inWords(setting task.Setting) string {
	if setting.K == 1 {
		return "one cluster"
	}
	return count(setting.K, "cluster") + " " + view.Words(setting.View)
}

func (s *Summary) printClusters(out *strings.Builder) {
	clusters := s.answer.Clusters
	columns := []column{
		{"  cluster", false, func(g int) string { return strconv.Itoa(g + 1) }},
		{"curves", false, func(g int) string { return strconv.Itoa(clusters[g].Size) }},
	}
	legend := []string{"curves: how many it has, not counting outliers"}
	if slices.ContainsFunc(clusters, func(c answer.Cluster) bool { return c.When != "" }) {
		columns = append(columns, column{"mostly on", true, func(g int) string { return cmp.Or(clusters[g].When, "-") }})
	}
	if s.answer.Solutions[0].Stability != nil {
		columns = append(columns, column{"stability", false, func(g int) string { return twoPlaces(clusters[g].Stability) }})
		legend = append(legend, "stability: how well it comes back on resampled curves; trust it from 0.75")
	}
	if len(clusters) > 1 {
		columns = append(columns, column{"silhouette", false, func(g int) string { return twoPlaces(clusters[g].Silhouette) }})
		legend = append(legend, "silhouette: near 1 if it is far from the others, near 0 if among them")
	}
	columns = append(columns, column{"most typical", true, func(g int) string { return printable(s.typicalID(g)) }})
	var rows []int
	for g := range min(len(clusters), mostClustersShown) {
		rows = append(rows, g)
	}
	fmt.Fprintln(out, strings.Join(layOut(columns, rows), "\n"))
	if hidden := len(clusters) - len(rows); hidden > 0 {
		fmt.Fprintf(out, "  and %d more in clusters.csv\n", hidden)
	}
	fmt.Fprintf(out, "\n  %s\n", strings.Join(legend, "\n  "))
}

func twoPlaces(v float64) string {
	if math.IsNaN(v) {
		return "-"
	}
	return strings.Replace(fmt.Sprintf("%.2f", v), "-0.00", "0.00", 1)
}

func (s *Summary) printAlternatives(out *strings.Builder) {
	alternatives := s.answer.Solutions[1:]
	if len(alternatives) == 0 {
		return
	}
	fmt.Fprintln(out, "\nAlternatives (switch with `coordinator report DIR --setting NAME`):")
	for _, solution := range alternatives {
		facts := []string{inWords(solution.Setting)}
		if solution.Structure != "" && solution.Setting.K > 1 {
			facts = append(facts, string(solution.Structure))
		}
		if solution.Stability != nil {
			facts = append(facts, "lowest stability "+twoPlaces(slices.Min(solution.Stability)))
		} else {
			facts = append(facts, "found by "+count(len(solution.StableOver), "setting"))
		}
		fmt.Fprintf(out, "  %s\n", solution.Setting.Name())
		paragraph(out, "    ", fmt.Sprintf("%s; agreement with the answer (ARI) %s", strings.Join(facts, "; "), twoPlaces(solution.ARI)))
		if contrast := s.contrasts[solution.Setting]; contrast != "" {
			paragraph(out, "    ", contrast)
		}
	}
}
