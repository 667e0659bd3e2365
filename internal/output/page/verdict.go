package page

import (
	"fmt"
	"math"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
)

// grounds is the evidence behind the verdict.
type grounds struct {
	// Gaps and Test say what each of the two checks found.
	Gaps string `json:"gaps"`
	Test string `json:"test"`
	// Charts has one for each statistic of the test, if there was one.
	Charts []statisticChart `json:"charts"`

	// scale follows the curves' name, if they were not tested as they are.
	scale string
}

// statisticChart is a histogram of a statistic over the simulated samples, with the curves' own value.
type statisticChart struct {
	Title   string `json:"title"`
	Caption string `json:"caption"`
	// Standing says how many samples reach the curves.
	Standing string  `json:"standing"`
	Across   axis    `json:"across"`
	Up       axis    `json:"up"`
	Bars     []bar   `json:"bars"`
	Observed float64 `json:"observed"`
}

type bar struct {
	Span  span `json:"span"`
	Count int  `json:"count"`
}

// newGrounds is nil without an assessment.
func newGrounds(a *findings.Assessment) *grounds {
	if a == nil {
		return nil
	}
	g := &grounds{Gaps: gapsText(a.Gaps), Test: testText(a)}
	if a.Test != nil {
		if a.Test.View == view.Log {
			g.scale = ", on a log scale"
		}
		for _, statistic := range a.Test.Statistics {
			g.Charts = append(g.Charts, newStatisticChart(statistic))
		}
	}
	return g
}

func gapsText(all []findings.Gaps) string {
	if len(all) == 0 {
		return "No gap was found that parts the curves."
	}
	var ways []string
	for i, gaps := range all {
		way := view.Words(gaps.View)
		if i == 0 || gaps.K != all[i-1].K {
			way = counted(gaps.K, "cluster") + " " + way
		}
		ways = append(ways, way)
	}
	return "Gaps part the curves into " + strings.Join(ways, "; or ") + ". Few curves or none lie in a gap."
}

func testText(a *findings.Assessment) string {
	t := a.Test
	if t == nil {
		return "Too few of the curves differ for a test against one Gaussian group."
	}
	outcome := "The curves pass for one Gaussian group"
	switch {
	case t.Rejected:
		outcome = "The curves do not pass for one Gaussian group"
	case t.View == view.Log:
		outcome = "The curves do not pass for one Gaussian group as they are, but their logarithms do"
	}
	text := fmt.Sprintf("%s: %d of %d samples simulated from one look as clustered, on the three measures together. The test used %s, with outliers and repeats set aside.",
		outcome, t.Exceeded, t.Samples(), counted(t.Curves, "curve"))
	if !t.Rejected && len(a.Gaps) > 0 {
		text += " The verdict stands on the gaps alone: the test sees only the main directions of variation, and can miss a small cluster or a fine detail."
	}
	return text
}

func newStatisticChart(s findings.Statistic) statisticChart {
	words := map[findings.StatisticName][3]string{
		findings.Location:    {"Two centres?", "Share of variance between two means", "High when the curves gather around two different means."},
		findings.Orientation: {"Two ways of varying?", "Gain in log-likelihood", "High when two clusters fit better than one, even with the same mean. Heavy tails do not count."},
		findings.Spread:      {"Tight and wide?", "Share of variance in log distance", "High when some curves keep close to the mean and the others far from it."},
	}[s.Name]
	const bins = 30
	extent := spanOf(s.Samples, []float64{s.Observed}).padded()
	counts, width, reached := make([]int, bins), extent.width()/bins, 0
	for _, value := range s.Samples {
		counts[min(bins-1, int(math.Floor((value-extent[0])/width)))]++
		if value >= s.Observed {
			reached++
		}
	}
	chart := statisticChart{
		Title: words[0], Caption: words[2], Across: numberAxis(words[1], extent, 4), Observed: s.Observed,
		Standing: fmt.Sprintf("%d of %d samples are as high as the curves' %s.", reached, len(s.Samples), numberText(s.Observed, 3)),
	}
	tallest := 0
	for i, count := range counts {
		if count > 0 {
			from := extent[0] + float64(i)*width
			chart.Bars, tallest = append(chart.Bars, bar{span{from, from + width}, count}), max(tallest, count)
		}
	}
	chart.Up = wholeAxis("Samples", span{0, 1.25 * float64(max(tallest, 2))}, 3)
	return chart
}
