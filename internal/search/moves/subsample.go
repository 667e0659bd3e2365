package moves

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

// modelsAtOnce bounds the models that are held for fits under way.
const modelsAtOnce = 32

// viaSubsample runs fits on the subsample, then gives each one step on all the curves, so that its
// log-likelihood compares with any other.
func (u *run) viaSubsample(ctx context.Context, places []place) error {
	for chunk := range slices.Chunk(places, modelsAtOnce) {
		if whole := u.whole.data; u.sample.of != whole || u.sample.rules != u.rules {
			u.sample = subsample{whole, u.rules, Sample(whole, u.rules.Subsample, u.rules.Seed)}
		}
		if err := u.part.use(u.sample.data, u.whole.kernel); err != nil {
			return err
		}
		var survivors []place
		var jobs []fit.Job
		err := u.fit(ctx, &u.part, chunk, func(at place, e ending) {
			at.outcomes[at.offset] = task.Outcome{Status: e.Status, Warmup: e.Iterations}
			if !e.Status.Failed() {
				job := fit.Job{Spec: specOf(&at.Recipe, u.rules), Start: fit.Start{Model: e.model()}}
				job.Spec.MaxIter = 0
				survivors, jobs = append(survivors, at), append(jobs, job)
			}
		})
		if err != nil {
			return err
		}
		err = u.whole.Run(ctx, slices.Values(jobs), func(i int, result *fit.Result) {
			survivors[i].record(u.endingOf(&u.whole, result))
		})
		if err != nil {
			return err
		}
	}
	return nil
}
