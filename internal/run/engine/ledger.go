package engine

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// An entry is a request that the planner waits for.
type entry struct {
	*search.Request
	reducer
	// doubts counts, by number, the times that a fit's model failed a check.
	doubts map[int]int
}

func (e *entry) series() store.Series { return store.Series(e.Key) }

func (e *entry) record(first int) store.Record {
	return store.Record{Series: e.series(), First: first, Cell: e.Cell, Move: e.Move, Sample: string(e.Data.Sample)}
}

// A ledger stands between the planner and the store. It answers requests from the store where it can,
// and passes on the fits that are missing.
type ledger struct {
	store   *store.Store
	planner *search.Sequence
	log     zerolog.Logger
	// need is called with fits to be run. It is nil once no more can be.
	need func(p piece, portable bool)
	// blank is true if the store began without fits. The planner repeats no request, so nothing need be looked up.
	blank bool

	open    map[*entry]bool
	kernels map[string]bool
	givenUp []progress.GivenUp

	fits, failedFits, iterations int64
}

func newLedger(st *store.Store, script search.Script, log zerolog.Logger) *ledger {
	l := &ledger{store: st, log: log, givenUp: []progress.GivenUp{}, open: map[*entry]bool{}, kernels: map[string]bool{}}
	l.planner = search.NewSequence(script, l.packedModel)
	return l
}

func (l *ledger) packedModel(f *search.Fit) ([]byte, error) {
	if f.Given != nil {
		return f.Given, nil
	}
	return l.store.Model(store.Series(f.Key), f.Number)
}

// advance takes one request from the planner, and reports whether there was one.
func (l *ledger) advance() (bool, error) {
	request, err := l.planner.Next()
	if request == nil {
		return false, err
	}
	return true, l.enter(request)
}

// enter opens an entry with what the store has of a request.
func (l *ledger) enter(request *search.Request) error {
	e := &entry{Request: request, reducer: newReducer(request.Count)}
	l.open[e] = true
	if !l.blank {
		if err := l.store.Records(e.series(), e.Count, func(r *store.Record) { l.absorb(e, r) }); err != nil {
			return err
		}
	}
	return l.pursue(e)
}

// pursue asks for the fits that an entry lacks, or settles it.
func (l *ledger) pursue(e *entry) error {
	if e.complete() || l.need == nil {
		return l.settle(e)
	}
	for _, gap := range e.missing(span{0, e.Count}) {
		l.need(piece{e, gap}, e.doubts[gap.first] > 0)
	}
	return nil
}

// absorb adds a record that is, or is about to be, in the store. It returns the record's work.
func (l *ledger) absorb(e *entry, r *store.Record) float64 {
	before := e.totals
	e.add(r)
	l.count(e, before, e.totals)
	if r.GivenUp != "" {
		l.givenUp = append(l.givenUp, progress.GivenUp{Fit: describe(e, r.First), Reason: r.GivenUp})
		return 0
	}
	l.kernels[r.Kernel] = true
	return e.Glimpse(r.Outcomes[:min(len(r.Outcomes), e.Count-r.First)])
}

func (l *ledger) count(e *entry, before, after search.Tally) {
	if e.Data.Sample != "" {
		return
	}
	l.fits += int64(after.Fits - before.Fits)
	l.failedFits += int64(after.Failed - before.Failed)
	l.iterations += after.Iterations - before.Iterations
}

func describe(e *entry, number int) string {
	return fmt.Sprintf("%s, %s start %d", e.Cell, e.Move, number)
}

// settle gives an entry's tally to the planner, unless its best fit has to be run again: because
// its model was not kept, as when --starts is lowered, or because the model is false.
func (l *ledger) settle(e *entry) error {
	best := e.best
	if best.number >= 0 && e.Needs(best.Score) {
		if e.modelled.number != best.number && l.need != nil {
			return l.redo(e, best.number)
		}
		best = e.modelled
		switch err := l.vouch(e, best); {
		case errors.Is(err, errFalseModel) && l.need != nil:
			l.doubt(e, best.number, err)
			return l.redo(e, best.number)
		case errors.Is(err, errFalseModel):
			best = numbered{number: -1}
		case err != nil:
			return err
		}
	}
	delete(l.open, e)
	e.Report(e.tally(best))
	return nil
}

func (l *ledger) redo(e *entry, number int) error {
	if err := l.store.Forget(e.series(), e.Cell, e.Move, number); err != nil {
		return err
	}
	if e.doubts[number] > 1 {
		r := l.giveUp(e, number, "its model failed the checks on the portable path too")
		if err := l.store.Commit([]store.Record{r}); err != nil {
			return err
		}
	}
	before := e.totals
	e.reducer = newReducer(e.Count)
	if err := l.store.Records(e.series(), e.Count, e.add); err != nil {
		return err
	}
	l.count(e, before, e.totals)
	if e.Unglimpse(); e.modelled.number >= 0 {
		e.Glimpse(task.Outcomes{e.modelled.Outcome})
	}
	return l.pursue(e)
}

func (l *ledger) giveUp(e *entry, number int, reason string) store.Record {
	l.log.Error().Str("reason", reason).Msgf("gave up on %s", describe(e, number))
	r := e.record(number)
	r.GivenUp = reason
	l.absorb(e, &r)
	return r
}

var errFalseModel = errors.New("its likelihood is not what was reported")

// vouch re-evaluates, in plain code, a fit that leads its setting. Every winner does so at some time.
// A search maximises over its own bugs: an inflated likelihood would win.
func (l *ledger) vouch(e *entry, f numbered) error {
	if f.number < 0 || !e.Leads(f.Outcome) {
		return nil
	}
	raw, err := l.store.Model(e.series(), f.number)
	if err != nil {
		return err
	}
	n, p := e.Data.Dims()
	model, err := packed.ToModel(raw, e.Cell.Q, p)
	if err != nil {
		return err
	}
	plain := model.Evaluate(e.Data.Data, e.Cell.Alpha).LogLik
	// The second term is for a log-likelihood that is near 0 only because its terms cancel.
	if !(math.Abs(plain-f.LogLik) <= 1e-8*(math.Abs(f.LogLik)+float64(n*p))) {
		return fmt.Errorf("%w: %g, not %g", errFalseModel, plain, f.LogLik)
	}
	e.Checked(f.Outcome)
	return nil
}

func (l *ledger) doubt(e *entry, number int, cause error) {
	if e.doubts == nil {
		e.doubts = map[int]int{}
	}
	e.doubts[number]++
	l.log.Warn().Err(cause).Msgf("the model of %s failed a check: if it is needed, it is run again on the portable path", describe(e, number))
}

// accept turns a worker's report on a piece into a record, without a model that fails its checks.
func (l *ledger) accept(p piece, report *task.Report, kernel fit.Kernel) store.Record {
	r := p.record(p.first)
	r.Kernel, r.Outcomes = kernel.String(), report.Outcomes
	best := report.Outcomes.Best()
	if best < 0 || !p.Needs(report.Outcomes[best].Score) {
		return r
	}
	_, size := p.Data.Dims()
	model, err := packed.ToModel(report.Model, p.Cell.Q, size)
	if err == nil {
		err = model.Check(p.Spec(), size)
	}
	if err != nil {
		l.doubt(p.entry, p.first+best, err)
		return r
	}
	r.Model, r.Modelled = report.Model, true
	return r
}

// close runs the planner on as far as the store alone allows, and ends it.
func (l *ledger) close() error {
	defer l.planner.Close()
	l.need = nil
	for _, e := range slices.Collect(maps.Keys(l.open)) {
		if err := l.settle(e); err != nil {
			return err
		}
	}
	for {
		if more, err := l.advance(); !more || err != nil {
			return err
		}
	}
}
