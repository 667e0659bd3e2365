package smooth

import (
	"math"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
)

// rank is the number of dimensions in which the curves vary about their mean, beyond the rounding
// of their values. It is exact up to enough. Where gaps or the lack of a grid hide it, it is as
// large as the numbers of curves and points allow.
func (s *survey) rank(enough int) int {
	most := min(s.count-1, len(s.reference))
	var complete [][]float64
	for _, curve := range s.sample {
		if len(curve.Args) == len(s.grid) {
			complete = append(complete, curve.Values)
		}
	}
	side := max(128, 2*enough)
	complete = spread(complete, 2*side)
	if len(complete) < 2 {
		return most
	}
	rows, columns := len(complete), min(side, len(s.grid))
	matrix, mean := mat.NewDense(rows, columns, nil), make([]float64, columns)
	for i, values := range complete {
		matrix.SetRow(i, spread(values, columns))
		floats.AddScaled(mean, 1/float64(rows), matrix.RawRowView(i))
	}
	// The largest singular value of a matrix of noise is close to sd·(√rows + √columns).
	noise := 2 * (math.Sqrt(float64(rows)) + math.Sqrt(float64(columns)))
	written, stored := roundingErrors(matrix.RawMatrix().Data)
	for i := range rows {
		floats.Sub(matrix.RawRowView(i), mean)
	}
	var svd mat.SVD
	if !svd.Factorize(matrix, mat.SVDNone) {
		return most
	}
	singular := svd.Values(nil)[:min(rows-1, columns)]
	for k, value := range singular {
		// Counts and scores are coarse but real, so rounding explains only what follows a cliff.
		cliff := k > 0 && value < singular[k-1]/20
		if value <= noise*stored || cliff && value <= noise*written {
			return k
		}
	}
	return most
}

// roundingErrors estimates the standard deviation of the error from writing the values with
// their number of decimals or digits, and of that from arithmetic in float64.
func roundingErrors(values []float64) (written, stored float64) {
	digits, lastPlace := 1, math.MaxInt
	for _, v := range spread(values, 2000) {
		if v == 0 {
			continue
		}
		mantissa, power, _ := strings.Cut(strconv.FormatFloat(math.Abs(v), 'e', -1, 64), "e")
		exponent, _ := strconv.Atoi(power) // FormatFloat wrote it
		length := max(1, len(mantissa)-1)
		digits, lastPlace = max(digits, length), min(lastPlace, exponent-length+1)
	}
	size := floats.Norm(values, 2) / math.Sqrt(float64(len(values)))
	if size == 0 {
		return 0, 0
	}
	if fitsFloat32(values) {
		digits = min(digits, 7)
	}
	return max(math.Pow10(lastPlace), size*math.Pow10(1-digits)) / math.Sqrt(12), size * 1e-14
}

func fitsFloat32(values []float64) bool {
	for _, v := range values {
		if float64(float32(v)) != v {
			return false
		}
	}
	return true
}
