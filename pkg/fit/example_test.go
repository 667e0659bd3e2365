package fit_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// twoGroups makes 100 curves of 6 coordinates: groups of 60 and 37, then three outliers.
func twoGroups() *fit.Data {
	rng := rand.New(rand.NewPCG(1, 2))
	data, err := fit.NewData(100, 6, func(i int, row []float64) {
		for j := range row {
			row[j] = rng.NormFloat64()
		}
		switch {
		case i < 60:
			row[0] *= 5
		case i < 97:
			row[1] *= 5
			row[2] += 12
		default:
			row[i-94] += 1000
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	return data
}

func ExampleFitter_Best() {
	data := twoGroups()
	kernel, err := fit.DefaultKernel()
	if err != nil {
		log.Fatal(err)
	}
	fitter, err := fit.NewFitter(data, kernel)
	if err != nil {
		log.Fatal(err)
	}
	spec := fit.Spec{Q: []int{1, 1}, Alpha: 0.03, D1: 10, D2: 10, MaxIter: 20, Tol: 1e-6}
	model, err := fitter.Best(context.Background(), spec, 50, 1, fit.MinGroup{})
	if err != nil {
		log.Fatal(err)
	}

	e := model.Evaluate(data, spec.Alpha)
	fmt.Println("group sizes:", slices.Sorted(slices.Values(e.Sizes)))
	for i, trimmed := range e.Trimmed {
		if trimmed {
			fmt.Println("trimmed curve", i)
		}
	}
	// Output:
	// group sizes: [37 60]
	// trimmed curve 97
	// trimmed curve 98
	// trimmed curve 99
}

// Run takes any mix of jobs. Here BIC chooses the number of groups.
func ExampleFitter_Run() {
	data := twoGroups()
	n, p := data.Dims()
	fitter, err := fit.NewFitter(data, fit.Portable)
	if err != nil {
		log.Fatal(err)
	}
	rng := rand.New(rand.NewPCG(1, 2))
	var jobs []fit.Job
	for _, q := range [][]int{{1}, {1, 1}, {1, 1, 1}} {
		spec := fit.Spec{Q: q, Alpha: 0.03, D1: 10, D2: 10, MaxIter: 20, Tol: 1e-6}
		for range 20 {
			jobs = append(jobs, fit.Job{Spec: spec, Start: fit.RandomStart(n, q, rng)})
		}
	}

	var best *fit.Model
	lowest := math.Inf(1)
	err = fitter.Run(context.Background(), slices.Values(jobs), func(i int, r *fit.Result) {
		bic := fit.BIC(r.LogLik, fit.Params(jobs[i].Spec.Q, p), n)
		if !r.Status.Failed() && bic < lowest {
			best, lowest = r.Model(), bic
		}
	})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("groups:", len(best.Clusters))
	// Output: groups: 2
}

func ExampleModel_Score() {
	model := fit.Model{Clusters: []fit.Cluster{
		{Weight: 0.5, Mean: []float64{0, 0}, Axes: [][]float64{{1, 0}}, A: []float64{9}, B: 1},
		{Weight: 0.5, Mean: []float64{0, 4}, Axes: [][]float64{{0, 1}}, A: []float64{9}, B: 1},
	}}
	posterior := make([]float64, 2)
	logDensity := model.Score([]float64{3, 1}, posterior)
	fmt.Printf("log density %.2f, posteriors %.2f\n", logDensity, posterior)
	// Output: log density -4.61, posteriors [0.98 0.02]
}
