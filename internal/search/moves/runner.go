package moves

import (
	"context"
	"crypto/sha256"
	"fmt"
	"iter"
	"math"
	"slices"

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

// A workspace is a fitter, with the curves and the kernel that it was made for.
type workspace struct {
	data   *fit.Data
	kernel fit.Kernel
	*fit.Fitter
}

func (w *workspace) use(data *fit.Data, kernel fit.Kernel) (err error) {
	if w.data != data || w.kernel != kernel || w.Fitter == nil {
		w.data, w.kernel = data, kernel
		w.Fitter, err = fit.NewFitter(data, kernel)
	}
	return err
}

// NewRunner makes a runner that uses this kernel, unless a task asks for the portable one.
func NewRunner(kernel fit.Kernel) *Runner {
	return &Runner{kernel: kernel, dice: newDice()}
}

// A batch is one of a task's, under way.
type batch struct {
	*task.Batch
	identity [sha256.Size]byte
	outcomes task.Outcomes
	// best is the place of the best outcome so far, or -1. model is its model, if it beats the bar.
	best  int
	model *fit.Model
}

// A place is one fit of a task.
type place struct {
	*batch
	offset int
}

func (p place) number() int { return p.First + p.offset }

// An ending is how a fit ended. model may be called only while the ending is being handled.
type ending struct {
	task.Outcome
	model func() *fit.Model
}

// run is one task under way.
type run struct {
	*Runner
	rules   task.Rules
	parents []*fit.Model
}

// Run does every fit of t, and reports on each batch.
func (r *Runner) Run(ctx context.Context, t *task.Task, data *fit.Data) ([]task.Report, error) {
	kernel := r.kernel
	if t.Portable {
		kernel = fit.Portable
	}
	if err := r.whole.use(data, kernel); err != nil {
		return nil, err
	}
	u := &run{Runner: r, rules: t.Rules}
	if err := u.unpack(t, data); err != nil {
		return nil, err
	}
	batches := make([]batch, len(t.Batches))
	var direct, sampled []place
	for i := range batches {
		b := &t.Batches[i]
		batches[i] = batch{Batch: b, identity: Identity(t.Rules.Seed, &b.Recipe), outcomes: make(task.Outcomes, b.Count), best: -1}
		places := &direct
		if OnSubsample(b.Recipe.Move, t.Rules, data) {
			places = &sampled
		}
		for offset := range b.Count {
			*places = append(*places, place{&batches[i], offset})
		}
	}
	if err := u.viaSubsample(ctx, sampled); err != nil {
		return nil, err
	}
	if err := u.fit(ctx, &r.whole, direct, place.record); err != nil {
		return nil, err
	}
	reports := make([]task.Report, len(batches))
	for i, b := range batches {
		if reports[i].Outcomes = b.outcomes; b.model != nil {
			reports[i].Model = packed.FromModelWithin(b.model, b.Recipe.Cell.Q)
		}
	}
	return reports, nil
}

// unpack checks all that depends on the data, before any of it is used.
func (u *run) unpack(t *task.Task, data *fit.Data) error {
	n, p := data.Dims()
	for _, packedParent := range t.Parents {
		parent, err := newParent(packedParent, n, p)
		if err != nil {
			return fmt.Errorf("a parent: %w", err)
		}
		u.parents = append(u.parents, parent)
	}
	for _, b := range t.Batches {
		recipe, curves := &b.Recipe, n
		if OnSubsample(recipe.Move, t.Rules, data) {
			curves = t.Rules.Subsample
		}
		if err := recipe.Spec().Validate(curves, p); err != nil {
			return fmt.Errorf("%s: %w", recipe.Cell, err)
		}
		switch recipe.Move {
		case Random, Centres:
		case Continue, Climb, Leap:
			mismatch := func(link task.Link) bool { return len(t.Parents[link.Parent].Q) != recipe.Cell.K }
			if len(b.Links) == 0 || slices.ContainsFunc(b.Links, mismatch) {
				return fmt.Errorf("the move %s needs parents of %d groups", recipe.Move, recipe.Cell.K)
			}
		default:
			return fmt.Errorf("the unknown move %.20q", recipe.Move)
		}
	}
	return nil
}

// fit runs some fits on a workspace's curves, and calls done as each ends.
func (u *run) fit(ctx context.Context, w *workspace, places []place, done func(place, ending)) error {
	var single, climbing []place
	for _, at := range places {
		if at.Recipe.Move == Climb || at.Recipe.Move == Leap {
			climbing = append(climbing, at)
		} else {
			single = append(single, at)
		}
	}
	err := w.Run(ctx, u.jobs(single, w.data), func(i int, result *fit.Result) { done(single[i], u.endingOf(w, result)) })
	if err != nil {
		return err
	}
	return u.climb(ctx, w, climbing, done)
}

// jobs makes the starts as they are needed.
func (u *run) jobs(places []place, data *fit.Data) iter.Seq[fit.Job] {
	return func(yield func(fit.Job) bool) {
		n, _ := data.Dims()
		for _, at := range places {
			u.dice.reset(&at.identity, at.number(), 0)
			job := fit.Job{Spec: specOf(&at.Recipe, u.rules)}
			switch at.Recipe.Move {
			case Random:
				job.Start = fit.RandomStart(n, job.Spec.StartDims(), u.dice.Rand)
			case Centres:
				job.Start.Rows = trimmedMeans(data, task.Cell{Setting: at.Recipe.Cell.Setting, Q: job.Spec.StartDims()}, u.dice.Rand)
			default:
				job.Start.Model = u.parentOf(at)
			}
			if !yield(job) {
				return
			}
		}
	}
}

// parentOf is the model that a fit starts from, with its clusters in the cell's order.
func (u *run) parentOf(at place) *fit.Model {
	link := at.Links[at.number()%len(at.Links)]
	model := u.parents[link.Parent]
	if len(link.Order) == 0 {
		return model
	}
	ordered := &fit.Model{Clusters: make([]fit.Cluster, len(link.Order))}
	for g, from := range link.Order {
		ordered.Clusters[g] = model.Clusters[from]
	}
	return ordered
}

func (u *run) endingOf(w *workspace, result *fit.Result) ending {
	e := ending{Outcome: task.Outcome{Status: result.Status, Iterations: result.Iterations}, model: result.Model}
	if n, _ := w.data.Dims(); !result.Status.Failed() {
		e.Score = task.Score{LogLik: result.LogLik, Sound: u.rules.MinGroup.Sound(result.Sizes, result.Q, n)}
	}
	return e
}

func (p place) record(e ending) {
	e.Warmup = p.outcomes[p.offset].Warmup
	if p.outcomes[p.offset] = e.Outcome; e.Status.Failed() {
		return
	}
	// Fits end out of order, and a tie goes to the lower number.
	if p.best >= 0 {
		if held := p.outcomes[p.best].Score; held.Beats(e.Score) || held == e.Score && p.best < p.offset {
			return
		}
	}
	if p.best = p.offset; p.Bar == nil || e.Beats(*p.Bar) {
		p.model = e.model()
	}
}

func newParent(from task.Parent, n, p int) (*fit.Model, error) {
	// A parent may come from a setting with any constraints, and with the scree test.
	spec := fit.Spec{Q: from.Q, D1: fit.Unconstrained, D2: fit.Unconstrained, Cattell: math.SmallestNonzeroFloat64}
	if err := spec.Validate(n, p); err != nil {
		return nil, err
	}
	model, err := packed.ToModel(from.Model, from.Q, p)
	if err != nil {
		return nil, err
	}
	if model.Clusters[0].ScoresOnly {
		spec.Family = fit.Funclust
	}
	return model, model.Check(spec, p)
}
