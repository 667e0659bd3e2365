package sweep_test

import (
	"context"
	"fmt"
	"log"
	"math"
	"math/rand/v2"

	"github.com/curvesweep/curvesweep/pkg/model"
	"github.com/curvesweep/curvesweep/pkg/sweep"
)

// day is hourly load that peaks at some hour.
func day(peak float64, rng *rand.Rand) (hours, load []float64) {
	size := 10 + rng.NormFloat64()
	for hour := range 24 {
		hours = append(hours, float64(hour))
		load = append(load, size*math.Exp(-math.Pow((float64(hour)-peak)/4, 2))+0.3*rng.NormFloat64())
	}
	return hours, load
}

func ExampleRun() {
	rng := rand.New(rand.NewPCG(1, 1))
	var hours []float64
	days := make([][]float64, 70)
	for i := range days {
		peak := 9.0
		if i%7 >= 5 {
			peak = 15
		}
		hours, days[i] = day(peak, rng)
	}

	result, err := sweep.Run(context.Background(), sweep.Rows(hours, days), sweep.Options{})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println(result.Answer.Setting.K, "clusters,", result.Answer.Structure)
	fmt.Println("Friday and Saturday:", result.Assignments[4].Cluster, result.Assignments[5].Cluster)

	_, sunday := day(15, rng)
	assigned, err := result.Model.Predict(model.Curve{{Args: hours, Values: sunday}})
	if err != nil {
		log.Fatal(err)
	}
	fmt.Println("A new Sunday:", assigned[0].Cluster)
	// Output:
	// 2 clusters, separated
	// Friday and Saturday: 1 2
	// A new Sunday: 2
}

func ExampleRun_grid() {
	result, err := sweep.Run(context.Background(), sweep.Files("../../examples/curves.csv"), sweep.Options{
		K: []int{1, 2}, Alpha: []float64{0.1}, D: []float64{10},
		Flags: map[string][]string{"dims": {"1-4"}, "starts": {"30"}},
	})
	if err != nil {
		log.Fatal(err)
	}
	for _, winner := range result.Winners {
		fmt.Println(winner.Name(), winner.Q)
	}
	// Output:
	// k1_alpha0.1_d10 3
	// k2_alpha0.1_d10 2|3
}
