package page

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

const (
	// mostFaults outliers are drawn, each with up to about mostFaultPoints of its points.
	mostFaults, mostFaultPoints = 120, 300
	// A backdrop rests on backdropCurves of its cluster, at up to backdropPoints arguments.
	backdropCurves, backdropPoints = 400, 200
)

// faults is the oddest curves as they were read, each over the band of its cluster.
type faults struct {
	List      []fault    `json:"list"`
	Backdrops []backdrop `json:"backdrops"`
}

type fault struct {
	ID    string  `json:"id"`
	Words string  `json:"words"`
	Score float64 `json:"score"`
	// Backdrop is an index into the backdrops.
	Backdrop int             `json:"backdrop"`
	Args     packed[float64] `json:"args"`
	Values   packed[float64] `json:"values"`
	// Breaks lists the points that follow a gap.
	Breaks  []int `json:"breaks"`
	Stretch span  `json:"stretch"`
	Up      axis  `json:"up"`
}

// backdrop is the pointwise quantiles of a cluster's ordinary curves in one channel, as they were read.
type backdrop struct {
	Cluster int             `json:"cluster"`
	Across  axis            `json:"across"`
	Args    []float64       `json:"args"`
	Band    band            `json:"band"`
	Median  packed[float64] `json:"median"`

	channel int
}

// newFaults is nil without outliers, and for a store that has no raw points.
func newFaults(in *Input, s strata) *faults {
	if len(s.outliers) == 0 || in.Dataset.Points == nil {
		return nil
	}
	data, rows, all := in.Dataset, in.Dataset.Rows(), &faults{}
	// The points are drawn before any derivative.
	preparation := data.About.Preparation
	preparation.Derivative = 0
	for _, row := range firstOf(s.outliers, mostFaults) {
		verdict := in.Answer.Verdicts[row]
		found := verdict.Fault
		f := fault{
			ID: shorten(data.IDs[rows[row]], longestName), Score: verdict.Score, Stretch: span{found.From, found.To},
			Words:    found.Words(&preparation, func(text string) string { return shorten(text, longestName) }),
			Backdrop: slices.IndexFunc(all.Backdrops, func(b backdrop) bool { return b.Cluster == found.Cluster && b.channel == found.Channel }),
		}
		if f.Backdrop < 0 {
			f.Backdrop = len(all.Backdrops)
			all.Backdrops = append(all.Backdrops, newBackdrop(data, found, rows, firstOf(s.clusters[found.Cluster], backdropCurves)))
		}
		f.setPoints(observed(data, found.Channel, rows[row]), &preparation.Channels[found.Channel])
		b := &all.Backdrops[f.Backdrop]
		f.Up = numberAxis(valueTitle(&preparation, preparation.Channels[found.Channel].Name), spanOf(f.Values, b.Band[0], b.Band[3]).padded(), 4)
		all.List = append(all.List, f)
	}
	return all
}

func observed(data *smooth.Dataset, channel, row int) curves.Curve {
	return data.About.Preparation.Observed(channel, data.Points[channel].Curves[row], new([]float64))
}

// setPoints thins a long curve to the lowest and the highest point of each part, so that no spike is lost.
func (f *fault) setPoints(curve curves.Curve, source *smooth.Channel) {
	node := func(point int) int {
		at, _ := slices.BinarySearch(source.Args, curve.Args[point])
		return at
	}
	width := (2*len(curve.Args)-1)/mostFaultPoints + 1
	for from := 0; from < len(curve.Args); from += width {
		part := curve.Values[from:min(from+width, len(curve.Args))]
		if !source.Irregular && from > 0 && node(from)-node(from-width) >= 2*width {
			f.Breaks = append(f.Breaks, len(f.Args))
		}
		low, high := floats.MinIdx(part), floats.MaxIdx(part)
		for _, i := range slices.Compact([]int{min(low, high), max(low, high)}) {
			f.Args, f.Values = append(f.Args, curve.Args[from+i]), append(f.Values, part[i])
		}
	}
}

// newBackdrop describes the members, which are rows of the coordinates. rows gives their places in the input.
func newBackdrop(data *smooth.Dataset, found *outlier.Fault, rows, members []int) backdrop {
	preparation := &data.About.Preparation
	grid := preparation.Channels[found.Channel].Args
	b := backdrop{Cluster: found.Cluster, channel: found.Channel}
	whole := channel{Argument: argumentTitle(preparation.Axis), Args: grid, Ticks: timeTicks(preparation.Axis, spanOf(grid))}
	b.Across = whole.argumentAxis(5)
	var ordinary []curves.Curve
	for _, member := range members {
		ordinary = append(ordinary, observed(data, found.Channel, rows[member]))
	}
	count := min(len(grid), backdropPoints)
	var values []float64
	for i := range count {
		arg := grid[i*(len(grid)-1)/max(count-1, 1)]
		values = values[:0]
		for _, curve := range ordinary {
			if value, known := valueAt(curve, arg, preparation.Channels[found.Channel].Irregular); known {
				values = append(values, value)
			}
		}
		if len(values) == 0 {
			continue
		}
		slices.Sort(values)
		at := func(share float64) float64 { return values[int(math.Round(share*float64(len(values)-1)))] }
		b.Args, b.Median = append(b.Args, arg), append(b.Median, at(0.5))
		for j, share := range []float64{0.05, 0.25, 0.75, 0.95} {
			b.Band[j] = append(b.Band[j], at(share))
		}
	}
	return b
}

// valueAt is a curve's point at an argument, or if it may join its points, the line between two.
func valueAt(curve curves.Curve, arg float64, join bool) (value float64, known bool) {
	i, found := slices.BinarySearch(curve.Args, arg)
	switch {
	case found:
		return curve.Values[i], true
	case !join || i == 0 || i == len(curve.Args):
		return 0, false
	}
	share := (arg - curve.Args[i-1]) / (curve.Args[i] - curve.Args[i-1])
	return curve.Values[i-1] + share*(curve.Values[i]-curve.Values[i-1]), true
}
