package outlier

import (
	"math"

	"gonum.org/v1/gonum/floats"
)

const (
	// flatStep is the largest step, as a share of the roughness, that counts as no change.
	flatStep = 0.03
	// farthest bounds a residual, in units of its channel, so that no square overflows.
	farthest = 1e50
	// priorCurves is the weight, in curves, that the whole channel has in the roughness at one node.
	priorCurves = 4
)

// Channel describes the raw points of a cluster's ordinary curves, node by node.
type Channel struct {
	// Unit is the size of a usual residual. Resolution, in that unit, is the least that counts.
	Unit       float64 `json:"unit"`
	Resolution float64 `json:"resolution"`
	// Sizes is set if the curves are much the same but for a factor. Each is then divided by its own.
	Sizes *Sizes `json:"sizes,omitempty"`
	// Center is the mean curve.
	Center []float64 `json:"center"`
	// Roughness is the root mean square of the kinks, in the unit.
	Roughness []float64 `json:"roughness"`
	// Flatness is the chance that a curve does not change on its way to the node.
	Flatness []float64 `json:"flatness"`

	// surprise is minus the logarithm of Flatness.
	surprise    []float64
	livelyNodes int
}

// lively reports whether the curves often change at a node. Elsewhere, as at night, they show no noise.
func (c *Channel) lively(node int) bool { return c.Flatness[node] < 0.9 }

// prepare derives from the stored fields what measuring needs.
func (c *Channel) prepare() {
	c.surprise, c.livelyNodes = make([]float64, len(c.Flatness)), 0
	for node, chance := range c.Flatness {
		if c.surprise[node] = -math.Log(chance); c.lively(node) {
			c.livelyNodes++
		}
	}
}

// residuals writes how far each point lies above the center, in the unit. It sets the trace's size and unit.
func (c *Channel) residuals(buffer []float64, t *trace) []float64 {
	t.size = c.Sizes.of(t, c.Center)
	t.unit = c.Unit * c.Sizes.scatter(t.size)
	buffer = resized(buffer, len(t.Values))
	for j, value := range t.Values {
		var center float64
		if t.positions == nil {
			center = c.Center[j]
		} else {
			center = interpolate(c.Center, t.positions[j])
		}
		if buffer[j] = (value/t.size - center) / t.unit; !(math.Abs(buffer[j]) < farthest) {
			buffer[j] = math.Copysign(farthest, buffer[j])
		}
	}
	return buffer
}

// kink is how far a residual lies from the line through its two neighbours, or at an end, from its
// one neighbour. Beside a gap there is none.
func (g *Grid) kink(t *trace, residuals []float64, j int) (size float64, known bool) {
	before, after := max(j-1, 0), min(j+1, len(residuals)-1)
	span := t.position(after) - t.position(before)
	if before < j && j < after {
		share := (t.Args[j] - t.Args[before]) / (t.Args[after] - t.Args[before])
		return residuals[j] - residuals[before] - share*(residuals[after]-residuals[before]), span <= g.Reach
	}
	// A curve that stops short has no kink at its end, since the roughness there is that of inner points.
	atEdge := t.node(j) == 0 || t.node(j) == len(g.Args)-1
	return 2*residuals[j] - residuals[before] - residuals[after], atEdge && before < after && 2*span <= g.Reach
}

// unchanged reports whether the curve stays level on its way to a point.
func (c *Channel) unchanged(t *trace, j int) bool {
	return math.Abs(t.Values[j]-t.Values[j-1]) <= flatStep*t.size*t.unit*c.Roughness[t.node(j)]
}

// learn describes the traces. The unit and the resolution must be set.
func (c *Channel) learn(g *Grid, traces []*trace) {
	c.learnCenter(g, traces)
	c.learnRoughness(g, traces)
	c.Flatness = make([]float64, len(g.Args))
	steps := make([]float64, len(g.Args))
	for _, t := range traces {
		for j := 1; j < len(t.Values); j++ {
			if steps[t.node(j)]++; c.unchanged(t, j) {
				c.Flatness[t.node(j)]++
			}
		}
	}
	// The half curve that is added keeps a flat step that no curve took from seeming impossible.
	overall := (floats.Sum(c.Flatness) + 0.5) / (floats.Sum(steps) + 1)
	for node := range steps {
		c.Flatness[node] = (c.Flatness[node] + max(0.5, overall)) / (steps[node] + 1)
	}
}

// learnCenter takes the mean. Gaps are bridged in the residuals, round after round, so that a
// curve with a gap does not cut off a peak that the others have there.
func (c *Channel) learnCenter(g *Grid, traces []*trace) {
	c.Center = make([]float64, len(g.Args))
	nodes, change := make([]float64, len(g.Args)), make([]float64, len(g.Args))
	rounds := 1
	for _, t := range traces {
		t.spreadOver(nodes, t.Values)
		floats.AddScaled(c.Center, 1/float64(len(traces))/c.Sizes.of(t, nil), nodes)
		if t.positions != nil {
			rounds = 4
		}
	}
	var residuals []float64
	for range rounds - 1 {
		clear(change)
		for _, t := range traces {
			residuals = c.residuals(residuals, t)
			t.spreadOver(nodes, residuals)
			floats.AddScaled(change, t.unit, nodes)
		}
		floats.AddScaled(c.Center, 1/float64(len(traces)), change)
	}
}

func (c *Channel) learnRoughness(g *Grid, traces []*trace) {
	squares, counts := make([]float64, len(g.Args)), make([]float64, len(g.Args))
	var residuals []float64
	for _, t := range traces {
		residuals = c.residuals(residuals, t)
		for j := range residuals {
			if kink, known := g.kink(t, residuals, j); known {
				squares[t.node(j)] += kink * kink
				counts[t.node(j)]++
			}
		}
	}
	// The ends are left out of the pool: on smooth curves, their kinks are far larger than the rest.
	first, last := min(1, len(squares)-1), max(1, len(squares)-1)
	pooled := floats.Sum(squares[first:last]) / max(floats.Sum(counts[first:last]), 1)
	c.Roughness = make([]float64, len(g.Args))
	for node := range c.Roughness {
		over := func(from, to int) float64 {
			return (floats.Sum(squares[from:to]) + priorCurves*pooled) / (floats.Sum(counts[from:to]) + priorCurves)
		}
		// What is rough at one node may be so at the next in a curve that runs a little early or late.
		variance := max(over(node, node+1), over(max(node-2, first), min(node+3, last)))
		if node == 0 || node == last {
			variance = max(variance, (squares[0]+squares[len(squares)-1])/max(counts[0]+counts[len(counts)-1], 1))
		}
		c.Roughness[node] = max(math.Sqrt(variance), c.Resolution)
	}
}

// texture is what the raw points of one channel show, beside those of a cluster.
type texture struct {
	// noise is the size of the kinks, about 1 for an ordinary curve. A few large ones hardly move it.
	// sureNoise is drawn down towards 1 as far as gaps make it less certain.
	noise, sureNoise float64
	// spike is the largest kink, in units of the cluster's roughness, or the curve's own if that is more.
	spike float64
	// flat is minus the log probability of the least likely run of equal values, which has these points.
	flat             float64
	flatFrom, flatTo int
}

func (c *Channel) texture(g *Grid, t *trace, residuals []float64) texture {
	// normalRoot is the mean of √|z| for a standard normal z.
	const normalRoot = 0.8222
	var found texture
	roots, kinks := 0.0, 0.0
	run, start := 0.0, 0
	for j := range residuals {
		if kink, known := g.kink(t, residuals, j); known {
			size := math.Abs(kink) / c.Roughness[t.node(j)]
			if found.spike = max(found.spike, size); c.lively(t.node(j)) {
				roots, kinks = roots+math.Sqrt(size), kinks+1
			}
		}
		if j == 0 || !c.unchanged(t, j) {
			run, start = 0, j
		} else if run += c.surprise[t.node(j)]; run > found.flat {
			found.flat, found.flatFrom, found.flatTo = run, start, j
		}
	}
	// Two ordinary kinks are added, so that a curve with hardly any is not judged by chance.
	mean := (roots/normalRoot + 2) / (kinks + 2)
	found.noise = mean * mean
	found.spike /= max(found.noise, 1)
	found.sureNoise = min(found.noise, math.Pow(found.noise, math.Sqrt((kinks+1)/float64(c.livelyNodes+1))))
	return found
}
