package smooth

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/sys/csvcell"
	"github.com/curvesweep/curvesweep/pkg/basis"
)

// About is all that is known of a data set besides its ids, labels and coordinates.
// It survives a round trip through JSON exactly.
type About struct {
	// Fingerprint is a hash of the ids, arguments and values as read.
	Fingerprint string      `json:"fingerprint"`
	Preparation Preparation `json:"recipe"`
	// Rank is the number of dimensions in which the coordinates really vary.
	Rank int `json:"rank"`
	// Description and Smoothing are one line each, on what was read and how it was smoothed.
	Description string   `json:"description"`
	Smoothing   string   `json:"smoothing"`
	Warnings    []string `json:"warnings,omitempty"`
	Samples     []Sample `json:"samples,omitempty"`
}

// Sample shows the smoothing on one curve: after the transform, and before any derivative.
type Sample struct {
	// Row counts every curve read, from 0.
	Row      int             `json:"row"`
	Channels []SampleChannel `json:"channels"`
}

// SampleChannel holds a curve's points, thinned if they are many, and its smoothed form on a
// regular grid.
type SampleChannel struct {
	Args         []float64 `json:"args"`
	Values       []float64 `json:"values"`
	SmoothArgs   []float64 `json:"smooth_args"`
	SmoothValues []float64 `json:"smooth_values"`
}

// Preparation is all that it takes to turn new curves into the same coordinates. It is part of
// model.json, so its JSON form is a promise.
type Preparation struct {
	Reading curves.Options `json:"reading,omitzero"`
	Axis    curves.Axis    `json:"axis,omitzero"`
	// Period is --period in the units of the arguments, or 0.
	Period     float64   `json:"period,omitempty"`
	Range      Range     `json:"range,omitzero"`
	Transform  Transform `json:"transform,omitempty"`
	Derivative int       `json:"derivative,omitempty"`
	// The coordinates of a curve are those of its channels, one after another.
	Channels []Channel `json:"channels"`
}

// Channel is the preparation for one measured quantity.
type Channel struct {
	// Name is empty when there is one channel.
	Name  string     `json:"name,omitempty"`
	Basis basis.Spec `json:"basis"`
	// Scale divides the channel's coordinates. It is 1 when there is one channel.
	Scale float64 `json:"scale"`
	// Args is the input's argument values, or a regular grid if Irregular.
	Args      []float64 `json:"args"`
	Irregular bool      `json:"irregular,omitempty"`
	// MinPoints is the fewest points with which a curve is fitted.
	MinPoints int   `json:"min_points"`
	Prior     Prior `json:"gap_prior"`
}

// Size is the number of coordinates of a curve.
func (r *Preparation) Size() int {
	size := 0
	for _, channel := range r.Channels {
		size += channel.Basis.Size
	}
	return size
}

// ArgumentNames has a column name for each of the channels' Args in turn: "850", or "hip:850"
// with several channels.
func (r *Preparation) ArgumentNames() []string {
	var names []string
	for _, channel := range r.Channels {
		prefix := ""
		if len(r.Channels) > 1 {
			prefix = csvcell.Defuse(channel.Name) + ":"
		}
		for _, arg := range channel.Args {
			names = append(names, prefix+r.Axis.Format(arg))
		}
	}
	return names
}

// MaxDimension caps automatic dimensions: half the number of coordinates, and below the rank,
// where a cluster's remaining variance would vanish. It is at least 1.
func (a *About) MaxDimension() int {
	return max(1, min(a.Preparation.Size()/2, a.Rank-1))
}

// Differences names, in terms of flags and data, what gives now other coordinates than a.
// It is empty when they are the same, even if the files had another form or other labels.
func (a *About) Differences(now *About) []string {
	var found []string
	compare := func(flag, was, is string) {
		text := fmt.Sprintf("%s was %s, now %s", flag, cmp.Or(was, "not set"), cmp.Or(is, "not set"))
		if was != is && !slices.Contains(found, text) {
			found = append(found, text)
		}
	}
	was, is := &a.Preparation, &now.Preparation
	sameCurves := a.Fingerprint == now.Fingerprint
	if !sameCurves {
		found = append(found, "the curves differ")
		compare("the number of channels", strconv.Itoa(len(was.Channels)), strconv.Itoa(len(is.Channels)))
	}
	compare("--range", was.Range.String(), is.Range.String())
	compare("--transform", string(was.Transform), string(is.Transform))
	compare("--derivative", strconv.Itoa(was.Derivative), strconv.Itoa(is.Derivative))
	if !sameCurves {
		// A basis that was chosen from the curves changes with them, through no flag.
		compare("--period", was.Reading.Period.String(), is.Reading.Period.String())
		return found
	}
	for c := range min(len(was.Channels), len(is.Channels)) {
		old, fresh := was.Channels[c].Basis, is.Channels[c].Basis
		compare("--basis", string(old.Kind), string(fresh.Kind))
		compare("--nbasis", strconv.Itoa(old.Size), strconv.Itoa(fresh.Size))
		if old.Kind == fresh.Kind {
			compare("--order", strconv.Itoa(old.Order), strconv.Itoa(fresh.Order))
		}
		if old.Hi != fresh.Hi {
			compare("--period", was.Reading.Period.String(), is.Reading.Period.String())
		}
	}
	return found
}
