package main

// defaultGrid gives the values of K, alpha and d to sweep where the user names none.
func defaultGrid(curves int) (ks []int, alphas, ds []float64) {
	// A cluster needs some curves to have a shape of its own.
	const curvesPerCluster = 15
	for k := 1; k <= min(max(curves/curvesPerCluster, 2), 5); k++ {
		ks = append(ks, k)
	}
	return ks, []float64{0, 0.05, 0.1, 0.15}, []float64{1, 3, 10}
}
