package options

import (
	"encoding"
	"fmt"
	"strconv"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// Basis says how curves become coordinates.
type Basis struct {
	Basis      basis.Kind       `group:"Basis" enum:"bspline,fourier" default:"bspline" help:"The basis that smooths the curves: bspline, or fourier for periodic ones."`
	NBasis     basisSize        `group:"Basis" name:"nbasis" placeholder:"auto" help:"The number of basis functions, or auto to choose up to 20 by cross-validation."`
	Order      splineOrder      `group:"Basis" default:"4" help:"The B-splines' degree plus one: 4 is cubic. The default is lower for curves of under four points."`
	Range      smooth.Range     `group:"Basis" placeholder:"LO,HI" help:"Use only this stretch of each curve. Default: all of it."`
	Derivative int              `group:"Basis" default:"0" help:"Cluster this derivative of the smoothed curves: 0, 1 or 2."`
	Transform  smooth.Transform `group:"Basis" placeholder:"none" help:"Change each curve before smoothing: none, log, log1p, sqrt, center or zscore."`
}

// basisSize is a number of functions, or 0 for auto.
type basisSize int

func (s *basisSize) UnmarshalText(text []byte) error {
	size, err := strconv.Atoi(string(text))
	if !strings.EqualFold(string(text), "auto") && (err != nil || size < 2) {
		return fmt.Errorf("%q is neither auto nor a whole number of at least 2", text)
	}
	*s = basisSize(size)
	return nil
}

var _ encoding.TextMarshaler = basisSize(0)

func (s basisSize) MarshalText() ([]byte, error) {
	if s == 0 {
		return []byte("auto"), nil
	}
	return strconv.AppendInt(nil, int64(s), 10), nil
}

// splineOrder refuses 0, which smooth.Options would take as its default.
type splineOrder int

func (o splineOrder) Validate() error {
	if o < 1 {
		return fmt.Errorf("the order is the degree plus one, so at least 1, not %d", o)
	}
	return nil
}

// Smooth takes curves to their plain coordinates.
func (r *Resolved) Smooth(set *curves.Set) (*smooth.Dataset, error) {
	f := &r.Basis
	o := smooth.Options{Kind: f.Basis, Size: int(f.NBasis), Range: f.Range, Derivative: f.Derivative, Transform: f.Transform}
	if r.chose("order") {
		o.Order = int(f.Order)
	}
	data, err := smooth.Prepare(set, o)
	if err == nil && f.Basis == basis.BSpline {
		r.InForce["order"] = []string{strconv.Itoa(data.About.Preparation.Channels[0].Basis.Order)}
	}
	return data, err
}
