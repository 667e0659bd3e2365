package fit_test

import (
	"math"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"
	"pgregory.net/rapid"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

var allFamilies = []fit.Family{fit.RFC, fit.AkjBk, fit.AkjB, fit.AkBk, fit.AkB, fit.ABk, fit.AB, fit.Funclust}

func drawFamily(t *rapid.T, spec *fit.Spec) {
	spec.Family = rapid.SampledFrom(allFamilies).Draw(t, "family")
	spec.Cattell = rapid.SampledFrom([]float64{0, 0, 0.001, 0.05, 0.3}).Draw(t, "cattell")
}

func TestEveryFamilyMatchesTheTwin(t *testing.T) {
	for _, family := range allFamilies {
		t.Run(family.String(), func(t *testing.T) {
			compared, all := 0, 0
			rapid.Check(t, func(t *rapid.T) {
				pr := drawProblem(t)
				d := dataOf(t, pr.rows)
				job := pr.drawJobs(t, d, 1)[0]
				drawFamily(t, &job.Spec)
				if job.Spec.Family = family; job.Spec.D1 == 1e10 {
					job.Spec.D1, job.Spec.D2 = fit.Unconstrained, fit.Unconstrained
				}
				compared += holdAgainstTwin(t, d, []fit.Job{job}, 1e-13)
				all++
			})
			if compared < all*2/3 {
				t.Errorf("only %d of %d fits could be compared", compared, all)
			}
		})
	}
}

// A tied variance is the weighted mean of the free ones of the same M-step.
func TestTiesAreWeightedMeans(t *testing.T) {
	rapid.Check(t, func(t *rapid.T) {
		pr := drawProblem(t)
		d, job := dataOf(t, pr.rows), pr.drawJob(t)
		job.Spec.MaxIter, job.Spec.D1, job.Spec.D2 = 0, fit.Unconstrained, fit.Unconstrained
		for _, k := range fit.Kernels() {
			f := fitterOf(t, d, k)
			job.Spec.Family = fit.RFC
			free := runAll(t, f, job)[0].Model
			if free == nil {
				t.Skip()
			}
			for _, family := range allFamilies[1:7] {
				job.Spec.Family = family
				tied := runAll(t, f, job)[0]
				vouch(t, d, job.Spec, tied)
				areTiedMeans(t, family.String(), tied.Model, free)
			}
		}
	})
}

func areTiedMeans(t failer, name string, tied, free *fit.Model) {
	var along, axes, rest, others float64
	for _, c := range free.Clusters {
		q, p := float64(len(c.A)), float64(len(c.Mean))
		along, axes = along+c.Weight*floats.Sum(c.A), axes+c.Weight*q
		rest, others = rest+c.Weight*(p-q)*c.B, others+c.Weight*(p-q)
	}
	for g, c := range tied.Clusters {
		own := free.Clusters[g]
		for j, a := range c.A {
			want := own.A[j]
			if strings.HasPrefix(name, "akb") {
				want = floats.Sum(own.A) / float64(len(own.A))
			} else if strings.HasPrefix(name, "ab") {
				want = along / axes
			}
			near(t, "a of "+name, a, want, 1e-12)
		}
		if strings.HasSuffix(name, "b") {
			own.B = rest / others
		}
		near(t, "b of "+name, c.B, own.B, 1e-12)
	}
}

func TestCheckHoldsAModelToItsFamily(t *testing.T) {
	d := dataOf(t, mixture(seeded(1), 120, 8, 2, 0.5))
	// Each family's fit is also a model of these, which tie less.
	looser := map[fit.Family]string{
		fit.RFC: "rfc akjbk", fit.AkjBk: "rfc akjbk", fit.AkjB: "rfc akjbk akjb", fit.AkBk: "rfc akjbk akbk", fit.AkB: "rfc akjbk akjb akbk akb",
		fit.ABk: "rfc akjbk akbk abk", fit.AB: "rfc akjbk akjb akbk akb abk ab", fit.Funclust: "funclust",
	}
	for _, family := range allFamilies {
		spec := fit.Spec{Q: []int{2, 3}, D1: 1e6, D2: 1e6, MaxIter: 3, Family: family}
		model := runAll(t, fitterOf(t, d, fit.Portable), randomJobs(seeded(2), 120, spec, 1)...)[0].Model
		for _, spec.Family = range allFamilies {
			if err := model.Check(spec, 8); (err == nil) != slices.Contains(strings.Fields(looser[family]), spec.Family.String()) {
				t.Errorf("a fit of %v, checked as %v: %v", family, spec.Family, err)
			}
		}
	}
}

// The sub-models' counts are those of R's funHDDC, plus K for the dimensions.
func TestParamsOfTheFamilies(t *testing.T) {
	for i, want := range []int{129, 129, 128, 124, 123, 123, 122, 127} {
		if got := allFamilies[i].Params([]int{2, 5}, 15); got != want {
			t.Errorf("%v has %d parameters, want %d", allFamilies[i], got, want)
		}
	}
}

func TestTheScreeTestTakesTheLastLargeDrop(t *testing.T) {
	// The drops are 50, 1, 9, 30, 0.5, 3.5, 0.1, 5.9 and 0.
	values := []float64{100, 50, 49, 40, 10, 9.5, 6, 5.9, 0, 0}
	p := len(values)
	var rows [][]float64
	var all []int
	for i := range 2 * p {
		row := make([]float64, p)
		row[i/2] = math.Sqrt(values[i/2]*float64(p)) * float64(1-i%2*2)
		rows, all = append(rows, row), append(all, i)
	}
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		for _, c := range []struct {
			threshold  float64
			most, want int
		}{{0.9, 9, 1}, {0.5, 9, 4}, {0.1, 9, 4}, {0.05, 9, 6}, {0.001, 9, 7}, {0.05, 5, 4}, {0.1, 3, 3}, {0.5, 3, 1}} {
			spec := fit.Spec{Q: []int{c.most}, D1: fit.Unconstrained, D2: fit.Unconstrained, Cattell: c.threshold}
			got := runAll(t, fitterOf(t, dataOf(t, rows), k), fit.Job{Spec: spec, Start: fit.Start{Rows: [][]int{all}}})[0].Model.Clusters[0]
			if !floats.EqualApprox(got.A, values[:c.want], 1e-10) {
				t.Errorf("%+v: the variances are %v", c, got.A)
			}
		}
	})
}

func TestEntropyIsThatOfTheKeptCurvesPosteriors(t *testing.T) {
	rows := mixture(seeded(3), 150, 6, 3, 3)
	d := dataOf(t, rows)
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		for _, family := range []fit.Family{fit.RFC, fit.Funclust} {
			spec := fit.Spec{Q: []int{1, 1, 1}, Alpha: 0.2, D1: 2, D2: 2, MaxIter: 3, Family: family}
			model := runAll(t, fitterOf(t, d, k), randomJobs(seeded(4), len(rows), spec, 1)...)[0].Model
			want, posterior := 0.0, make([]float64, 3)
			for i, trimmed := range model.Evaluate(d, spec.Alpha).Trimmed {
				if model.Score(rows[i], posterior); !trimmed {
					want -= math.Log(slices.Max(posterior))
				}
			}
			near(t, "the entropy", fitterOf(t, d, k).Entropy(model, spec.Alpha), want, 1e-10)
		}
	})
}
