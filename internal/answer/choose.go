package answer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Choose gives the answer for the setting named by choice, or if that is empty, for the one that
// it recommends. Without a choice and without winners, the answer is nil.
func Choose(data *fit.Data, sweep *findings.Sweep, choice string) (*Answer, error) {
	winners := sweep.Winners
	picked := slices.IndexFunc(winners, func(w findings.Winner) bool { return w.Name() == choice })
	if choice != "" && picked < 0 {
		return nil, unknownSetting(winners, choice)
	}
	if len(winners) == 0 {
		return nil, nil
	}
	comparison, err := compare(data, winners, picked)
	if err != nil {
		return nil, err
	}
	chosen, reason := comparison.recommend()
	if picked >= 0 {
		recommended := comparison.winners[chosen].Name()
		if recommended != choice {
			reason = fmt.Sprintf("You picked this setting. The recommendation is %s.", recommended)
		}
		chosen = slices.IndexFunc(comparison.winners, func(w *findings.Winner) bool { return w == &winners[picked] })
	}

	winner := comparison.winners[chosen]
	groups := winner.Model.Evaluate(data, 0).Group
	// Under a limit, the variation along the missing axes would hide the outliers.
	fewestAxes := 0
	if sweep.Pilot.Limited() {
		fewestAxes = sweep.Pilot.Trials[0].Dimension
	}
	answer := &Answer{
		Setting: winner.Setting, Reason: reason, Picked: picked >= 0,
		Solutions: comparison.solutions(chosen), Agreement: comparison.agreement(),
		Clusters: groups, Rule: outlier.Learn(data, winner.Model, groups, fewestAxes), Verdicts: make([]outlier.Verdict, len(groups)),
	}
	var y []float64
	posterior := make([]float64, winner.K)
	for i := range answer.Verdicts {
		y = data.Row(i, y)
		winner.Model.Score(y, posterior)
		answer.Verdicts[i] = answer.Rule.Judge(y, posterior)
	}
	answer.Notes = slices.Concat(limitedDimensions(sweep.Pilot), suspectClusters(data, winner.Model, groups, answer.Rule), manyOutliers(answer.Verdicts))
	return answer, nil
}

func unknownSetting(winners []findings.Winner, choice string) error {
	if len(winners) == 0 {
		return usage.Errorf("--setting %s: no setting has a winner yet; run the sweep further first", choice)
	}
	const mostListed = 100
	var names []string
	for _, winner := range winners[:min(len(winners), mostListed)] {
		names = append(names, winner.Name())
	}
	if len(winners) > mostListed {
		names = append(names, "or another from winners.csv")
	}
	return usage.Errorf("--setting %s: this sweep has no such winner; give one of %s", choice, strings.Join(names, ", "))
}
