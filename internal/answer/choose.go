package answer

import (
	"fmt"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Choose gives the answer for the setting named by choice, or if that is empty, for the one that
// it recommends. Without a choice and without winners, the answer is nil.
// The data must have the coordinates of every winner's view. falseAlarms is as for [outlier.Learn].
func Choose(data *smooth.Dataset, sweep *findings.Sweep, choice string, falseAlarms float64) (*Answer, error) {
	picked := slices.IndexFunc(sweep.Winners, func(w findings.Winner) bool { return w.Name() == choice })
	if choice != "" && picked < 0 {
		return nil, unknownSetting(sweep.Winners, choice)
	}
	if len(sweep.Winners) == 0 {
		return nil, nil
	}
	settings, reason, notes := recommend(data, sweep)
	if picked >= 0 && settings[0].Name() != choice {
		reason, notes = fmt.Sprintf("You picked this setting. The recommendation is %s.", settings[0].Name()), nil
		if sweep.Assessment == nil {
			settings = nil
		}
		own := sweep.Winners[picked].Setting
		settings = slices.Insert(slices.DeleteFunc(settings, func(s task.Setting) bool { return s == own }), 0, own)
	}
	comparison := compare(data.In, sweep.Winners, settings)
	solutions := comparison.solutions(settings, sweep.Assessment == nil || !sweep.Assessment.Screened)
	for i := range solutions {
		solutions[i].Solution = assessed(data, sweep, solutions[i].Setting)
	}

	winner := sweep.Winner(settings[0])
	coordinates := data.In(winner.View)
	groups := winner.Model.Evaluate(coordinates, 0).Group
	// Under a limit, the variation along the missing axes would hide the outliers.
	fewestAxes := 0
	if sweep.Pilot.Limited() {
		fewestAxes = sweep.Pilot.Trials[0].Dimension
	}
	answer := &Answer{
		Setting: winner.Setting, Reason: reason, Picked: picked >= 0,
		Solutions: solutions, Agreement: comparison.agreement(), Memberships: groups,
	}
	regions := region.Learn(coordinates, winner.Model, groups, fewestAxes)
	if err := answer.findOutliers(data, sweep, regions, falseAlarms); err != nil {
		return nil, err
	}
	answer.Notes = slices.Concat(notes, limitedDimensions(sweep.Pilot), suspectClusters(coordinates, winner.Model, groups, answer.Rule), manyOutliers(answer.Verdicts))
	answer.Clusters = answer.describeClusters(data, winner.Model)
	return answer, nil
}

// recommend gives the answer's setting, then those of any alternatives that the sweep has chosen.
func recommend(data *smooth.Dataset, sweep *findings.Sweep) (settings []task.Setting, reason string, notes []string) {
	if a := sweep.Assessment; a != nil {
		for _, solution := range a.Solutions {
			settings = append(settings, solution.Setting)
		}
		return settings, a.Reason, a.Notes
	}
	// BIC never compares across views.
	first := sweep.Winners[0].View
	c := Compare(data.In(first), slices.DeleteFunc(slices.Clone(sweep.Winners), func(w findings.Winner) bool { return w.View != first }))
	chosen, reason := c.recommend()
	return []task.Setting{c.winners[chosen].Setting}, reason, nil
}

// assessed gives what the sweep's assessment says of a setting.
func assessed(data *smooth.Dataset, sweep *findings.Sweep, setting task.Setting) findings.Solution {
	a := sweep.Assessment
	if a == nil {
		return findings.Solution{Setting: setting}
	}
	if at := slices.IndexFunc(a.Solutions, func(s findings.Solution) bool { return s.Setting == setting }); at >= 0 {
		return a.Solutions[at]
	}
	return findings.Solution{Setting: setting, Structure: a.StructureOf(setting.K, func(gaps findings.Gaps) bool {
		own := sweep.Winner(setting).Model.Evaluate(rowsOf(data.In(setting.View), gaps.Rows), 0).Group
		return agreement.Cross(gaps.Clusters, own).Nested()
	})}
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
