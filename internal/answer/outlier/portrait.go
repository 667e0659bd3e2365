package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// measure is one way in which a curve can be odd.
type measure int

const (
	// distance is that from the center. unlikeness is that from the nearest examples, by shape and after time warping.
	distance measure = iota
	unlikeness
	// along and off are the distances along the cluster's leading axes and off them.
	along
	off
	// spike, noise and flat are those of the texture, in the worst channel.
	spike
	noise
	flat
	measureCount
)

// measures holds a positive value for each.
type measures [measureCount]float64

// Portrait describes the ordinary curves of one cluster.
type Portrait struct {
	// Cluster counts from 1, as in assignments.csv.
	Cluster int `json:"cluster"`
	// Size is the number of distinct curves that it was learnt from.
	Size     int       `json:"size"`
	Channels []Channel `json:"channels"`
	// Examples are the profiles of some of them.
	Examples [][]float64         `json:"examples"`
	Limits   [measureCount]Limit `json:"limits"`

	grids []Grid
	// center is the channels' centers in bins, each in its unit and about its own mean.
	center []float64
	// variances has that of the examples in each bin.
	variances  []float64
	resolution float64
	// looseness is added to the excess of unlikeness, in the ranking of curves that are no outliers.
	looseness  float64
	components components
	likenesses []likeness
}

// newPortrait describes the curves, each with a trace for every channel, in the units of scales.
// It sets no limits.
func newPortrait(grids []Grid, scales []Channel, size int, examples [][]trace) *Portrait {
	p := &Portrait{Size: size, Channels: slices.Clone(scales), grids: grids}
	traces := make([]*trace, len(examples))
	for c := range grids {
		for i := range examples {
			traces[i] = &examples[i][c]
		}
		p.Channels[c].learn(&grids[c], traces)
	}
	var g gauge
	for _, example := range examples {
		g.read(p, example)
		p.Examples = append(p.Examples, slices.Clone(g.profile))
	}
	return p
}

// shorten rounds what needs few digits, to keep model.json small.
func (p *Portrait) shorten() {
	round := func(values []float64, digits int) {
		for i, value := range values {
			values[i] = significant(value, digits)
		}
	}
	for _, channel := range p.Channels {
		round(channel.Roughness, 3)
		round(channel.Flatness, 3)
	}
	for _, example := range p.Examples {
		round(example, 6)
	}
}

// prepare derives from the stored fields what measuring needs.
func (p *Portrait) prepare(grids []Grid) *Portrait {
	p.grids, p.center, p.resolution = grids, nil, 0
	for c := range p.Channels {
		channel, first := &p.Channels[c], len(p.center)
		p.center = grids[c].appendBins(p.center, channel.Center)
		part := p.center[first:]
		floats.AddConst(-floats.Sum(part)/float64(len(part)), part)
		for i, value := range part {
			part[i] = min(max(value/channel.Unit, -farthest), farthest)
		}
		p.resolution = max(p.resolution, channel.Resolution)
		channel.prepare()
	}
	p.components = newComponents(p.Examples, p.Size, p.resolution)
	p.likenesses, p.variances = make([]likeness, len(p.Examples)), make([]float64, len(p.center))
	for i, example := range p.Examples {
		p.likenesses[i].set(p, example)
		for b, value := range example {
			p.variances[b] += value * value / float64(max(len(p.Examples)-1, 1))
		}
	}
	return p
}

// binsOf is one channel's part of a profile.
func (p *Portrait) binsOf(channel int, profile []float64) []float64 {
	for c := range channel {
		profile = profile[p.grids[c].bins():]
	}
	return profile[:p.grids[channel].bins()]
}

// gauge measures curves. It holds what it found of the last one, and serves one goroutine.
type gauge struct {
	// residuals and textures have an entry for each channel.
	residuals [][]float64
	textures  []texture
	profile   []float64

	nodes, coverage []float64
	likeness        likeness
}

// read finds a curve's residuals and its profile, with straight lines across any gaps.
func (g *gauge) read(p *Portrait, curve []trace) {
	if g.residuals == nil {
		g.residuals, g.textures = make([][]float64, len(curve)), make([]texture, len(curve))
	}
	g.profile = g.profile[:0]
	for c := range curve {
		g.residuals[c] = p.Channels[c].residuals(g.residuals[c], &curve[c])
		g.nodes = resized(g.nodes, len(p.grids[c].Args))
		curve[c].spreadOver(g.nodes, g.residuals[c])
		g.profile = p.grids[c].appendBins(g.profile, g.nodes)
	}
}

func (g *gauge) cover(p *Portrait, curve []trace) []float64 {
	g.coverage = g.coverage[:0]
	for c := range curve {
		g.coverage = p.grids[c].appendCoverage(g.coverage, &curve[c])
	}
	return g.coverage
}

// measure takes every measure of a curve. Each has a small amount added, below which nothing is
// odd: its logarithm is then finite, and a cluster of equal curves has limits like any other.
func (g *gauge) measure(p *Portrait, curve []trace) measures {
	g.read(p, curve)
	// What fills a gap is smoother than any real curve, so a curve with gaps is given some leeway.
	leeway := 1.0
	if slices.ContainsFunc(curve, func(t trace) bool { return t.positions != nil }) {
		p.components.bridge(g.profile, g.cover(p, curve))
		leeway = math.Sqrt(floats.Sum(g.coverage) / float64(len(g.coverage)))
	}
	var m measures
	m[along], m[off] = p.components.distances(g.profile)
	g.likeness.set(p, g.profile)
	shape, warped := p.neighbours(&g.likeness)
	// A cluster whose timing varies is far from flat, and a curve with close neighbours is not off it.
	m[off] = leeway * min(m[off], warped)
	m[distance], m[unlikeness] = math.Sqrt(g.likeness.square/float64(len(g.profile))), leeway*math.Sqrt(shape*warped)
	for c := range curve {
		t := p.Channels[c].texture(&p.grids[c], &curve[c], g.residuals[c])
		m[spike], m[noise], m[flat] = max(m[spike], t.spike), max(m[noise], t.sureNoise), max(m[flat], t.flat)
		m[distance] = math.Hypot(m[distance], p.Channels[c].Sizes.standardized(curve[c].size))
		g.textures[c] = t
	}
	least := measures{
		distance: p.resolution, unlikeness: math.Sqrt(p.resolution), along: 1, off: p.resolution,
		spike: 1, noise: 0.5, flat: 10,
	}
	for i := range m {
		m[i] = math.Hypot(m[i], least[i])
	}
	return m
}
