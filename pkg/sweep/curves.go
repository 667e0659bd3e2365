package sweep

import (
	"errors"
	"fmt"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/pkg/model"
)

// Curves is the input of a sweep, from [Files], [Rows] or [Points].
type Curves struct {
	files []string
	list  []model.Curve
}

// Files are read as the command reads them.
func Files(paths ...string) Curves { return Curves{files: append([]string{}, paths...)} }

// Rows holds one curve a row, all at the same arguments. A value of NaN is a gap.
func Rows(args []float64, values [][]float64) Curves {
	list := make([]model.Curve, len(values))
	for i, row := range values {
		list[i] = model.Curve{{Args: args, Values: row}}
	}
	return Points(list...)
}

// Points holds curves that each have their own arguments, or several channels.
func Points(list ...model.Curve) Curves { return Curves{list: list} }

// set numbers the curves and the channels from 1.
func (c Curves) set() (*curves.Set, error) {
	if len(c.list) == 0 || len(c.list[0]) == 0 {
		return nil, errors.New("sweep: there are no curves: give them with Files, Rows or Points")
	}
	set := &curves.Set{Description: fmt.Sprintf("%d curves from memory", len(c.list)), Reading: curves.Options{Edition: curves.Edition}}
	for channel := range c.list[0] {
		set.Channels = append(set.Channels, curves.Channel{Name: strconv.Itoa(channel + 1), Source: "sweep"})
	}
	for i, curve := range c.list {
		set.IDs = append(set.IDs, strconv.Itoa(i+1))
		if len(curve) != len(set.Channels) {
			return nil, fmt.Errorf("sweep: curve %d has %d channels, and the first has %d", i+1, len(curve), len(set.Channels))
		}
		for channel, points := range curve {
			observed, err := curves.Observed(points.Args, points.Values)
			if err != nil {
				return nil, fmt.Errorf("sweep: curve %d: %w", i+1, err)
			}
			set.Channels[channel].Curves = append(set.Channels[channel].Curves, observed)
		}
	}
	return set, nil
}
