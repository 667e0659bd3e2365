// Package smooth turns curves as they were read into the coordinates that are clustered: it
// chooses the basis, fits each curve on its own points, bridges gaps, and joins channels.
package smooth

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/basis"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Dataset is a set of curves ready to cluster.
type Dataset struct {
	// IDs and Labels have every curve read, in input order. Labels is nil without a label column.
	IDs, Labels []string
	// LeftOut lists, by ascending row, the curves that have no coordinates.
	LeftOut []LeftOut
	// Coordinates holds the other curves, in order. It is nil only from Space.Apply, if there are none.
	Coordinates *fit.Data
	// Points holds the curves as they were read: each channel of the preparation has one for every id.
	// It is nil for a store of format 1, which did not keep them.
	Points []curves.Channel
	About  About

	views map[task.View]*fit.Data
}

// In gives the coordinates in a view, or nil if they have not been set.
func (d *Dataset) In(view task.View) *fit.Data {
	if view == "" {
		return d.Coordinates
	}
	return d.views[view]
}

// SetView adds the coordinates of the same curves in another view.
func (d *Dataset) SetView(view task.View, coordinates *fit.Data) {
	if d.views == nil {
		d.views = map[task.View]*fit.Data{}
	}
	d.views[view] = coordinates
}

// LeftOut is a curve that could not be fitted.
type LeftOut struct {
	// Row is the curve's index in IDs.
	Row    int    `json:"row"`
	Reason string `json:"reason"`
}

// Rows gives, for each row of Coordinates, the curve's index in IDs.
func (d *Dataset) Rows() []int {
	rows, leftOut := make([]int, 0, len(d.IDs)-len(d.LeftOut)), d.LeftOut
	for row := range d.IDs {
		if len(leftOut) > 0 && leftOut[0].Row == row {
			leftOut = leftOut[1:]
		} else {
			rows = append(rows, row)
		}
	}
	return rows
}

// Prepare learns a preparation from the curves, and applies it to them. It does not change set.
func Prepare(set *curves.Set, o Options) (*Dataset, error) {
	o.Kind, o.Order = cmp.Or(o.Kind, basis.BSpline), cmp.Or(o.Order, defaultOrder(set, o))
	if err := o.check(); err != nil {
		return nil, err
	}
	if err := checkDomain(set, o); err != nil {
		return nil, err
	}
	data := &Dataset{IDs: set.IDs, Labels: set.Labels, Points: set.Channels, About: About{
		Fingerprint: set.Fingerprint(), Description: set.Description, Warnings: slices.Clone(set.Warnings),
		Preparation: outline(set, o),
	}}
	about, within := &data.About, slices.Repeat([]Range{o.Range}, len(set.Channels))
	rows, leftOut := about.Preparation.sift(set, within)
	if len(rows) == 0 {
		return nil, nothingLeft(set, leftOut, o)
	}
	for c := range set.Channels {
		if err := about.learn(c, newSurvey(set.Channels[c], rows, &about.Preparation), o); err != nil {
			return nil, err
		}
	}
	about.Rank = min(about.Rank, len(rows)-1)
	if rows, data.LeftOut = about.Preparation.sift(set, within); len(rows) == 0 { // a large basis needs more points
		return nil, nothingLeft(set, data.LeftOut, o)
	}
	about.Warnings = slices.Concat(about.Warnings, leftOutWarnings(set.IDs, data.LeftOut), about.Preparation.partialWarnings(set, rows))
	about.Smoothing = about.Preparation.describe(o.Size == 0)

	space, err := NewSpace(about.Preparation)
	if err != nil {
		return nil, err
	}
	if data.Coordinates, err = space.project(set, rows, within); err != nil {
		return nil, err
	}
	if len(rows) > 1 && allEqual(data.Coordinates) {
		return nil, usage.Errorf("%s: all %d curves are the same, so there is nothing to cluster", set.Channels[0].Source, len(rows))
	}
	about.Samples, err = space.samples(set, rows)
	return data, err
}

func defaultOrder(set *curves.Set, o Options) int {
	order := 4
	for _, channel := range set.Channels {
		if grid := channel.Grid(); o.Kind != basis.Fourier && len(grid) >= 2 {
			order = min(order, len(grid))
		}
	}
	return order
}

func (o Options) check() error {
	switch {
	case o.Derivative < 0 || o.Derivative > 2:
		return usage.Errorf("--derivative must be 0, 1 or 2, not %d", o.Derivative)
	case o.Kind == basis.BSpline && o.Order > 0 && o.Derivative >= o.Order:
		return usage.Errorf("--derivative %d needs B-splines of --order %d or more, not %d", o.Derivative, o.Derivative+1, o.Order)
	case o.Size == 1:
		return usage.Errorf("--nbasis must be at least 2, since a cluster has at least one dimension fewer than the basis")
	}
	if _, err := basis.New(basis.Spec{Kind: o.Kind, Size: cmp.Or(o.Size, maxAutoSize), Order: o.Order, Hi: 1}); err != nil {
		return usage.Errorf("%w: change --basis, --nbasis or --order", err)
	}
	return nil
}

// checkDomain refuses what would otherwise leave out every curve that touches zero.
func checkDomain(set *curves.Set, o Options) error {
	if pointwise[o.Transform] == nil {
		return nil
	}
	for _, channel := range set.Channels {
		for row, curve := range channel.Curves {
			curve = crop(curve, o.Range)
			i := slices.IndexFunc(curve.Values, o.Transform.refuses)
			if i < 0 {
				continue
			}
			file, _, _ := strings.Cut(channel.Source, ", line ") // That is the line of the arguments.
			advice := "shift the values"
			if curve.Values[i] == 0 {
				advice = "use --transform log1p or sqrt, which allow zeros"
			}
			return usage.Errorf("%s: --transform %s needs positive values, but curve %.60s has %g at %s: %s, or make such a value a gap with --missing=%[4]g",
				file, o.Transform, set.IDs[row], curve.Values[i], set.Axis.Format(curve.Args[i]), advice)
		}
	}
	return nil
}

// outline is the part of a preparation that needs no look at the values.
func outline(set *curves.Set, o Options) Preparation {
	preparation := Preparation{
		Reading: set.Reading, Axis: set.Axis, Period: set.Period,
		Range: o.Range, Transform: o.Transform, Derivative: o.Derivative,
	}
	for _, read := range set.Channels {
		longest := 2
		for _, curve := range read.Curves {
			longest = max(longest, len(crop(curve, o.Range).Args))
		}
		channel := Channel{Scale: 1, MinPoints: min(fewestPoints, longest)}
		if len(set.Channels) > 1 {
			channel.Name = read.Name
		}
		preparation.Channels = append(preparation.Channels, channel)
	}
	return preparation
}

func nothingLeft(set *curves.Set, leftOut []LeftOut, o Options) error {
	advice := "check that the file was read as you meant, and set --layout if not"
	if o.Range != (Range{}) {
		advice = fmt.Sprintf("check that --range %v covers their arguments", o.Range)
	}
	return usage.Errorf("no curve can be fitted (%s): %s. Read %s", nameLeftOut(set.IDs, leftOut[:min(3, len(leftOut))]), advice, set.Description)
}

func allEqual(data *fit.Data) bool {
	n, _ := data.Dims()
	first := data.Row(0, nil)
	var row []float64
	for i := 1; i < n; i++ {
		if row = data.Row(i, row); !slices.Equal(row, first) {
			return false
		}
	}
	return true
}
