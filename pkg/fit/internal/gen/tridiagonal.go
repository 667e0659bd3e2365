package main

import (
	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// nilRow is the squared norm below which a row of a matrix of trace 1 needs no reflection.
const nilRow = 1e-60

// householder is the state of one reflection, I − βuuᵀ, of the leading part of a packed matrix.
type householder struct {
	*generator
	matrix, u, w reg.Register
	length       reg.Register // of u and w, in bytes
}

func (g *generator) tridiagonalise() string {
	name := g.begin("tridiagonalise", "(matrix, diagonal, beside, work *float64, p int)")
	p := argument("p")
	h := householder{generator: g, matrix: argument("matrix"), w: argument("work")}
	advance(p, -1)
	h.length = times(p, g.size())
	h.u = clone(p) // the last row starts after p(p−1)/2 elements
	advance(h.u, 1)
	asm.IMULQ(h.length, h.u)
	asm.SHRQ(operand.U8(1), h.u)
	asm.ADDQ(h.matrix, h.u)

	g.repeat(p, func() {
		beta := h.reflector()
		h.multiply()
		h.correct(beta)
		h.update()
		asm.SUBQ(h.length, h.u)
		advance(h.length, -g.size())
	})
	move(wide{mem(argument("diagonal"))}, move(g.scratch(), wide{mem(h.matrix)}))
	g.end()
	return name
}

// reflector turns the row at u into the reflection that zeroes all but its last two elements.
// β takes the place of the diagonal element.
func (h householder) reflector() (beta wide) {
	beta = h.vectors(1)
	defer h.scope()()
	squares, x, norm := zero(h.vectors(1)), h.vectors(1), h.vectors(1)
	h.upTo(h.length, h.size(), func(k reg.Register) {
		addProduct(squares, move(x, wide{indexed(h.u, k)}), x)
	})
	sqrt(norm, squares)
	sign := h.vectors(1)
	and(sign, x, h.bits(signBit))
	or(norm, norm, sign)
	addProduct(move(beta, squares), x, norm)
	div(beta, h.constant(1), beta)
	needed := h.masks(1)
	compare(needed, squares, greater, h.constant(nilRow))
	h.keep(beta, needed)

	end := indexed(h.u, h.length)
	add(x, x, norm)
	move(wide{end.Offset(-h.size())}, x)
	xor(norm, norm, h.bits(signBit))
	move(wide{indexed(argument("beside"), h.length)}, norm)
	move(wide{indexed(argument("diagonal"), h.length)}, move(x, wide{end}))
	move(wide{end}, beta)
	return beta
}

// eachRowPair visits the rows before u two at a time, after row 0 alone if their number is odd.
// Each pair has j bytes before the first one's diagonal element.
func (h householder) eachRowPair(single func(), pair func(first, second, j reg.Register)) {
	defer h.scope()()
	first, j := clone(h.matrix), counter()
	asm.TESTQ(operand.U32(h.size()), h.length)
	h.unless(asm.JE, func() {
		single()
		advance(first, h.size())
		advance(j, h.size())
	})
	asm.CMPQ(j, h.length)
	h.unless(asm.JGE, func() {
		top, second := h.label(), asm.GP64()
		asm.Label(top)
		asm.LEAQ(indexed(first, j).Offset(h.size()), second)
		pair(first, second, j)
		advance(j, 2*h.size())
		asm.LEAQ(indexed(second, j), first)
		asm.CMPQ(j, h.length)
		asm.JL(operand.LabelRef(top))
	})
}

// before runs body for the offsets below j, which may be none.
func (h householder) before(j reg.Register, body func(k reg.Register)) {
	asm.TESTQ(j, j)
	h.unless(asm.JE, func() { h.upTo(j, h.size(), body) })
}

// multiply sets w to A·u.
func (h householder) multiply() {
	h.eachRowPair(func() {
		x := move(h.vectors(1), wide{mem(h.u)})
		mul(x, x, wide{mem(h.matrix)})
		move(wide{mem(h.w)}, x)
	}, func(first, second, j reg.Register) {
		uj, wj, a := move(h.vectors(2), h.at(indexed(h.u, j), 2)), h.vectors(2), h.vectors(2)
		mul(wj, uj[:1], wide{indexed(first, j), indexed(second, j)})
		addProduct(wj, uj[1:], h.at(indexed(second, j), 2))
		h.before(j, func(k reg.Register) {
			move(a, wide{indexed(first, k), indexed(second, k)})
			addProduct(wj, a, move(h.scratch(), wide{indexed(h.u, k)}))
			wk := move(h.vectors(1), wide{indexed(h.w, k)})
			addProduct(wk, a[:1], uj[:1])
			addProduct(wk, a[1:], uj[1:])
			move(wide{indexed(h.w, k)}, wk)
		})
		move(h.at(indexed(h.w, j), 2), wj)
	})
}

// correct sets w to βw − ½β²(uᵀw)u, so that the reflected matrix is A − uwᵀ − wuᵀ.
func (h householder) correct(beta wide) {
	defer h.scope()()
	dot, x := zero(h.vectors(1)), h.vectors(1)
	h.upTo(h.length, h.size(), func(k reg.Register) {
		addProduct(dot, move(x, wide{indexed(h.u, k)}), wide{indexed(h.w, k)})
	})
	mul(x, beta, h.constant(0.5))
	mul(x, x, beta)
	mul(dot, dot, x)
	h.upTo(h.length, h.size(), func(k reg.Register) {
		mul(x, beta, wide{indexed(h.w, k)})
		subProduct(x, dot, wide{indexed(h.u, k)})
		move(wide{indexed(h.w, k)}, x)
	})
}

// update subtracts uwᵀ + wuᵀ from A.
func (h householder) update() {
	apply := func(elements, uj, wj wide, uk, wk operand.Mem) {
		defer h.scope()()
		a := move(h.vectors(len(elements)), elements)
		subProduct(a, wj, move(h.scratch(), wide{uk}))
		subProduct(a, uj, move(h.scratch(), wide{wk}))
		move(elements, a)
	}
	h.eachRowPair(func() {
		u, w := move(h.vectors(1), wide{mem(h.u)}), move(h.vectors(1), wide{mem(h.w)})
		apply(wide{mem(h.matrix)}, u, w, mem(h.u), mem(h.w))
	}, func(first, second, j reg.Register) {
		uj, wj := move(h.vectors(2), h.at(indexed(h.u, j), 2)), move(h.vectors(2), h.at(indexed(h.w, j), 2))
		next := clone(j)
		advance(next, h.size())
		h.upTo(next, h.size(), func(k reg.Register) {
			apply(wide{indexed(first, k), indexed(second, k)}, uj, wj, indexed(h.u, k), indexed(h.w, k))
		})
		apply(wide{indexed(second, next)}, uj[1:], wj[1:], indexed(h.u, next), indexed(h.w, next))
	})
}
