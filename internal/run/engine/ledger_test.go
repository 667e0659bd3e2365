package engine

import (
	"math"
	"math/rand/v2"
	"path/filepath"
	"slices"
	"testing"

	"github.com/google/go-cmp/cmp"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A desk runs plans on a real store with real fits, in place of a queue. It cuts and orders the
// work at random.
type desk struct {
	t     *testing.T
	data  *fit.Data
	store *store.Store
	rng   *rand.Rand
	// moves counts the fits that were run.
	moves map[task.Move]int
}

func newDesk(t *testing.T, data *fit.Data, seed uint64) *desk {
	st, err := store.OpenToWrite(filepath.Join(t.TempDir(), "sweep.db"))
	must(t, err)
	t.Cleanup(func() { must(t, st.Close()) })
	return &desk{t: t, data: data, store: st, rng: rand.New(rand.NewPCG(seed, 0)), moves: map[task.Move]int{}}
}

func must(t *testing.T, err error) {
	t.Helper()
	if err != nil {
		t.Fatal(err)
	}
}

// run stops early after so many tasks.
func (d *desk) run(plan search.Plan, tasks int) *Result {
	kernel, err := fit.DefaultKernel()
	must(d.t, err)
	runner, l := moves.NewRunner(kernel), newLoop(Config{Script: scriptOf(&plan, d.data), Store: d.store, Log: zerolog.Nop()})
	var waiting []piece
	l.need = func(p piece, _ bool) {
		for p.count() > 0 {
			end := p.first + 1 + d.rng.IntN(p.count())
			waiting, p.first = append(waiting, piece{p.entry, span{p.first, end}}), end
		}
	}
	for ; tasks > 0; tasks-- {
		for more := true; more; {
			more, err = l.advance()
			must(d.t, err)
		}
		if len(waiting) == 0 {
			break
		}
		d.rng.Shuffle(len(waiting), func(i, j int) { waiting[i], waiting[j] = waiting[j], waiting[i] })
		taken := 1 + d.rng.IntN(min(len(waiting), 5))
		a := &assignment{pieces: slices.Clone(waiting[:taken])}
		waiting = waiting[taken:]
		message, err := a.message(1, l.packedModel)
		must(d.t, err)
		reports, err := runner.Run(d.t.Context(), message, d.data)
		must(d.t, err)
		var c commit
		for _, p := range a.pieces {
			d.moves[p.Move] += p.count()
		}
		l.tasks.inFlight[1] = a
		l.take(&task.Result{Task: 1, Fate: task.Done, Reports: reports, Worker: task.Hello{Kernel: kernel}}, &c)
		must(d.t, l.commit(&c))
	}
	result, err := l.result()
	must(d.t, err)
	return result
}

func (d *desk) finish(plan search.Plan) *Result {
	result := d.run(plan, math.MaxInt)
	if result.Run.State != progress.Done {
		d.t.Fatalf("the sweep is %s", result.Run.State)
	}
	return result
}

func gridPlan() search.Plan {
	return search.Plan{
		K: []int{2}, Alpha: []float64{0, 0.1}, D: [][2]float64{{1, 1}, {10, 10}}, Dims: []int{1, 2, 3, 4},
		Starts: 12, MaxIter: 20, Tol: 1e-6, Seed: 1, Refine: true,
	}
}

func TestFindingsIgnoreOrderBatchingAndStops(t *testing.T) {
	data := testenv.Groups(t, 90, 8, 1, 3, 2)
	for name, change := range map[string]func(*search.Plan){
		"grid":           func(*search.Plan) {},
		"walk":           func(p *search.Plan) { p.Walk, p.K, p.Starts = true, []int{1, 3}, 4 },
		"unrefined walk": func(p *search.Plan) { p.Walk, p.Refine = true, false },
		"pilot":          func(p *search.Plan) { p.Walk, p.Stable, p.Starts = true, true, 2 },
		"subsample":      func(p *search.Plan) { p.Subsample = 40 },
	} {
		t.Run(name, func(t *testing.T) {
			plan := gridPlan()
			change(&plan)
			calm, stopped := newDesk(t, data, 1), newDesk(t, data, 2)
			want := calm.finish(plan)
			got, stops := stopped.run(plan, 17), 0
			for ; got.Run.State == progress.Partial; stops++ {
				got = stopped.run(plan, 17)
			}
			if stops == 0 {
				t.Error("the sweep was never stopped")
			}
			if diff := cmp.Diff(want.Sweep, got.Sweep); diff != "" || want.Run.Iterations != got.Run.Iterations {
				t.Errorf("%d iterations and %d:\n%s", want.Run.Iterations, got.Run.Iterations, diff)
			}
			if diff := cmp.Diff(calm.moves, stopped.moves); diff != "" {
				t.Errorf("fits were run twice:\n%s", diff)
			}
		})
	}
}

func TestRefinementImprovesOnTheStoredStartsAtUnderTwiceTheCost(t *testing.T) {
	d, plan := newDesk(t, testenv.Groups(t, 60, 8, 1, 3, 2), 1), gridPlan()
	plan.Starts, plan.Refine = 100, false
	before := d.finish(plan)
	if want := map[task.Move]int{moves.Random: 4 * 10 * 100}; !cmp.Equal(d.moves, want) {
		t.Errorf("without refinement the fits are %v, want %v", d.moves, want)
	}
	plan.Refine = true
	after, improved := d.finish(plan), 0
	for i, was := range before.Sweep.Cells {
		is := after.Sweep.Cells[i]
		small := func(c findings.Cell) bool { return slices.Contains(c.Flags, findings.SmallGroup) }
		if (task.Score{Sound: !small(was), LogLik: was.LogLik}).Beats(task.Score{Sound: !small(is), LogLik: is.LogLik}) {
			t.Errorf("%s fell from %v to %v", is.Cell, was, is)
		}
		if is.LogLik > was.LogLik+search.SameOptimum {
			improved++
		}
	}
	if improved == 0 || after.Run.Iterations > 2*before.Run.Iterations {
		t.Errorf("%d cells improved, for %d iterations against %d", improved, after.Run.Iterations, before.Run.Iterations)
	}
}

func TestAWalkFindsTheTrueDimensionsAndShowsItsEvidence(t *testing.T) {
	data := testenv.Groups(t, 450, 14, 1, 3, 6)
	for _, refine := range []bool{true, false} {
		plan := gridPlan()
		plan.K, plan.Alpha, plan.D, plan.Dims = []int{3}, []float64{0}, [][2]float64{{10, 10}}, []int{1, 2, 3, 4, 5, 6, 7}
		plan.Walk, plan.Refine = true, refine
		found := newDesk(t, data, 1).finish(plan).Sweep
		w := found.Winners[0]
		if w.Q.String() != "1|3|6" || len(found.Cells) > 84/2 {
			t.Errorf("refine %v: %s wins among %d of 84 cells, want 1|3|6", refine, w.Q, len(found.Cells))
		}
		if w.RunnerUp == nil || w.RunnerUp.BIC <= w.BIC || refine && (!w.Converged || w.Hits < 2 || len(w.Flags) > 0) {
			t.Errorf("refine %v: the evidence is %+v", refine, w)
		}
	}
}

func TestAWinnerAtTheEdgeOrWithASmallGroupIsFlagged(t *testing.T) {
	plan := gridPlan()
	plan.Alpha, plan.D, plan.Dims = []float64{0}, [][2]float64{{10, 10}}, []int{1, 2}
	must(t, plan.MinGroup.UnmarshalText([]byte("60%")))
	found := newDesk(t, testenv.Groups(t, 120, 8, 4, 4), 1).finish(plan).Sweep
	if flags := found.Winners[0].Flags; !slices.Contains(flags, findings.Edge) || !slices.Contains(flags, findings.SmallGroup) || len(found.Warnings) != len(flags) {
		t.Errorf("flags %v with the warnings %q", flags, found.Warnings)
	}
}

func scriptOf(plan *search.Plan, data *fit.Data) search.Script {
	problem := search.Problem{Plan: plan, Data: search.NewData(data, "")}
	if plan.Stable {
		return pilot.Script(problem)
	}
	return search.Only(problem)
}
