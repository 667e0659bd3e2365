package smooth

import (
	"errors"
	"runtime"
	"slices"
	"sync"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// projector takes one channel's curves to coordinates. It serves one goroutine.
type projector struct {
	channel   *channelSpace
	transform Transform
	// complete fits the curves that have the channel's whole grid. It is nil without one.
	complete     *basis.Smoother
	gaps         *gapFitter
	transformed  []float64
	coefficients []float64
}

func newProjector(c *channelSpace, transform Transform, complete *basis.Smoother) *projector {
	return &projector{
		channel: c, transform: transform, complete: complete,
		gaps: newGapFitter(c), coefficients: make([]float64, c.Basis.Size),
	}
}

func (c *channelSpace) completeSmoother() (*basis.Smoother, error) {
	if c.Irregular {
		return nil, nil
	}
	return c.basis.Smoother(c.Args)
}

// smooth fits transformed values, and leaves the result in p.coefficients.
func (p *projector) smooth(args, values []float64) error {
	if p.complete != nil && curves.SameArgs(args, p.channel.Args) {
		p.complete.Fit(p.coefficients, values)
		return nil
	}
	return p.gaps.fit(p.coefficients, args, values)
}

// project writes the coordinates of a cropped curve to dst.
func (p *projector) project(dst []float64, curve curves.Curve) error {
	if err := p.smooth(curve.Args, p.transform.apply(curve.Values, &p.transformed)); err != nil {
		return err
	}
	copy(dst, p.coefficients)
	if derivative := p.channel.derivative; derivative != nil {
		for j := range dst {
			dst[j] = floats.Dot(derivative.RawRowView(j), p.coefficients)
		}
	}
	p.channel.basis.Coordinates(dst, dst)
	floats.Scale(1/p.channel.Scale, dst)
	return nil
}

// projectors gives each of count goroutines a projector for each channel.
func (s *Space) projectors(count int) ([][]*projector, error) {
	crews := make([][]*projector, count)
	for c := range s.channels {
		complete, err := s.channels[c].completeSmoother()
		if err != nil {
			return nil, err
		}
		for i := range crews {
			crews[i] = append(crews[i], newProjector(&s.channels[c], s.preparation.Transform, complete))
		}
	}
	return crews, nil
}

// project gives the coordinates of some rows of a set. It works a block ahead of fit.NewData, on
// several cores, since curves with their own arguments each need a factorisation.
func (s *Space) project(set *curves.Set, rows []int, within []Range) (*fit.Data, error) {
	const blockRows = 2048
	crews, err := s.projectors(min(runtime.GOMAXPROCS(0), 8))
	if err != nil {
		return nil, err
	}
	p := s.preparation.Size()
	block, failures := make([]float64, min(blockRows, len(rows))*p), make([]error, len(crews))
	fill := func(crew int, rows []int) {
		for i := crew; i < len(rows) && failures[crew] == nil; i += len(crews) {
			for c, projector := range crews[crew] {
				curve := crop(set.Channels[c].Curves[rows[i]], within[c])
				failures[crew] = errors.Join(failures[crew], projector.project(s.channels[c].part(block[i*p:]), curve))
			}
		}
	}
	data, err := fit.NewData(len(rows), p, func(i int, row []float64) {
		if i%blockRows == 0 {
			var group sync.WaitGroup
			for crew := range crews {
				group.Go(func() { fill(crew, rows[i:min(i+blockRows, len(rows))]) })
			}
			group.Wait()
		}
		copy(row, block[i%blockRows*p:])
	})
	if failure := slices.IndexFunc(failures, func(e error) bool { return e != nil }); failure >= 0 {
		return nil, failures[failure]
	}
	if err != nil {
		return nil, usage.Errorf("the curves overflow on the way to coordinates (%w): rescale their values or arguments", err)
	}
	return data, nil
}
