package fit

import (
	"context"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/constraint"
)

// Fitter runs jobs on one data set. It is a reusable workspace for one goroutine.
type Fitter struct {
	data *Data
}

// NewFitter returns a Fitter for d. It fails if this CPU cannot run k.
func NewFitter(d *Data, k Kernel) (*Fitter, error) {
	if err := k.check(); err != nil {
		return nil, err
	}
	return &Fitter{data: d}, nil
}

// Result is the outcome of a job. If it failed, LogLik is 0 and Sizes is empty.
type Result struct {
	Status     Status
	LogLik     float64 // the trimmed log-likelihood of the model
	Iterations int     // T/E-steps done
	Sizes      []int   // the kept curves, by most probable cluster

	model *Model
}

// Model returns a new copy of the fitted model, or nil if the job failed.
func (r *Result) Model() *Model {
	if r.Status.Failed() {
		return nil
	}
	return r.model
}

// Run runs every job, and calls done with its place in the sequence and its result. Jobs may differ
// in every field. Several run at once, so they may finish out of order. The result is valid only
// during the call. A job's slices may be reused as soon as the next job is pulled.
//
// A job that fails is a result like any other. Run returns an error only for an invalid job or a
// cancelled context, and then drops the jobs under way.
func (f *Fitter) Run(ctx context.Context, jobs iter.Seq[Job], done func(index int, r *Result)) error {
	index := 0
	for job := range jobs {
		if err := job.validate(f.data.Dims()); err != nil {
			return fmt.Errorf("job %d: %w", index, err)
		}
		r := f.run(ctx, job)
		if err := ctx.Err(); err != nil {
			return err
		}
		done(index, &r)
		index++
	}
	return nil
}

func (f *Fitter) run(ctx context.Context, job Job) (r Result) {
	n, k := f.data.n, len(job.Spec.Q)
	tau := make([]float64, n*k)
	if job.Start.Model != nil {
		f.expect(job.Start.Model, job.Spec.Alpha, tau)
		r.Iterations++
	}
	for g, rows := range job.Start.Rows {
		for _, i := range rows {
			tau[i*k+g] = 1
		}
	}
	for step := 0; ctx.Err() == nil; step++ {
		m, status := f.maximise(job.Spec, tau)
		if status.Failed() {
			return Result{Status: status, Iterations: r.Iterations}
		}
		logLik, sizes := f.expect(m, job.Spec.Alpha, tau)
		if !(logLik > -1e300) {
			return Result{Status: Overflow, Iterations: r.Iterations + 1}
		}
		last := r.LogLik
		r = Result{IterationLimit, logLik, r.Iterations + 1, sizes, m}
		if step > 0 && math.Abs(logLik-last) < job.Spec.Tol {
			r.Status = Converged
		}
		if r.Status == Converged || step == job.Spec.MaxIter {
			break
		}
	}
	return r
}

func (f *Fitter) expect(m *Model, alpha float64, tau []float64) (logLik float64, sizes []int) {
	d, k, s := f.data, len(m.Clusters), newScorer(m)
	density, sizes := make([]float64, d.n), make([]int, k)
	for i := range d.n {
		density[i] = s.score(d.values[i*d.p:][:d.p], tau[i*k:][:k])
	}
	for i, trimmed := range markLowest(density, Trimmed(d.n, alpha)) {
		if trimmed {
			clear(tau[i*k:][:k])
		} else {
			logLik += density[i]
			sizes[floats.MaxIdx(tau[i*k:][:k])]++
		}
	}
	return logLik, sizes
}

func (f *Fitter) maximise(spec Spec, tau []float64) (*Model, Status) {
	d, p, k := f.data, f.data.p, len(spec.Q)
	m := &Model{Clusters: make([]Cluster, k)}
	var a, wa, b, wb, noise []float64
	var total float64
	for g, q := range spec.Q {
		c := &m.Clusters[g]
		c.Mean = make([]float64, p)
		for i := range d.n {
			c.Weight += tau[i*k+g]
			floats.AddScaled(c.Mean, tau[i*k+g], d.values[i*p:][:p])
		}
		if c.Weight < 1e-8 {
			return nil, EmptyGroup
		}
		total += c.Weight
		floats.Scale(1/c.Weight, c.Mean)
		cov, row := make([]float64, p*p), make([]float64, p)
		for i := range d.n {
			if w := tau[i*k+g] / c.Weight; w > 1e-100 {
				floats.SubTo(row, d.values[i*p:][:p], c.Mean)
				for j, v := range row {
					floats.AddScaled(cov[j*p+j:j*p+p], w*v, row[j:])
				}
			}
		}
		var eig mat.EigenSym
		if !finite(floats.Sum(cov)) || !eig.Factorize(mat.NewSymDense(p, cov), true) {
			return nil, Overflow
		}
		var vectors mat.Dense
		eig.VectorsTo(&vectors)
		values := eig.Values(nil)
		for j := range q {
			c.Axes = append(c.Axes, mat.Col(nil, p-1-j, &vectors))
			orient(c.Axes[j])
			a, wa = append(a, max(0, values[p-1-j])), append(wa, c.Weight)
		}
		b, wb = append(b, max(0, floats.Sum(values[:p-q]))/float64(p-q)), append(wb, c.Weight*float64(p-q))
		noise = append(noise, (1e-13*floats.Sum(values)+1e-26*floats.Dot(c.Mean, c.Mean))/float64(p))
	}
	constraint.Truncate(a, wa, spec.D1)
	constraint.Truncate(b, wb, spec.D2)
	for g, q := range spec.Q {
		c := &m.Clusters[g]
		c.Weight /= total
		c.A, c.B, a = a[:q:q], b[g], a[q:]
		if !(min(c.B, slices.Min(c.A)) > noise[g]) {
			return nil, Singular
		}
	}
	return m, Converged
}
