package answer

import (
	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// findOutliers learns the rule from the answer's Memberships, and judges every curve. A curve that
// spikes had moved to another cluster is put back.
//
// The regions judge data without raw points. They also go into model.json for the releases that
// know no other rule.
func (a *Answer) findOutliers(data *smooth.Dataset, sweep *findings.Sweep, regions region.Set, falseAlarms float64) error {
	a.Rule = &outlier.Rule{}
	if data.Points != nil {
		a.Rule = outlier.Learn(data, a.Memberships, a.Setting.K, falseAlarms)
	}
	a.Rule.Regions = regions
	space, err := smooth.NewSpace(data.About.Preparation)
	if err != nil && data.Points != nil {
		return err
	}
	classify := outlier.Mixture(sweep.Winner(a.Setting).Model, func(data *smooth.Dataset) *fit.Data {
		for _, m := range sweep.Views {
			if m.View == a.Setting.View {
				view.Add(data, space, m)
			}
		}
		return data.In(a.Setting.View)
	})
	if a.Verdicts, err = a.Rule.Judge(data, classify); err != nil {
		return err
	}
	a.Rule.Training = outlier.Count(a.Verdicts)
	for i, verdict := range a.Verdicts {
		if posterior := verdict.Posterior(); posterior != nil {
			a.Memberships[i] = floats.MaxIdx(posterior)
		}
	}
	return nil
}
