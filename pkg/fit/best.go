package fit

import (
	"context"
	"fmt"
	"math/rand/v2"
	"slices"
)

// Best runs spec from a number of random starts and returns the model with the highest
// log-likelihood. Fits that are sound by minGroup outrank all others. The same seed gives the same model.
func (f *Fitter) Best(ctx context.Context, spec Spec, starts int, seed uint64, minGroup MinGroup) (*Model, error) {
	n, p := f.data.Dims()
	if err := spec.Validate(n, p); err != nil {
		return nil, err
	}
	if starts < 1 {
		return nil, fmt.Errorf("%d starts: give at least 1", starts)
	}
	jobs := func(yield func(Job) bool) {
		rng := rand.New(rand.NewPCG(seed, 0))
		for range starts {
			if !yield(Job{spec, RandomStart(n, spec.StartDims(), rng)}) {
				return
			}
		}
	}
	var (
		model    *Model
		best     rank
		failures []Status
	)
	err := f.Run(ctx, jobs, func(index int, r *Result) {
		if r.Status.Failed() {
			failures = append(failures, r.Status)
		} else if this := (rank{minGroup.Sound(r.Sizes, r.Q, n), r.LogLik, index}); model == nil || this.above(best) {
			model, best = r.Model(), this
		}
	})
	if err != nil {
		return nil, err
	}
	if model == nil {
		slices.Sort(failures)
		return nil, fmt.Errorf("all %d starts failed %v: try fewer groups, lower dimensions or a smaller basis", starts, slices.Compact(failures))
	}
	return model, nil
}

type rank struct {
	sound  bool
	logLik float64
	index  int
}

func (r rank) above(other rank) bool {
	switch {
	case r.sound != other.sound:
		return r.sound
	case r.logLik != other.logLik:
		return r.logLik > other.logLik
	default:
		return r.index < other.index
	}
}
