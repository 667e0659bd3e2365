package fit_test

import (
	"context"
	"errors"
	"reflect"
	"slices"
	"strings"
	"testing"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func TestIterationsDoNotAllocate(t *testing.T) {
	d := dataOf(t, mixture(seeded(1), 150, 15, 3, 0.5))
	jobs := randomJobs(seeded(2), 150, usual, 20)
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		f := fitterOf(t, d, k)
		jobs[0].Start = fit.Start{Model: runAll(t, f, jobs[1])[0].Model}
		allocations := func(jobs []fit.Job) float64 {
			return testing.AllocsPerRun(3, func() { must(t, f.Run(t.Context(), slices.Values(jobs), func(int, *fit.Result) {})) })
		}
		if all, none := allocations(jobs), allocations(nil); all != none {
			t.Errorf("%d jobs allocate %v times, and no jobs %v times", len(jobs), all, none)
		}
	})
}

func TestJobSlicesMayBeReused(t *testing.T) {
	d := dataOf(t, mixture(seeded(1), 70, 8, 2, 0.5))
	jobs := randomJobs(seeded(2), 70, usual, 9)
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		f := fitterOf(t, d, k)
		want := runAll(t, f, jobs...)
		scribbling := func(yield func(fit.Job) bool) {
			for _, job := range jobs {
				job.Spec.Q = slices.Clone(job.Spec.Q)
				job.Start.Rows = [][]int{slices.Clone(job.Start.Rows[0]), slices.Clone(job.Start.Rows[1])}
				if !yield(job) {
					return
				}
				clear(job.Spec.Q)
				clear(job.Start.Rows[0])
				clear(job.Start.Rows[1])
			}
		}
		must(t, f.Run(t.Context(), scribbling, func(i int, r *fit.Result) {
			if !reflect.DeepEqual(r.Model(), want[i].Model) {
				t.Errorf("job %d changed with its slices", i)
			}
		}))
	})
}

func TestCancelledRunLeavesNoTrace(t *testing.T) {
	d := dataOf(t, mixture(seeded(1), 70, 8, 2, 0.5))
	jobs := randomJobs(seeded(2), 70, usual, 9)
	endless := jobs[0]
	endless.Spec.MaxIter, endless.Spec.Tol = 1<<30, 0
	eachKernel(t, func(t *testing.T, k fit.Kernel) {
		want, f := runAll(t, fitterOf(t, d, k), jobs...), fitterOf(t, d, k)
		ctx, cancel := context.WithCancel(t.Context())
		defer cancel()
		err := f.Run(ctx, func(yield func(fit.Job) bool) {
			go cancel()
			yield(endless)
		}, func(int, *fit.Result) { t.Error("an endless job ended") })
		if !errors.Is(err, context.Canceled) {
			t.Fatalf("got %v, want a cancellation", err)
		}
		if !reflect.DeepEqual(runAll(t, f, jobs...), want) {
			t.Error("results differ after a cancelled run")
		}
	})
}

func TestInvalidJobsAreRefused(t *testing.T) {
	d := dataOf(t, mixture(seeded(1), 30, 5, 2, 0.5))
	f := fitterOf(t, d, fit.Portable)
	model := runAll(t, f, randomJobs(seeded(1), 30, usual, 1)...)[0].Model
	for _, c := range []struct {
		start fit.Start
		want  string
	}{
		{fit.Start{}, "either rows or a model"},
		{fit.Start{Rows: [][]int{{0}, {1}}, Model: model}, "either rows or a model"},
		{fit.Start{Rows: [][]int{{0}}}, "rows for 1 groups, not 2"},
		{fit.Start{Rows: [][]int{{0}, {30}}}, "row 30"},
		{fit.Start{Rows: [][]int{{-1}, {3}}}, "row -1"},
		{fit.Start{Model: &fit.Model{Clusters: model.Clusters[:1]}}, "1 clusters, not 2"},
		{fit.Start{Model: &fit.Model{Clusters: make([]fit.Cluster, 2)}}, "0 axes"},
	} {
		err := f.Run(t.Context(), slices.Values([]fit.Job{{Spec: usual, Start: c.start}}), nil)
		wantError(t, err, c.want)
	}
}

func wantError(t *testing.T, err error, want string) {
	t.Helper()
	if err == nil || !strings.Contains(err.Error(), want) {
		t.Errorf("got the error %v, want one with %q", err, want)
	}
}

func TestBestPrefersSoundFits(t *testing.T) {
	rows := mixture(seeded(1), 100, 6, 2, 0.5)
	for i := range 4 {
		floats.AddConst(200, rows[i])
	}
	d, spec := dataOf(t, rows), fit.Spec{Q: []int{1, 1}, D1: 10, D2: 10, MaxIter: 2}
	smallest := func(minGroup string) int {
		var m fit.MinGroup
		must(t, m.UnmarshalText([]byte(minGroup)))
		model, err := fitterOf(t, d, fit.Portable).Best(t.Context(), spec, 300, 1, m)
		must(t, err)
		return slices.Min(model.Evaluate(d, 0).Sizes)
	}
	if free, sound := smallest("0"), smallest("20%"); free != 4 || sound < 20 {
		t.Errorf("the smallest group has %d curves with no rule and %d with one", free, sound)
	}
	_, err := fitterOf(t, dataOf(t, slices.Repeat(rows[:1], 20)), fit.Portable).Best(t.Context(), spec, 5, 1, fit.MinGroup{})
	wantError(t, err, "all 5 starts failed [singular]")
}
