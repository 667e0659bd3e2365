package region

import (
	"encoding/json"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const coordinates = 15

// gaussian draws curves around level with standard deviations 10 and 5 along the first two
// coordinates. Those of the rest fall slowly, as in real curves.
func gaussian(random *rand.Rand, n int, level float64) [][]float64 {
	curves := make([][]float64, n)
	for i := range curves {
		y := []float64{level + 10*random.NormFloat64(), 5 * random.NormFloat64()}
		for j := 2; j < coordinates; j++ {
			y = append(y, math.Pow(0.9, float64(j))*random.NormFloat64())
		}
		curves[i] = y
	}
	return curves
}

func at(coordinate int, value float64) []float64 {
	y := make([]float64, coordinates)
	y[coordinate] = value
	return y
}

// learn takes the clusters as given, under a model whose every number is wrong but the two axes.
func learn(t *testing.T, clusters ...[][]float64) Set {
	t.Helper()
	model := &fit.Model{}
	var groups []int
	for g, curves := range clusters {
		groups = append(groups, slices.Repeat([]int{g}, len(curves))...)
		model.Clusters = append(model.Clusters, fit.Cluster{
			Weight: 1 / float64(len(clusters)), Mean: at(0, 0), Axes: [][]float64{at(5, 1), at(6, 1)}, A: []float64{1, 1}, B: 1,
		})
	}
	all := slices.Concat(clusters...)
	data, err := fit.NewData(len(all), coordinates, func(i int, row []float64) { copy(row, all[i]) })
	if err != nil {
		t.Fatal(err)
	}
	rule := Learn(data, model, groups, 0)
	if err := rule.Validate(coordinates); err != nil {
		t.Fatal(err)
	}
	return rule
}

func score(rule Set, y []float64) float64 {
	along, off := rule.Nearest(y)
	return max(along, off)
}

func flagged(rule Set, curves [][]float64) int {
	count := 0
	for _, y := range curves {
		if score(rule, y) > 1 {
			count++
		}
	}
	return count
}

func TestFewNewCurvesAreFlaggedAtEverySize(t *testing.T) {
	random := rand.New(rand.NewPCG(1, 1))
	for _, size := range []int{5, 8, 11, 30, 100, 6000} {
		count, repeats := 0, max(2400/size, 1)
		for range repeats {
			count += flagged(learn(t, gaussian(random, size, 0)), gaussian(random, 20000/repeats, 0))
		}
		if share := float64(count) / 20000; share < 0.001 || share > 0.02 {
			t.Errorf("learnt from %d curves, the rule flags %.4f of new ones", size, share)
		}
	}
}

func TestOutliersDoNotHideOneAnother(t *testing.T) {
	random := rand.New(rand.NewPCG(2, 2))
	for _, share := range []int{1, 10, 25} {
		for direction, shift := range map[[2]bool][]float64{{true, false}: at(0, 100), {false, true}: at(9, 30), {true, true}: at(0, 1e200)} {
			good, bad := gaussian(random, 1000-10*share, 0), gaussian(random, 10*share, 0)
			for _, y := range bad {
				for j := range y {
					y[j] = y[j]/4 + shift[j]
				}
			}
			rule := learn(t, slices.Concat(good, bad))
			if wrong, found := flagged(rule, good), flagged(rule, bad); wrong > len(good)/50 || found < len(bad) {
				t.Errorf("%d%% %v: flagged %d good curves and %d of %d bad ones", share, direction, wrong, found, len(bad))
			}
			if along, off := rule.Nearest(bad[0]); [2]bool{along > 1, off > 1} != direction || math.IsInf(max(along, off), 0) {
				t.Errorf("%d%% %v: got %g and %g", share, direction, along, off)
			}
		}
	}
}

func TestAClusterOfTwoGroupsKeepsBoth(t *testing.T) {
	random := rand.New(rand.NewPCG(6, 6))
	curves := gaussian(random, 400, 0)
	for _, y := range curves[240:] {
		floats.Scale(3, y)
	}
	if got := flagged(learn(t, curves), curves); got > len(curves)/5 {
		t.Errorf("flagged %d of %d", got, len(curves))
	}
}

func TestScoresDoNotDependOnUnits(t *testing.T) {
	curves := gaussian(rand.New(rand.NewPCG(4, 4)), 80, 0)
	rule := learn(t, curves)
	for _, change := range []struct{ scale, shift float64 }{{1e-100, 0}, {1e100, 0}, {1, 1e6}} {
		changed := make([][]float64, len(curves))
		for i, y := range curves {
			for _, v := range y {
				changed[i] = append(changed[i], v*change.scale+change.shift)
			}
		}
		other := learn(t, changed)
		for i := range curves {
			if got, want := score(other, changed[i]), score(rule, curves[i]); !(math.Abs(got-want) < 1e-6) {
				t.Fatalf("%+v: curve %d scores %g, want %g", change, i, got, want)
			}
		}
	}
}

func TestOutliersCannotHideInAClusterOfTheirOwn(t *testing.T) {
	random := rand.New(rand.NewPCG(5, 5))
	few, many := gaussian(random, 5, 500), gaussian(random, 40, 500)
	if got := flagged(learn(t, gaussian(random, 200, 0), few), few); got != len(few) {
		t.Errorf("flagged %d of a far cluster of %d", got, len(few))
	}
	if got := flagged(learn(t, gaussian(random, 200, 0), many), many); got > 1 {
		t.Errorf("flagged %d of a far cluster of %d", got, len(many))
	}
	for _, y := range many {
		floats.Scale(10, y)
	}
	if got := flagged(learn(t, gaussian(random, 200, 0), many), many); got != len(many) {
		t.Errorf("flagged %d of a scattered cluster of %d", got, len(many))
	}
}

func TestClustersThatCannotBeMeasuredKeepTheFit(t *testing.T) {
	for name, curves := range map[string][][]float64{
		"copies":  slices.Repeat([][]float64{at(0, 1), at(1, 1)}, 20),
		"too few": {at(0, 1), at(1, 1)},
	} {
		rule := learn(t, curves)
		if flagged(rule, curves) != 0 || score(rule, at(0, 9)) <= 1 {
			t.Errorf("%s: rule %+v", name, rule)
		}
	}
}

func TestStoredRule(t *testing.T) {
	const stored = `[{"cluster":1,"center":[1,0,0],"axes":[[0,1,0]],"variances":[4],"along_limit":3,"off_limit":2}]`
	var rule Set
	if err := json.Unmarshal([]byte(stored), &rule); err != nil || rule.Validate(3) != nil {
		t.Fatal(err, rule.Validate(3))
	}
	got := []float64{score(rule, []float64{1, 3, 0}), score(rule, []float64{1, 12, 1}), score(rule, []float64{4, 0, 4})}
	want := []float64{0.5, 2, 2.5}
	if diff := cmp.Diff(want, got); diff != "" {
		t.Error(diff)
	}
	if rule.Validate(4) == nil {
		t.Error("accepted a rule of the wrong size")
	}
	rule[0].Variances[0] = 0
	if rule.Validate(3) == nil {
		t.Error("accepted a variance of 0")
	}
}
