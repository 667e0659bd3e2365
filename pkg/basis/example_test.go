package basis_test

import (
	"fmt"
	"log"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/basis"
)

// The curve t², seen at unequally spaced arguments, becomes five coordinates.
func Example() {
	args := []float64{0, 0.1, 0.25, 0.3, 0.55, 0.7, 0.9, 1}
	values := make([]float64, len(args))
	floats.MulTo(values, args, args)

	cubic, err := basis.New(basis.Spec{Kind: basis.BSpline, Size: 5, Order: 4, Lo: 0, Hi: 1})
	if err != nil {
		log.Fatal(err)
	}
	smoother, err := cubic.Smoother(args)
	if err != nil {
		log.Fatal(err)
	}
	coefficients, coordinates := make([]float64, 5), make([]float64, 5)
	smoother.Fit(coefficients, values)
	cubic.Coordinates(coordinates, coefficients)

	fmt.Printf("value at 0.5: %.4f\n", cubic.Evaluate(coefficients, []float64{0.5})[0])
	fmt.Printf("integral of the square: %.4f\n", floats.Dot(coordinates, coordinates))
	// Output:
	// value at 0.5: 0.2500
	// integral of the square: 0.2000
}
