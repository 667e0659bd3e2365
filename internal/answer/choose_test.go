package answer

import (
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/google/go-cmp/cmp/cmpopts"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

type point [4]float64

// Two clusters lie left and right, so a split between up and down cuts across them.
var (
	left, right = point{-3}, point{3}
	up, down    = point{0, 3}, point{0, -3}
	middle, far = point{}, point{0, 0, 90}
)

// curves draws 100 around left, 100 around right, and some around far with the given spread.
func curves(t *testing.T, remote int, spread float64) *fit.Data {
	t.Helper()
	random := rand.New(rand.NewPCG(1, 1))
	data, err := fit.NewData(200+remote, len(middle), func(i int, row []float64) {
		group := min(i/100, 2)
		for j, center := range []point{left, right, far}[group] {
			row[j] = center + []float64{1, 1, spread}[group]*random.NormFloat64()
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	return data
}

// winner has a round cluster at each mean.
func winner(alpha, d, bic float64, means ...point) findings.Winner {
	w := findings.Winner{Model: &fit.Model{}}
	w.Setting, w.BIC = task.Setting{K: len(means), Alpha: alpha, D1: d, D2: d}, bic
	for _, mean := range means {
		w.Model.Clusters = append(w.Model.Clusters, fit.Cluster{
			Weight: 1 / float64(len(means)), Mean: mean[:], Axes: [][]float64{{1, 0, 0, 0}}, A: []float64{1}, B: 1,
		})
	}
	return w
}

// bare is a data set without raw points, as from a folder of format 1.
func bare(data *fit.Data) *smooth.Dataset {
	n, _ := data.Dims()
	return &smooth.Dataset{IDs: make([]string, n), Coordinates: data}
}

// choose puts the winners in order and marks the best K, as the search does.
func choose(t *testing.T, data *fit.Data, choice string, winners ...findings.Winner) *Answer {
	t.Helper()
	slices.SortFunc(winners, func(a, b findings.Winner) int { return a.Setting.Compare(b.Setting) })
	for i, w := range winners {
		winners[i].BestK = !slices.ContainsFunc(winners, func(o findings.Winner) bool { return o.Alpha == w.Alpha && o.D1 == w.D1 && o.BIC < w.BIC })
	}
	answer, err := Choose(bare(data), &findings.Sweep{Winners: winners}, choice, 0)
	if err != nil {
		t.Fatal(err)
	}
	return answer
}

func expect(t *testing.T, answer *Answer, setting, reason string) {
	t.Helper()
	if answer.Setting.Name() != setting || !strings.Contains(answer.Reason, reason) {
		t.Errorf("got %s (%s), want %s (%s)", answer.Setting.Name(), answer.Reason, setting, reason)
	}
}

func TestTheMostTypicalWinnerAndItsAlternatives(t *testing.T) {
	data := curves(t, 0, 0)
	winners := []findings.Winner{
		winner(0, 1, 0, point{-2}, point{5}), winner(0, 2, 0, left, right), winner(0, 3, 0, point{-5}, point{2}),
		winner(0, 4, 0, up, down), winner(0, 5, 0, down, up),
	}
	answer := choose(t, data, "", winners...)
	expect(t, answer, "k2_alpha0_d2", "That is weak")
	var stable [][]float64
	for _, solution := range answer.Solutions {
		var ds []float64
		for _, setting := range solution.StableOver {
			ds = append(ds, setting.D1)
		}
		stable = append(stable, ds)
	}
	if diff := cmp.Diff([][]float64{{1, 2, 3}, {4, 5}}, stable); diff != "" {
		t.Error(diff)
	}

	answer = choose(t, data, "k2_alpha0_d5", winners...)
	expect(t, answer, "k2_alpha0_d5", "The recommendation is k2_alpha0_d2")
	if !answer.Picked || answer.Solutions[0].Setting != answer.Setting || answer.Solutions[1].Setting.D1 != 2 {
		t.Errorf("picked %v, solutions %v", answer.Picked, answer.Solutions)
	}
}

func TestOneMoreSmallClusterIsNoAlternative(t *testing.T) {
	answer := choose(t, curves(t, 0, 0), "", winner(0, 1, 0, left, right), winner(0, 1, 1, left, right, point{3, 3}))
	if len(answer.Solutions) != 1 {
		t.Errorf("got %v", answer.Solutions)
	}
}

func TestAnAlternativeWithTheSameKComesFirst(t *testing.T) {
	var winners []findings.Winner
	for i, means := range [][]point{{left, right}, {left, right}, {left, right}, {up, down}, {up, down}} {
		winners = append(winners, winner(0, float64(i+1), 0, means...), winner(0, float64(i+1), 1, up, down, point{0, 6}))
	}
	if solutions := choose(t, curves(t, 0, 0), "", winners...).Solutions; len(solutions) != 2 || solutions[1].Setting.K != 2 {
		t.Errorf("got %v", solutions)
	}
}

func TestSettingsThatSpendAClusterOnOutliersAreOutvoted(t *testing.T) {
	var winners []findings.Winner
	for _, d := range []float64{1, 3} {
		for _, alpha := range []float64{0, 0.02} {
			winners = append(winners, winner(alpha, d, 2, middle, far), winner(alpha, d, 1, left, right, far))
		}
		winners = append(winners, winner(0.1, d, 1, left, right), winner(0.1, d, 2, left, right, up))
	}
	answer := choose(t, curves(t, 10, 30), "", winners...)
	expect(t, answer, "k2_alpha0.1_d3", "BIC prefers K=2 at 2 of 2")
	if slices.IndexFunc(answer.Verdicts[200:], func(v outlier.Verdict) bool { return !v.Outlier }) >= 0 {
		t.Errorf("missed an outlier: %v", answer.Verdicts[200:])
	}
}

func TestASmallGroupIsRecommendedOnlyAsALastResort(t *testing.T) {
	small := func(d float64) findings.Winner {
		w := winner(0, d, 0, up, down)
		w.Flags = []findings.Flag{findings.SmallGroup}
		return w
	}
	data := curves(t, 0, 0)
	expect(t, choose(t, data, "", small(1), winner(0, 2, 0, left, right), small(3)), "k2_alpha0_d2", "No other setting")
	expect(t, choose(t, data, "", small(1), small(3)), "k2_alpha0_d3", "The one other")
	expect(t, choose(t, data, "", winner(0, 1, 5, middle), small(1)), "k1_alpha0_d1", "one cluster")
}

func TestOneClusterNeedsAClearMajorityAndNoStableSplit(t *testing.T) {
	data := curves(t, 0, 0)
	unrelated := [][]point{{left, right}, {up, down}, {{0, 0, 1}, {0, 0, -1}}, {{0, 0, 0, 1}, {0, 0, 0, -1}}}
	grid := func(votesForOne int, splits [][]point) (winners []findings.Winner) {
		for i, means := range splits {
			d := float64(i + 1)
			winners = append(winners, winner(0, d, d-0.5, middle), winner(0, d, float64(votesForOne), means...))
		}
		return winners
	}
	for _, c := range []struct {
		winners []findings.Winner
		k       int
		reason  string
	}{
		{grid(3, unrelated), 1, "one cluster at 3 of 4"},
		{grid(2, unrelated), 2, "may not be distinct"},
		{grid(4, slices.Repeat(unrelated[:1], 4)), 2, "the same split in two recurs"},
	} {
		if answer := choose(t, data, "", c.winners...); answer.Setting.K != c.k || !strings.Contains(answer.Reason, c.reason) {
			t.Errorf("got %v (%s), want K=%d (%s)", answer.Setting, answer.Reason, c.k, c.reason)
		}
	}
}

func TestClustersThatMayBeOutliersArePointedOut(t *testing.T) {
	for name, c := range map[string]struct {
		remote int
		spread float64
		third  point
		note   string
	}{
		"remote":    {20, 1, far, "Cluster 3 is small (9.1% of the curves), tight and far"},
		"scattered": {20, 20, far, "Cluster 3 (9.1% of the curves) is too small or too scattered"},
		"large":     {90, 1, far, ""},
		"near":      {0, 0, point{3, 2}, ""},
	} {
		notes := strings.Join(choose(t, curves(t, c.remote, c.spread), "", winner(0, 1, 0, left, right, c.third)).Notes, " ")
		if !strings.HasPrefix(notes, c.note) || c.note == "" && notes != "" {
			t.Errorf("%s: %q", name, notes)
		}
	}
}

func TestTooManyOutliersArePointedOut(t *testing.T) {
	for remote, notes := range map[int]int{20: 0, 60: 1} {
		if got := choose(t, curves(t, remote, 20), "", winner(0.3, 1, 0, middle)).Notes; len(got) != notes {
			t.Errorf("%d remote curves: %q", remote, got)
		}
	}
}

func TestAHugeGridIsSampledButKeepsTheChoice(t *testing.T) {
	var winners []findings.Winner
	for d := range 20 * mostWinners {
		winners = append(winners, winner(0, float64(d+1), 0, left, right))
	}
	answer := choose(t, curves(t, 0, 0), "k2_alpha0_d77", winners...)
	if settings := answer.Agreement.Settings; len(settings) > mostWinners+1 || !slices.Contains(settings, answer.Setting) || answer.Setting.D1 != 77 {
		t.Errorf("%d settings compared for %v", len(settings), answer.Setting)
	}
}

func TestTrialsAreComparedWithinEachK(t *testing.T) {
	across := []findings.Winner{winner(0.1, 1, 0, left, right), winner(0.1, 10, 0, left, right)}
	mixed := []findings.Winner{winner(0.1, 1, 0, left, right), winner(0.1, 10, 0, up, down)}
	across[0].Q, across[1].Q, mixed[0].Q, mixed[1].Q = task.Dims{2, 3}, task.Dims{2, 3}, task.Dims{1, 1}, task.Dims{1, 2}
	got := CompareTrials(curves(t, 0, 0), []int{2, 3}, [][]findings.Winner{across, mixed, nil})
	// Of the six blocks of trial and K, the first agrees fully in one and by half in another.
	want := []findings.Trial{{K: 2, Dimension: 3, Settled: true, Support: 1.5 / 6}, {K: 2, Dimension: 1, Support: 0.5 / 6}, {}}
	if diff := cmp.Diff(want, got, cmpopts.EquateApprox(0, 0.005)); diff != "" {
		t.Error(diff)
	}
}

func TestALimitOnTheDimensionsHidesNoOutlier(t *testing.T) {
	// The curves vary much along three coordinates, and the first curve alone along the fourth.
	random := rand.New(rand.NewPCG(1, 1))
	data, err := fit.NewData(200, len(middle), func(i int, row []float64) {
		for j, spread := range []float64{30, 20, 10, 1} {
			row[j] = spread * random.NormFloat64()
		}
		if i == 0 {
			copy(row, []float64{0, 0, 0, 12})
		}
	})
	if err != nil {
		t.Fatal(err)
	}
	for limit, found := range []bool{false, true} {
		pilot := &findings.Pilot{Limit: limit, Trials: []findings.Trial{{Dimension: 3}, {Dimension: 1}}}
		answer, err := Choose(bare(data), &findings.Sweep{Winners: []findings.Winner{winner(0, 1, 0, middle)}, Pilot: pilot}, "", 0)
		if err != nil {
			t.Fatal(err)
		}
		noted := strings.Contains(strings.Join(answer.Notes, " "), "limited to 1, since")
		if answer.Verdicts[0].Outlier != found || noted != found {
			t.Errorf("limit %d: %+v, with the notes %q", limit, answer.Verdicts[0], answer.Notes)
		}
	}
}
