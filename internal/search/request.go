package search

import (
	"crypto/sha256"
	"encoding/binary"
	"math"

	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Key hashes all that a request's numbered fits depend on. Jobs with one key share their fits.
type Key [16]byte

// A Fit is one whose model the store holds.
type Fit struct {
	Cell task.Cell
	task.Score
	BIC    float64
	Key    Key
	Number int
	// Given is the packed model of a plan's Start, which the store lacks.
	Given []byte
	// converged means by the user's tolerance.
	converged bool
	// root names the independent start that the fit descends from.
	root uint64
}

// outranks orders the fits of a setting: sound ones first, then by BIC. Any fit outranks nil.
func (f *Fit) outranks(other *Fit) bool {
	switch {
	case other == nil:
		return true
	case f.Sound != other.Sound:
		return f.Sound
	case f.BIC != other.BIC:
		return f.BIC < other.BIC
	default:
		return f.Cell.Compare(other.Cell) < 0
	}
}

func byRank(a, b *Fit) int {
	switch {
	case a.outranks(b):
		return -1
	case b.outranks(a):
		return 1
	default:
		return 0
	}
}

// A Link is a parent of a request, with the order that matches its clusters to the cell's.
type Link struct {
	Parent *Fit
	Order  []int
}

// A Request asks for fits 0 to Count-1 of a recipe.
type Request struct {
	task.Recipe
	Links []Link
	Count int
	// Bar, if set, is what the best fit must beat for its model to be needed.
	Bar   *task.Score
	Key   Key
	Data  *Data
	Rules task.Rules

	search *search
	done   func(Tally)
}

// Needs reports whether the model of the request's best fit is needed, given its score.
func (r *Request) Needs(best task.Score) bool {
	return r.Bar == nil || best.Beats(*r.Bar)
}

// Leads reports whether a fit of the request is the best of its setting to be checked so far.
func (r *Request) Leads(outcome task.Outcome) bool {
	held := r.search.checked
	return held == nil || !held.outranks(r.search.fitOf(r, outcome, 0))
}

// Checked records that a fit which leads has passed its check.
func (r *Request) Checked(outcome task.Outcome) { r.search.checked = r.search.fitOf(r, outcome, 0) }

func (s *search) key(r *Request) Key {
	identity := moves.Identity(s.plan.Seed, &r.Recipe)
	b := identity[:]
	word := func(w uint64) { b = binary.LittleEndian.AppendUint64(b, w) }
	word(uint64(r.MaxIter))
	word(uint64(r.Steps))
	word(math.Float64bits(r.Tol))
	for _, link := range r.Links {
		b = append(b, link.Parent.Key[:]...)
		word(uint64(link.Parent.Number))
		// A fit that was run again on another kernel is another parent.
		word(math.Float64bits(link.Parent.LogLik))
		word(uint64(len(link.Order)))
		for _, from := range link.Order {
			word(uint64(from))
		}
	}
	// The store holds the plain coordinates, but others are made anew by each run.
	if data := s.planner.data; data.Sample != "" || s.plan.View != "" {
		b = append(b, data.Hash()...)
	}
	sum := sha256.Sum256(b)
	return Key(sum[:len(Key{})])
}

// SameOptimum is how close two log-likelihoods of a cell are when both count as reaching one
// optimum. It is a difference of 1 in BIC.
const SameOptimum = 0.5

// A Tally is a request's fits, reduced.
type Tally struct {
	// Best is the outcome of the best fit, whose number is Number. That is -1 if none succeeded.
	Best   task.Outcome
	Number int
	// Near counts the fits within SameOptimum of the best, itself included.
	Near                  int
	Fits, Failed, GivenUp int
	Iterations, Warmup    int64
	// Partial is true if some fits were not run, because the sweep was stopped.
	Partial bool
}

// Models gives the model of a fit, packed.
type Models func(*Fit) ([]byte, error)
