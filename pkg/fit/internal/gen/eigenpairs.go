package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

const (
	bisections    = 50    // from [0, 1] down to the rounding error of the reduction
	leastCoupling = 1e-34 // keeps a Sturm sequence alive after an exact zero
	leastPivot    = 1e-60 // stands in for a pivot of exactly zero
	rescaleEvery  = 16    // terms of a Sturm sequence, which shrinks by up to 1e-16 a term
)

// The work array has one record for each row of the tridiagonal matrix, and one of padding.
type field int

const (
	diagonal   field = iota
	beside           // the element between this row and the one before
	coupling         // its square
	pivot            // what the rows above add to this row's pivot
	fromTop          // the multiplier that gives this element of the vector from the next
	fromBottom       // and from the one before
	element          // of the eigenvector
	fields
)

// pairs is the state of the search for one eigenpair in each lane of several vectors.
type pairs struct {
	*generator
	chains       int
	work, length reg.Register // length is the bytes in p records
}

func (s pairs) record() int { return int(fields) * s.chains * s.size() }

func (s pairs) get(f field, offset reg.Register, rowsOn int) wide {
	return s.at(indexed(s.work, offset).Offset(int(f)*s.chains*s.size()+rowsOn*s.record()), s.chains)
}

func (s pairs) take() wide { return s.vectors(s.chains) }

func (s pairs) argument(name string) wide { return s.at(mem(argument(name)), s.chains) }

func (g *generator) eigenpairs(chains int) string {
	name := g.begin(fmt.Sprint("eigenpairs", chains),
		"(values, residuals, vectors, work, matrix, diagonal, beside *float64, source, rank *uint64, p int)")
	s := pairs{generator: g, chains: chains, work: argument("work")}
	s.length = times(argument("p"), s.record())
	s.spread()
	s.bisect()
	s.factorise()
	s.solve()
	s.reflectBack()
	g.end()
	return name
}

// spread copies into each lane the tridiagonal matrix whose pair it seeks.
func (s pairs) spread() {
	defer s.scope()()
	source, x := move(s.take(), s.argument("source")), s.take()
	d, e := argument("diagonal"), argument("beside")
	s.upTo(s.length, s.record(), func(i reg.Register) {
		permute(x, source, wide{mem(d)})
		move(s.get(diagonal, i, 0), x)
		permute(x, source, wide{mem(e)})
		move(s.get(beside, i, 0), x)
		mul(x, x, x)
		larger(x, x, s.constant(leastCoupling))
		move(s.get(coupling, i, 0), x)
		advance(d, s.size())
		advance(e, s.size())
	})
	// The padding adds an eigenvalue of −1, which no count sees, so that rows can go in twos.
	move(s.get(diagonal, s.length, 0), s.constant(-1))
	move(s.get(beside, s.length, 0), zero(x))
	move(s.get(coupling, s.length, 0), x)
}

// bisect finds each lane's eigenvalue. The sign changes in the sequence of leading minors of
// xI − T count the eigenvalues above x, with no division.
func (s pairs) bisect() {
	defer s.scope()()
	x, step := broadcast(s.take(), literal(0.5)), broadcast(s.vectors(1), literal(0.25))
	rounds := asm.GP64()
	asm.MOVQ(operand.U32(bisections), rounds)
	s.repeat(rounds, func() {
		older, newer := zero(s.take()), broadcast(s.take(), literal(1))
		spare := move(s.take(), s.argument("rank")) // less the sign changes so far
		untilRescale := asm.GP64()
		asm.MOVQ(operand.U32(rescaleEvery/2), untilRescale)
		s.upTo(s.length, 2*s.record(), func(i reg.Register) {
			asm.DECQ(untilRescale)
			s.unless(asm.JGE, func() {
				s.rescale(older, newer)
				asm.MOVQ(operand.U32(rescaleEvery/2-1), untilRescale)
			})
			for row := range 2 {
				for c := range s.chains {
					t, next := s.scratch(), older[c:c+1]
					sub(t, x[c:], s.get(diagonal, i, row)[c:])
					mul(next, next, s.get(coupling, i, row)[c:])
					productMinus(next, t, newer[c:])
					xor(t, next, newer[c:])
					shiftRight(t, t, 63)
					subBits(spare[c:c+1], spare[c:], t)
				}
				older, newer = newer, older
			}
		})
		// More eigenvalues above x than its rank make spare negative: then x moves up.
		and(spare, spare, s.bits(signBit))
		xor(spare, spare, step)
		sub(x, x, spare)
		mul(step, step, s.constant(0.5))
	})
	move(s.argument("values"), x)
}

// rescale multiplies two terms by the power of two that brings the larger near 1.
func (s pairs) rescale(older, newer wide) {
	const exponent = 0x7ff << 52
	a, b := s.vectors(1), s.vectors(1)
	for c := range s.chains {
		and(a, older[c:], s.bits(exponent))
		and(b, newer[c:], s.scratch())
		larger(a, a, b)
		subBits(a, s.constant(0x1p1023), a)
		mul(older[c:c+1], older[c:], a)
		mul(newer[c:c+1], newer[c:], a)
	}
}

// factorise factors T − xI from the top and from the bottom. Where the two meet with the smallest
// pivot γ, the eigenvector is large. It leaves that row's number at the start of vectors, and |γ| in residuals.
func (s pairs) factorise() {
	defer s.scope()()
	values := s.argument("values")
	// eliminate takes carry, what earlier rows add to this row's pivot, on to the next row.
	eliminate := func(carry wide, i reg.Register, link wide, multiplier field, visit func(whole wide)) {
		defer s.scope()()
		whole := move(s.take(), s.get(diagonal, i, 0))
		sub(whole, whole, values)
		add(whole, whole, carry)
		add(whole, whole, s.constant(leastPivot))
		xor(carry, s.bits(signBit), link)
		div(carry, carry, whole)
		move(s.get(multiplier, i, 0), carry)
		mul(carry, carry, link)
		visit(whole)
	}
	carry := zero(s.take())
	s.upTo(s.length, s.record(), func(i reg.Register) {
		move(s.get(pivot, i, 0), carry)
		eliminate(carry, i, s.get(beside, i, 1), fromTop, func(wide) {})
	})

	zero(carry)
	least, twist, row := broadcast(s.take(), literal(math.Inf(1))), zero(s.take()), zero(s.vectors(1))
	s.downFrom(s.length, s.record(), func(i reg.Register) {
		eliminate(carry, i, s.get(beside, i, 0), fromBottom, func(gamma wide) {
			add(gamma, gamma, s.get(pivot, i, 0))
			s.abs(gamma, gamma)
			better := s.masks(1)
			for c := range s.chains {
				compare(better, gamma[c:], less, least[c:])
				s.replace(twist[c:c+1], better, row)
			}
			smaller(least, gamma, least)
		})
		add(row, row, s.constant(1))
	})
	move(s.argument("vectors"), twist)
	move(s.argument("residuals"), least)
}

// solve sets the eigenvector to 1 at the twist, whose row is counted from the bottom, and works
// outwards. It then scales the vector, and the residual γ, to unit length.
func (s pairs) solve() {
	defer s.scope()()
	twist, z, row := move(s.take(), s.argument("vectors")), zero(s.take()), zero(s.vectors(1))
	s.downFrom(s.length, s.record(), func(i reg.Register) {
		here := s.masks(s.chains)
		mul(z, z, s.get(fromTop, i, 0))
		compare(here, twist, equal, row)
		s.replace(z, here, s.constant(1))
		move(s.get(element, i, 0), z)
		add(row, row, s.scratch())
	})
	zero(z)
	norm := zero(s.take())
	s.upTo(s.length, s.record(), func(i reg.Register) {
		above := s.masks(s.chains)
		sub(row, row, s.constant(1))
		mul(z, z, s.get(fromBottom, i, 0))
		compare(above, twist, atMost, row)
		s.replace(z, above, s.get(element, i, 0))
		move(s.get(element, i, 0), z)
		addProduct(norm, z, z)
	})
	sqrt(norm, norm)
	div(norm, s.constant(1), norm)
	residuals := s.argument("residuals")
	mul(z, norm, residuals)
	move(residuals, z)
	out := argument("vectors")
	s.upTo(s.length, s.record(), func(i reg.Register) {
		mul(z, norm, s.get(element, i, 0))
		move(s.at(mem(out), s.chains), z)
		advance(out, s.chains*s.size())
	})
}

// reflectBack applies the reflections of the reduction, to turn T's eigenvector into the matrix's.
func (s pairs) reflectBack() {
	defer s.scope()()
	source, vectors := move(s.take(), s.argument("source")), argument("vectors")
	u, length, count := argument("matrix"), counter(), argument("p")
	advance(count, -1)
	eachElement := func(body func(uk, zk wide)) {
		z := clone(vectors)
		s.upTo(length, s.size(), func(k reg.Register) {
			uk := s.take()
			permute(uk, source, move(s.scratch(), wide{indexed(u, k)}))
			body(uk, s.at(mem(z), s.chains))
			advance(z, s.chains*s.size())
		})
	}
	s.repeat(count, func() {
		advance(length, s.size())
		asm.ADDQ(length, u)
		dot, x := zero(s.take()), s.take()
		eachElement(func(uk, zk wide) { addProduct(dot, uk, zk) })
		permute(x, source, wide{indexed(u, length)})
		mul(dot, dot, x)
		eachElement(func(uk, zk wide) {
			subProduct(move(x, zk), dot, uk)
			move(zk, x)
		})
	})
}
