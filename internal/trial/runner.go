package trial

import (
	"context"
	"fmt"
	"iter"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Runner runs one task at a time, and keeps its workspace between them.
type Runner struct {
	kernel      fit.Kernel
	dice        dice
	whole, part workspace
	sample      subsample
}

// workspace is the fitter that was used last.
type workspace struct {
	data   *fit.Data
	kernel fit.Kernel
	fitter *fit.Fitter
}

func (w *workspace) run(ctx context.Context, data *fit.Data, kernel fit.Kernel, jobs iter.Seq[fit.Job], done func(int, *fit.Result)) error {
	if w.data != data || w.kernel != kernel {
		fitter, err := fit.NewFitter(data, kernel)
		if err != nil {
			return err
		}
		*w = workspace{data, kernel, fitter}
	}
	return w.fitter.Run(ctx, jobs, done)
}

// NewRunner makes a runner that uses this kernel, unless a task asks for the portable one.
func NewRunner(kernel fit.Kernel) *Runner {
	return &Runner{kernel: kernel, dice: newDice()}
}

// A place is one fit of a task.
type place struct {
	batch, offset int
}

// run is one task under way.
type run struct {
	*Runner
	task    *task.Task
	data    *fit.Data
	kernel  fit.Kernel
	parents []*parent
	reports []task.Report
	// best is each batch's best fit so far, with its model if that beats the bar.
	best []leader
}

type leader struct {
	offset int
	model  *fit.Model
}

// Run does every fit of t, and reports on each batch.
func (r *Runner) Run(ctx context.Context, t *task.Task, data *fit.Data) ([]task.Report, error) {
	u := &run{Runner: r, task: t, data: data, kernel: r.kernel, reports: make([]task.Report, len(t.Batches)), best: make([]leader, len(t.Batches))}
	if t.Portable {
		u.kernel = fit.Portable
	}
	if err := u.unpack(); err != nil {
		return nil, err
	}
	var direct []place
	for b, batch := range t.Batches {
		u.reports[b].Outcomes, u.best[b].offset = make(task.Outcomes, batch.Count), -1
		places := make([]place, batch.Count)
		for i := range places {
			places[i] = place{b, i}
		}
		if !OnSubsample(batch.Recipe.Move, t.Rules, data) {
			direct = append(direct, places...)
		} else if err := u.viaSubsample(ctx, places); err != nil {
			return nil, err
		}
	}
	err := r.whole.run(ctx, data, u.kernel, u.jobs(direct, data), func(i int, result *fit.Result) { u.record(direct[i], result) })
	if err != nil {
		return nil, err
	}
	for b, best := range u.best {
		if best.model != nil {
			u.reports[b].Model = packed.FromModel(best.model)
		}
	}
	return u.reports, nil
}

// unpack checks all that depends on the data, before any of it is used.
func (u *run) unpack() error {
	n, p := u.data.Dims()
	for _, packedParent := range u.task.Parents {
		parent, err := newParent(packedParent, n, p)
		if err != nil {
			return fmt.Errorf("a parent: %w", err)
		}
		u.parents = append(u.parents, parent)
	}
	for _, batch := range u.task.Batches {
		recipe := &batch.Recipe
		if err := recipe.Spec().Validate(n, p); err != nil {
			return fmt.Errorf("%s: %w", recipe.Cell, err)
		}
		switch recipe.Move {
		case Random, Centres:
		case Continue, Shake:
			if len(batch.Links) == 0 {
				return fmt.Errorf("the move %s has no parent", recipe.Move)
			}
		default:
			return fmt.Errorf("the unknown move %.20q", recipe.Move)
		}
	}
	return nil
}

// jobs makes the starts as they are needed, among the curves of data.
func (u *run) jobs(places []place, data *fit.Data) iter.Seq[fit.Job] {
	return func(yield func(fit.Job) bool) {
		current, identity := -1, [32]byte{}
		for _, at := range places {
			batch := &u.task.Batches[at.batch]
			if at.batch != current {
				current, identity = at.batch, Identity(u.task.Rules.Seed, &batch.Recipe)
			}
			number := batch.First + at.offset
			u.dice.reset(&identity, number)
			if !yield(fit.Job{Spec: batch.Recipe.Spec(), Start: u.start(batch, number, data)}) {
				return
			}
		}
	}
}

func (u *run) start(batch *task.Batch, number int, data *fit.Data) fit.Start {
	cell := batch.Recipe.Cell
	switch batch.Recipe.Move {
	case Random:
		n, _ := data.Dims()
		return fit.RandomStart(n, cell.Q, u.dice.Rand)
	case Centres:
		return fit.Start{Rows: trimmedMeans(data, cell, u.dice.Rand)}
	}
	link := batch.Links[number%len(batch.Links)]
	from := u.parents[link.Parent]
	if batch.Recipe.Move == Continue {
		return fit.Start{Model: &fit.Model{Clusters: reorder(from.model.Clusters, link.Order)}}
	}
	return fit.Start{Rows: shake(from.partition(data, cell.Alpha), link.Order, cell.Q, u.dice.Rand)}
}

func (u *run) record(at place, result *fit.Result) {
	batch, outcomes, best := &u.task.Batches[at.batch], u.reports[at.batch].Outcomes, &u.best[at.batch]
	outcome := &outcomes[at.offset]
	outcome.Status, outcome.Iterations = result.Status, result.Iterations
	if result.Status.Failed() {
		return
	}
	n, _ := u.data.Dims()
	outcome.Score = task.Score{LogLik: result.LogLik, Sound: u.task.Rules.MinGroup.Sound(result.Sizes, batch.Recipe.Cell.Q, n)}
	// Fits end out of order, and a tie goes to the lower number.
	if best.offset >= 0 {
		held := outcomes[best.offset].Score
		if held.Beats(outcome.Score) || held == outcome.Score && best.offset < at.offset {
			return
		}
	}
	best.offset = at.offset
	if batch.Bar == nil || outcome.Beats(*batch.Bar) {
		best.model = result.Model()
	}
}

func reorder[T any](groups []T, order []int) []T {
	if len(order) == 0 {
		return groups
	}
	ordered := make([]T, len(order))
	for g, from := range order {
		ordered[g] = groups[from]
	}
	return ordered
}
