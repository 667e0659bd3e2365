package search

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A rehearsal takes a plan through its search with no broker or store.
type rehearsal struct {
	t    *testing.T
	plan *Plan
	data *Data
	// script gives each request's tally. Without one, the fits are really run.
	script func(*Request) Tally
	// next picks which of the open requests is answered next. Without it, the oldest is.
	next func(open []*Request) int

	runner *moves.Runner
	models map[Key][]byte
	// asked has the requests in the order in which they were answered.
	asked   []*Request
	tallies []Tally
	totals  Totals
	partial bool
}

// rehearse is on 120 curves in two clusters, of dimensions 1 and 3.
func rehearse(t *testing.T, plan *Plan, script func(*Request) Tally) *rehearsal {
	return &rehearsal{
		t: t, plan: plan, data: NewData(testenv.Groups(t, 120, 10, 1, 3), ""), script: script,
		runner: moves.NewRunner(fit.Portable), models: map[Key][]byte{},
	}
}

func (r *rehearsal) must(err error) {
	r.t.Helper()
	if err != nil {
		r.t.Fatal(err)
	}
}

func (r *rehearsal) run() *findings.Sweep {
	r.t.Helper()
	sequence := NewSequence(Only(Problem{r.plan, r.data}), r.model)
	defer sequence.Close()
	var open []*Request
	for {
		request, err := sequence.Next()
		r.must(err)
		switch {
		case request != nil:
			open = append(open, request)
		case len(open) > 0:
			at := 0
			if r.next != nil {
				at = r.next(open)
			}
			r.answer(open[at])
			open = slices.Delete(open, at, at+1)
		case sequence.Done():
			r.totals, r.partial = sequence.Totals(), sequence.Partial()
			return sequence.Findings()
		default:
			r.t.Fatal("the search waits, though every request has its tally")
		}
	}
}

func (r *rehearsal) answer(request *Request) {
	answer := r.script
	if answer == nil {
		answer = r.fit
	}
	tally := answer(request)
	r.asked, r.tallies = append(r.asked, request), append(r.tallies, tally)
	request.Report(tally)
}

// fit runs a request. Like a worker, it keeps no model that fails to beat the bar.
func (r *rehearsal) fit(request *Request) Tally {
	job := &task.Task{Rules: request.Rules, Batches: []task.Batch{{Recipe: request.Recipe, Count: request.Count, Bar: request.Bar}}}
	for i, link := range request.Links {
		model := link.Parent.Given
		if model == nil {
			model = r.models[link.Parent.Key]
		}
		job.Parents = append(job.Parents, task.Parent{Q: link.Parent.Cell.Q, Model: model})
		job.Batches[0].Links = append(job.Batches[0].Links, task.Link{Parent: i, Order: link.Order})
	}
	reports, err := r.runner.Run(r.t.Context(), job, r.data.Data)
	r.must(err)
	outcomes := reports[0].Outcomes
	tally := Tally{Number: outcomes.Best(), Fits: len(outcomes)}
	if tally.Number >= 0 {
		tally.Best, r.models[request.Key] = outcomes[tally.Number], reports[0].Model
	}
	for _, o := range outcomes {
		tally.Iterations += int64(o.Iterations)
		if o.Status.Failed() {
			tally.Failed++
		} else if o.Sound == tally.Best.Sound && tally.Best.LogLik-o.LogLik <= SameOptimum {
			tally.Near++
		}
	}
	return tally
}

// model gives a scripted fit some model of its cell.
func (r *rehearsal) model(f *Fit) ([]byte, error) {
	if model, ran := r.models[f.Key]; ran && len(model) == 0 {
		return nil, fmt.Errorf("the search wants a model of %v that it said it would not need", f.Cell)
	} else if ran {
		return model, nil
	}
	fitter, err := fit.NewFitter(r.data.Data, fit.Portable)
	r.must(err)
	recipe := task.Recipe{Cell: f.Cell, MaxIter: 2}
	model, err := fitter.Best(r.t.Context(), recipe.Spec(), 3, 1, fit.MinGroup{})
	r.must(err)
	r.models[f.Key] = packed.FromModel(model)
	return r.models[f.Key], nil
}

// reaching is the tally of a request whose fits take ten iterations each, and whose best is sound,
// has converged to this BIC, and was found twice.
func reaching(request *Request, bic float64) Tally {
	n, p := request.Data.Dims()
	logLik := (fit.BIC(0, fit.Params(request.Cell.Q, p), n) - bic) / 2
	return Tally{
		Best: task.Outcome{Score: task.Score{Sound: true, LogLik: logLik}, Status: fit.Converged},
		Near: min(2, request.Count), Fits: request.Count, Iterations: 10 * int64(request.Count),
	}
}

// failing is the tally of a request whose fits all fail.
func failing(request *Request) Tally {
	return Tally{Number: -1, Fits: request.Count, Failed: request.Count, Iterations: 10 * int64(request.Count)}
}

func newest(open []*Request) int { return len(open) - 1 }

func atRandom(seed uint64) func([]*Request) int {
	rng := rand.New(rand.NewPCG(seed, 0))
	return func(open []*Request) int { return rng.IntN(len(open)) }
}

// gridOf is one setting with no refinement.
func gridOf(k int, dims ...int) *Plan {
	return &Plan{K: []int{k}, Alpha: []float64{0.05}, D: [][2]float64{{10, 10}}, Dims: dims, Starts: 10, MaxIter: 20, Tol: 1e-6, Seed: 1}
}

func (r *rehearsal) keys() map[Key]bool {
	keys := map[Key]bool{}
	for _, request := range r.asked {
		keys[request.Key] = true
	}
	return keys
}
