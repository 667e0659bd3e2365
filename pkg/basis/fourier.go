package basis

import (
	"math"

	"gonum.org/v1/gonum/mat"
)

// fourier holds the constant at index 0, and harmonic h's sine at 2h-1 and cosine at 2h.
type fourier struct{ size int }

func (f fourier) at(dst []float64, u float64) {
	dst[0] = 1
	for i := 1; i < f.size; i += 2 {
		_, turn := math.Modf(float64((i+1)/2) * u)
		sin, cos := math.Sincos(2 * math.Pi * turn)
		dst[i] = math.Sqrt2 * sin
		if i+1 < f.size {
			dst[i+1] = math.Sqrt2 * cos
		}
	}
}

func (f fourier) products(derivative int) *mat.Dense {
	products := mat.NewDense(f.size+1, f.size+1, nil) // room for the cosine that an even size lacks
	if derivative == 0 {
		products.Set(0, 0, 1)
	}
	// Each derivative advances the phase by a quarter turn.
	quarter := [4]float64{1, 0, -1, 0}
	same, other := quarter[derivative%4], quarter[(derivative+3)%4]
	for i := 1; i < f.size; i += 2 {
		gain := math.Pow(math.Pi*float64(i+1), float64(derivative))
		products.Set(i, i, gain*same)
		products.Set(i+1, i+1, gain*same)
		products.Set(i+1, i, gain*other)
		products.Set(i, i+1, -gain*other)
	}
	return mat.DenseCopyOf(products.Slice(0, f.size, 0, f.size))
}
