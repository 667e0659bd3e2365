package moves

import (
	"context"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// shakesPerStep is how many changes to its partition a climb tries side by side.
	shakesPerStep = 4
	// settling multiplies the iterations of a climb's first run, which has the farthest to go.
	settling = 3
	// newPartition is the gain in log-likelihood past which a climb looks at the partition again.
	newPartition = 0.1
)

// A foothold is the best run of EM of a climb so far.
type foothold struct {
	task.Outcome
	// model is nil until a run succeeds.
	model *fit.Model
	run   int
}

// A climber is one climb under way.
type climber struct {
	place
	best       foothold
	iterations int
	// split is what the shakes of this step change, and splitAt the score that it was made at, or
	// nil if it is the parent's.
	split   *partition
	splitAt *task.Score
}

// climb takes each step of several climbs together, which keeps the vector lanes full.
func (u *run) climb(ctx context.Context, w *workspace, places []place, done func(place, ending)) error {
	for chunk := range slices.Chunk(places, modelsAtOnce) {
		climbers, steps := make([]climber, len(chunk)), 0
		for i, at := range chunk {
			climbers[i].place, steps = at, max(steps, at.Recipe.Steps)
		}
		for step := range steps + 1 {
			if err := u.step(ctx, w, climbers, step); err != nil {
				return err
			}
		}
		for _, c := range climbers {
			c.best.Iterations = c.iterations
			done(c.place, ending{c.best.Outcome, func() *fit.Model { return c.best.model }})
		}
	}
	return nil
}

// step 0 is one run from each parent. Each later step shakes the best of the steps before it.
func (u *run) step(ctx context.Context, w *workspace, climbers []climber, step int) error {
	type attempt struct {
		*climber
		run int
	}
	var attempts []attempt
	for i := range climbers {
		if c := &climbers[i]; step <= c.Recipe.Steps {
			if step > 0 || c.Recipe.Move == Leap {
				u.look(c, w.data)
			}
			for run := max(0, (step-1)*shakesPerStep+1); run <= step*shakesPerStep; run++ {
				attempts = append(attempts, attempt{c, run})
			}
		}
	}
	jobs := func(yield func(fit.Job) bool) {
		for _, a := range attempts {
			if !yield(u.attempt(a.climber, a.run)) {
				return
			}
		}
	}
	return w.Run(ctx, jobs, func(i int, result *fit.Result) {
		a := attempts[i]
		a.meet(u.endingOf(w, result), a.run)
	})
}

// look brings a climber's partition up to date.
func (u *run) look(c *climber, data *fit.Data) {
	switch best := c.best; {
	case best.model == nil:
		if c.split == nil {
			c.split = partitionOf(u.parentOf(c.place), data, c.Recipe.Cell.Alpha)
		}
	case c.splitAt == nil || best.Sound != c.splitAt.Sound || best.LogLik-c.splitAt.LogLik > newPartition:
		c.split, c.splitAt = partitionOf(best.model, data, c.Recipe.Cell.Alpha), &best.Score
	}
}

func (u *run) attempt(c *climber, run int) fit.Job {
	job := fit.Job{Spec: specOf(&c.Recipe, u.rules)}
	if run == 0 {
		job.Spec.MaxIter *= settling
	}
	if run == 0 && c.Recipe.Move == Climb {
		job.Start.Model = u.parentOf(c.place)
		return job
	}
	u.dice.reset(&c.identity, c.number(), run)
	s := shaker{partition: c.split, q: job.Spec.StartDims(), minGroup: u.rules.MinGroup, rng: u.dice.Rand}
	job.Start.Rows = s.shake(run == 0)
	return job
}

// meet takes the runs of a step in any order.
func (c *climber) meet(e ending, run int) {
	c.iterations += e.Iterations
	switch {
	case e.Status.Failed():
		if c.best.model == nil {
			c.best.Status = max(c.best.Status, e.Status)
		}
	case c.best.model == nil || e.Beats(c.best.Score) || e.Score == c.best.Score && run < c.best.run:
		c.best = foothold{e.Outcome, e.model(), run}
	}
}
