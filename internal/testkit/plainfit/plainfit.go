// Package plainfit is package fit's plain twin: the same EM, written directly on gonum with no
// thought for speed. Tests hold every kernel against it, and benchmarks measure against it.
// The commands never link it.
package plainfit

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Result is the outcome of a job, as [fit.Result] describes it.
type Result struct {
	Status     fit.Status
	LogLik     float64
	Iterations int
	Sizes      []int
	Model      *fit.Model // the signs of its axes are arbitrary

	// Margin says how well the data decided each M-step. It is the least, as a share of a group's trace,
	// of the gap from its last kept eigenvalue to the next and of the variance outside its axes.
	// Rounding errors grow by 1/Margin, so near 0 two correct programs part ways.
	Margin float64
}

// Fitter runs jobs on its own copy of a data set.
type Fitter struct {
	curves *mat.Dense
}

// New copies d.
func New(d *fit.Data) *Fitter {
	n, p := d.Dims()
	curves := mat.NewDense(n, p, nil)
	for i := range n {
		curves.SetRow(i, d.Row(i, nil))
	}
	return &Fitter{curves}
}

// Run runs one valid job.
func (f *Fitter) Run(job fit.Job) Result {
	n, p := f.curves.Dims()
	e := em{spec: job.Spec, curves: f.curves, centred: mat.NewDense(n, p, nil), tau: mat.NewDense(n, len(job.Spec.Q), nil), margin: 1}
	for g, rows := range job.Start.Rows {
		for _, i := range rows {
			e.tau.Set(i, g, e.tau.At(i, g)+1)
		}
	}
	if job.Start.Model != nil {
		e.expect(job.Start.Model)
	}
	last := math.NaN()
	for step := 0; ; step++ {
		model, status := e.maximise()
		if model == nil {
			return Result{Status: status, Iterations: e.iterations, Margin: e.margin}
		}
		logLik, sizes := e.expect(model)
		switch {
		case !(logLik > -1e200):
			return Result{Status: fit.Overflow, Iterations: e.iterations, Margin: e.margin}
		case math.Abs(logLik-last) < job.Spec.Tol:
			return Result{fit.Converged, logLik, e.iterations, sizes, model, e.margin}
		case step == job.Spec.MaxIter:
			return Result{fit.IterationLimit, logLik, e.iterations, sizes, model, e.margin}
		}
		last = logLik
	}
}

// em is the state of one job.
type em struct {
	spec            fit.Spec
	curves, centred *mat.Dense
	tau             *mat.Dense // each curve's weight in each group
	iterations      int
	margin          float64
}

func (e *em) centre(mean []float64) {
	n, _ := e.curves.Dims()
	for i := range n {
		floats.SubTo(e.centred.RawRowView(i), e.curves.RawRowView(i), mean)
	}
}

// expect is the T/E-step.
func (e *em) expect(m *fit.Model) (logLik float64, sizes []int) {
	e.iterations++
	n, _ := e.curves.Dims()
	for g, c := range m.Clusters {
		e.tau.SetCol(g, e.logTerms(c))
	}
	density, order := make([]float64, n), make([]int, n)
	for i := range n {
		density[i], order[i] = floats.LogSumExp(e.tau.RawRowView(i)), i
	}
	slices.SortFunc(order, func(i, j int) int { return cmp.Or(cmp.Compare(density[i], density[j]), i-j) })
	trim := fit.Trimmed(n, e.spec.Alpha)
	for _, i := range order[:trim] {
		clear(e.tau.RawRowView(i))
	}
	sizes = make([]int, len(m.Clusters))
	for _, i := range order[trim:] {
		row := e.tau.RawRowView(i)
		logLik += density[i]
		sizes[floats.MaxIdx(row)]++
		for g, term := range row {
			row[g] = math.Exp(term - density[i])
		}
	}
	return logLik, sizes
}

// logTerms is the log of the cluster's weight times its density, at each curve.
func (e *em) logTerms(c fit.Cluster) []float64 {
	n, p := e.curves.Dims()
	q := len(c.A)
	e.centre(c.Mean)
	var scores mat.Dense
	scores.Mul(e.centred, mat.NewDense(q, p, slices.Concat(c.Axes...)).T())
	logDet := float64(p-q) * math.Log(c.B)
	if c.ScoresOnly {
		p, logDet = q, 0
	}
	for _, a := range c.A {
		logDet += math.Log(a)
	}
	peak := math.Log(c.Weight) - (float64(p)*math.Log(2*math.Pi)+logDet)/2
	terms := make([]float64, n)
	for i := range terms {
		residual, distance := e.centred.RawRowView(i), 0.0
		for j, score := range scores.RawRowView(i) {
			floats.AddScaled(residual, -score, c.Axes[j])
			distance += score * score / c.A[j]
		}
		if !c.ScoresOnly {
			distance += floats.Dot(residual, residual) / c.B
		}
		terms[i] = peak - distance/2
	}
	return terms
}

// maximise is the M-step. If it fails, the model is nil and the status says why.
func (e *em) maximise() (*fit.Model, fit.Status) {
	_, p := e.curves.Dims()
	m := &fit.Model{Clusters: make([]fit.Cluster, len(e.spec.Q))}
	var a, aWeights, b, bWeights, noise []float64
	for g, q := range e.spec.Q {
		c, tau := &m.Clusters[g], mat.Col(nil, g, e.tau)
		size := floats.Sum(tau)
		if size < 1e-8 {
			return nil, fit.EmptyGroup
		}
		mean, covariance := e.moments(tau, size)
		var eigen mat.EigenSym
		if !(mat.Trace(covariance) < 1e280) || !eigen.Factorize(covariance, true) {
			return nil, fit.Overflow
		}
		var vectors mat.Dense
		eigen.VectorsTo(&vectors)
		values := eigen.Values(nil)
		slices.Reverse(values)
		if e.spec.Cattell > 0 {
			q = e.scree(values, q)
		}
		for j, value := range values[:q] {
			c.Axes = append(c.Axes, mat.Col(nil, p-1-j, &vectors))
			a, aWeights = append(a, max(value, 0)), append(aWeights, size)
		}
		b, bWeights = append(b, max(floats.Sum(values[q:]), 0)/float64(p-q)), append(bWeights, size*float64(p-q))
		c.Weight, c.Mean = size/mat.Sum(e.tau), mean
		trace := floats.Sum(values) + 1e-280
		noise = append(noise, (1e-13*trace+1e-26*floats.Dot(mean, mean)+1e-280)/float64(p))
		e.margin = min(e.margin, (values[q-1]-values[q])/trace, floats.Sum(values[q:])/trace)
	}
	tie(e.spec.Family, m, a, aWeights, b, bWeights)
	if e.spec.D1 != fit.Unconstrained {
		Truncate(a, aWeights, e.spec.D1)
	}
	if e.spec.D2 != fit.Unconstrained && e.spec.Family != fit.Funclust {
		Truncate(b, bWeights, e.spec.D2)
	}
	for g := range m.Clusters {
		c := &m.Clusters[g]
		q := len(c.Axes)
		c.A, c.B, a = a[:q:q], b[g], a[q:]
		least := min(c.B, slices.Min(c.A))
		if e.spec.Family == fit.Funclust {
			c.ScoresOnly, c.B, least = true, max(c.B, noise[g]), slices.Min(c.A)
		}
		if !(least > noise[g]) {
			return nil, fit.Singular
		}
	}
	return m, fit.Converged
}

func (e *em) moments(tau []float64, size float64) ([]float64, *mat.SymDense) {
	var mean mat.VecDense
	mean.MulVec(e.curves.T(), mat.NewVecDense(len(tau), tau))
	mean.ScaleVec(1/size, &mean)
	e.centre(mean.RawVector().Data)
	for i, weight := range tau {
		floats.Scale(math.Sqrt(weight), e.centred.RawRowView(i))
	}
	var covariance mat.SymDense
	covariance.SymOuterK(1/size, e.centred.T())
	return mean.RawVector().Data, &covariance
}
