package smooth

import (
	"math"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
)

// Means gives the mean curve of each of count classes, at the Args of each channel in turn. classOf
// takes a row of the coordinates, and is negative to leave it out. A mean is NaN where no curve reaches.
//
// They are means of the points as read, with no transform or smoothing, and a straight line across
// each gap. Without Points, they are means of the smoothed curves.
func (d *Dataset) Means(count int, classOf func(row int) int) ([][]float64, error) {
	space, err := NewSpace(d.About.Preparation)
	if err != nil {
		return nil, err
	}
	means, rows := make([][]float64, count), d.Rows()
	var values, y []float64
	for c, channel := range d.About.Preparation.Channels {
		size, renderer := len(channel.Args), space.Renderer(c, nil)
		sums, counts := make([]float64, count*size), make([]float64, count*size)
		for i, row := range rows {
			class := classOf(i)
			switch {
			case class < 0:
				continue
			case d.Points == nil:
				y = d.Coordinates.Row(i, y)
				values = renderer.Append(values[:0], y)
			default:
				values = appendInterpolated(values[:0], d.Points[c].Curves[row], channel.Args)
			}
			for j, value := range values {
				if !math.IsNaN(value) {
					sums[class*size+j] += value
					counts[class*size+j]++
				}
			}
		}
		floats.Div(sums, counts)
		for class := range means {
			means[class] = append(means[class], sums[class*size:][:size]...)
		}
	}
	return means, nil
}

// appendInterpolated appends a curve's values at ascending arguments, and NaN beyond its ends.
func appendInterpolated(dst []float64, curve curves.Curve, args []float64) []float64 {
	next := 0
	for _, at := range args {
		for next < len(curve.Args) && curve.Args[next] < at {
			next++
		}
		value := math.NaN()
		switch {
		case next == len(curve.Args):
		case curve.Args[next] == at:
			value = curve.Values[next]
		case next > 0:
			share := (at - curve.Args[next-1]) / (curve.Args[next] - curve.Args[next-1])
			value = (1-share)*curve.Values[next-1] + share*curve.Values[next]
		}
		dst = append(dst, value)
	}
	return dst
}
