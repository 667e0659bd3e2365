package page

import (
	"math"
	"slices"
	"strconv"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func TestShapesTimesCoordinatesGiveBackTheValuesRead(t *testing.T) {
	set := readSet(t, waves(40, 2))
	second := curves.Channel{Name: "line"}
	for i, curve := range set.Channels[0].Curves {
		second.Curves = append(second.Curves, curves.Curve{Args: curve.Args, Values: floats.ScaleTo(make([]float64, points), float64(i+1), curve.Args)})
	}
	set.Channels = append(set.Channels, second)
	c := contentOf(t, inputOf(t, prepare(t, set)))

	const curve = 6
	line, coordinates := c.Channels[1], c.Sample.Coordinates[curve*c.CoordinateCount:]
	values := make([]float64, len(line.Args))
	for j, shape := range slices.Collect(slices.Chunk(line.Shapes, len(values))) {
		floats.AddScaled(values, coordinates[line.First+j], shape)
	}
	if want := floats.ScaleTo(make([]float64, len(values)), curve+1, line.Args); !floats.EqualApprox(values, want, 1e-9) {
		t.Errorf("got %v", values)
	}
}

func TestLeftOutCurvesShiftNoIDOrLabel(t *testing.T) {
	table := waves(62, 2)
	table[62][5], table[3][1] = "80", ""
	set := readSet(t, table)
	set.Channels[0].Curves[0] = curves.Curve{}
	c := contentOf(t, inputOf(t, prepare(t, set), settingOf(2, 0.1)))

	if worst := slices.IndexFunc(c.Answer.Verdicts, func(v verdict) bool { return v.Score > 5 }); c.Sample.IDs[worst] != "curve61" {
		t.Errorf("the outlier is named %s", c.Sample.IDs[worst])
	}
	if left := c.Input.LeftOut; left.Count != 1 || left.First[0].Name != "curve0" {
		t.Errorf("left out: %v", left)
	}
	first := int(c.chosen().Groups[1] / 2)
	want := &confusion{Labels: []string{"group0", "group1"}, Counts: [][]int{{0, 0}, {0, 0}}, Outliers: []int{0, 1}}
	want.Counts[0][first], want.Counts[1][1-first] = 29, 31
	if diff := cmp.Diff(want, c.Answer.Confusion); diff != "" {
		t.Error(diff)
	}
	trimmed := 0
	for _, code := range c.chosen().Groups {
		trimmed += int(code % 2)
	}
	if trimmed != 6 {
		t.Errorf("%d of 61 curves are marked as trimmed at 0.1", trimmed)
	}
}

func TestConfusionKeepsTheCommonestLabelsInNumericOrder(t *testing.T) {
	table := waves(120, 2)
	for i, row := range table[1:] {
		row[1] = strconv.Itoa(69 - i%70)
	}
	got := contentOf(t, inputOf(t, prepare(t, readSet(t, table)), settingOf(2, 0))).Answer.Confusion
	if got.Omitted != 20 || got.Labels[0] != "20" || got.Labels[mostLabels-1] != "69" {
		t.Errorf("omitted %d, and kept %v", got.Omitted, got.Labels)
	}
	if compareLabels("2", "10") >= 0 || compareLabels("10", "a") >= 0 {
		t.Error("want 2, 10, a")
	}
}

func TestAWildValueDoesNotFlattenTheFrame(t *testing.T) {
	table := waves(60, 2)
	clean := contentOf(t, inputOf(t, prepare(t, readSet(t, table)))).Channels[0].Frame
	table[60][9] = "1e9"
	data := prepare(t, readSet(t, table))
	for name, in := range map[string]Input{"flagged": inputOf(t, data, settingOf(2, 0.1)), "with no answer": inputOf(t, data)} {
		if frame := contentOf(t, in).Channels[0].Frame; math.Abs(frame.width()-clean.width()) > 1 {
			t.Errorf("%s: the frame is %v, and %v without the value", name, frame, clean)
		}
	}
}

func TestConstantCurvesLeaveRoomForTheRest(t *testing.T) {
	sampled := slices.Repeat([][]float64{{0, 0}}, 40)
	outlier := make([]bool, len(sampled))
	sampled[0], outlier[0] = []float64{3, 10}, true
	if frame := frameOf(sampled, outlier); frame != (span{0, 10}) {
		t.Errorf("the frame is %v", frame)
	}
}

func TestModesAndBandsMeasureTheCurves(t *testing.T) {
	c := contentOf(t, inputOf(t, prepare(t, readSet(t, waves(2000, 1))), task.Setting{K: 1, D1: 1, D2: 1}))
	one, ch := c.Answer.Clusters[0], c.Channels[0]
	near := func(what string, got, want float64) {
		t.Helper()
		if math.Abs(got-want) > 0.12 {
			t.Errorf("%s is %v, want about %v", what, got, want)
		}
	}
	// At 0 a wave is its level, which is standard normal. The height's variance is 1/4, times a mean square of 1/2.
	for i, quantile := range []float64{-1.66, -0.68, 0.68, 1.66} {
		near("a band's edge", one.Bands[0][i][0], quantile)
	}
	near("the first mode's half width", math.Abs(ch.curve(one.Modes[0].Plus)[0]-ch.curve(one.Modes[0].Minus)[0])/2, 2)
	near("the first mode's share", one.Modes[0].Share, 0.87)
	near("the first variance over the range", math.Pow(10, one.Scree.Dots[0])/(points-1), 1)
}

func TestTheAnswersMeansAreOfItsCurvesAndNotOfTheKeptOnes(t *testing.T) {
	in := inputOf(t, prepare(t, readSet(t, waves(60, 1))), settingOf(1, 0.45))
	c := contentOf(t, in)
	var levels []float64
	for row, v := range in.Answer.Verdicts {
		if !v.Outlier {
			levels = append(levels, c.Channels[0].curve(in.Dataset.Coordinates.Row(row, nil))[0])
		}
	}
	if got, want := c.Channels[0].curve(c.Solutions[0].Clusters[0].Mean)[0], floats.Sum(levels)/float64(len(levels)); math.Abs(got-want) > 1e-9 {
		t.Errorf("the mean starts at %v, want %v", got, want)
	}
}

func TestASampleKeepsSmallClustersAndTheWorstOutliers(t *testing.T) {
	rows := indices(10_000)
	picked := strata{clusters: [][]int{rows[:8000], rows[8000:8005], rows[8005:9000]}, outliers: rows[9000:]}.pick(100)
	want := slices.Concat(rows[:38], rows[8000:8005], rows[8005:8042], rows[9000:9020])
	if diff := cmp.Diff(want, picked); diff != "" {
		t.Error(diff)
	}
	if all := (strata{clusters: [][]int{rows[:40]}, outliers: rows[40:100]}).pick(100); !slices.Equal(all, rows[:100]) {
		t.Errorf("with room for all, got %v", all)
	}
}

func TestBestCellsKeepTheLeaderOfEachTotal(t *testing.T) {
	at := func(alpha, bic float64, q ...int) findings.Cell {
		return findings.Cell{Cell: task.Cell{Setting: settingOf(2, alpha), Q: q}, Fitted: true, BIC: bic}
	}
	unsound, failed := at(0.1, 50, 1, 3), at(0.1, 0, 4, 4)
	unsound.Flags, failed.Fitted = []findings.Flag{findings.SmallGroup}, false
	all := []findings.Cell{at(0, 1, 1, 1), at(0.1, 900, 1, 1), unsound, at(0.1, 107, 1, 4), at(0.1, 100, 2, 2), at(0.1, 103, 2, 3), failed, at(0.2, 1, 1, 1)}
	got, count := bestCells(all, &findings.Winner{Cell: all[4]}, 4)
	want := []cell{
		{Q: "2|2", Total: 4, leads: true}, {Q: "2|3", Total: 5, Excess: 3, Height: 0.569, leads: true},
		{Q: "1|4", Total: 5, Excess: 7, Height: 1.138}, {Q: "1|1", Total: 2, Excess: 800, Height: 5.768, leads: true},
	}
	if diff := cmp.Diff(want, got, cmp.AllowUnexported(cell{})); diff != "" || count != 5 {
		t.Errorf("%d cells: %s", count, diff)
	}
}
