package smooth

import (
	"fmt"
	"math"
	"slices"
	"strconv"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/pkg/basis"
)

// Options choose the basis. The zero value is cubic B-splines of an automatic size.
type Options struct {
	Kind basis.Kind
	// Size is the number of functions for each channel, or 0 to choose it from the data.
	Size int
	// Order is 0 for cubic B-splines, or as high an order as the points allow.
	Order int
	// Range replaces the observed range. Points outside it are not used.
	Range      Range
	Derivative int
	Transform  Transform
}

// Range is an interval of arguments. The zero value is no interval.
type Range struct{ Lo, Hi float64 }

// UnmarshalText accepts LO,HI.
func (r *Range) UnmarshalText(text []byte) error {
	if len(text) == 0 {
		*r = Range{}
		return nil
	}
	first, second, _ := strings.Cut(string(text), ",")
	lo, loErr := strconv.ParseFloat(strings.TrimSpace(first), 64)
	hi, hiErr := strconv.ParseFloat(strings.TrimSpace(second), 64)
	if loErr != nil || hiErr != nil || !(lo < hi) || math.IsInf(hi-lo, 0) {
		return fmt.Errorf("%q is not a range: write two numbers, the lower first, as in 0,24", text)
	}
	*r = Range{lo, hi}
	return nil
}

// MarshalText is the inverse of UnmarshalText.
func (r Range) MarshalText() ([]byte, error) { return []byte(r.String()), nil }

func (r Range) String() string {
	if r == (Range{}) {
		return ""
	}
	return fmt.Sprintf("%v,%v", r.Lo, r.Hi)
}

// Transform changes each curve's values before smoothing. The zero value changes nothing.
type Transform string

// The transforms.
const (
	// Log takes the natural logarithm.
	Log Transform = "log"
	// Log1p takes that of the value plus 1, and Sqrt the square root. Both suit counts with zeros.
	Log1p Transform = "log1p"
	Sqrt  Transform = "sqrt"
	// Center subtracts the mean of the curve's own values.
	Center Transform = "center"
	// ZScore also divides by their standard deviation, unless the curve is constant.
	ZScore Transform = "zscore"
)

// UnmarshalText accepts none, log, log1p, sqrt, center and zscore.
func (t *Transform) UnmarshalText(text []byte) error {
	switch word := Transform(strings.ToLower(string(text))); word {
	case "", "none":
		*t = ""
	case Log, Log1p, Sqrt, Center, ZScore:
		*t = word
	default:
		return fmt.Errorf("%q is not one of none, log, log1p, sqrt, center, zscore", text)
	}
	return nil
}

var pointwise = map[Transform]func(float64) float64{Log: math.Log, Log1p: math.Log1p, Sqrt: math.Sqrt}

// refuses reports whether a value is outside the transform's domain.
func (t Transform) refuses(value float64) bool {
	return t == Log && value <= 0 || t == Log1p && value <= -1 || t == Sqrt && value < 0
}

// apply gives the transformed values. It never changes values, and reuses buffer.
func (t Transform) apply(values []float64, buffer *[]float64) []float64 {
	if t == "" || len(values) == 0 {
		return values
	}
	*buffer = append((*buffer)[:0], values...)
	out := *buffer
	switch {
	case pointwise[t] != nil:
		for i, v := range out {
			out[i] = pointwise[t](v)
		}
	case isFlat(out): // its mean is off by a rounding error, which ZScore would blow up
		clear(out)
	default:
		floats.AddConst(-stat.Mean(out, nil), out)
		if t == ZScore {
			norm := floats.Norm(out, 2)
			for i := range out {
				out[i] = out[i] / norm * math.Sqrt(float64(len(out)-1))
			}
		}
	}
	return out
}

func isFlat(values []float64) bool {
	return !slices.ContainsFunc(values, func(v float64) bool { return v != values[0] })
}
