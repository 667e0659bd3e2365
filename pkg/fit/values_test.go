package fit_test

import (
	"math"
	"slices"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func TestTrimmedRoundsHalvesUp(t *testing.T) {
	for n := range 400 {
		for permille := range 1000 {
			if got, want := fit.Trimmed(n, float64(permille)/1000), (n*permille+500)/1000; got != want {
				t.Fatalf("%d‰ of %d is %d, want %d", permille, n, got, want)
			}
		}
	}
}

func TestValidate(t *testing.T) {
	must(t, usual.Validate(10, 4))
	wantError(t, usual.Validate(9, 4), "need 9")
	for want, change := range map[string]func(*fit.Spec){
		"no groups":       func(s *fit.Spec) { s.Q = nil },
		"dimension 0":     func(s *fit.Spec) { s.Q = []int{0} },
		"dimension 4":     func(s *fit.Spec) { s.Q = []int{4} },
		"alpha is 1":      func(s *fit.Spec) { s.Alpha = 1 },
		"alpha is NaN":    func(s *fit.Spec) { s.Alpha = math.NaN() },
		"d1 is 0.5":       func(s *fit.Spec) { s.D1 = 0.5 },
		"d2 is +Inf":      func(s *fit.Spec) { s.D2 = math.Inf(1) },
		"iteration limit": func(s *fit.Spec) { s.MaxIter = -1 },
		"tolerance":       func(s *fit.Spec) { s.Tol = -1 },
	} {
		spec := usual
		change(&spec)
		wantError(t, spec.Validate(100, 4), want)
	}
}

func TestDataKeepsBitsAndRefusesNonNumbers(t *testing.T) {
	rows := [][]float64{{math.Copysign(0, -1), 5e-324}, {math.MaxFloat64, 0.1}}
	d := dataOf(t, rows)
	for i, row := range rows {
		if !slices.EqualFunc(d.Row(i, nil), row, func(x, y float64) bool { return math.Float64bits(x) == math.Float64bits(y) }) {
			t.Errorf("row %d is %v, want %v", i, d.Row(i, nil), row)
		}
	}
	for _, bad := range []float64{math.NaN(), math.Inf(-1)} {
		_, err := fit.NewData(2, 3, func(_ int, row []float64) { row[2] = bad })
		wantError(t, err, "coordinate 3 of curve 1")
	}
	_, err := fit.NewData(0, 3, nil)
	wantError(t, err, "0 curves")
}

func TestRandomStartIsDisjointAndUniform(t *testing.T) {
	rng, counts := seeded(1), make([]float64, 10)
	for range 5000 {
		rows := fit.RandomStart(10, []int{1, 4}, rng).Rows
		if len(rows[0]) != 3 || len(rows[1]) != 6 || len(slices.Compact(slices.Sorted(slices.Values(slices.Concat(rows...))))) != 9 {
			t.Fatalf("drew %v", rows)
		}
		for _, i := range rows[0] {
			counts[i]++
		}
	}
	for _, count := range counts {
		near(t, "a row's count in the first group", count, 1500, 0.1)
	}
}

func twoClusters() *fit.Model {
	return &fit.Model{Clusters: []fit.Cluster{
		{Weight: 0.25, Mean: []float64{0, 0, 0}, Axes: [][]float64{{1, 0, 0}}, A: []float64{4}, B: 1},
		{Weight: 0.75, Mean: []float64{1, 2, 3}, Axes: [][]float64{{0, 0.6, 0.8}, {0, 0.8, -0.6}}, A: []float64{8, 2}, B: 0.5},
	}}
}

func TestCheck(t *testing.T) {
	spec := fit.Spec{Q: []int{1, 2}, D1: 4, D2: 2}
	must(t, twoClusters().Check(spec, 3))
	wantError(t, (*fit.Model)(nil).Check(spec, 3), "no clusters")
	wantError(t, twoClusters().Check(fit.Spec{Q: []int{2, 1}}, 3), "1 axes, not 2")
	for want, change := range map[string]func(*fit.Cluster){
		"1 axes and 2 variances": func(c *fit.Cluster) { c.Axes = c.Axes[:1] },
		"3 coordinates":          func(c *fit.Cluster) { c.Axes[1] = nil },
		"mean is not finite":     func(c *fit.Cluster) { c.Mean[0] = math.NaN() },
		"positive and finite":    func(c *fit.Cluster) { c.B = 0 },
		"axes 1 and 2":           func(c *fit.Cluster) { c.Axes[1][1] += 1e-7 },
		"axes 1 and 1":           func(c *fit.Cluster) { c.Axes[0][0] = math.NaN() },
		"weights sum":            func(c *fit.Cluster) { c.Weight += 1e-7 },
		"largest a":              func(c *fit.Cluster) { c.A[0] += 1e-6 },
		"largest b":              func(c *fit.Cluster) { c.B -= 1e-6 },
	} {
		m := twoClusters()
		change(&m.Clusters[1])
		wantError(t, m.Check(spec, 3), want)
	}
}

func TestScore(t *testing.T) {
	m, posterior := twoClusters(), make([]float64, 2)
	terms := []float64{
		0.25 * math.Exp(-(4.0/4+4+9)/2) / math.Sqrt(4),
		0.75 * math.Exp(-(1/0.5)/2) / math.Sqrt(8*2*0.5),
	}
	near(t, "the log density", m.Score([]float64{2, 2, 3}, posterior), math.Log(floats.Sum(terms))-1.5*math.Log(2*math.Pi), 1e-14)
	near(t, "the first posterior", posterior[0], terms[0]/floats.Sum(terms), 1e-13)

	for nearest, y := range [][]float64{{1e300, 0, 0}, {0, math.MaxFloat64, math.MaxFloat64}} {
		if got := m.Score(y, posterior); got != -math.MaxFloat64 || posterior[nearest] != 1 || posterior[1-nearest] != 0 {
			t.Errorf("%v scores %v with posteriors %v", y, got, posterior)
		}
	}
}

func TestMinGroup(t *testing.T) {
	for text, least := range map[string]int{"auto": 5, "0": 0, "12": 12, "7%": 7, "14.2%": 15} {
		var m fit.MinGroup
		must(t, m.UnmarshalText([]byte(text)))
		if back, _ := m.MarshalText(); string(back) != text || (m == fit.MinGroup{}) != (text == "auto") {
			t.Errorf("%s reads back as %s", text, back)
		}
		if q := []int{1, 3}; !m.Sound([]int{50, least}, q, 100) || m.Sound([]int{50, least - 1}, q, 100) {
			t.Errorf("%s should need exactly %d of 100 curves", text, least)
		}
	}
	for _, text := range []string{"", "-1", "2.5", "101%", "NaN%", "%", "many"} {
		wantError(t, new(fit.MinGroup).UnmarshalText([]byte(text)), "not a group size")
	}
}

func TestKernelChoice(t *testing.T) {
	available := fit.Kernels()
	for _, want := range available {
		name, _ := want.MarshalText()
		t.Setenv("CURVESWEEP_KERNEL", string(name))
		if got, err := fit.DefaultKernel(); got != want || err != nil {
			t.Errorf("%s gives %v, %v", name, got, err)
		}
	}
	t.Setenv("CURVESWEEP_KERNEL", "")
	if got, _ := fit.DefaultKernel(); got != available[len(available)-1] {
		t.Errorf("the default is %v, out of %v", got, available)
	}
	t.Setenv("CURVESWEEP_KERNEL", "neon")
	_, err := fit.DefaultKernel()
	wantError(t, err, `CURVESWEEP_KERNEL: unknown kernel "neon"`)
	_, err = fit.NewFitter(dataOf(t, [][]float64{{1, 2}}), fit.Kernel(9))
	wantError(t, err, "cannot run")
}
