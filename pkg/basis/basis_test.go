package basis_test

import (
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"testing"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/pkg/basis"
)

func build(t *testing.T, spec basis.Spec) *basis.Basis {
	t.Helper()
	b, err := basis.New(spec)
	if err != nil {
		t.Fatal(err)
	}
	return b
}

func sample(f func(float64) float64, args []float64) []float64 {
	values := make([]float64, len(args))
	for i, x := range args {
		values[i] = f(x)
	}
	return values
}

func TestCoordinatesKeepTheL2Norm(t *testing.T) {
	specs := []basis.Spec{{Kind: basis.Fourier, Size: 1}, {Kind: basis.Fourier, Size: 8}, {Kind: basis.Fourier, Size: 21}}
	for _, order := range []int{1, 2, 3, 4, 6, 12} {
		specs = append(specs,
			basis.Spec{Kind: basis.BSpline, Size: order, Order: order},
			basis.Spec{Kind: basis.BSpline, Size: order + 9, Order: order})
	}
	const cells = 20000
	midpoints := floats.Span(make([]float64, cells), 2+5.0/cells, 12-5.0/cells)
	rng := rand.New(rand.NewPCG(1, 2))
	for _, spec := range specs {
		spec.Lo, spec.Hi = 2, 12
		t.Run(fmt.Sprint(spec), func(t *testing.T) {
			b := build(t, spec)
			coefficients := sample(func(float64) float64 { return rng.NormFloat64() }, make([]float64, spec.Size))
			values := b.Evaluate(coefficients, midpoints)
			y := make([]float64, spec.Size)
			b.Coordinates(y, coefficients)
			if got, want := floats.Dot(y, y), floats.Dot(values, values)*10/cells; math.Abs(got/want-1) > 1e-4 {
				t.Errorf("squared norm %v, but the integral is %v", got, want)
			}
			if b.Coefficients(y, y); !floats.EqualApprox(y, coefficients, 1e-10) {
				t.Errorf("round trip gave %v, want %v", y, coefficients)
			}
		})
	}
}

func TestKnownValues(t *testing.T) {
	cubic := basis.Spec{Kind: basis.BSpline, Size: 7, Order: 4, Lo: 0, Hi: 4}
	for _, c := range []struct {
		spec basis.Spec
		at   float64
		want []float64
	}{
		{cubic, 0, []float64{1, 0, 0, 0, 0, 0, 0}},
		{cubic, 2, []float64{0, 0, 1. / 6, 4. / 6, 1. / 6, 0, 0}},
		{cubic, 4, []float64{0, 0, 0, 0, 0, 0, 1}},
		{cubic, 9, []float64{0, 0, 0, 0, 0, 0, 1}},
		{basis.Spec{Kind: basis.Fourier, Size: 4, Lo: 1, Hi: 3}, 1.25, []float64{math.Sqrt2 / 2, math.Sqrt2 / 2, math.Sqrt2 / 2, 1}},
	} {
		if got := build(t, c.spec).Design([]float64{c.at}).RawRowView(0); !floats.EqualApprox(got, c.want, 1e-14) {
			t.Errorf("%v at %v: got %v, want %v", c.spec, c.at, got, c.want)
		}
	}
}

func TestDerivativesOfCurvesInTheSpanAreExact(t *testing.T) {
	const omega = 2 * math.Pi * 2 / 5
	args := floats.Span(make([]float64, 40), -2, 3)
	for spec, derivatives := range map[basis.Spec][]func(float64) float64{
		{Kind: basis.BSpline, Size: 9, Order: 4, Lo: -2, Hi: 3}: {
			func(x float64) float64 { return x*x*x - x },
			func(x float64) float64 { return 3*x*x - 1 },
			func(x float64) float64 { return 6 * x },
		},
		{Kind: basis.Fourier, Size: 6, Lo: -2, Hi: 3}: {
			func(x float64) float64 { return 7 + math.Sin(omega*x) },
			func(x float64) float64 { return omega * math.Cos(omega*x) },
			func(x float64) float64 { return -omega * omega * math.Sin(omega*x) },
		},
	} {
		b := build(t, spec)
		smoother, err := b.Smoother(args)
		if err != nil {
			t.Fatal(err)
		}
		coefficients := make([]float64, spec.Size)
		smoother.Fit(coefficients, sample(derivatives[0], args))
		for order, want := range derivatives {
			d, err := b.Derivative(order)
			if err != nil {
				t.Fatal(err)
			}
			var derived mat.VecDense
			derived.MulVec(d, mat.NewVecDense(spec.Size, coefficients))
			if got := b.Evaluate(derived.RawVector().Data, args); !floats.EqualApprox(got, sample(want, args), 1e-10) {
				t.Errorf("%s, derivative %d: got %v", spec.Kind, order, got)
			}
		}
	}
}

func TestSmootherTestsTheRankNotTheCount(t *testing.T) {
	crowded := append(floats.Span(make([]float64, 30), 0, 0.3), 1)
	for name, c := range map[string]struct {
		spec basis.Spec
		args []float64
	}{
		"too few":   {basis.Spec{Kind: basis.BSpline, Size: 4, Order: 4, Hi: 1}, []float64{0, 0.5, 1}},
		"crowded":   {basis.Spec{Kind: basis.BSpline, Size: 12, Order: 4, Hi: 1}, crowded},
		"tied ends": {basis.Spec{Kind: basis.Fourier, Size: 5, Hi: 4}, []float64{0, 1, 2, 3, 4}},
	} {
		if _, err := build(t, c.spec).Smoother(c.args); !errors.Is(err, basis.ErrUndetermined) {
			t.Errorf("%s: got %v", name, err)
		}
	}
}

func TestRefusals(t *testing.T) {
	for _, spec := range []basis.Spec{
		{Kind: "wavelet", Size: 4, Hi: 1},
		{Kind: basis.Fourier, Size: 0, Hi: 1},
		{Kind: basis.Fourier, Size: 1001, Hi: 1},
		{Kind: basis.Fourier, Size: 3},
		{Kind: basis.Fourier, Size: 3, Hi: math.NaN()},
		{Kind: basis.Fourier, Size: 3, Hi: math.Inf(1)},
		{Kind: basis.BSpline, Size: 3, Order: 4, Hi: 1},
		{Kind: basis.BSpline, Size: 3, Hi: 1},
	} {
		if _, err := basis.New(spec); err == nil {
			t.Errorf("%v was accepted", spec)
		}
	}
	linear := build(t, basis.Spec{Kind: basis.BSpline, Size: 2, Order: 2, Hi: 1})
	if _, err := linear.Derivative(2); err == nil {
		t.Error("linear splines gave a second derivative")
	}
	if _, err := linear.Smoother([]float64{0, 1, 2}); err == nil {
		t.Error("an argument outside the range was accepted")
	}
}
