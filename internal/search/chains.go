package search

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/search/moves"
)

// A chain is a fit that climbs, round by round, through partitions and cells.
type chain struct {
	fit *Fit
	// guesses are other dimensions for the fit's clusters. guessed is false until they are made.
	guesses []guess
	guessed bool
	// age counts the chain's rounds, and stalls those since it last got anywhere.
	age, stalls int
	// pace is a fading sum of its gains in BIC.
	pace float64
	// imported is true in a walk for a neighbour's leader, whose dimensions may need time to adjust.
	imported bool
}

// Differences in BIC.
const (
	// twinGap is within what two fits of a cell are the same one, and realGain is what ends a stall.
	twinGap, realGain = 0.4, 0.5
	// nearLead is how far behind a chain is still worth patience.
	nearLead = 20
	// A guess is tried at once if it is predicted to lose less than likelyLoss, and climbed in turn
	// if less than possibleLoss.
	likelyLoss, possibleLoss = 10, 70
)

const (
	eliteSize                      = 6
	likelyGuesses, possibleGuesses = 2, 6
	// Stalls that a chain is allowed, as the leader, when near the lead, and when imported.
	leaderPatience, nearPatience, importPatience = 14, 8, 5
	// leapShare of new chains leap from the elite. The others are independent of it.
	leapShare = 0.55
	// freshStarts are tried for a new chain when no seed is left, in one of the first freshCells.
	freshStarts, freshCells = 8, 6
)

func twins(a, b *chain) bool {
	return slices.Equal(a.fit.Cell.Q, b.fit.Cell.Q) && a.fit.Sound == b.fit.Sound && math.Abs(a.fit.BIC-b.fit.BIC) < twinGap
}

// distinct ranks chains, and keeps the best of any twins.
func distinct(chains []*chain) []*chain {
	slices.SortStableFunc(chains, func(a, b *chain) int { return byRank(a.fit, b.fit) })
	return slices.CompactFunc(chains, twins)
}

func (r *refiner) known(c *chain) bool {
	return slices.ContainsFunc(r.elite, func(e *chain) bool { return e != c && twins(e, c) })
}

// retire ends the chains that have stalled, that cannot catch up at their pace, or that have
// arrived where another has been.
func (r *refiner) retire() {
	r.elite = distinct(append(r.elite, r.active...))
	r.elite = r.elite[:min(len(r.elite), eliteSize)]
	r.active = slices.DeleteFunc(distinct(r.active), func(c *chain) bool {
		switch gap := c.fit.BIC - r.elite[0].fit.BIC; {
		case c == r.elite[0]:
			return c.stalls >= leaderPatience
		case r.known(c):
			return true
		case gap < nearLead && c.fit.Sound == r.elite[0].fit.Sound:
			return c.stalls >= nearPatience
		case c.imported:
			return c.stalls >= importPatience
		default:
			return c.stalls > 0 || c.age >= 2 && gap > nearLead+3*c.pace
		}
	})
}

// recruit fills the free places with new chains.
func (r *refiner) recruit() {
	var requests []*Request
	var ranking []*Fit
	for range r.chains - len(r.active) {
		switch {
		case len(r.elite) > 0 && r.rng.Float64() < leapShare:
			requests = append(requests, r.leap(r.elite[r.early(len(r.elite))]))
		case len(r.seeds) > 0 && r.rng.IntN(3) > 0:
			r.active, r.seeds = append(r.active, &chain{fit: r.seeds[0]}), r.seeds[1:]
		default:
			if ranking == nil {
				ranking = r.ranking()
			}
			move := moves.Centres
			if r.rng.IntN(2) == 0 {
				move = moves.Random
			}
			from := ranking[r.rng.IntN(min(len(ranking), freshCells))]
			q := from.Cell.Q
			if g, ok := r.wander(from); ok {
				q, _ = g.link(from)
			}
			request := r.explore(q, move)
			request.Count = freshStarts
			requests = append(requests, request)
		}
	}
	r.enlist(r.round(requests))
}

// enlist makes active chains of the fits that are new, and returns them.
func (r *refiner) enlist(fits []*Fit) []*chain {
	before := len(r.active)
	for _, f := range fits {
		if c := (&chain{fit: f}); f != nil && !r.known(c) {
			r.active = append(r.active, c)
		}
	}
	return r.active[before:]
}

// early picks one of count places, the first ones more often.
func (r *refiner) early(count int) int {
	return min(r.rng.IntN(count), r.rng.IntN(count))
}

func (r *refiner) leap(from *chain) *Request {
	q, link := from.fit.Cell.Q, Link{Parent: from.fit}
	if g, ok := r.wander(from.fit); ok {
		q, link = g.link(from.fit)
	} else if from.guessed && len(from.guesses) > 0 && r.rng.IntN(2) == 0 {
		q, link = from.guesses[r.early(len(from.guesses))].link(from.fit)
	}
	request := r.explore(q, moves.Leap, link)
	request.Steps = r.steps * 2 / 3
	return request
}

// wander gives one of a fit's clusters a random dimension, a low one more often, half the times that
// it is called in a walk. Eigenvalues point only to dimensions that suit the present partition, and
// a walk lacks the random starts by which a grid finds the others.
func (r *refiner) wander(from *Fit) (guess, bool) {
	if !r.plan.Walk || r.rng.IntN(2) == 0 {
		return guess{}, false
	}
	q := slices.Clone(from.Cell.Q)
	q[r.rng.IntN(len(q))] = r.plan.Dims[min(r.early(len(r.plan.Dims)), r.rng.IntN(len(r.plan.Dims)))]
	return guess{q: q}, r.allows(q)
}

// climb is one round for some chains.
func (r *refiner) climb(chains []*chain) {
	var requests []*Request
	var owners []*chain
	for _, c := range chains {
		for _, request := range r.nextRequests(c) {
			request.Bar = r.bar(request.Cell.Q, c.fit)
			requests, owners = append(requests, request), append(owners, c)
		}
		c.age, c.stalls, c.pace = c.age+1, c.stalls+1, c.pace/2
	}
	for i, f := range r.round(requests) {
		c := owners[i]
		if f == nil || !f.outranks(c.fit) {
			continue
		}
		gain := c.fit.BIC - f.BIC
		if gain > realGain || f.Sound != c.fit.Sound || !slices.Equal(f.Cell.Q, c.fit.Cell.Q) {
			c.guessed, c.stalls = false, 0
		}
		c.fit, c.pace = f, c.pace+gain
	}
}

// nextRequests has a chain climb in its own cell and, every other time that it stalls, in another.
func (r *refiner) nextRequests(c *chain) []*Request {
	var requests []*Request
	if !c.guessed {
		c.guesses, c.guessed = r.guesses(c.fit), true
		for _, g := range within(c.guesses, likelyGuesses, likelyLoss) {
			requests = append(requests, r.carry(g.link(c.fit)))
		}
	}
	q, link, steps := c.fit.Cell.Q, Link{Parent: c.fit}, r.steps
	if others := within(c.guesses, possibleGuesses, possibleLoss); c.stalls%2 == 1 && len(others) > 0 {
		q, link = others[c.stalls/2%len(others)].link(c.fit)
		steps /= 2
	}
	request := r.explore(q, moves.Climb, link)
	request.Steps = steps
	return append(requests, request)
}

// within keeps at most count guesses, of those predicted to lose less than loss.
func within(guesses []guess, count int, loss float64) []guess {
	kept := 0
	for kept < min(count, len(guesses)) && guesses[kept].bic < loss {
		kept++
	}
	return guesses[:kept]
}
