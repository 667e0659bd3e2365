package model_test

import (
	"fmt"
	"log"
	"math"
	"os"

	"github.com/curvesweep/curvesweep/pkg/model"
)

// The model was fitted to noisy lines on the arguments 0 to 9, some rising and some falling.
func Example() {
	file, err := os.Open("testdata/model.json")
	if err != nil {
		log.Fatal(err)
	}
	m, err := model.Load(file)
	file.Close()
	if err != nil {
		log.Fatal(err)
	}

	args := []float64{0, 1.5, 3, 4.5, 6, 7.5, 9}
	assignments, err := m.Predict(
		model.Curve{{Args: args, Values: []float64{0, 1.5, 3, 4.5, 6, 7.5, 9}}},
		model.Curve{{Args: args, Values: []float64{0, -1.5, -3, -4.5, -6, math.NaN(), math.NaN()}}},
		model.Curve{{Args: args, Values: []float64{0, 1.5, 3, 40, 6, 7.5, 9}}},
		model.Curve{{Args: []float64{2}, Values: []float64{1}}},
	)
	if err != nil {
		log.Fatal(err)
	}
	for _, a := range assignments {
		if a.Cluster == 0 {
			fmt.Println("left out:", a.Reason)
		} else {
			fmt.Println("cluster", a.Cluster, "trimmed", a.Trimmed, "outlier", a.Outlier.IsOutlier)
		}
	}
	// Output:
	// cluster 1 trimmed false outlier false
	// cluster 2 trimmed false outlier false
	// cluster 1 trimmed true outlier true
	// left out: too few points (1 of the 3 needed)
}
