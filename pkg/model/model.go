// Package model assigns new curves with the model.json that a sweep wrote, as the command
// `coordinator predict` does. It needs no broker and no store.
package model

import (
	"fmt"
	"io"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
)

// Model is a fitted mixture together with the smoothing of its training curves.
// It is safe for concurrent use.
type Model struct {
	saved *modelfile.Model
}

// Load reads a model.json. It refuses a damaged file, and one of a newer format.
func Load(r io.Reader) (*Model, error) {
	m, err := modelfile.Read(r)
	if err != nil {
		return nil, err
	}
	return &Model{saved: m}, nil
}

// Channels names the model's channels in order. A model of one channel gives one empty name.
func (m *Model) Channels() []string {
	var names []string
	for _, channel := range m.saved.Preparation().Channels {
		names = append(names, channel.Name)
	}
	return names
}

// Points is one channel of a curve: raw values at distinct arguments, in any order, within the
// model's range. A value of NaN is a gap.
type Points struct {
	Args, Values []float64
}

// Curve has Points for each of the model's channels.
type Curve []Points

// Assignment is a row of assignments.csv.
type Assignment struct {
	// Cluster is the most probable cluster, from 1. It is 0 for a curve that could not be
	// fitted, and then only Reason is set. A curve with too few points to smooth has a Reason too, but
	// where it can it has a Cluster and a Posterior from those points.
	Cluster int
	Reason  string
	// Trimmed says that the curve is less dense than every kept training curve.
	Trimmed    bool
	LogDensity float64
	// Posterior holds the probability of each cluster.
	Posterior []float64
	// Outlier is nil unless the model has an outlier rule, as a sweep's top-level model does.
	Outlier *Verdict
}

// Verdict is what a model's outlier rule says of a curve.
type Verdict struct {
	// IsOutlier is true for a Score above 1.
	IsOutlier bool
	Score     float64
	// Direction is "along" a cluster's axes, "off" them, "both", or empty for no outlier.
	Direction string
	// Doubtful says that a second cluster is nearly as probable.
	Doubtful bool
	// Kind is "too high", "too low", "other shape", "early or late", "spike", "noisy" or "flat".
	// It is empty for no outlier, and for a model that was made without the raw points.
	Kind string
	// With a Kind, the curve departs in the channel with this index, between these arguments.
	Channel  int
	From, To float64
}

func newVerdict(v *outlier.Verdict) *Verdict {
	verdict := &Verdict{IsOutlier: v.Outlier, Score: v.Score, Direction: v.Direction.String(), Doubtful: v.Doubtful}
	if f := v.Fault; f != nil {
		verdict.Kind, verdict.Channel, verdict.From, verdict.To = string(f.Kind), f.Channel, f.From, f.To
	}
	return verdict
}

// Predict gives an assignment for each curve. One call for many curves is much quicker than many calls.
func (m *Model) Predict(list ...Curve) ([]Assignment, error) {
	set := &curves.Set{IDs: make([]string, len(list)), Axis: m.saved.Preparation().Axis}
	for _, name := range m.Channels() {
		set.Channels = append(set.Channels, curves.Channel{Name: name, Source: "model", Curves: make([]curves.Curve, len(list))})
	}
	for i, curve := range list {
		set.IDs[i] = strconv.Itoa(i)
		if len(curve) != len(set.Channels) {
			return nil, fmt.Errorf("model: curve %d has %d channels, and the model has %d", i, len(curve), len(set.Channels))
		}
		for c, points := range curve {
			var err error
			if set.Channels[c].Curves[i], err = curves.Observed(points.Args, points.Values); err != nil {
				return nil, fmt.Errorf("model: curve %d: %w", i, err)
			}
		}
	}
	data, err := m.saved.Space().Apply(set, false)
	if err != nil {
		return nil, err
	}
	verdicts, err := m.saved.Judge(data)
	if err != nil {
		return nil, err
	}
	assignments := make([]Assignment, len(list))
	m.saved.Assign(data, nil, verdicts, func(a modelfile.Assignment) bool {
		assignments[a.Row] = Assignment{
			Cluster: a.Cluster, Reason: a.Reason, Trimmed: a.Trimmed,
			LogDensity: a.LogDensity, Posterior: slices.Clone(a.Posterior),
		}
		if v := a.Verdict; v != nil {
			assignments[a.Row].Outlier = newVerdict(v)
		}
		return true
	})
	return assignments, nil
}
