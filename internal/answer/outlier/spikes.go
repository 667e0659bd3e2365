package outlier

import (
	"cmp"
	"math"
	"slices"
)

const (
	// widestSpike is in points. A wider departure is a stretch that is too high or too low.
	widestSpike = 3
	// A spike is at least spikeHeight times the roughness, and a share of the curve's highest.
	spikeHeight, spikeShare = 5, 0.25
	// A curve has spikes at up to one in spikeRarity of its points, or else it is noisy.
	spikeRarity = 10
)

// spot is a point that stands out from those around it.
type spot struct {
	channel, point int
	arg            float64
	// level is their median residual, and size how far the point is from it, in units of the roughness.
	level, size float64
}

// spikes lists those of the curve that was last measured, the highest first.
func (j *judge) spikes() []spot {
	var found []spot
	var window []float64
	points := 0
	for c := range j.curve {
		t, residuals := &j.curve[c], j.residuals[c]
		points = max(points, len(residuals))
		reach := min(widestSpike, (len(residuals)-1)/4)
		for i, residual := range residuals {
			window = append(window[:0], residuals[max(i-reach, 0):min(i+reach+1, len(residuals))]...)
			level := quantile(window, 0.5)
			height := residual - level
			size := math.Abs(height) / (j.portrait.Channels[c].Roughness[t.node(i)] * max(j.textures[c].noise, 1))
			if size > spikeHeight && standsAlone(residuals, i, height) {
				found = append(found, spot{c, i, t.Args[i], level, size})
			}
		}
	}
	slices.SortStableFunc(found, func(a, b spot) int { return cmp.Compare(b.size, a.size) })
	if lesser := slices.IndexFunc(found, func(s spot) bool { return s.size < spikeShare*found[0].size }); lesser > 0 {
		found = found[:lesser]
	}
	if len(found) > max(widestSpike, points/spikeRarity) {
		return nil
	}
	return found
}

// standsAlone reports whether the residuals jump to a point's height and back again, each in one
// step, as they do not at the top of a smooth peak. At an end of the curve, one jump will do.
func standsAlone(residuals []float64, point int, height float64) bool {
	jumps := func(way int) bool {
		for i := point; max(i-point, point-i) < widestSpike; i += way {
			if i+way < 0 || i+way == len(residuals) || (residuals[i]-residuals[i+way])/height > 0.6 {
				return true
			}
		}
		return false
	}
	return jumps(-1) && jumps(1)
}

// blamesSpikes reports whether the curve is half way or more to ordinary without its spikes.
// It leaves the gauge as it was.
func (j *judge) blamesSpikes(excess measures, spikes []spot) bool {
	mended := slices.Clone(j.curve)
	for c := range mended {
		mended[c].Values = slices.Clone(mended[c].Values)
	}
	for _, s := range spikes {
		t, channel := &mended[s.channel], &j.portrait.Channels[s.channel]
		// Subtracting the height from a huge value would leave only its rounding error.
		t.Values[s.point] = t.size * (interpolate(channel.Center, t.position(s.point)) + t.unit*s.level)
	}
	var g gauge
	return worst(excesses(&j.portrait.Limits, g.measure(j.portrait, mended))) <= max(1, worst(excess)/2)
}

// spikeStretch is the highest spike, with those that adjoin it.
func spikeStretch(spikes []spot) stretch {
	top := spikes[0]
	has := func(point int) bool {
		return slices.ContainsFunc(spikes, func(s spot) bool { return s.channel == top.channel && s.point == point })
	}
	s := stretch{channel: top.channel, from: top.point, to: top.point}
	for has(s.from - 1) {
		s.from--
	}
	for has(s.to + 1) {
		s.to++
	}
	return s
}
