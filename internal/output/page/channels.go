package page

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// channel is how to draw one measured quantity, smoothed or as read.
type channel struct {
	// Name and Argument are the titles of the two axes.
	Name     string    `json:"name"`
	Argument string    `json:"argument"`
	Args     []float64 `json:"args"`
	// Ticks is nil where round numbers will do.
	Ticks []tick `json:"ticks"`
	// First is the index of a smoothed channel's first coordinate.
	First int `json:"first"`
	// Shapes has the values at Args of each of its coordinates in turn. The browser multiplies,
	// since a curve's coordinates are several times fewer than its points.
	Shapes packed[float64] `json:"shapes"`
	// Values has, for a channel as read, those at Args of each curve of the sample in turn.
	Values packed[float64] `json:"values"`
	// Frame is the range of values that the plots show.
	Frame span `json:"frame"`

	// renderer is nil for a channel as read.
	renderer *smooth.Renderer
	// valuesOf gives the values at Args of a row of the coordinates. They are NaN where it does not reach.
	valuesOf func(row int) []float64
	// sampled has the values of each curve of the sample.
	sampled [][]float64
}

// mostChannels are drawn. Each one adds to the size of the page and of every figure of curves.
const mostChannels = 12

func smoothedChannels(data *smooth.Dataset, space *smooth.Space) []channel {
	preparation := &data.About.Preparation
	const pointsPerFunction, fewestPoints, mostPoints = 4, 101, 301
	channels := make([]channel, min(len(preparation.Channels), mostChannels))
	first := 0
	for i, source := range firstOf(preparation.Channels, mostChannels) {
		size := source.Basis.Size
		observed := span{source.Args[0], source.Args[len(source.Args)-1]}
		c := channel{
			Name: valueTitle(preparation, source.Name), Argument: argumentTitle(preparation.Axis), First: first,
			Args:  floats.Span(make([]float64, min(max(pointsPerFunction*size+1, fewestPoints), mostPoints)), observed[0], observed[1]),
			Ticks: timeTicks(preparation.Axis, observed),
		}
		c.renderer = space.Renderer(i, c.Args)
		unit := make([]float64, preparation.Size())
		for j := range size {
			clear(unit)
			unit[first+j] = 1
			c.Shapes = c.renderer.Append(c.Shapes, unit)
		}
		c.valuesOf = func(row int) []float64 { return c.curve(data.Coordinates.Row(row, nil)) }
		channels[i] = c
		first += size
	}
	return channels
}

// hold takes the values of the sample.
func (c *channel) hold(picked *sample) {
	for _, row := range picked.rows {
		c.sampled = append(c.sampled, c.valuesOf(row))
	}
	if c.renderer == nil {
		c.Values = slices.Concat(c.sampled...)
	}
	c.Frame = frameOf(c.sampled, picked.outlier)
}

// mean is that of some rows at each of Args, and NaN where none reaches.
func (c *channel) mean(rows []int) []float64 {
	sums, counts := make([]float64, len(c.Args)), make([]float64, len(c.Args))
	for _, row := range rows {
		for t, value := range c.valuesOf(row) {
			if !math.IsNaN(value) {
				sums[t] += value
				counts[t]++
			}
		}
	}
	floats.Div(sums, counts)
	return sums
}

func valueTitle(preparation *smooth.Preparation, name string) string {
	title := cmp.Or(shorten(name, longestName), "Value")
	switch preparation.Transform {
	case smooth.Log:
		title += ", log"
	case smooth.Log1p:
		title += ", log(1 + x)"
	case smooth.Sqrt:
		title += ", square root"
	case smooth.Center:
		title += ", centred"
	case smooth.ZScore:
		title += ", z-score"
	}
	return title + [...]string{"", ", first derivative", ", second derivative"}[preparation.Derivative]
}

func argumentTitle(axis curves.Axis) string {
	name := shorten(axis.Name, longestName)
	switch {
	case axis.Kind == curves.Calendar:
		return cmp.Or(name, "Date")
	case axis.Kind == curves.Clock:
		return cmp.Or(name, "Time of day")
	case axis.Kind == curves.Positions:
		return cmp.Or(name, "Position")
	case axis.Unit != "":
		return cmp.Or(name, "Argument") + " (" + shorten(axis.Unit, longestName) + ")"
	default:
		return cmp.Or(name, "Argument")
	}
}

// largest keeps values, and the differences between them, finite.
const largest = 1e300

// curve gives a smoothed channel's values at Args.
func (c *channel) curve(coordinates []float64) []float64 {
	return bounded(c.renderer.Append(make([]float64, 0, len(c.Args)), coordinates))
}

func bounded(values []float64) []float64 {
	for t, value := range values {
		if math.Abs(value) > largest {
			values[t] = math.Copysign(largest, value)
		}
	}
	return values
}

// frameOf holds the ordinary curves, and those outliers that widen it but little. No wild value
// can flatten it, even one that the answer did not flag.
func frameOf(sampled [][]float64, outlier []bool) span {
	const wild, room = 20, 0.35
	var ordinary, outliers []span
	for i, isOutlier := range outlier {
		extent := spanOf(sampled[i])
		if isOutlier {
			outliers = append(outliers, extent)
		} else {
			ordinary = append(ordinary, extent)
		}
	}
	if len(ordinary) == 0 {
		ordinary = outliers
	}
	lows, highs := make([]float64, len(ordinary)), make([]float64, len(ordinary))
	for i, extent := range ordinary {
		lows[i], highs[i] = extent[0], extent[1]
	}
	slices.Sort(lows)
	slices.Sort(highs)
	quarter := len(ordinary) / 4
	core := span{lows[quarter], highs[len(highs)-1-quarter]}
	if core[0] == core[1] {
		// Most curves are one constant, and give no scale by which to call a value wild.
		return core.join(append(ordinary, outliers...))
	}
	tame := core.cover(ordinary, wild)
	// Among many curves, the most extreme few count no more than outliers do.
	few := len(ordinary) / 200
	most := span{max(tame[0], lows[few]), min(tame[1], highs[len(highs)-1-few])}
	return most.cover(append(ordinary, outliers...), room)
}
