package page

import (
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"strconv"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// tableOf has 80 curves at the arguments 0 to length − 1. Curve i is in group i mod 2, and has a
// standard normal draw of its own, and a little noise.
func tableOf(length int, value func(group int, draw, t float64) float64) [][]string {
	random := rand.New(rand.NewPCG(7, 8))
	table := [][]string{{"id"}}
	for t := range length {
		table[0] = append(table[0], strconv.Itoa(t))
	}
	for i := range 80 {
		row, draw := []string{fmt.Sprint("curve", i)}, random.NormFloat64()
		for t := range length {
			row = append(row, fmt.Sprintf("%.4f", value(i%2, draw, float64(t))+random.NormFloat64()/20))
		}
		table = append(table, row)
	}
	return table
}

func bump(t, at, width float64) float64 { return math.Exp(-(t - at) * (t - at) / (2 * width * width)) }

func TestThinningKeepsSpikesAndMarksTheEnds(t *testing.T) {
	long := curves.Curve{Args: make([]float64, 1000), Values: make([]float64, 1000)}
	for i := range long.Args {
		long.Args[i] = float64(i)
	}
	long.Values[0], long.Values[617] = 9, -5
	if diff := cmp.Diff([]float64{9, 0, 0, -5}, placeOn([]float64{0, 333, 666, 999}, long)); diff != "" {
		t.Error(diff)
	}
	gappy := curves.Curve{Args: []float64{1, 2, 4}, Values: []float64{7, 2, 6}}
	if diff := cmp.Diff([]float64{math.NaN(), 7, 2, 4, 6, math.NaN()}, placeOn([]float64{0, 1, 2, 3, 4, 5}, gappy), cmpopts.EquateNaNs()); diff != "" {
		t.Error(diff)
	}
}

func TestCurvesAreHeldAsReadWhateverTheTransform(t *testing.T) {
	table := tableOf(30, func(group int, draw, _ float64) float64 { return 20 + 30*float64(group) + draw })
	table[4][1], table[9][30] = "500", ""
	data, err := smooth.Prepare(readSet(t, table), smooth.Options{Size: 6, Transform: smooth.Log})
	must(t, err)
	in := inputOf(t, data, settingOf(2, 0.1))
	c := contentOf(t, in)
	if read := c.Channels[c.asRead()[0]]; read.Name != "Value" || read.sampled[3][0] != 500 || !math.IsNaN(read.sampled[8][29]) {
		t.Errorf("%s has %v and %v", read.Name, read.sampled[3], read.sampled[8])
	}
	if _, texts := renderAll(t, in); !slices.Contains(texts["figures/clusters.svg"], "Value, log") {
		t.Error("the main figure hides the transform that was clustered")
	}
	for g, one := range c.Solutions[0].Clusters {
		if want := in.Answer.Clusters[g].Typical; c.Sample.rows[one.Typical] != want || math.Abs(one.ReadMeans[0][5]-20-30*float64(want%2)) > 1 {
			t.Errorf("cluster %d has the typical curve %d and the mean %v", g+1, one.Typical, one.ReadMeans)
		}
	}
}

func TestALargeSampleHoldsTheTypicalCurves(t *testing.T) {
	in := inputOf(t, crowd(t, 6000), settingOf(3, 0.05))
	c := contentOf(t, in)
	for g, one := range c.Solutions[0].Clusters {
		if one.Typical < 0 || c.Sample.rows[one.Typical] != in.Answer.Clusters[g].Typical {
			t.Errorf("the sample lacks the most typical curve of cluster %d", g+1)
		}
	}
}

func TestTheContrastSuitsTheView(t *testing.T) {
	for name, test := range map[string]struct {
		view  task.View
		value func(group int, draw, t float64) float64
		words []string
		apart bool
	}{
		"a spike at the first point": {view.Detail, func(g int, draw, t float64) float64 { return draw + 9*float64(g)*bump(t, 0, 0.2) },
			[]string{"in the values, most at 0. ", "cluster 2 is above"}, false},
		// The ramp runs from 30 to 40, and a slope is taken over two points to either side.
		"a ramp under any level": {view.Slope, func(g int, draw, t float64) float64 { return 50*draw - float64(g)*min(max(t-30, 0), 10) },
			[]string{"in the slopes, most from 29 to 41. ", "cluster 1 is above"}, false},
		"a wider spread": {view.Plain, func(g int, draw, t float64) float64 { return draw * (1 + 9*float64(g)*bump(t, 45, 5)) },
			[]string{"in the spread of the values", "At 45, cluster 2 varies more"}, true},
		"two peaks at any time": {view.Timing, func(g int, draw, t float64) float64 {
			return bump(t, 20+4*draw, 2) + float64(g)*bump(t, 38+4*draw, 2)
		}, []string{"the number of peaks", "typically 2 in cluster 2 and 1 in cluster 1"}, true},
	} {
		t.Run(name, func(t *testing.T) {
			in := inputOf(t, prepare(t, readSet(t, tableOf(60, test.value))))
			if test.view != view.Plain {
				in.Sweep.Views = []*view.Map{{View: test.view}}
			}
			space, err := smooth.NewSpace(in.Dataset.About.Preparation)
			must(t, err)
			members := make([][]int, 2)
			for row := range 80 {
				members[row%2] = append(members[row%2], row)
			}
			got := newContrast(&in, contentOf(t, in), space, test.view, []portrait{{Size: 40}, {Size: 40}}, members)
			for _, want := range test.words {
				if !strings.Contains(got.Words, want) || got.Apart != test.apart {
					t.Errorf("got %q, and apart is %t", got.Words, got.Apart)
				}
			}
		})
	}
}

func TestTheShareIsOfTheVarianceOverAllCurves(t *testing.T) {
	// The means 0 and 4 at weights 3 and 1 vary by 3, and each cluster by 1.
	got := differenceIn([]group{{weight: 300}, {weight: 100}}, [][]float64{{-1, 1}, {3, 5}})
	if got != (difference{share: 0.75, highest: 1}) {
		t.Errorf("got %+v", got)
	}
}

func TestTheGroundsSayWhatTheVerdictStandsOn(t *testing.T) {
	statistics := []findings.Statistic{{Name: findings.Location, Observed: 0.5, Samples: []float64{0.2, 0.2, 0.5, 0.7}}}
	gaps := []findings.Gaps{{View: view.Detail, K: 3}}
	for want, a := range map[string]findings.Assessment{
		"Too few":                         {},
		"do not pass for one Gaussian":    {Test: &findings.Test{Statistics: statistics, Rejected: true}},
		"their logarithms do: 2 of 4":     {Test: &findings.Test{Statistics: statistics, View: view.Log, Exceeded: 2}},
		"stands on the gaps alone":        {Test: &findings.Test{Statistics: statistics}, Gaps: gaps},
		"into 3 clusters by fine detail.": {Gaps: gaps},
	} {
		if g := newGrounds(&a); !strings.Contains(g.Gaps+g.Test, want) {
			t.Errorf("%+v lacks %q", g, want)
		}
	}
	chart := newStatisticChart(statistics[0])
	if len(chart.Bars) != 3 || chart.Bars[0].Count != 2 || !chart.Bars[1].Span.holds(span{0.5, 0.5}) || !strings.HasPrefix(chart.Standing, "2 of 4") {
		t.Errorf("got %+v", chart)
	}
}

func TestAnAssessmentGivesTheFiguresOfItsTestAndAlternatives(t *testing.T) {
	in := inputOf(t, prepare(t, readSet(t, waves(60, 2))), settingOf(1, 0), settingOf(2, 0))
	in.Sweep.Assessment = &findings.Assessment{
		Solutions: []findings.Solution{{Setting: settingOf(1, 0), Structure: findings.OneGroup}, {Setting: settingOf(2, 0), Stability: []float64{0.9, 0.4}}},
		// With one direction of variation, the gain is 0 throughout.
		Test: &findings.Test{View: view.Log, Statistics: []findings.Statistic{{Name: findings.Orientation, Samples: []float64{0, 0}}}},
	}
	in.Stats = nil
	conclude(t, &in)
	html, texts := renderAll(t, in)
	if !strings.Contains(html, "<title>One group, with ") || !slices.Contains(texts["figures/test.svg"], "The curves, on a log scale") ||
		!slices.Contains(texts["figures/alternatives.svg"], "B: 2 clusters by level and shape") {
		t.Errorf("the figures say %q and %q", texts["figures/test.svg"], texts["figures/alternatives.svg"])
	}
}
