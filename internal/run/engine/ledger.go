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
	"github.com/curvesweep/curvesweep/internal/search/pilot"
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
	return store.Record{Series: e.series(), First: first, Cell: e.Cell, Move: e.Move}
}

// A ledger stands between the planner and the store. It answers requests from the store where it can,
// and passes on the fits that are missing.
type ledger struct {
	store   *store.Store
	data    *fit.Data
	planner *pilot.Planner
	log     zerolog.Logger
	// need is called with fits to be run. It is nil once no more can be.
	need func(p piece, portable bool)
	// blank is true if the store began without fits. The planner repeats no request, so nothing need be looked up.
	blank bool

	open map[*entry]bool
	// vouched is the best fit of each contest that plain code has re-evaluated, with -BIC as its likelihood.
	vouched map[contest]task.Score
	kernels map[string]bool
	givenUp []progress.GivenUp

	fits, failedFits, iterations int64
}

// A contest has one winner: it is a setting, in one stage of the planner.
type contest struct {
	stage   int
	setting task.Setting
}

func newLedger(st *store.Store, data *fit.Data, plan *search.Plan, log zerolog.Logger) *ledger {
	l := &ledger{
		store: st, data: data, log: log, givenUp: []progress.GivenUp{},
		open: map[*entry]bool{}, vouched: map[contest]task.Score{}, kernels: map[string]bool{},
	}
	l.planner = pilot.NewPlanner(plan, data, func(f *search.Fit) (*fit.Model, error) {
		return l.model(store.Series(f.Key), f.Number, f.Cell.Q)
	})
	return l
}

func (l *ledger) model(series store.Series, number int, q task.Dims) (*fit.Model, error) {
	raw, err := l.store.Model(series, number)
	if err != nil {
		return nil, err
	}
	_, p := l.data.Dims()
	return packed.ToModel(raw, q, p)
}

func (l *ledger) parentModel(f *search.Fit) ([]byte, error) {
	return l.store.Model(store.Series(f.Key), f.Number)
}

// advance takes one request from the planner, and reports whether there was one.
func (l *ledger) advance() (bool, error) {
	request, err := l.planner.Next()
	if request == nil {
		return false, err
	}
	e := &entry{Request: request, reducer: newReducer(request.Count)}
	l.open[e] = true
	if !l.blank {
		if err := l.store.Records(e.series(), e.Count, func(r *store.Record) { l.absorb(e, r) }); err != nil {
			return false, err
		}
	}
	return true, l.pursue(e)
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
	l.count(before, e.totals)
	if r.GivenUp != "" {
		l.givenUp = append(l.givenUp, progress.GivenUp{Fit: describe(e, r.First), Reason: r.GivenUp})
		return 0
	}
	l.kernels[r.Kernel] = true
	return l.planner.Glimpse(e.Request, r.Outcomes[:min(len(r.Outcomes), e.Count-r.First)])
}

func (l *ledger) count(before, after search.Tally) {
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
	l.planner.Report(e.Request, e.tally(best))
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
	l.count(before, e.totals)
	if l.planner.Unglimpse(e.Request); e.modelled.number >= 0 {
		l.planner.Glimpse(e.Request, task.Outcomes{e.modelled.Outcome})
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
	if f.number < 0 {
		return nil
	}
	n, p := l.data.Dims()
	rank := task.Score{Sound: f.Sound, LogLik: -fit.BIC(f.LogLik, fit.Params(e.Cell.Q, p), n)}
	in := contest{l.planner.Stage(), e.Cell.Setting}
	if held, ok := l.vouched[in]; ok && held.Beats(rank) {
		return nil
	}
	model, err := l.model(e.series(), f.number, e.Cell.Q)
	if err != nil {
		return err
	}
	plain := model.Evaluate(l.data, e.Cell.Alpha).LogLik
	// The second term is for a log-likelihood that is near 0 only because its terms cancel.
	if !(math.Abs(plain-f.LogLik) <= 1e-8*(math.Abs(f.LogLik)+float64(n*p))) {
		return fmt.Errorf("%w: %g, not %g", errFalseModel, plain, f.LogLik)
	}
	l.vouched[in] = rank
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
	_, size := l.data.Dims()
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
