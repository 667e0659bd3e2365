package engine

import (
	"math/rand/v2"
	"testing"

	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// randomOutcomes has few distinct scores, so that ties are common.
func randomOutcomes(rng *rand.Rand, count int) task.Outcomes {
	outcomes, soundShare := make(task.Outcomes, count), rng.Float64()*rng.Float64()
	for i := range outcomes {
		if outcomes[i].Iterations = 1 + rng.IntN(20); rng.IntN(5) == 0 {
			outcomes[i].Status = fit.Singular
		} else {
			outcomes[i].Score = task.Score{LogLik: -0.3 * float64(rng.IntN(6)), Sound: rng.Float64() < soundShare}
		}
	}
	return outcomes
}

func plainTally(outcomes task.Outcomes) search.Tally {
	t := search.Tally{Number: outcomes.Best(), Fits: len(outcomes)}
	if t.Number >= 0 {
		t.Best = outcomes[t.Number]
	}
	for _, o := range outcomes {
		t.Iterations += int64(o.Iterations)
		if o.Status.Failed() {
			t.Failed++
		} else if o.Sound == t.Best.Sound && t.Best.LogLik-o.LogLik <= search.SameOptimum {
			t.Near = min(t.Near+1, nearKept)
		}
	}
	return t
}

func TestTheReducerIgnoresOrderBatchingAndRepeats(t *testing.T) {
	for seed := range uint64(300) {
		rng := rand.New(rand.NewPCG(seed, 0))
		stored := randomOutcomes(rng, 1+rng.IntN([]int{5, 200, 30_000}[seed%3]))
		// A store may hold more starts than are asked for.
		count := 1 + rng.IntN(len(stored))
		r := newReducer(count)
		for repeats := 3; repeats > 0; {
			first := max(0, rng.IntN(len(stored)+len(stored)/4+1)-len(stored)/4-1)
			r.add(&store.Record{First: first, Outcomes: stored[first:min(len(stored), first+1+rng.IntN(len(stored)/2+2))]})
			if r.complete() {
				repeats--
			} else if !r.tally(r.best).Partial || len(r.missing(span{0, count})) == 0 {
				t.Fatalf("seed %d: %v passes for all of %d fits", seed, r.covered, count)
			}
		}
		if got, want := r.tally(r.best), plainTally(stored[:count]); got != want {
			t.Fatalf("seed %d: got %+v, want %+v", seed, got, want)
		}
	}
}

func TestASoundFitOutranksALikelierOneAndTiesGoToTheFirst(t *testing.T) {
	sound := task.Outcome{Score: task.Score{Sound: true, LogLik: -9}}
	r := newReducer(4)
	r.add(&store.Record{First: 2, Outcomes: task.Outcomes{sound, {Status: fit.EmptyGroup}}})
	r.add(&store.Record{First: 0, Outcomes: task.Outcomes{{Score: task.Score{LogLik: -1}}, sound}})
	if r.best.number != 1 {
		t.Errorf("the best is fit %d, want 1", r.best.number)
	}
}
