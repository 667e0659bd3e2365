package moves

import (
	"math"
	"slices"
	"strings"
	"testing"

	"github.com/google/go-cmp/cmp"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func batchOf(move task.Move, count int, q ...int) task.Batch {
	cell := task.Cell{Setting: task.Setting{K: len(q), Alpha: 0.1, D1: 10, D2: 10}, Q: q}
	b := task.Batch{Recipe: task.Recipe{Cell: cell, Move: move, MaxIter: 3, Steps: 3}, Count: count}
	if move != Random && move != Centres {
		b.Links = []task.Link{{}}
	}
	return b
}

func mustRun(t *testing.T, kernel fit.Kernel, message task.Task, data *fit.Data) []task.Report {
	t.Helper()
	reports, err := NewRunner(kernel).Run(t.Context(), &message, data)
	if err != nil {
		t.Fatal(err)
	}
	return reports
}

func parentOf(t *testing.T, data *fit.Data, q ...int) (task.Parent, task.Score) {
	t.Helper()
	report := mustRun(t, fit.Portable, task.Task{Batches: []task.Batch{batchOf(Random, 3, q...)}}, data)[0]
	return task.Parent{Q: q, Model: report.Model}, report.Outcomes[report.Outcomes.Best()].Score
}

func TestAFitIsTheSameAloneAndInCompany(t *testing.T) {
	data := testenv.Groups(t, 80, 7, 1, 2, 2)
	parent, _ := parentOf(t, data, 1, 2, 2)
	for _, kernel := range fit.Kernels() {
		for _, subsample := range []int{0, 50} {
			all := task.Task{Rules: task.Rules{Seed: 5, Subsample: subsample}, Parents: []task.Parent{parent}}
			for _, move := range []task.Move{Random, Centres, Continue, Climb, Leap} {
				all.Batches = append(all.Batches, batchOf(move, 7, 1, 2, 3))
			}
			for i, together := range mustRun(t, kernel, all, data) {
				for number, want := range together.Outcomes {
					one, b := all, all.Batches[i]
					b.First, b.Count = number, 1
					one.Batches = []task.Batch{b}
					alone := mustRun(t, kernel, one, data)[0]
					if alone.Outcomes[0] != want || number == together.Outcomes.Best() && !slices.Equal(alone.Model, together.Model) {
						t.Errorf("%s, subsample %d, %s %d: %+v alone and %+v in company", kernel, subsample, b.Recipe.Move, number, alone.Outcomes[0], want)
					}
				}
			}
		}
	}
}

func TestTheLikelihoodOfASubsampledFitIsThatOfAllTheCurves(t *testing.T) {
	data := testenv.Groups(t, 400, 6, 1, 2)
	report := mustRun(t, fit.Portable, task.Task{Rules: task.Rules{Subsample: 60}, Batches: []task.Batch{batchOf(Random, 4, 1, 2)}}, data)[0]
	model, err := packed.ToModel(report.Model, []int{1, 2}, 6)
	if err != nil {
		t.Fatal(err)
	}
	best := report.Outcomes[report.Outcomes.Best()]
	if plain := model.Evaluate(data, 0.1).LogLik; math.Abs(plain-best.LogLik) > 1e-8 || best.Iterations != 2 || best.Warmup != 4 {
		t.Errorf("got %+v, want a log-likelihood of %g after 4 steps on the subsample and 2 on all", best, plain)
	}
}

func TestAClimbGainsAndItsModelComesOnlyAboveTheBar(t *testing.T) {
	data := testenv.Groups(t, 80, 7, 1, 2, 2)
	parent, start := parentOf(t, data, 1, 2, 2)
	message := task.Task{Parents: []task.Parent{parent}, Batches: []task.Batch{batchOf(Climb, 1, 1, 2, 2)}}
	message.Batches[0].Bar = &start
	climbed := mustRun(t, fit.Portable, message, data)[0]
	if !climbed.Outcomes[0].Beats(start) || climbed.Model == nil {
		t.Fatalf("from %+v a climb reached %+v, with %d bytes of model", start, climbed.Outcomes[0], len(climbed.Model))
	}
	message.Batches[0].Bar = &climbed.Outcomes[0].Score
	if diff := cmp.Diff(task.Report{Outcomes: climbed.Outcomes}, mustRun(t, fit.Portable, message, data)[0]); diff != "" {
		t.Error(diff)
	}
}

func TestEveryShakeWorksOnTheFewestCurves(t *testing.T) {
	for _, q := range [][]int{{1}, {1, 1}, {1, 2, 3}} {
		n := 1 + 2*len(q)
		for _, dim := range q {
			n += dim
		}
		data := testenv.Groups(t, n, 6, q...)
		parent, _ := parentOf(t, data, q...)
		for _, minGroup := range []string{"0", "auto", "90%"} {
			message := task.Task{Parents: []task.Parent{parent}, Batches: []task.Batch{batchOf(Leap, 40, q...), batchOf(Centres, 40, q...)}}
			if err := message.Rules.MinGroup.UnmarshalText([]byte(minGroup)); err != nil {
				t.Fatal(err)
			}
			for _, report := range mustRun(t, fit.Portable, message, data) {
				if report.Model == nil {
					t.Errorf("q %v, --min-group %s: every fit failed", q, minGroup)
				}
			}
		}
	}
}

func TestTasksThatDoNotSuitTheDataAreRefused(t *testing.T) {
	data := testenv.Groups(t, 30, 5, 1, 2)
	parent, _ := parentOf(t, data, 1, 2)
	for want, message := range map[string]task.Task{
		"unknown move":        {Batches: []task.Batch{batchOf("jump", 1, 1, 2)}, Parents: []task.Parent{parent}},
		"parents of 3 groups": {Batches: []task.Batch{batchOf(Climb, 1, 1, 1, 1)}, Parents: []task.Parent{parent}},
		"a packed model":      {Batches: []task.Batch{batchOf(Climb, 1, 1, 2)}, Parents: []task.Parent{{Q: parent.Q, Model: parent.Model[8:]}}},
		"q=1|5":               {Batches: []task.Batch{batchOf(Random, 1, 1, 5)}},
		"q=1|2":               {Batches: []task.Batch{batchOf(Random, 1, 1, 2)}, Rules: task.Rules{Subsample: 4}},
	} {
		if _, err := NewRunner(fit.Portable).Run(t.Context(), &message, data); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want an error with %q", err, want)
		}
	}
}
