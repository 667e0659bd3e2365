// Package modelfile is a fitted model as users keep it: model.json, and the assignments that it gives.
package modelfile

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Parameters are what a sweep found.
type Parameters struct {
	// Mixture has its clusters in the order of their numbers. It is in the coordinates of View, or the
	// plain ones if that is nil.
	View          *view.Map
	Mixture       *fit.Model
	Family        fit.Family
	Alpha, D1, D2 float64
	// Threshold is the lowest log density of a kept training curve, as from [Threshold].
	// It has no effect when Alpha is 0.
	Threshold float64
	// Outliers is optional.
	Outliers *outlier.Rule
}

// Threshold is the lowest log density among the kept curves.
func Threshold(training fit.Evaluation) float64 {
	lowest := math.MaxFloat64
	for i, logDensity := range training.LogDensity {
		if !training.Trimmed[i] {
			lowest = min(lowest, logDensity)
		}
	}
	return lowest
}

// Model assigns curves. It is safe for concurrent use.
type Model struct {
	parameters  Parameters
	preparation smooth.Preparation
	space       *smooth.Space
	// cut is the log density below which a new curve is trimmed.
	cut float64
}

// New joins a fit to the preparation of the coordinates that it was fitted to.
func New(preparation smooth.Preparation, f Parameters) (*Model, error) {
	space, err := smooth.NewSpace(preparation)
	if err != nil {
		return nil, err
	}
	return newModel(preparation, space, f), nil
}

func newModel(preparation smooth.Preparation, space *smooth.Space, f Parameters) *Model {
	m := &Model{parameters: f, preparation: preparation, space: space, cut: math.Inf(-1)}
	if f.Alpha > 0 {
		m.cut = f.Threshold - roundingMargin(f)
	}
	return m
}

// roundingMargin covers what a log density can move by when the model goes through basis
// coefficients, so that the training curve that set the threshold stays kept. Rounding is relative
// to a cluster's distance from the origin, and the density feels it in units of the smallest spread.
func roundingMargin(f Parameters) float64 {
	reach := 0.0
	for _, cluster := range f.Mixture.Clusters {
		size := floats.Norm(cluster.Mean, 2) + math.Sqrt(slices.Max(cluster.A))
		reach = max(reach, size/math.Sqrt(min(cluster.B, slices.Min(cluster.A))))
	}
	return 1e-11*(100+math.Abs(f.Threshold)) + min(1e-13*reach, 0.01)
}

// Preparation says how the training curves were read and smoothed.
func (m *Model) Preparation() smooth.Preparation { return m.preparation }

// Space takes new curves to the model's coordinates.
func (m *Model) Space() *smooth.Space { return m.space }

// coordinates gives those of the model's view, for curves that have their points or those coordinates.
func (m *Model) coordinates(data *smooth.Dataset) *fit.Data {
	if m.parameters.View == nil {
		return data.Coordinates
	}
	view.Add(data, m.space, m.parameters.View)
	return data.In(m.parameters.View.View)
}

// Assignment is what a model says of one curve.
type Assignment struct {
	// Row is the curve's index among all that were read.
	Row int
	// Reason is why the curve has no coordinates. If it is not empty, the other fields are zero, but
	// for the Cluster and Posterior of a curve that has a few points.
	Reason string
	// Cluster counts from 1.
	Cluster    int
	Trimmed    bool
	LogDensity float64
	// Posterior is valid only until the next assignment.
	Posterior []float64
	// Verdict is nil if the model has no outlier rule. If spikes had moved the curve to another
	// cluster, Cluster and Posterior are those without the spikes.
	Verdict *outlier.Verdict
}

func (a *Assignment) setVerdict(verdict *outlier.Verdict) {
	a.Verdict = verdict
	if posterior := verdict.Posterior(); posterior != nil {
		a.Cluster, a.Posterior = floats.MaxIdx(posterior)+1, posterior
	}
}

// Judge gives the verdict on each row of the coordinates, or nil if the model has no outlier rule.
func (m *Model) Judge(data *smooth.Dataset) ([]outlier.Verdict, error) {
	if m.parameters.Outliers == nil {
		return nil, nil
	}
	return m.parameters.Outliers.Judge(data, outlier.Mixture(m.parameters.Mixture, m.coordinates))
}

// Rule is the model's outlier rule, or nil.
func (m *Model) Rule() *outlier.Rule { return m.parameters.Outliers }

// Assign calls yield for every curve in input order, until it returns false. For the training
// curves, trimmed is the fit's own decision for each row of the coordinates, which settles exact
// ties. If it is nil, the threshold decides. The verdicts are as from [Model.Judge].
func (m *Model) Assign(data *smooth.Dataset, trimmed []bool, verdicts []outlier.Verdict, yield func(Assignment) bool) {
	var y []float64
	coordinates := m.coordinates(data)
	posterior, skipped := make([]float64, len(m.parameters.Mixture.Clusters)), 0
	for row := range data.IDs {
		a := Assignment{Row: row}
		if skipped < len(data.LeftOut) && data.LeftOut[skipped].Row == row {
			a.Reason = data.LeftOut[skipped].Reason
			m.assignSparse(&a, data, posterior)
			skipped++
		} else {
			y = coordinates.Row(row-skipped, y)
			a.LogDensity, a.Posterior = m.parameters.Mixture.Score(y, posterior), posterior
			a.Cluster, a.Trimmed = floats.MaxIdx(posterior)+1, a.LogDensity < m.cut
			if trimmed != nil {
				a.Trimmed = trimmed[row-skipped]
			}
			if verdicts != nil {
				a.setVerdict(&verdicts[row-skipped])
			}
		}
		if !yield(a) {
			return
		}
	}
}
