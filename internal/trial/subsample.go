package trial

import (
	"context"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// OnSubsample reports whether a move's fits do their iterations on the subsample, and only then
// move to all the curves.
func OnSubsample(move task.Move, rules task.Rules, data *fit.Data) bool {
	n, _ := data.Dims()
	return move != Continue && rules.Subsample > 0 && rules.Subsample < n
}

// Sample draws size of the curves, in their order. It returns data itself if that has no more.
func Sample(data *fit.Data, size int, seed uint64) *fit.Data {
	n, p := data.Dims()
	if size >= n {
		return data
	}
	rng, next := rand.New(rand.NewPCG(seed, uint64(size))), 0
	// The rows were finite before, so this cannot fail.
	sample, _ := fit.NewData(size, p, func(taken int, row []float64) {
		for rng.IntN(n-next) >= size-taken {
			next++
		}
		data.Row(next, row)
		next++
	})
	return sample
}

// subsample is the one that was drawn last.
type subsample struct {
	of    *fit.Data
	rules task.Rules
	data  *fit.Data
}

// modelsAtOnce bounds the models held between the subsample and the whole.
const modelsAtOnce = 64

// viaSubsample runs fits of one batch on the subsample, then gives each one step on all the curves,
// so that its log-likelihood compares with any other.
func (u *run) viaSubsample(ctx context.Context, places []place) error {
	if rules := u.task.Rules; u.sample.of != u.data || u.sample.rules != rules {
		u.sample = subsample{u.data, rules, Sample(u.data, rules.Subsample, rules.Seed)}
	}
	spec := u.task.Batches[places[0].batch].Recipe.Spec()
	if err := spec.Validate(u.sample.data.Dims()); err != nil {
		return err
	}
	spec.MaxIter = 0
	for chunk := range slices.Chunk(places, modelsAtOnce) {
		var survivors []place
		var jobs []fit.Job
		err := u.part.run(ctx, u.sample.data, u.kernel, u.jobs(chunk, u.sample.data), func(i int, result *fit.Result) {
			at := chunk[i]
			u.reports[at.batch].Outcomes[at.offset] = task.Outcome{Status: result.Status, Warmup: result.Iterations}
			if !result.Status.Failed() {
				survivors, jobs = append(survivors, at), append(jobs, fit.Job{Spec: spec, Start: fit.Start{Model: result.Model()}})
			}
		})
		if err != nil {
			return err
		}
		err = u.whole.run(ctx, u.data, u.kernel, slices.Values(jobs), func(i int, result *fit.Result) { u.record(survivors[i], result) })
		if err != nil {
			return err
		}
	}
	return nil
}
