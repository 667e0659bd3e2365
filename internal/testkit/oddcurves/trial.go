package oddcurves

import (
	"math"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// Set holds curves as if they had been read, with one list for each channel. NaN is a gap.
func Set(channels ...[][]float64) *curves.Set {
	set := &curves.Set{Axis: curves.Axis{Kind: curves.Clock}}
	for row := range channels[0] {
		set.IDs = append(set.IDs, strconv.Itoa(row))
	}
	for c, rows := range channels {
		channel := curves.Channel{Name: "channel " + strconv.Itoa(c+1), Curves: make([]curves.Curve, len(rows))}
		for row, values := range rows {
			for i, value := range values {
				if curve := &channel.Curves[row]; !math.IsNaN(value) {
					curve.Args, curve.Values = append(curve.Args, Hour(i)), append(curve.Values, value)
				}
			}
		}
		set.Channels = append(set.Channels, channel)
	}
	return set
}

// Trial is the rule for curves that are taken as one cluster.
type Trial struct {
	Rule  *outlier.Rule
	Data  *smooth.Dataset
	space *smooth.Space
}

// Learn makes the rule.
func Learn(set *curves.Set, falseAlarms float64) (*Trial, error) {
	// The rule does not use the coordinates, so the smallest basis will do.
	data, err := smooth.Prepare(set, smooth.Options{Size: 4})
	if err != nil {
		return nil, err
	}
	space, err := smooth.NewSpace(data.About.Preparation)
	return &Trial{outlier.Learn(data, make([]int, len(data.Rows())), 1, falseAlarms), data, space}, err
}

// Judge gives the verdicts on the training curves, or on new ones.
func (t *Trial) Judge(set *curves.Set) ([]outlier.Verdict, error) {
	data, err := t.space.Apply(set, false)
	if err != nil {
		return nil, err
	}
	certain := []float64{1}
	return t.Rule.Judge(data, func(*smooth.Dataset) func(int) []float64 {
		return func(int) []float64 { return certain }
	})
}
