package answer

import (
	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Renumber orders the clusters of every winner to match an earlier partition of some rows of the
// coordinates, as far as their number allows. A negative entry of earlier leaves its row out.
func Renumber(data *smooth.Dataset, sweep *findings.Sweep, rows, earlier []int) {
	for i := range sweep.Winners {
		w := &sweep.Winners[i]
		now := w.Model.Evaluate(rowsOf(data.In(w.View), rows), 0).Group
		order := agreement.Cross(now, earlier).Numbering(w.K)
		w.Model = &fit.Model{Clusters: neighbours.Pick(w.Model.Clusters, order)}
		if sweep.Assessment == nil {
			continue
		}
		for s := range sweep.Assessment.Solutions {
			if solution := &sweep.Assessment.Solutions[s]; solution.Setting == w.Setting && solution.Stability != nil {
				solution.Stability = neighbours.Pick(solution.Stability, order)
			}
		}
	}
}
