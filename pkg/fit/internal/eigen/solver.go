// Package eigen finds the leading eigenpairs of many small covariance matrices, one to a vector lane.
//
// Each matrix is scaled to trace 1 and reduced to a tridiagonal one by Householder reflections. Then
// each wanted pair takes a lane: bisection gives its value, a twisted factorisation its vector, and the
// reflections carry that back. Lanes never mix, so a matrix's pairs do not depend on its company.
package eigen

import "github.com/curvesweep/curvesweep/pkg/fit/internal/simd"

// Problem is the matrix Products/Weight − Shift·Shiftᵀ, and the place for its leading pairs.
type Problem struct {
	Products []float64 // a lower triangle, in rows Stride apart
	Stride   int
	Shift    []float64
	Weight   float64
	Trace    float64 // positive and finite, with a finite inverse; or 0 for a matrix of zeros

	Values []float64 // receives the largest len(Values) eigenvalues, falling
	Axes   []float64 // receives their orthonormal eigenvectors, one after another
	Scree  *Scree    // if set, chooses how many pairs
}

// Solver collects problems, and solves them whenever its lanes are full.
type Solver struct {
	p, lanes int
	routines *simd.Routines // nil for plain Go, with one lane

	// These hold element i of every lane before element i+1.
	matrix, diagonal, beside []float64

	waiting []answer
	solved  int

	pairs                      []pair // sought together
	source, rank               []uint64
	values, residuals, vectors []float64
	work                       []float64

	spare *fallback
}

// answer is where a problem's pairs go.
type answer struct {
	trace        float64
	values, axes []float64
	doubtful     bool
	scree        *Scree
	// The first found pairs have been sought, of the wanted.
	found, wanted int
}

// review reports whether the pairs found are enough. If they are, it drops those beyond the scree test's dimension.
func (a *answer) review(p int) (enough bool) {
	if a.found = a.wanted; a.scree == nil {
		return true
	}
	if a.wanted = a.scree.test(a.values[:a.found], len(a.values)); a.wanted > a.found {
		return false
	}
	a.values, a.axes, a.scree = a.values[:a.scree.Dimension], a.axes[:a.scree.Dimension*p], nil
	return true
}

type pair struct{ lane, rank int }

// New returns a solver for p×p matrices, p ≥ 2, that runs on the given routines, or in plain Go if they are nil.
func New(p int, routines *simd.Routines) *Solver {
	lanes, pairs := 1, 1
	if routines != nil {
		lanes, pairs = routines.Lanes, routines.Lanes*len(routines.Eigenpairs)
	}
	return &Solver{
		p: p, lanes: lanes, routines: routines,
		matrix:   simd.Floats(p * (p + 1) / 2 * lanes),
		diagonal: simd.Floats(p * lanes), beside: simd.Floats(p * lanes),
		waiting: make([]answer, 0, lanes),
		pairs:   make([]pair, 0, pairs), source: make([]uint64, pairs), rank: make([]uint64, pairs),
		values: simd.Floats(pairs), residuals: simd.Floats(pairs), vectors: simd.Floats(p * pairs),
		work: simd.Floats(simd.EigenWork * (p + 1) * pairs),
	}
}

// Add copies a problem's matrix, and returns a ticket for [Solver.Solved].
func (s *Solver) Add(problem *Problem) (ticket int) {
	scale := 0.0
	if problem.Trace > 0 {
		scale = 1 / problem.Trace
	}
	share, shift, at := scale/problem.Weight, problem.Shift[:s.p], len(s.waiting)
	matrix, lanes := s.matrix, s.lanes
	for i, d := range shift {
		d *= scale
		for j, product := range problem.Products[i*problem.Stride:][:i+1] {
			matrix[at] = product*share - d*shift[j]
			at += lanes
		}
	}
	wanted := len(problem.Values)
	if problem.Scree != nil {
		wanted = problem.Scree.first(wanted)
	}
	s.waiting = append(s.waiting, answer{trace: problem.Trace, values: problem.Values, axes: problem.Axes, scree: problem.Scree, wanted: wanted})
	ticket = s.solved + len(s.waiting)
	if len(s.waiting) == s.lanes {
		s.Flush()
	}
	return ticket
}

// Solved reports whether the ticket's problem, and all before it, have their pairs.
func (s *Solver) Solved(ticket int) bool { return ticket <= s.solved }

// Discard forgets the problems that are waiting.
func (s *Solver) Discard() { s.waiting = s.waiting[:0] }

// Flush solves the problems that are waiting.
func (s *Solver) Flush() {
	if s.routines == nil {
		s.solvePortable()
	} else {
		s.solveVector()
	}
	for lane := range s.waiting {
		a := &s.waiting[lane]
		if a.doubtful || !orthonormalise(a.values, a.axes, s.p) {
			s.solveCarefully(lane)
		}
		for k := range a.values {
			a.values[k] *= a.trace
		}
	}
	s.solved += len(s.waiting)
	s.Discard()
}

func (s *Solver) solveVector() {
	// Idle lanes are reduced too. Left alone, what they hold could dwindle into slow subnormals.
	if used := len(s.waiting); used < s.lanes {
		for at := 0; at < len(s.matrix); at += s.lanes {
			for lane := used; lane < s.lanes; lane++ {
				s.matrix[at+lane] = 0
			}
		}
	}
	s.routines.Tridiagonalise(&s.matrix[0], &s.diagonal[0], &s.beside[0], &s.work[0], s.p)
	for enough := false; !enough; {
		s.findWanted()
		enough = true
		for lane := range s.waiting {
			enough = s.waiting[lane].review(s.p) && enough
		}
	}
}

func (s *Solver) findWanted() {
	for lane := range s.waiting {
		for a, rank := &s.waiting[lane], s.waiting[lane].found; rank < a.wanted; rank++ {
			if len(s.pairs) == cap(s.pairs) {
				s.findPairs()
			}
			s.source[len(s.pairs)], s.rank[len(s.pairs)] = simd.Source(lane), uint64(rank)
			s.pairs = append(s.pairs, pair{lane, rank})
		}
	}
	s.findPairs()
}

func (s *Solver) findPairs() {
	chains := (len(s.pairs) + s.lanes - 1) / s.lanes
	s.routines.Eigenpairs[chains-1](&s.values[0], &s.residuals[0], &s.vectors[0], &s.work[0],
		&s.matrix[0], &s.diagonal[0], &s.beside[0], &s.source[0], &s.rank[0], s.p)
	vectors, stride := s.vectors, chains*s.lanes
	for i, pair := range s.pairs {
		a := &s.waiting[pair.lane]
		a.accept(pair.rank, s.values[i], s.residuals[i])
		axis := a.axes[pair.rank*s.p:][:s.p]
		for j := range axis {
			axis[j] = vectors[j*stride+i]
		}
	}
	s.pairs = s.pairs[:0]
}

// accept records an eigenvalue, with the residual of its vector.
func (a *answer) accept(rank int, value, residual float64) {
	if value < nullValue {
		value = 0
	} else if !(residual <= worstResidual) {
		a.doubtful = true
	}
	a.values[rank] = value
}
