package fit

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/eigen"
	"github.com/curvesweep/curvesweep/pkg/fit/internal/kernel"
)

// Fitter runs jobs on one data set. It is a reusable workspace for one goroutine, of about
// 8·n·(K+1) bytes.
type Fitter struct {
	data   *Data
	passes *kernel.Workspace
	solver *eigen.Solver

	// A job waits here, in the middle of an M-step, until the solver has enough eigenproblems to
	// fill its lanes. All else that an iteration needs is shared.
	waiting []*run
	idle    []*run

	terms   []kernel.Gaussian
	moments []kernel.Moments
	scratch []float64
	result  Result
	done    func(index int, r *Result)
}

// run is a job under way.
type run struct {
	estimate
	index      int
	spec       Spec // without Q, which the caller may reuse
	trim       int
	limits     []int // the job's Q, under the scree test
	screes     []eigen.Scree
	hint       kernel.Hint
	ticket     int
	steps      int // M-steps done
	iterations int
	logLik     float64
}

// NewFitter returns a Fitter for d. It fails if this CPU cannot run k.
func NewFitter(d *Data, k Kernel) (*Fitter, error) {
	if err := k.check(); err != nil {
		return nil, err
	}
	return &Fitter{data: d, passes: kernel.New(d.curves, k.routines()), solver: eigen.New(d.curves.P, k.routines())}, nil
}

// Result is the outcome of a job. If it failed, LogLik is 0, and Sizes and Q are empty.
type Result struct {
	Status     Status
	LogLik     float64 // the trimmed log-likelihood of the model
	Iterations int     // T/E-steps done
	Sizes      []int   // the kept curves, by most probable cluster
	Q          []int   // the model's dimensions, which are the job's unless the scree test chose them

	estimate *estimate
}

// Model returns a new copy of the fitted model, or nil if the job failed.
func (r *Result) Model() *Model {
	if r.Status.Failed() {
		return nil
	}
	return r.estimate.model()
}

// Run runs every job, and calls done with its place in the sequence and its result. Jobs may differ
// in every field. Several run at once, so they may finish out of order. The result is valid only
// during the call. A job's slices may be reused as soon as the next job is pulled.
//
// A job that fails is a result like any other. Run returns an error only for an invalid job or a
// cancelled context, and then drops the jobs under way.
func (f *Fitter) Run(ctx context.Context, jobs iter.Seq[Job], done func(index int, r *Result)) error {
	f.done = done
	defer f.abandon()
	index := 0
	for job := range jobs {
		if err := ctx.Err(); err != nil {
			return err
		}
		if err := job.validate(f.data.Dims()); err != nil {
			return fmt.Errorf("job %d: %w", index, err)
		}
		f.begin(index, job)
		index++
		if err := f.advance(ctx); err != nil {
			return err
		}
	}
	for len(f.waiting) > 0 {
		f.solver.Flush()
		if err := f.advance(ctx); err != nil {
			return err
		}
	}
	return nil
}

func (f *Fitter) abandon() {
	f.idle, f.waiting, f.done = append(f.idle, f.waiting...), f.waiting[:0], nil
	f.solver.Discard()
}

// advance iterates the jobs in turn, until the next one's eigenproblems are short of company.
func (f *Fitter) advance(ctx context.Context) error {
	for len(f.waiting) > 0 && f.solver.Solved(f.waiting[0].ticket) {
		if err := ctx.Err(); err != nil {
			return err
		}
		r := f.waiting[0]
		f.waiting = slices.Delete(f.waiting, 0, 1)
		f.iterate(r)
	}
	return nil
}

// begin takes a job as far as its first eigenproblems.
func (f *Fitter) begin(index int, job Job) {
	if len(f.idle) == 0 {
		f.idle = append(f.idle, new(run))
	}
	r := f.idle[len(f.idle)-1]
	f.idle = f.idle[:len(f.idle)-1]
	n, p := f.data.Dims()
	*r = run{estimate: r.estimate, limits: r.limits[:0], screes: r.screes[:0], index: index, spec: job.Spec, trim: Trimmed(n, job.Spec.Alpha)}
	r.spec.Q = nil
	q := job.Spec.Q
	for len(f.moments) < len(q) {
		f.moments = append(f.moments, kernel.NewMoments(p))
	}
	if threshold := job.Spec.Cattell; threshold > 0 {
		for _, limit := range q {
			r.limits, r.screes = append(r.limits, limit), append(r.screes, eigen.Scree{Threshold: threshold})
		}
	}

	if job.Start.Model == nil {
		f.passes.ScatterRows(f.moments[:len(q)], job.Start.Rows)
	} else {
		r.load(job.Start.Model, p)
		if !f.expect(r) {
			return
		}
		f.scatter(r)
	}
	r.shape(len(q), p, func(g int) int { return q[g] })
	f.enqueue(r)
}

// iterate takes a job from its eigenpairs to its next eigenproblems, or to its end.
func (f *Fitter) iterate(r *run) {
	if r.spec.Cattell > 0 {
		r.narrow(func(g int) int { return r.screes[g].Dimension })
	}
	f.scratch = resize(f.scratch, len(r.a)+len(r.b))
	if !r.constrain(&r.spec, f.scratch) {
		f.finish(r, Singular)
		return
	}
	r.steps++
	last := r.logLik
	switch {
	case !f.expect(r):
	case r.steps > 1 && math.Abs(r.logLik-last) < r.spec.Tol:
		f.finish(r, Converged)
	case r.steps > r.spec.MaxIter:
		f.finish(r, IterationLimit)
	default:
		f.scatter(r)
		f.enqueue(r)
	}
}

// expect does a T/E-step. If it fails, it finishes the job and reports false.
func (f *Fitter) expect(r *run) (ok bool) {
	r.iterations++
	if r.logLik, ok = f.passes.Expect(f.termsOf(&r.estimate), r.trim, &r.hint); !ok {
		f.finish(r, Overflow)
	}
	return ok
}

func (f *Fitter) termsOf(e *estimate) []kernel.Gaussian {
	f.terms, f.scratch = resize(f.terms, len(e.groups)), resize(f.scratch, len(e.a))
	e.gaussians(f.terms, f.scratch)
	return f.terms
}

// Entropy is −Σ log p over the kept curves, where p is the posterior of a curve's most probable
// cluster. ICL is BIC plus twice this. It costs half an iteration, and must not be called during
// [Fitter.Run]. The model must pass [Model.Check] on the data's number of coordinates.
func (f *Fitter) Entropy(m *Model, alpha float64) float64 {
	n, p := f.data.Dims()
	var e estimate
	e.load(m, p)
	f.passes.Expect(f.termsOf(&e), Trimmed(n, alpha), new(kernel.Hint))
	return f.passes.Entropy(len(m.Clusters))
}

func (f *Fitter) scatter(r *run) {
	for g := range r.groups {
		copy(f.moments[g].Mean, r.groups[g].mean)
	}
	f.passes.Scatter(f.moments[:len(r.groups)])
}

// enqueue hands the moments just taken to the solver, unless they end the job.
func (f *Fitter) enqueue(r *run) {
	for g := range r.groups {
		switch m := &f.moments[g]; {
		case m.Weight < leastWeight:
			f.finish(r, EmptyGroup)
			return
		case !(math.Abs(m.Trace) < 1/leastVariance):
			f.finish(r, Overflow)
			return
		}
	}
	if r.spec.Cattell > 0 {
		// The last drop takes one more eigenvalue.
		r.shape(len(r.limits), r.p, func(g int) int { return r.limits[g] + 1 })
	}
	for g := range r.groups {
		m, c := &f.moments[g], &r.groups[g]
		var scree *eigen.Scree
		if r.spec.Cattell > 0 {
			scree = &r.screes[g]
		}
		c.size, c.trace = m.Weight, m.Trace
		if c.trace < leastVariance {
			c.trace = 0
		}
		copy(c.mean, m.Mean)
		r.ticket = f.solver.Add(&eigen.Problem{
			Products: m.Products, Stride: m.Stride, Shift: m.Shift, Weight: m.Weight, Trace: c.trace,
			Values: c.a, Axes: c.axes, Scree: scree,
		})
	}
	f.waiting = append(f.waiting, r)
}

func (f *Fitter) finish(r *run, status Status) {
	result := &f.result
	*result = Result{Status: status, Iterations: r.iterations, Sizes: result.Sizes[:0], Q: result.Q[:0], estimate: &r.estimate}
	if !status.Failed() {
		result.LogLik, result.Sizes = r.logLik, resize(result.Sizes, len(r.groups))
		f.passes.Sizes(result.Sizes)
		for g := range r.groups {
			result.Q = append(result.Q, len(r.groups[g].a))
		}
	}
	f.idle = append(f.idle, r)
	f.done(r.index, result)
}
