package smooth

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/pkg/basis"
)

// Space is a Preparation at work: it takes curves to coordinates, and coordinates back to
// coefficients and values. It is safe for concurrent use.
type Space struct {
	preparation Preparation
	channels    []channelSpace
}

type channelSpace struct {
	*Channel
	basis      *basis.Basis
	derivative *mat.Dense // nil for the curve itself
	offset     int        // of the channel's first coordinate
}

func (c *channelSpace) part(vector []float64) []float64 {
	return vector[c.offset : c.offset+c.Basis.Size]
}

// NewSpace checks a preparation, which may come from a file, and builds its bases.
func NewSpace(preparation Preparation) (*Space, error) {
	if len(preparation.Channels) == 0 {
		return nil, errors.New("there is no channel")
	}
	space, offset := &Space{preparation: preparation}, 0
	for c := range preparation.Channels {
		channel := channelSpace{Channel: &preparation.Channels[c], offset: offset}
		err := channel.check()
		if err == nil {
			channel.basis, err = basis.New(channel.Basis)
		}
		if err == nil && preparation.Derivative != 0 {
			channel.derivative, err = channel.basis.Derivative(preparation.Derivative)
		}
		if err != nil {
			return nil, fmt.Errorf("channel %d: %w", c+1, err)
		}
		space.channels = append(space.channels, channel)
		offset += channel.Basis.Size
	}
	return space, nil
}

func (c *Channel) check() error {
	p := c.Basis.Size
	switch {
	case !(c.Scale > 0) || math.IsInf(c.Scale, 0):
		return errors.New("the scale must be positive")
	case len(c.Args) == 0 || !slices.IsSorted(c.Args):
		return errors.New("the arguments must ascend")
	case c.MinPoints < 1:
		return errors.New("min_points must be positive")
	case len(c.Prior.Mean) != p || len(c.Prior.Whitening) != p*p || len(c.Prior.Penalty) != p*p:
		return errors.New("the gap prior does not have the size of the basis")
	}
	return nil
}

// Coefficients turns coordinates (a curve, a mean or an axis) into basis coefficients in the
// user's units, channel after channel.
func (s *Space) Coefficients(coordinates []float64) []float64 {
	coefficients := slices.Clone(coordinates)
	for _, channel := range s.channels {
		part := channel.part(coefficients)
		channel.basis.Coefficients(part, part)
		floats.Scale(channel.Scale, part)
	}
	return coefficients
}

// Coordinates is the inverse of Coefficients.
func (s *Space) Coordinates(coefficients []float64) []float64 {
	coordinates := slices.Clone(coefficients)
	for _, channel := range s.channels {
		part := channel.part(coordinates)
		channel.basis.Coordinates(part, part)
		floats.Scale(1/channel.Scale, part)
	}
	return coordinates
}

// Renderer is the linear map from coordinates to one channel's values at fixed arguments. The
// values are in the user's units, of what was clustered: after any transform and derivative.
type Renderer struct {
	weights *mat.Dense
	offset  int
}

// Renderer prepares the map for a channel at args, or at the channel's own Args if there are none.
func (s *Space) Renderer(channel int, args []float64) *Renderer {
	c := s.channels[channel]
	if len(args) == 0 {
		args = c.Args
	}
	p := c.Basis.Size
	units := mat.NewDense(p, p, nil)
	for j := range p {
		unit := units.RawRowView(j)
		unit[j] = c.Scale
		c.basis.Coefficients(unit, unit)
	}
	var weights mat.Dense
	weights.Mul(c.basis.Design(args), units.T())
	return &Renderer{weights: &weights, offset: c.offset}
}

// Append appends to dst the value at each argument of a whole vector of coordinates: a curve, a
// mean or an axis.
func (r *Renderer) Append(dst, coordinates []float64) []float64 {
	points, p := r.weights.Dims()
	for i := range points {
		dst = append(dst, floats.Dot(r.weights.RawRowView(i), coordinates[r.offset:r.offset+p]))
	}
	return dst
}
