package fit_test

import (
	"encoding/json"
	"fmt"
	"os"
	"path/filepath"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/testkit/plainfit"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/basis"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// knownFit is a case of testdata/fits.json, which comes from an independent NumPy implementation.
type knownFit struct {
	File           string
	Basis          basis.Kind
	NBasis, Order  int
	Q              []int
	Alpha, D1, D2  float64
	Start          [][]int
	LogLik         []float64 // after each T/E-step
	Weight, B      []float64
	A              [][]float64
	Trimmed, Group []int
	Params, BIC    float64
}

func TestKnownFits(t *testing.T) {
	text, err := os.ReadFile("testdata/fits.json")
	must(t, err)
	var cases []knownFit
	must(t, json.Unmarshal(text, &cases))
	for i, c := range cases {
		t.Run(fmt.Sprint(i, "-", c.File), func(t *testing.T) {
			d := readCurves(t, filepath.Join("testdata", c.File), basis.Spec{Kind: c.Basis, Size: c.NBasis, Order: c.Order})
			jobs := make([]fit.Job, len(c.LogLik))
			for step := range jobs {
				jobs[step] = fit.Job{
					Spec:  fit.Spec{Q: c.Q, Alpha: c.Alpha, D1: c.D1, D2: c.D2, MaxIter: step},
					Start: fit.Start{Rows: c.Start},
				}
			}
			last := jobs[len(jobs)-1]
			eachKernel(t, func(t *testing.T, k fit.Kernel) {
				outcomes := runAll(t, fitterOf(t, d, k), jobs...)
				for step, o := range outcomes {
					near(t, fmt.Sprint("the log-likelihood of step ", step), o.LogLik, c.LogLik[step], 1e-8)
					if o.Iterations != step+1 || o.Status != fit.IterationLimit {
						t.Fatalf("step %d ended as %v after %d iterations", step, o.Status, o.Iterations)
					}
				}
				c.checkFinal(t, d, last.Spec, outcomes[len(jobs)-1])
			})
			t.Run("twin", func(t *testing.T) {
				r := plainfit.New(d).Run(last)
				c.checkFinal(t, d, last.Spec, outcome{r.Status, r.LogLik, r.Iterations, r.Sizes, r.Model})
			})
		})
	}
}

func (c *knownFit) checkFinal(t *testing.T, d *fit.Data, spec fit.Spec, o outcome) {
	e := vouch(t, d, spec, o)
	for g, cluster := range o.Model.Clusters {
		near(t, "a weight", cluster.Weight, c.Weight[g], 1e-8)
		near(t, "b", cluster.B, c.B[g], 1e-8)
		for j, a := range cluster.A {
			near(t, "a", a, c.A[g][j], 1e-8)
		}
	}
	if got := trimmedRows(e); !slices.Equal(got, c.Trimmed) {
		t.Errorf("trimmed %v, want %v", got, c.Trimmed)
	}
	if !slices.Equal(e.Group, c.Group) {
		t.Errorf("groups are %v, want %v", e.Group, c.Group)
	}
	n, p := d.Dims()
	params := fit.Params(c.Q, p)
	near(t, "the number of parameters", float64(params), c.Params, 0)
	near(t, "BIC", fit.BIC(o.LogLik, params, n), c.BIC, 1e-8)
}

func trimmedRows(e fit.Evaluation) (rows []int) {
	for i, trimmed := range e.Trimmed {
		if trimmed {
			rows = append(rows, i)
		}
	}
	return rows
}

func TestNOxOptimum(t *testing.T) {
	d := readCurves(t, testenv.Shared(t, "data/nox.csv"), basis.Spec{Kind: basis.BSpline, Size: 15, Order: 3})
	k := slices.Max(fit.Kernels())
	if k == fit.Portable {
		t.Skip("15,000 starts are too slow without a vector kernel")
	}
	for alpha, want := range map[float64]float64{0: -8100.539, 0.1: -7040.210, 0.15: -6633.714} {
		spec := fit.Spec{Q: []int{2, 5}, Alpha: alpha, D1: 1, D2: 1, MaxIter: 100, Tol: 1e-6}
		m, err := fitterOf(t, d, k).Best(t.Context(), spec, 5000, 1, fit.MinGroup{})
		must(t, err)
		near(t, fmt.Sprint("the optimum at alpha ", alpha), m.Evaluate(d, alpha).LogLik, want, 1e-7)
	}
}

// Smooth spectra have a/b of 1e6 and more, where a careless distance loses half its digits.
func TestKernelsAgreeOnSpectra(t *testing.T) {
	d := readCurves(t, testenv.Shared(t, "data/tecator.csv"), basis.Spec{Kind: basis.BSpline, Size: 20, Order: 4})
	for _, q := range [][]int{{2, 3}, {5, 8}} {
		spec := fit.Spec{Q: q, Alpha: 0.1, D1: 1e10, D2: 10, MaxIter: 20}
		if compared := holdAgainstTwin(t, d, randomJobs(seeded(1), 215, spec, 8), 0); compared < 4 {
			t.Errorf("only %d fits of dimensions %v could be compared", compared, q)
		}
	}
}
