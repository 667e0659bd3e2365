package engine

import (
	"cmp"
	"slices"

	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A span is the fit numbers from first up to, but not including, end.
type span struct{ first, end int }

func (s span) count() int { return s.end - s.first }

// numbered is an outcome with its fit's number, which is -1 for none.
type numbered struct {
	task.Outcome
	number int
}

func (n *numbered) keepBetter(other numbered) {
	if n.number < 0 || other.Beats(n.Score) || other.Score == n.Score && other.number < n.number {
		*n = other
	}
}

// nearKept bounds the scores kept to count the fits that reached the best optimum.
const nearKept = 1000

// A reducer folds the records of a request's fits into a tally. The tally does not depend on their
// order, on how the fits were batched, or on repeats.
type reducer struct {
	count int
	// covered ascends, and its spans do not touch.
	covered []span
	totals  search.Tally
	// modelled is the best of the fits whose model is stored.
	best, modelled numbered
	near           []task.Score
}

func newReducer(count int) reducer {
	return reducer{count: count, best: numbered{number: -1}, modelled: numbered{number: -1}}
}

// missing lists the parts of a span that are not covered.
func (r *reducer) missing(within span) []span {
	var gaps []span
	next, end := within.first, min(within.end, r.count)
	for _, c := range r.covered {
		if c.first > next && next < end {
			gaps = append(gaps, span{next, min(c.first, end)})
		}
		next = max(next, c.end)
	}
	if next < end {
		gaps = append(gaps, span{next, end})
	}
	return gaps
}

func (r *reducer) complete() bool {
	return len(r.covered) == 1 && r.covered[0] == span{0, r.count}
}

func (r *reducer) cover(s span) {
	at, _ := slices.BinarySearchFunc(r.covered, s, func(a, b span) int { return cmp.Compare(a.first, b.first) })
	from, to := at, at
	if at > 0 && r.covered[at-1].end == s.first {
		from, s.first = at-1, r.covered[at-1].first
	}
	if at < len(r.covered) && r.covered[at].first == s.end {
		to, s.end = at+1, r.covered[at].end
	}
	r.covered = slices.Replace(r.covered, from, to, s)
}

func (r *reducer) add(record *store.Record) {
	for _, gap := range r.missing(span{record.First, record.First + record.Count()}) {
		r.cover(gap)
		if record.GivenUp != "" {
			r.totals.GivenUp++
			continue
		}
		for number := gap.first; number < gap.end; number++ {
			r.addFit(numbered{record.Outcomes[number-record.First], number})
		}
	}
	if at := record.Outcomes.Best(); record.Modelled && at >= 0 && record.First+at < r.count {
		r.modelled.keepBetter(numbered{record.Outcomes[at], record.First + at})
	}
}

func (r *reducer) addFit(f numbered) {
	r.totals.Fits++
	r.totals.Iterations += int64(f.Iterations)
	r.totals.Warmup += int64(f.Warmup)
	if f.Status.Failed() {
		r.totals.Failed++
		return
	}
	r.best.keepBetter(f)
	if r.isNear(f.Score) {
		if r.near = append(r.near, f.Score); len(r.near) == 2*nearKept {
			r.pruneNear()
		}
	}
}

func (r *reducer) isNear(s task.Score) bool {
	return s.Sound == r.best.Sound && r.best.LogLik-s.LogLik <= search.SameOptimum
}

func (r *reducer) pruneNear() {
	r.near = slices.DeleteFunc(r.near, func(s task.Score) bool { return !r.isNear(s) })
	slices.SortFunc(r.near, func(a, b task.Score) int { return cmp.Compare(b.LogLik, a.LogLik) })
	r.near = r.near[:min(len(r.near), nearKept)]
}

// tally reports on the fits so far, with this one as the best.
func (r *reducer) tally(best numbered) search.Tally {
	r.pruneNear()
	t := r.totals
	t.Best, t.Number, t.Near = best.Outcome, best.number, len(r.near)
	t.Partial = !r.complete() || best.number != r.best.number
	return t
}
