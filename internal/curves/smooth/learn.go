package smooth

import (
	"fmt"
	"strings"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// learn fills in the preparation of channel c, and adds to the rank and the warnings.
func (a *About) learn(c int, s *survey, o Options) (err error) {
	channel := &channelSpace{Channel: &a.Preparation.Channels[c]}
	spec := basis.Spec{Kind: o.Kind, Size: o.Size, Order: o.Order, Lo: s.lo, Hi: s.hi}
	if o.Range != (Range{}) {
		spec.Lo, spec.Hi = o.Range.Lo, o.Range.Hi
	}
	if o.Kind == basis.Fourier && a.Preparation.Period > 0 {
		spec.Hi = spec.Lo + a.Preparation.Period
	}
	rank := s.rank(max(o.Size, maxAutoSize))
	if o.Size == 0 {
		spec.Size = s.chooseSize(spec, rank, o.Derivative)
	}
	if channel.basis, err = basis.New(spec); err != nil {
		return usage.Errorf("%s: %w", s.source, err)
	}
	if _, err := channel.basis.Smoother(s.reference); err != nil {
		return usage.Errorf("%s: %w: %s", s.source, err, s.adviseSize(spec, o))
	}
	if o.Derivative > 0 {
		if channel.derivative, err = channel.basis.Derivative(o.Derivative); err != nil {
			return err
		}
	}
	channel.Basis, channel.Args, channel.Irregular = channel.basis.Spec(), s.args(), s.grid == nil
	channel.MinPoints = max(channel.MinPoints, min((spec.Size+3)/4, s.points/2))
	if err := s.learnPrior(channel); err != nil {
		return err
	}
	if len(a.Preparation.Channels) > 1 {
		if channel.Scale, err = s.scale(channel); err != nil {
			return err
		}
	}
	a.Rank += min(rank, spec.Size-o.Derivative)
	a.warn(channel, s, rank, o)
	return nil
}

// adviseSize says what to do about a basis that the points cannot determine.
func (s *survey) adviseSize(spec basis.Spec, o Options) string {
	advice := "use a lower --order"
	if spec.Kind == basis.Fourier {
		advice = "set the --period, or use B-splines"
	}
	// Each size takes a decomposition, so large sizes go down in strides.
	for spec.Size = min(spec.Size-1, len(s.reference)); spec.Size >= 2; spec.Size -= 1 + spec.Size/32 {
		b, err := basis.New(spec)
		if err != nil {
			break
		}
		if _, err := b.Smoother(spread(s.reference, 4000)); err == nil {
			advice = fmt.Sprintf("use --nbasis %d or fewer, or --nbasis auto", spec.Size)
			break
		}
	}
	if o.Range != (Range{}) && (s.lo > o.Range.Lo || s.hi < o.Range.Hi) {
		advice += fmt.Sprintf(", or a --range nearer to the observed %v", Range{s.lo, s.hi})
	}
	return advice
}

// scale is the median distance of the channel's curves from their median, so that channels count
// alike whatever their units and outliers.
func (s *survey) scale(c *channelSpace) (float64, error) {
	complete, err := c.completeSmoother()
	if err != nil {
		return 0, err
	}
	projector := newProjector(c, "", complete) // the sample is transformed already
	coordinates := mat.NewDense(len(s.sample), c.Basis.Size, nil)
	for i, curve := range s.sample {
		if err := projector.project(coordinates.RawRowView(i), curve); err != nil {
			return 0, err
		}
	}
	center := make([]float64, c.Basis.Size)
	for j := range center {
		center[j] = quantile(mat.Col(nil, j, coordinates), 0.5)
	}
	var distances []float64
	for i := range s.sample {
		if distance := floats.Distance(coordinates.RawRowView(i), center, 2); distance > 0 {
			distances = append(distances, distance)
		}
	}
	if len(distances) == 0 {
		return 1, nil
	}
	return quantile(distances, 0.5), nil
}

func (a *About) warn(c *channelSpace, s *survey, rank int, o Options) {
	say := func(format string, args ...any) {
		text := fmt.Sprintf(format, args...)
		if c.Name != "" {
			text = c.Name + ": " + text
		}
		a.Warnings = append(a.Warnings, text)
	}
	if c.Basis.Size > rank {
		advice := ""
		if o.Size != 0 && rank >= o.Order {
			advice = fmt.Sprintf(": use --nbasis %d or fewer", rank)
		}
		say("the basis has %d functions, but the curves have rank %d, so a cluster's remaining variance can vanish and mislead BIC%s", c.Basis.Size, rank, advice)
	}
	if o.Kind == basis.Fourier && a.Preparation.Period == 0 && o.Range == (Range{}) && s.endsDiffer() {
		step := (s.hi - s.lo) / float64(max(1, s.points-1))
		say("the Fourier basis ties the first point (%g) to the last (%g), but the curves' two ends differ: give the true period, such as --period %.6g, or use --basis bspline",
			s.lo, s.hi, s.hi-s.lo+step)
	}
	if covered, thin := s.thinEnds(); thin {
		say("the arguments run from %g to %g, but few curves reach beyond %g to %g, and the rest of each curve is a guess: consider --range %v, or --align",
			s.lo, s.hi, covered.Lo, covered.Hi, covered)
	}
}

// describe is one line on the smoothing.
func (r *Preparation) describe(automatic bool) string {
	var parts []string
	for _, channel := range r.Channels {
		b := channel.Basis
		text := fmt.Sprintf("%d B-splines of order %d from %s to %s", b.Size, b.Order, r.Axis.Format(b.Lo), r.Axis.Format(b.Hi))
		if b.Kind == basis.Fourier {
			text = fmt.Sprintf("%d Fourier functions of period %.10g", b.Size, b.Hi-b.Lo)
		}
		if len(r.Channels) > 1 {
			text = fmt.Sprintf("%s: %s, divided by %.3g", channel.Name, text, channel.Scale)
		}
		parts = append(parts, text)
	}
	if automatic {
		parts = append(parts, "size chosen by cross-validation")
	}
	if r.Transform != "" {
		parts = append(parts, "after the transform "+string(r.Transform))
	}
	if r.Derivative > 0 {
		parts = append(parts, [...]string{1: "first", 2: "second"}[r.Derivative]+" derivative")
	}
	return strings.Join(parts, "; ")
}
