package sweep

import (
	"os"
	"slices"

	"github.com/curvesweep/curvesweep/internal/run"
	"github.com/curvesweep/curvesweep/pkg/model"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Result is what a sweep found.
type Result struct {
	// Winners has the fit with the lowest BIC of each setting, as in winners.csv.
	Winners []Winner
	// Answer, Assignments and Model are nil if the sweep was stopped before any setting had a winner.
	Answer *Answer
	// Assignments has an entry for each curve, in input order.
	Assignments []Assignment
	// Model assigns new curves.
	Model *model.Model
	// Warnings are whole sentences that say what to do.
	Warnings []string
}

// Winner is the best fit of a setting.
type Winner struct {
	task.Cell
	LogLik, BIC float64
}

// Answer is the recommended setting.
type Answer struct {
	Setting task.Setting
	// Structure is the verdict: "one-group", "overlapping" or "separated". It is empty if the sweep
	// skipped the test of groups, or was stopped.
	Structure string
	// Reason says why, in a sentence or two.
	Reason string
	// Alternatives are other settings whose clusters really differ, the best first.
	Alternatives []task.Setting
}

// Assignment is what the answer says of one curve.
type Assignment struct {
	// ID is from the file, or else the curve's number from 1.
	ID string
	// Cluster counts from 1. It is 0 for a curve that could not be fitted.
	Cluster int
	// Outlier is true for an OutlierScore above 1.
	Outlier      bool
	OutlierScore float64
}

func newResult(found *run.Result) (*Result, error) {
	r := &Result{Warnings: slices.Concat(found.Data.About.Warnings, found.Sweep.Warnings)}
	for _, w := range found.Sweep.Winners {
		r.Winners = append(r.Winners, Winner{w.Cell.Cell, w.LogLik, w.BIC})
	}
	answer := found.Answer
	if answer == nil {
		return r, nil
	}
	r.Answer = &Answer{Setting: answer.Setting, Reason: answer.Reason, Structure: string(answer.Solutions[0].Structure)}
	for _, alternative := range answer.Solutions[1:] {
		r.Answer.Alternatives = append(r.Answer.Alternatives, alternative.Setting)
	}
	r.Assignments = make([]Assignment, len(found.Data.IDs))
	for row, id := range found.Data.IDs {
		r.Assignments[row].ID = id
	}
	for i, row := range found.Data.Rows() {
		a := &r.Assignments[row]
		a.Cluster, a.Outlier, a.OutlierScore = answer.Memberships[i]+1, answer.Verdicts[i].Outlier, answer.Verdicts[i].Score
	}
	file, err := os.Open(found.Summary.ModelPath())
	if err != nil {
		return nil, err
	}
	defer file.Close()
	r.Model, err = model.Load(file)
	return r, err
}
