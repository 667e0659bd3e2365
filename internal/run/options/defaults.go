package options

// defaultGrid gives the values of K, alpha and d to sweep where the user names none.
// docs/recommendation.md has the reasons.
func defaultGrid(curves int) (ks []int, alphas, ds []float64) {
	largestK := 5
	switch {
	case curves < 30:
		largestK = 2
	case curves < 150:
		largestK = 3
	case curves < 500:
		largestK = 4
	}
	for k := range largestK {
		ks = append(ks, k+1)
	}
	// A setting's time and files grow with the curves, while its winner depends less on chance.
	if curves >= 1000 {
		return ks, []float64{0.05, 0.15}, []float64{3, 10}
	}
	return ks, []float64{0, 0.05, 0.1, 0.15}, []float64{1, 3, 10}
}
