package fit

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/numeric/constraint"
	"github.com/curvesweep/curvesweep/pkg/fit/internal/kernel"
)

const (
	// leastWeight is the total posterior under which a group is empty.
	leastWeight = 1e-8

	// A variance is rounding noise unless it is above each of these, per coordinate.
	traceNoise     = 1e-13  // times the trace, from which b comes by subtraction
	magnitudeNoise = 1e-26  // times the squared mean, whose last digits the coordinates lack
	leastVariance  = 1e-280 // where float64 runs out: not far below, products lose digits

	// deflateAbove is the ratio a/b from which ‖c‖² − Σscore² loses too many digits.
	deflateAbove = 1e4
)

// estimate is a model under way, in memory that the next job reuses.
type estimate struct {
	p      int
	groups []group
	a      []float64 // of every group, in order
	b      []float64
	axes   []float64
	means  []float64
}

type group struct {
	size, trace   float64 // the total weight, and the trace of the covariance
	mean, a, axes []float64
	scoresOnly    bool
}

// shape gives the estimate k groups, whose dimensions dimension returns. With the same k and p, the means stay.
func (e *estimate) shape(k, p int, dimension func(g int) int) {
	total := 0
	for g := range k {
		total += dimension(g)
	}
	e.p, e.groups, e.b, e.means = p, resize(e.groups, k), resize(e.b, k), resize(e.means, k*p)
	e.a, e.axes = resize(e.a, total), resize(e.axes, total*p)
	at := 0
	for g := range k {
		q := dimension(g)
		e.groups[g] = group{mean: e.means[g*p:][:p], a: e.a[at:][:q], axes: e.axes[at*p:][:q*p]}
		at += q
	}
}

// narrow keeps the first axes of each cluster, as many as dimension returns.
func (e *estimate) narrow(dimension func(g int) int) {
	at := 0
	for g := range e.groups {
		c, q := &e.groups[g], dimension(g)
		a, axes := e.a[at:][:q], e.axes[at*e.p:][:q*e.p]
		copy(a, c.a)
		copy(axes, c.axes)
		c.a, c.axes, at = a, axes, at+q
	}
	e.a, e.axes = e.a[:at], e.axes[:at*e.p]
}

func (e *estimate) load(m *Model, p int) {
	e.shape(len(m.Clusters), p, func(g int) int { return len(m.Clusters[g].A) })
	for g, c := range m.Clusters {
		to := &e.groups[g]
		to.size, to.scoresOnly, e.b[g] = c.Weight, c.ScoresOnly, c.B
		copy(to.mean, c.Mean)
		copy(to.a, c.A)
		for j, axis := range c.Axes {
			copy(to.axes[j*p:], axis)
		}
	}
}

func (e *estimate) model() *Model {
	m, total := &Model{Clusters: make([]Cluster, len(e.groups))}, e.totalSize()
	for g, from := range e.groups {
		axes := slices.Collect(slices.Chunk(slices.Clone(from.axes), e.p))
		for _, axis := range axes {
			orient(axis)
		}
		m.Clusters[g] = Cluster{from.size / total, slices.Clone(from.mean), axes, slices.Clone(from.a), e.b[g], from.scoresOnly}
	}
	return m
}

func (e *estimate) totalSize() (total float64) {
	for g := range e.groups {
		total += e.groups[g].size
	}
	return total
}

// constrain ends an M-step, once a holds the eigenvalues. It reports false if a variance is noise.
// scratch has room for every a and b.
func (e *estimate) constrain(spec *Spec, scratch []float64) bool {
	weights := scratch[:0]
	for g := range e.groups {
		c := &e.groups[g]
		rest := c.trace
		for _, a := range c.a {
			rest -= a
			weights = append(weights, c.size)
		}
		if math.IsNaN(rest) {
			return false
		}
		e.b[g] = max(rest, 0) / float64(e.p-len(c.a))
	}
	ties := families[spec.Family]
	switch ties.a {
	case withinClusters:
		for _, c := range e.groups {
			constraint.Tie(c.a, nil)
		}
	case acrossClusters:
		constraint.Tie(e.a, weights)
	case untied, absent:
	}
	restWeights := scratch[len(weights):][:len(e.b)]
	for g := range restWeights {
		restWeights[g] = e.groups[g].size * float64(e.p-len(e.groups[g].a))
	}
	if ties.b == acrossClusters {
		constraint.Tie(e.b, restWeights)
	}
	if least := spec.LeastVariance; least > 0 {
		for _, variances := range [][]float64{e.a, e.b} {
			for j, variance := range variances {
				variances[j] = max(variance, least)
			}
		}
	}
	constraint.Truncate(e.a, weights, spec.D1)
	if ties.b != absent {
		constraint.Truncate(e.b, restWeights, spec.D2)
	}

	for g := range e.groups {
		c := &e.groups[g]
		noise := traceNoise*c.trace + leastVariance
		for _, v := range c.mean {
			noise += magnitudeNoise * v * v
		}
		least := c.a[len(c.a)-1]
		if c.scoresOnly = ties.b == absent; c.scoresOnly {
			e.b[g] = max(e.b[g], noise/float64(e.p))
		} else {
			least = min(least, e.b[g])
		}
		if !(least*float64(e.p) > noise) {
			return false
		}
	}
	return true
}

// gaussians writes the mixture in the kernels' terms. gains has room for every a.
func (e *estimate) gaussians(out []kernel.Gaussian, gains []float64) {
	total := e.totalSize()
	for g := range e.groups {
		c, b := &e.groups[g], e.b[g]
		term := &out[g]
		term.Mean, term.Axes, term.Gain, gains = c.mean, c.axes, gains[:len(c.a)], gains[len(c.a):]
		directions := e.p
		if term.Rest, term.Deflate = 0.5/b, c.a[0] > deflateAbove*b; c.scoresOnly {
			// Any of the scores' variances will do as the scale of the ratios below.
			term.Rest, term.Deflate, directions, b = 0, false, len(c.a), c.a[0]
		}

		// Logarithms are slow, so the weight and the ratios a/b share one while their product is in range.
		logs, product := float64(directions)*math.Log(2*math.Pi*b), (total/c.size)*(total/c.size)
		for j, a := range c.a {
			if term.Gain[j] = 0.5 / a; !term.Deflate {
				term.Gain[j] -= term.Rest
			}
			if product > 1e50 || product < 1e-50 {
				logs, product = logs+math.Log(product), 1
			}
			product *= a / b
		}
		term.Peak = -(logs + math.Log(product)) / 2
	}
}
