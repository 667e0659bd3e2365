// Package view holds the other ways to compare curves. Curves can differ in level, shape, slope or
// timing, and no one set of coordinates shows them all.
//
// A view takes a curve's profile (its values on an even grid) to features, such as its slopes, and
// those to a few coordinates by a linear map that was learnt from the curves. The same mixtures are
// then fitted in each view. docs/views.md has the method.
package view

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// The views, in the order in which they are preferred. The plain one is the smoothed curve's own
// coordinates, and has no Map.
const (
	Plain  task.View = ""
	Detail task.View = "detail"
	Main   task.View = "main"
	Log    task.View = "log"
	Shape  task.View = "shape"
	Slope  task.View = "slope"
	Bend   task.View = "bend"
	Timing task.View = "timing"
	Rhythm task.View = "rhythm"
)

// All lists the views.
var All = []task.View{Plain, Detail, Main, Log, Shape, Slope, Bend, Timing, Rhythm}

// Words says how a view compares curves, to follow "clusters" or "compared".
func Words(v task.View) string {
	return map[task.View]string{
		Plain:  "by level and shape",
		Detail: "by fine detail",
		Main:   "by the two main ways in which the curves vary",
		Log:    "by ratios, on a log scale",
		Shape:  "by shape, whatever the size",
		Slope:  "by slope, whatever the level",
		Bend:   "by curvature, whatever the baseline",
		Timing: "by level and shape, whatever the timing",
		Rhythm: "by rises and falls, whatever the timing",
	}[v]
}

// Unsuited says why Learn may refuse a view.
func Unsuited(v task.View) string {
	if v == Log {
		return "it needs values that are zero or above, and skewed"
	}
	return "the curves vary in fewer than two directions there"
}

// Linear reports whether a view is a linear map of the curves.
func Linear(v task.View) bool { return v != Log && v != Shape && !warps(v) }

func warps(v task.View) bool { return v == Timing || v == Rhythm }

// A Map takes profiles to the coordinates of a view. It is part of model.json, so its JSON form is a promise.
type Map struct {
	View task.View `json:"name"`
	// Floors holds, for each channel, what the log view adds to a value, or the least spread by which
	// the shape view divides.
	Floors []float64 `json:"floors,omitempty"`
	// Landmarks are the curves from which a timing view measures distances.
	Landmarks [][]float64 `json:"landmarks,omitempty"`
	// Coordinate j is the product of Axes[j] with the features less Center.
	Center []float64   `json:"center"`
	Axes   [][]float64 `json:"axes"`
}

// Mirrored reports whether two of some mean coordinates in the shape view are opposite shapes. Curves
// whose size runs through zero fall into such a pair, with no gap in the curves themselves.
func (m *Map) Mirrored(means [][]float64) bool {
	const opposite = -0.7
	var shapes [][]float64
	for _, mean := range means {
		shape := slices.Clone(m.Center)
		for j, axis := range m.Axes {
			floats.AddScaled(shape, mean[j], axis)
		}
		if slices.ContainsFunc(shapes, func(other []float64) bool { return stat.Correlation(shape, other, nil) < opposite }) {
			return true
		}
		shapes = append(shapes, shape)
	}
	return false
}

// A projector applies a map. It serves one goroutine.
type projector struct {
	*Map
	// sizes holds the number of points of each channel's profile.
	sizes             []int
	features, scratch []float64
	warper            warper
}

func (p *projector) project(coordinates, profile []float64) {
	features := p.featuresOf(profile)
	floats.Sub(features, p.Center)
	for j, axis := range p.Axes {
		// A wild curve must stay finite, and small enough to square.
		const farthest = 1e120
		if coordinates[j] = floats.Dot(axis, features); !(math.Abs(coordinates[j]) < farthest) {
			coordinates[j] = farthest
		}
	}
}

// featuresOf returns a slice that is valid until the next call.
func (p *projector) featuresOf(profile []float64) []float64 {
	p.features = p.features[:0]
	for c, size := range p.sizes {
		values := profile[:size]
		switch profile = profile[size:]; p.View {
		case Log:
			for _, v := range values {
				p.features = append(p.features, math.Log(max(v, 0)+p.Floors[c]))
			}
		case Shape:
			mean, spread := stat.PopMeanStdDev(values, nil)
			for _, v := range values {
				p.features = append(p.features, (v-mean)/max(spread, p.Floors[c]))
			}
		case Slope:
			p.features = appendSlopes(p.features, values)
		case Bend:
			p.scratch = appendSlopes(p.scratch[:0], values)
			p.features = appendSlopes(p.features, p.scratch)
		case Timing:
			p.features = appendThinned(p.features, values)
		case Rhythm:
			p.scratch = appendSlopes(p.scratch[:0], values)
			p.features = appendThinned(p.features, p.scratch)
		default:
			p.features = append(p.features, values...)
		}
	}
	if p.Landmarks == nil {
		return p.features
	}
	p.scratch = p.scratch[:0]
	for _, landmark := range p.Landmarks {
		p.scratch = append(p.scratch, p.warper.squaredDistance(p.features, landmark))
	}
	return p.scratch
}

// appendSlopes appends, for each point, the slope of the line that fits the points around it,
// over a twentieth of the curve.
func appendSlopes(dst, values []float64) []float64 {
	reach := max(1, (len(values)+20)/40)
	for j := range values {
		from, to := max(0, j-reach), min(len(values)-1, j+reach)
		var products, squares float64
		for i := from; i <= to; i++ {
			offset := float64(i) - float64(from+to)/2
			products, squares = products+offset*(values[i]-values[j]), squares+offset*offset
		}
		dst = append(dst, products/squares)
	}
	return dst
}
