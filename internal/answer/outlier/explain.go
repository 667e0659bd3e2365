package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"
)

// stretch is some adjoining points of one channel, the last included.
type stretch struct {
	channel, from, to int
	// weight is how much speaks for it, beside others of its kind.
	weight float64
}

// explain names the fault of the outlier that was last measured. It tries the narrowest explanations
// first, since a sensor that sticks or jumps also gives its curve another shape.
func (j *judge) explain(excess measures, spikes []spot) *Fault {
	// A run that few ordinary curves have explains an outlier, though it would not make one. So a strict limit does not hide it.
	const telling = 0.6
	fault := &Fault{Cluster: j.portrait.Cluster - 1}
	var where stretch
	switch noisy := j.heaviest(j.noisyStretch); {
	case excess[flat] > telling:
		fault.Kind, where = Flat, j.heaviest(j.flatStretch)
	case len(spikes) > 0 && j.blamesSpikes(excess, spikes):
		fault.Kind, where = Spike, spikeStretch(spikes)
	case max(excess[noise], excess[spike], excess[off]) > 1 && noisy.weight > 0:
		fault.Kind, where = Noisy, noisy
	default:
		fault.Kind, where, fault.Delay = j.departure()
	}
	if fault.Kind == TooHigh || fault.Kind == TooLow || fault.Kind == OtherShape {
		if other := j.shiftedFromAnother(where.channel); other != nil {
			fault.Kind, where, fault.Delay = other.departure()
			fault.Cluster = other.portrait.Cluster - 1
		}
	}
	fault.Channel = where.channel
	if args := j.curve[where.channel].Args; len(args) > 0 {
		fault.From, fault.To = args[where.from], args[where.to]
	}
	return fault
}

// shiftedFromAnother measures the curve against the other cluster whose shifted center best explains a
// channel, or is nil if none explains most of its departure. A shift can put a curve nearer to the wrong cluster.
func (j *judge) shiftedFromAnother(c int) (best *judge) {
	t := &j.curve[c]
	least := (1 - explainable) * t.size * t.size * t.unit * t.unit * floats.Dot(j.residuals[c], j.residuals[c]) / float64(len(t.Args))
	for _, p := range j.rule.Portraits {
		if p == j.portrait {
			continue
		}
		other := &judge{rule: j.rule, data: j.data, curve: slices.Clone(j.curve), portrait: p}
		other.read(p, other.curve)
		if delay, left := other.delay(c); delay != 0 && left < least {
			best, least = other, left
		}
	}
	return best
}

// heaviest is the best of the channels' stretches.
func (j *judge) heaviest(find func(channel int) stretch) stretch {
	best := stretch{weight: math.Inf(-1)}
	for c := range j.curve {
		if s := find(c); s.weight > best.weight {
			best, best.channel = s, c
		}
	}
	return best
}

// heaviestRun is the stretch over which the values most exceed a bound, in sum.
func heaviestRun(values []float64, bound float64) stretch {
	best, run := stretch{weight: math.Inf(-1)}, stretch{}
	for i, value := range values {
		if run.weight <= 0 {
			run = stretch{from: i}
		}
		if run.to, run.weight = i, run.weight+value-bound; run.weight > best.weight {
			best = run
		}
	}
	return best
}

func (j *judge) flatStretch(c int) stretch {
	return stretch{from: j.textures[c].flatFrom, to: j.textures[c].flatTo, weight: j.textures[c].flat}
}

// noisyStretch is where the kinks are large. It has no weight unless they are many, keep changing
// sign as those of noise do, and are a good part of how the curve differs there.
func (j *judge) noisyStretch(c int) stretch {
	const (
		fewestPoints = 6
		// The kinks of white noise have a correlation of -2/3 with the next.
		mostCorrelation = -0.25
		// A kink counts as large from largeKink times the roughness, and as no larger from twice that.
		largeKink = 1.5
	)
	t, residuals := &j.curve[c], j.residuals[c]
	kinks, sizes := make([]float64, len(residuals)), make([]float64, len(residuals))
	for i := range kinks {
		sizes[i] = largeKink
		if kink, known := j.portrait.grids[c].kink(t, residuals, i); known {
			kinks[i] = kink / j.portrait.Channels[c].Roughness[t.node(i)]
			sizes[i] = min(math.Abs(kinks[i]), 2*largeKink)
			kinks[i] = math.Copysign(sizes[i], kink)
		}
	}
	s := heaviestRun(sizes, largeKink)
	if s.weight < fewestPoints*largeKink*0.8 {
		return stretch{}
	}
	kinks = kinks[s.from : s.to+1]
	if floats.Dot(kinks[1:], kinks[:len(kinks)-1]) > mostCorrelation*floats.Dot(kinks, kinks) || j.outweighsNoise(c, s) {
		return stretch{}
	}
	return s
}

// outweighsNoise reports whether a stretch lies far to one side of the cluster, even for its own scatter.
func (j *judge) outweighsNoise(c int, s stretch) bool {
	mean, spread := stat.MeanStdDev(j.standardized(c, j.residuals[c])[s.from:s.to+1], nil)
	return math.Abs(mean) > max(2*outsideBand, spread)
}

// outsideBand is the standardized residual from which a point is outside its cluster's band.
const outsideBand = 2

// standardized divides values at a channel's points by the cluster's standard deviation there.
func (j *judge) standardized(c int, values []float64) []float64 {
	p, t := j.portrait, &j.curve[c]
	variances := p.binsOf(c, p.variances)
	pooled := floats.Sum(variances) / float64(len(variances))
	z := make([]float64, len(values))
	for i, value := range values {
		// Binning averages the noise away, so that of single points is added again.
		noise := p.Channels[c].Roughness[t.node(i)]
		variance := variances[t.node(i)/p.grids[c].BinWidth] + noise*noise*(1-1/float64(p.grids[c].BinWidth))/1.5
		doubt := priorCurves / float64(priorCurves+p.Size)
		z[i] = value / max(math.Sqrt((1-doubt)*variance+doubt*pooled), p.resolution)
	}
	return z
}

// departure explains a curve by where it leaves its cluster's band, or if it hardly does, by where
// it leaves the course that the cluster's usual variation would give it.
func (j *judge) departure() (kind Kind, where stretch, delay float64) {
	const (
		// A curve is too high or too low if these shares of its departure are on one side, and in one stretch.
		oneSided, inOnePiece = 0.9, 0.6
		// clearlyOutside is the standardized residual that such a curve must reach.
		clearlyOutside = 3
	)
	for c := range j.curve {
		whole := stretch{channel: c, to: len(j.curve[c].Args) - 1}
		switch z := j.portrait.Channels[c].Sizes.standardized(j.curve[c].size); {
		case z > clearlyOutside:
			return TooHigh, whole, 0
		case z < -clearlyOutside:
			return TooLow, whole, 0
		}
	}
	where = j.heaviest(func(c int) stretch { return heaviestRun(magnitudes(j.standardized(c, j.residuals[c])), outsideBand) })
	z := j.standardized(where.channel, j.residuals[where.channel])
	if len(z) == 0 {
		return OtherShape, where, 0
	}
	above, below := 0.0, 0.0
	for _, v := range z {
		above, below = above+max(v-outsideBand, 0), below+max(-v-outsideBand, 0)
	}
	if delay, _ = j.delay(where.channel); delay != 0 {
		return Shifted, outermost(where, z), delay
	}
	switch {
	case slices.Max(magnitudes(z)) < clearlyOutside:
		return OtherShape, j.unexpected(), 0
	case where.weight < inOnePiece*(above+below):
		return OtherShape, outermost(where, z), 0
	case above > oneSided*(above+below):
		return TooHigh, where, 0
	case below > oneSided*(above+below):
		return TooLow, where, 0
	default:
		return OtherShape, outermost(where, z), 0
	}
}

// outermost widens a stretch to all the points that depart at least half as far as the farthest.
func outermost(s stretch, z []float64) stretch {
	sizes := magnitudes(z)
	bound := max(slices.Max(sizes)/2, outsideBand)
	for i, size := range sizes {
		if size > bound {
			s.from, s.to = min(s.from, i), max(s.to, i)
		}
	}
	return s
}

// unexpected is where the curve is farthest from its projection on the cluster's leading axes.
func (j *judge) unexpected() stretch {
	p, rest := j.portrait, slices.Clone(j.profile)
	for _, axis := range p.components.axes[:min(p.components.leading, len(p.components.axes))] {
		floats.AddScaled(rest, -floats.Dot(rest, axis), axis)
	}
	bound := math.Sqrt(floats.Dot(rest, rest)/float64(len(rest))) * 2 / 3
	return j.heaviest(func(c int) stretch {
		t, bins := &j.curve[c], p.binsOf(c, rest)
		sizes := make([]float64, len(t.Args))
		for i := range sizes {
			sizes[i] = math.Abs(bins[t.node(i)/p.grids[c].BinWidth])
		}
		return heaviestRun(sizes, bound)
	})
}

// explainable is the share of a curve's departure that a shift must explain.
const explainable = 0.6

// delay is the shift of the cluster's center that explains most of a channel's residuals, beyond
// what a change of level does, or 0 if none does. left is the mean square that it leaves, in the channel's units.
func (j *judge) delay(c int) (best, left float64) {
	const (
		// Shifts of up to a quarter of the range are tried, in this many steps to either side.
		steps      = 24
		mostPoints = 200
	)
	t, grid, channel := &j.curve[c], &j.portrait.grids[c], &j.portrait.Channels[c]
	var rest []float64
	misfit := func(delay float64) (level, variance float64) {
		rest = rest[:0]
		for i := 0; i < len(t.Args); i += 1 + len(t.Args)/mostPoints {
			moved := interpolate(channel.Center, t.position(i)) - interpolate(channel.Center, grid.position(t.Args[i]-delay))
			rest = append(rest, j.residuals[c][i]+moved/j.curve[c].unit)
		}
		mean, variance := stat.PopMeanVariance(rest, nil)
		// A level within the cluster's band needs no explaining.
		return max(math.Abs(mean)-outsideBand, 0), variance
	}
	level, unshifted := misfit(0)
	best, least := 0.0, unshifted-explainable*(unshifted+level*level)
	for step := 1; step <= steps; step++ {
		for _, way := range []float64{-1, 1} {
			delay := way * (grid.Args[len(grid.Args)-1] - grid.Args[0]) * float64(step) / (4 * steps)
			// On a periodic curve, a longer shift must do clearly better than a shorter one.
			if _, variance := misfit(delay); variance < least*(1-0.1*math.Min(1, math.Abs(delay-best)/math.Abs(delay))) {
				best, least = delay, variance
			}
		}
	}
	level, least = misfit(best)
	return best, (least + level*level) * t.size * t.size * t.unit * t.unit
}

func magnitudes(values []float64) []float64 {
	sizes := make([]float64, len(values))
	for i, value := range values {
		sizes[i] = math.Abs(value)
	}
	return sizes
}
