package outlier_test

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/testkit/oddcurves"
)

func must[T any](value T, err error) T {
	if err != nil {
		panic(err)
	}
	return value
}

func seeded(seed uint64) *rand.Rand { return rand.New(rand.NewPCG(seed, 7)) }

func learn(channels ...[][]float64) *oddcurves.Trial {
	return must(oddcurves.Learn(oddcurves.Set(channels...), outlier.DefaultFalseAlarms))
}

func judge(trial *oddcurves.Trial, channels ...[][]float64) []outlier.Verdict {
	return must(trial.Judge(oddcurves.Set(channels...)))
}

func flagged(verdicts []outlier.Verdict) float64 {
	return float64(outlier.Count(verdicts).Outliers) / float64(len(verdicts))
}

func shifted(rows [][]float64, offset float64) [][]float64 {
	for _, row := range rows {
		floats.AddConst(offset, row)
	}
	return rows
}

func TestFewNewGaussianCurvesAreFlaggedAtEverySize(t *testing.T) {
	random := seeded(1)
	for _, size := range []int{5, 8, 11, 30, 1000} {
		samples := 1 + 120/size
		var fresh, far []outlier.Verdict
		for _, family := range slices.Repeat(oddcurves.Gaussian, samples) {
			trial := learn(family.Many(random, size))
			fresh = append(fresh, judge(trial, family.Many(random, 1500/samples))...)
			far = append(far, judge(trial, shifted(family.Many(random, 10), 6))...)
		}
		if share := flagged(fresh); share < 0.0005 || share > 0.015 || flagged(far) < 0.85 {
			t.Errorf("learnt from %d curves, it flags %.4f of new ones and %.2f of far ones", size, share, flagged(far))
		}
	}
}

func TestTheRateOfFalseAlarmsCanBeSet(t *testing.T) {
	random := seeded(2)
	training, fresh := oddcurves.Set(oddcurves.Smooth.Many(random, 500)), oddcurves.Smooth.Many(random, 3000)
	for _, rate := range []float64{0.005, 0.02, 0.1} {
		if got := flagged(judge(must(oddcurves.Learn(training, rate)), fresh)); got < rate/2 || got > 2*rate {
			t.Errorf("asked for %g, got %g", rate, got)
		}
	}
}

func TestWhatIsUsualInAClusterIsNotOdd(t *testing.T) {
	random := seeded(3)
	for _, family := range oddcurves.Awkward {
		var verdicts []outlier.Verdict
		for range 3 {
			rows := family.Many(random, 100)
			verdicts = append(verdicts, judge(learn(rows), rows)...)
		}
		if flagged(verdicts) > 0.08 {
			t.Errorf("%s: flagged %.3f", family.Name, flagged(verdicts))
		}
	}
}

func TestEachFaultIsFoundNamedAndPlaced(t *testing.T) {
	random := seeded(4)
	for _, fault := range oddcurves.Faults {
		const spoiled = 8
		rows, right := oddcurves.Wandering.Many(random, 120), 0
		var from, to [spoiled]float64
		for i := range spoiled {
			from[i], to[i] = fault.Plant(random, rows[i])
		}
		verdicts := judge(learn(rows), rows)
		for i, verdict := range verdicts[:spoiled] {
			if f := verdict.Fault; f != nil && f.Kind == fault.Kind && f.From <= to[i] && f.To >= from[i] && f.To-f.From <= to[i]-from[i]+4 {
				right++
			}
		}
		if right < spoiled-2 || flagged(verdicts[:spoiled]) < 1 || flagged(verdicts[spoiled:]) > 0.03 {
			t.Errorf("%s: %d are right, with %.2f of them and %.3f of the others flagged", fault.Name, right, flagged(verdicts[:spoiled]), flagged(verdicts[spoiled:]))
		}
	}
}

func TestAGapIsNoFaultAndHidesNone(t *testing.T) {
	random := seeded(5)
	trial, rows := learn(oddcurves.Smooth.Many(random, 100)), oddcurves.Smooth.Many(random, 300)
	for i, row := range rows {
		for j := range row {
			if overPeak := j >= 30 && j < 42; i%2 == 0 && overPeak || i%2 == 1 && random.IntN(3) == 0 {
				row[j] = math.NaN()
			}
		}
	}
	rows[0][10] += 5
	verdicts := judge(trial, rows)
	if verdicts[0].Kind() != outlier.Spike || flagged(verdicts[1:]) > 0.02 {
		t.Errorf("the spike is %q, and %.3f of the others are flagged", verdicts[0].Kind(), flagged(verdicts[1:]))
	}
}

func TestCurvesOnTheirOwnArguments(t *testing.T) {
	random := seeded(6)
	set := oddcurves.Set(oddcurves.Level.Many(random, 100))
	for i := range set.Channels[0].Curves {
		curve, level := &set.Channels[0].Curves[i], random.NormFloat64()
		curve.Args, curve.Values = nil, nil
		for arg := random.Float64(); arg < 24; arg += 0.1 + random.ExpFloat64()*0.6 {
			curve.Args, curve.Values = append(curve.Args, arg), append(curve.Values, 4*math.Sin(arg/3)+level+0.2*random.NormFloat64())
		}
	}
	spoiled := set.Channels[0].Curves[0]
	spoiled.Values[12] += 6
	verdicts := must(must(oddcurves.Learn(set, outlier.DefaultFalseAlarms)).Judge(set))
	if f := verdicts[0].Fault; f == nil || f.Kind != outlier.Spike || f.From != spoiled.Args[12] || flagged(verdicts[1:]) > 0.03 {
		t.Errorf("got %+v, and %.3f of the others", f, flagged(verdicts[1:]))
	}
}

func TestAFaultNamesItsChannelWhateverTheUnits(t *testing.T) {
	random := seeded(7)
	large, small, idle := oddcurves.Smooth.Many(random, 80), oddcurves.Smooth.Many(random, 80), make([][]float64, 80)
	small[0][20] += 5
	floats.AddConst(8, large[1])
	for i := range idle {
		idle[i] = make([]float64, oddcurves.Points)
		floats.Scale(1e6, large[i])
	}
	trial := learn(large, idle, small)
	verdicts := judge(trial, large, idle, small)
	for i, want := range []string{"spike in channel 3 at 10:00", "too high in channel 1 throughout"} {
		if f := verdicts[i].Fault; f == nil || f.Words(&trial.Data.About.Preparation, strings.Clone) != want {
			t.Errorf("got %+v, want %s", f, want)
		}
	}
	if flagged(verdicts[2:]) > 0.03 {
		t.Errorf("flagged %.3f of the others", flagged(verdicts[2:]))
	}
}

func TestScoresDependOnNeitherUnitsNorOrder(t *testing.T) {
	rows := oddcurves.Smooth.Many(seeded(8), 60)
	floats.AddConst(7, rows[0])
	want := judge(learn(rows), rows)
	backwards := slices.Clone(rows)
	slices.Reverse(backwards)
	if got := judge(learn(backwards), rows); !slices.EqualFunc(got, want, func(a, b outlier.Verdict) bool { return a.Score == b.Score }) {
		t.Error("the order of the curves changed a score")
	}
	for _, change := range []struct{ scale, shift float64 }{{1e-90, 0}, {1e90, 0}, {1.8, 32}, {1, 1e6}} {
		changed := oddcurves.Smooth.Many(seeded(8), 60)
		floats.AddConst(7, changed[0])
		for _, row := range changed {
			floats.Scale(change.scale, row)
		}
		for i, got := range judge(learn(shifted(changed, change.shift)), changed) {
			if !(math.Abs(got.Score-want[i].Score) < 1e-2) {
				t.Fatalf("%+v: curve %d scores %g, want %g", change, i, got.Score, want[i].Score)
			}
		}
	}
}

func TestWildValuesGiveFiniteScoresAndHideNothing(t *testing.T) {
	rows := oddcurves.Smooth.Many(seeded(9), 60)
	rows[0][5], rows[1][47], rows[2][30] = 1e99, -1e20, rows[2][30]+4
	verdicts := judge(learn(rows), rows)
	for i, verdict := range verdicts[:3] {
		if verdict.Kind() != outlier.Spike || !(verdict.Score < math.MaxFloat64) {
			t.Errorf("curve %d: %+v, %+v", i, verdict, verdict.Fault)
		}
	}
}

// clustered learns from the clusters as given, and classifies a curve by the nearest of their first curves.
func clustered(clusters ...[][]float64) (*outlier.Rule, []outlier.Verdict) {
	data := must(smooth.Prepare(oddcurves.Set(slices.Concat(clusters...)), smooth.Options{Size: 12}))
	var memberships []int
	var firsts [][]float64
	for g, rows := range clusters {
		firsts = append(firsts, data.Coordinates.Row(len(memberships), nil))
		memberships = append(memberships, slices.Repeat([]int{g}, len(rows))...)
	}
	rule := outlier.Learn(data, memberships, len(clusters), outlier.DefaultFalseAlarms)
	return rule, must(rule.Judge(data, func(data *smooth.Dataset) func(int) []float64 {
		return func(row int) []float64 {
			distances, posterior := make([]float64, len(firsts)), make([]float64, len(firsts))
			for g, first := range firsts {
				distances[g] = floats.Distance(data.Coordinates.Row(row, nil), first, 2)
			}
			posterior[floats.MinIdx(distances)] = 1
			return posterior
		}
	}))
}

func TestOneBadPointDoesNotMoveACurve(t *testing.T) {
	random := seeded(10)
	low, high := oddcurves.Smooth.Many(random, 40), shifted(oddcurves.Smooth.Many(random, 40), 10)
	low[39][20] = 9999
	_, verdicts := clustered(low[:39], append(high, low[39]))
	if v := verdicts[79]; v.Kind() != outlier.Spike || v.Fault.Cluster != 0 || !slices.Equal(v.Posterior(), []float64{1, 0}) {
		t.Errorf("got %+v", v.Fault)
	}
}

func TestIdleMetersAreAClusterWithOutliersOfItsOwn(t *testing.T) {
	idle := make([][]float64, 60)
	for i := range idle {
		idle[i] = make([]float64, oddcurves.Points)
	}
	idle[58][7], idle[59][7] = 1e-3, 5
	_, verdicts := clustered(idle, shifted(oddcurves.Smooth.Many(seeded(11), 40), 10))
	if flagged(verdicts[:59]) > 0 || verdicts[59].Kind() != outlier.Spike {
		t.Errorf("flagged %.3f of the idle curves, and the one with a reading is %q", flagged(verdicts[:59]), verdicts[59].Kind())
	}
}

func TestOutliersCannotHideInAClusterOfTheirOwn(t *testing.T) {
	random := seeded(12)
	wide := func() [][]float64 {
		rows := oddcurves.White.Many(random, 20)
		for _, row := range rows {
			for j := range row {
				row[j] = 10 * random.NormFloat64()
			}
		}
		return rows
	}
	for name, c := range map[string]struct {
		rows [][]float64
		odd  bool
	}{
		"a handful":    {shifted(oddcurves.Smooth.Many(random, 5), 50), true},
		"scattered":    {shifted(wide(), 15), true},
		"a real group": {shifted(oddcurves.Smooth.Many(random, 20), 50), false},
		"a wide group": {shifted(wide(), 50), false},
	} {
		rule, verdicts := clustered(oddcurves.Smooth.Many(seeded(13), 150), c.rows)
		if got := flagged(verdicts[150:]); rule.Vouches(1) == c.odd || c.odd && got < 1 || !c.odd && got > 0.1 {
			t.Errorf("%s: flagged %.2f", name, got)
		}
	}
}

func TestIdleMetersMakeNoOtherClusterSmall(t *testing.T) {
	idle := slices.Repeat([][]float64{make([]float64, oddcurves.Points)}, 400)
	if rule, verdicts := clustered(idle, shifted(oddcurves.Smooth.Many(seeded(14), 60), 2)); !rule.Vouches(1) || flagged(verdicts[400:]) > 0.1 {
		t.Errorf("flagged %.2f of the busy meters", flagged(verdicts[400:]))
	}
}

func TestTinyDataGiveFiniteScores(t *testing.T) {
	for size := 2; size <= 4; size++ {
		for _, points := range []int{4, 5, oddcurves.Points} {
			rows := oddcurves.Smooth.Many(seeded(14), size)
			for i := range rows {
				rows[i] = rows[i][:points]
			}
			trial := learn(rows)
			for _, verdict := range slices.Concat(judge(trial, rows), judge(trial, shifted(rows, 1e3))) {
				if !(verdict.Score > 0 && verdict.Score < math.MaxFloat64) {
					t.Errorf("%d curves of %d points: score %g", size, points, verdict.Score)
				}
			}
		}
	}
}

func TestAStoredRuleGivesTheSameVerdicts(t *testing.T) {
	random := seeded(15)
	rows := oddcurves.Awkward[2].Many(random, 80)
	for i, fault := range oddcurves.Faults {
		fault.Plant(random, rows[i])
	}
	trial := learn(rows)
	want, stored := judge(trial, rows), string(must(json.Marshal(trial.Rule)))
	restore := func(text string) error {
		trial.Rule = &outlier.Rule{}
		if err := json.Unmarshal([]byte(text), trial.Rule); err != nil {
			t.Fatal(err)
		}
		return trial.Rule.Restore(&trial.Data.About.Preparation, false, 4)
	}
	if err := restore(stored); err != nil {
		t.Fatal(err)
	}
	if diff := cmp.Diff(want, judge(trial, rows), cmp.AllowUnexported(outlier.Fault{})); diff != "" {
		t.Error(diff)
	}
	for _, damage := range [][2]string{
		{`"portraits":[`, `"portraits":[null,`}, {`"portraits"`, `"lost"`}, {`"grids"`, `"lost"`}, {`"args":[`, `"args":[99,`},
		{`"bin_width":1`, `"bin_width":0`}, {`"center":[`, `"center":[1,`}, {`"unit":`, `"unit":-`}, {`"examples":[[`, `"examples":[[1,`},
		{`"limit":`, `"limit":-`}, {`"sizes":{"median":`, `"sizes":{"median":-`}, {`"cluster":1`, `"cluster":0`},
	} {
		if restore(strings.Replace(stored, damage[0], damage[1], 1)) == nil {
			t.Errorf("accepted %s for %s", damage[1], damage[0])
		}
	}
}

func TestDrift(t *testing.T) {
	for _, c := range []struct {
		trained, trainedOdd, fresh, freshOdd int
		want                                 bool
	}{
		{100, 0, 1, 1, false},
		{100, 0, 200, 6, false},
		{100, 0, 7, 5, true},
		{100, 1, 200, 40, true},
		{100, 15, 200, 40, false},
		{100, 40, 200, 200, true},
		{0, 0, 200, 20, false},
		{0, 0, 200, 100, true},
	} {
		rule := outlier.Rule{Training: outlier.Tally{Curves: c.trained, Outliers: c.trainedOdd}}
		if rule.Drifted(outlier.Tally{Curves: c.fresh, Outliers: c.freshOdd}) != c.want {
			t.Errorf("%+v", c)
		}
	}
}

func TestWords(t *testing.T) {
	for want, c := range map[string]struct {
		axis  curves.Axis
		end   float64
		fault outlier.Fault
	}{
		"flat from 09:00 to 17:30":                     {curves.Axis{Kind: curves.Clock, Unit: "hours"}, 23.5, outlier.Fault{Kind: outlier.Flat, From: 9, To: 17.5}},
		"spike at day 3 02:15":                         {curves.Axis{Kind: curves.Clock}, 167, outlier.Fault{Kind: outlier.Spike, From: 50.25, To: 50.25}},
		"noisy from 1970-01-03 to 1970-01-10":          {curves.Axis{Kind: curves.Calendar}, 30, outlier.Fault{Kind: outlier.Noisy, From: 2, To: 9}},
		"too low from 0.3333 to 0.5 nm":                {curves.Axis{Unit: "nm"}, 0.9, outlier.Fault{Kind: outlier.TooLow, From: 1.0 / 3, To: 0.5}},
		"early by about 1.2 hours from 06:00 to 09:00": {curves.Axis{Kind: curves.Clock, Unit: "hours"}, 23, outlier.Fault{Kind: outlier.Shifted, From: 6, To: 9, Delay: -1.234}},
	} {
		preparation := &smooth.Preparation{Axis: c.axis, Channels: []smooth.Channel{{Args: []float64{0, c.end}}}}
		if got := c.fault.Words(preparation, strings.Clone); got != want {
			t.Errorf("got %q, want %q", got, want)
		}
	}
}

func TestDoubtful(t *testing.T) {
	trial := learn(oddcurves.Smooth.Many(seeded(16), 5))
	posteriors := [][]float64{{1}, {0.91, 0.09}, {0.9, 0.1}, {0.88, 0.06, 0.06}, {0.8, 0.01, 0.19}}
	verdicts := must(trial.Rule.Judge(trial.Data, func(*smooth.Dataset) func(int) []float64 {
		return func(row int) []float64 { return posteriors[row] }
	}))
	for i, want := range []bool{false, false, true, false, true} {
		if verdicts[i].Doubtful != want {
			t.Errorf("%v: doubtful is %v", posteriors[i], !want)
		}
	}
}

func BenchmarkLearn(b *testing.B) {
	data := learn(oddcurves.Smooth.Many(seeded(17), 120)).Data
	for b.Loop() {
		outlier.Learn(data, make([]int, 120), 1, outlier.DefaultFalseAlarms)
	}
}

func BenchmarkJudge(b *testing.B) {
	set := oddcurves.Set(oddcurves.Smooth.Many(seeded(17), 10000))
	trial := must(oddcurves.Learn(set, outlier.DefaultFalseAlarms))
	for b.Loop() {
		must(trial.Judge(set))
	}
}

func TestCurvesOfALooseClusterRankAsOdderButAreNoOutliers(t *testing.T) {
	random := seeded(18)
	_, verdicts := clustered(oddcurves.Smooth.Many(random, 80), shifted(oddcurves.White.Many(random, 40), 20))
	mean := func(verdicts []outlier.Verdict) (sum float64) {
		for _, verdict := range verdicts {
			sum += verdict.Score / float64(len(verdicts))
		}
		return sum
	}
	if tight, loose := mean(verdicts[:80]), mean(verdicts[80:]); loose < tight+0.15 || flagged(verdicts[80:]) > 0.05 {
		t.Errorf("mean scores of %.2f and %.2f, with %.2f of the loose cluster flagged", tight, loose, flagged(verdicts[80:]))
	}
}

func TestTheLongSideOfASkewedClusterIsNotCutOff(t *testing.T) {
	random := seeded(19)
	for range 3 {
		rows := oddcurves.Level.Many(random, 120)
		for _, row := range rows {
			for i, value := range oddcurves.Wandering.Draw(random) {
				row[i] = math.Exp(0.2*row[i] + 0.5*value)
			}
		}
		if share := flagged(judge(learn(rows), rows)); share > 0.09 {
			t.Errorf("flagged %.3f", share)
		}
	}
}
