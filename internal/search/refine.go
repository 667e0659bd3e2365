package search

import (
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// epochs is how many times a setting exchanges leaders with its neighbours.
	epochs = 4
	// climbingShare of the budget goes to the epochs, and the rest to the finish.
	climbingShare = 0.95
	// enoughRoots ends the climbing in the later epochs: so many independent starts have led to the leader.
	enoughRoots = 8

	// roundSize bounds the requests that one round holds in memory.
	roundSize = 4096
	// Every cell is run on for convergeIterations, and the first polishedCells for polishIterations.
	convergeIterations, polishIterations, polishedCells = 60, 1000, 3
	// finishGuesses is how many other dimension vectors the winner's clusters are tried with.
	finishGuesses, finishRounds = 4, 6
)

// A refiner improves on the random starts of a setting.
type refiner struct {
	*search
	effort
	rng *rand.Rand
	// seeds are the cells' best random starts that no chain has taken yet, the best first.
	seeds []*Fit
	// active chains are climbing. elite holds the best distinct chains, active or not.
	active, elite []*chain
}

func (s *search) refine() {
	opening := s.spent()
	r := &refiner{search: s, effort: s.effort(opening), rng: rand.New(rand.NewPCG(s.plan.Seed, uint64(s.setting.K)))}
	for fits := range slices.Chunk(s.ranking(), roundSize) {
		s.round(r.converge(fits, convergeIterations))
	}
	r.seeds = s.ranking()
	for epoch := range epochs {
		limit := opening + r.budget*climbingShare*float64(epoch+1)/epochs
		for before := -1.0; s.spent() > before && s.spent() < limit && !s.partial && !r.settled(epoch); {
			before = s.spent()
			r.retire()
			r.recruit()
			r.climb(r.active)
		}
		r.exchange()
	}
	r.finish()
}

// settled reports whether more climbing is unlikely to pay.
func (r *refiner) settled(epoch int) bool {
	leader := r.leader()
	return leader == nil || epoch >= epochs/2 && len(r.cells[leader.Cell.Q.String()].hits) >= enoughRoots
}

// explore makes a request of short runs, with random numbers of its own.
func (r *refiner) explore(q task.Dims, move task.Move, links ...Link) *Request {
	r.salt++
	recipe := task.Recipe{Cell: task.Cell{Setting: r.setting, Q: q}, Move: move, Salt: r.salt, MaxIter: r.maxIter, Tol: r.tol}
	return &Request{Recipe: recipe, Links: links, Count: 1}
}

// carry makes a request that goes on from a fit, in the cell of q, until it has nearly converged.
func (r *refiner) carry(q task.Dims, from Link) *Request {
	recipe := task.Recipe{Cell: task.Cell{Setting: r.setting, Q: q}, Move: moves.Continue, MaxIter: convergeIterations, Tol: r.tol}
	return &Request{Recipe: recipe, Links: []Link{from}, Count: 1, Bar: r.bar(q, nil)}
}

// converge makes requests that run fits on to the user's tolerance, where they have not reached it.
func (r *refiner) converge(fits []*Fit, maxIter int) []*Request {
	var requests []*Request
	for _, f := range fits {
		if !f.converged {
			request := r.carry(f.Cell.Q, Link{Parent: f})
			request.MaxIter, request.Tol = maxIter, r.plan.Tol
			requests = append(requests, request)
		}
	}
	return requests
}

// bar is what a fit of q must beat to be the best of its cell, or to outrank a rival if there is one.
func (s *search) bar(q task.Dims, rival *Fit) *task.Score {
	best := s.bestIn(q)
	if best == nil {
		return nil
	}
	if rival != nil {
		if level := (task.Score{Sound: rival.Sound, LogLik: (s.bic(q, 0) - rival.BIC) / 2}); best.Beats(level) {
			return &level
		}
	}
	return &best.Score
}

// finish tries the winner's clusters with the nearest dimensions, so that the runner-up is a fair
// one, and runs the first cells to convergence. It repeats while that changes the winner.
func (r *refiner) finish() {
	var leader *Fit
	for round := 0; round < finishRounds && !r.partial && r.leader() != leader; round++ {
		leader = r.leader()
		var requests []*Request
		guesses := r.guesses(leader)
		for _, g := range guesses[:min(len(guesses), finishGuesses)] {
			requests = append(requests, r.carry(g.link(leader)))
		}
		r.round(requests)
		ranking := r.ranking()
		r.round(r.converge(ranking[:min(len(ranking), polishedCells)], polishIterations))
	}
}
