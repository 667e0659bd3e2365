package view

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// mostCoordinates is as many as an automatic basis has.
	mostCoordinates = 20
	landmarks       = 40
)

// A Learner learns views from a sample of the curves.
type Learner struct {
	sizes []int
	// profiles holds the sample, and core its distinct curves that are not isolated.
	profiles, core [][]float64
}

// NewLearner takes the curves at some rows of the coordinates, of which there should be a few thousand at most.
func NewLearner(data *smooth.Dataset, space *smooth.Space, rows []int) *Learner {
	l, profiler, read := &Learner{sizes: data.About.Preparation.ProfileSizes()}, space.Profiler(), data.Rows()
	for _, row := range rows {
		l.profiles = append(l.profiles, profiler.Append(nil, data.Points, read[row], data.Coordinates.Row(row, nil)))
	}
	firsts, _ := neighbours.Distinct(l.profiles)
	l.core = withoutIsolated(neighbours.Pick(l.profiles, firsts))
	return l
}

// withoutIsolated drops the profiles that lie far from all others, by the standard of their neighbours.
func withoutIsolated(profiles [][]float64) [][]float64 {
	// A curve's distance from the components stands for all the coordinates that they leave out.
	c := principal(profiles, mostCoordinates/2)
	points := make([][]float64, len(profiles))
	for i, profile := range profiles {
		rest := floats.SubTo(make([]float64, len(profile)), profile, c.center)
		for _, axis := range c.axes {
			score := floats.Dot(rest, axis)
			floats.AddScaled(rest, -score, axis)
			points[i] = append(points[i], score)
		}
		points[i] = append(points[i], floats.Norm(rest, 2))
	}
	return neighbours.Pick(profiles, neighbours.Accompanied(points))
}

// Learn gives the map of a view, or nil if the curves do not suit it.
func (l *Learner) Learn(view task.View) *Map {
	if len(l.core) < 4 {
		return nil
	}
	p := &projector{Map: &Map{View: view}, sizes: l.sizes}
	switch view {
	case Log:
		if p.Floors = l.logFloors(); p.Floors == nil {
			return nil
		}
	case Shape:
		p.Floors = l.shapeFloors()
	case Timing, Rhythm:
		l.scaleLandmarks(p)
	}
	if p.Landmarks == nil {
		count := mostCoordinates
		if view == Main {
			count = 2
		}
		c := principal(p.allFeatures(l.core), count)
		p.Center, p.Axes = c.center, c.axes
	}
	if len(p.Axes) < 2 {
		return nil
	}
	return p.Map
}

// Sample gives the coordinates of the learner's own curves.
func (l *Learner) Sample(m *Map) [][]float64 {
	p, points := &projector{Map: m, sizes: l.sizes}, make([][]float64, len(l.profiles))
	for i, profile := range l.profiles {
		points[i] = make([]float64, len(m.Axes))
		p.project(points[i], profile)
	}
	return points
}

func (p *projector) allFeatures(profiles [][]float64) [][]float64 {
	features := make([][]float64, len(profiles))
	for i, profile := range profiles {
		features[i] = slices.Clone(p.featuresOf(profile))
	}
	return features
}

// channel lists one channel's part of each profile of the core.
func (l *Learner) channel(c int) [][]float64 {
	first := 0
	for _, size := range l.sizes[:c] {
		first += size
	}
	parts := make([][]float64, len(l.core))
	for i, profile := range l.core {
		parts[i] = profile[first:][:l.sizes[c]]
	}
	return parts
}

// logFloors is nil unless the values are positive or zero, and skewed. Where there are zeros, the
// floor is a small positive value, as 1 is for counts.
func (l *Learner) logFloors() (floors []float64) {
	const fewNegative, small, leastSkew = 0.005, 0.05, 0.3
	skewed := false
	for c := range l.sizes {
		values := slices.Concat(l.channel(c)...)
		slices.Sort(values)
		zeros, _ := slices.BinarySearch(values, 0)
		positives, _ := slices.BinarySearch(values, math.SmallestNonzeroFloat64)
		if float64(zeros) > fewNegative*float64(len(values)) || positives == len(values) {
			return nil
		}
		floor := values[positives] / 10
		if positives > 0 {
			floor = quantile(values[positives:], small)
		}
		floors, skewed = append(floors, floor), skewed || stat.Skew(values, nil) > leastSkew
	}
	if !skewed {
		return nil
	}
	return floors
}

// shapeFloors keeps a curve that is flat, or nearly so, from being blown up into a shape.
func (l *Learner) shapeFloors() (floors []float64) {
	for c := range l.sizes {
		spreads := []float64{}
		for _, values := range l.channel(c) {
			if spread := stat.PopStdDev(values, nil); spread > 1e-9*math.Abs(values[0]) {
				spreads = append(spreads, spread)
			}
		}
		if len(spreads) == 0 {
			spreads = append(spreads, 1e9*(1+math.Abs(l.channel(c)[0][0])))
		}
		floors = append(floors, quantile(spreads, 0.5)/100)
	}
	return floors
}

// scaleLandmarks is classical scaling of the warping distances between a few curves. Any other
// curve is then placed by its distances from those (de Silva and Tenenbaum 2004).
func (l *Learner) scaleLandmarks(p *projector) {
	order := rand.New(rand.NewPCG(1, 1)).Perm(len(l.core))
	marks := p.allFeatures(neighbours.Pick(l.core, order[:min(len(order), landmarks)]))
	n := len(marks)
	products, means := mat.NewSymDense(n, nil), make([]float64, n)
	for i := range marks {
		for j := range i {
			d := p.warper.squaredDistance(marks[i], marks[j])
			products.SetSym(i, j, d)
			means[i], means[j] = means[i]+d/float64(n), means[j]+d/float64(n)
		}
	}
	mean := stat.Mean(means, nil)
	for i := range n {
		for j := range i + 1 {
			products.SetSym(i, j, (means[i]+means[j]-mean-products.At(i, j))/2)
		}
	}
	p.Landmarks, p.Center = marks, means
	axes, values := spectrum.Axes(products, min(mostCoordinates, n/2))
	for j, axis := range axes {
		// Warping distances are not Euclidean. An axis that is small beside that misfit would magnify it.
		if values[j] > max(-values[n-1]/4, 1e-9*values[0]) || j < 3 && values[j] > 1e-9*values[0] {
			floats.Scale(-0.5/math.Sqrt(values[j]), axis)
			p.Axes = append(p.Axes, axis)
		}
	}
}
