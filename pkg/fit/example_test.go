package fit_test

import (
	"context"
	"fmt"
	"log"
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
