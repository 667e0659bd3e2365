package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
)

// leastExponent keeps the square of every exponential a normal number: subnormals are slow.
const leastExponent = -300

func (g *generator) softmax() string {
	name := g.begin("softmax", "(roots, density *float64, count, k, stride int, peak, floor, negligible float64)")
	roots, density, k, stride := argument("roots"), argument("density"), argument("k"), byteCount("stride")
	eachGroup := func(body func(terms wide)) {
		at := clone(roots)
		g.repeat(clone(k), func() {
			body(g.at(mem(at), tileVectors))
			asm.ADDQ(stride, at)
		})
	}
	g.repeat(argument("count"), func() {
		top, total, x := g.vectors(tileVectors), g.vectors(tileVectors), g.vectors(tileVectors)
		broadcast(top, floatArgument("floor"))
		eachGroup(func(terms wide) { larger(top, move(x, terms), top) })

		far := g.vectors(tileVectors)
		sub(far, g.splat(floatArgument("peak")), top)
		add(far, far, g.constant(1))
		zero(total)
		eachGroup(func(terms wide) {
			sub(x, move(x, terms), top)
			mul(x, x, g.constant(0.5))
			larger(x, x, g.constant(leastExponent))
			g.exp(x)
			weight, counts := g.vectors(tileVectors), g.masks(tileVectors)
			mul(weight, x, x)
			add(total, total, weight)
			mul(weight, weight, far)
			compare(counts, weight, greater, g.splat(floatArgument("negligible")))
			g.keep(x, counts)
			move(terms, x)
		})

		scale := far
		sqrt(scale, total)
		div(scale, g.constant(1), scale)
		g.log(total)
		add(total, total, top)
		sub(x, top, top) // NaN, and so the floor, where an overflow made top infinite
		add(total, total, x)
		larger(total, total, g.splat(floatArgument("floor")))
		move(g.at(mem(density), tileVectors), total)
		eachGroup(func(terms wide) {
			mul(x, scale, terms)
			move(terms, x)
		})
		advance(roots, tileVectors*g.size())
		advance(density, tileVectors*g.size())
	})
	g.end()
	return name
}

// exp replaces x, from leastExponent to 0, by 2ⁿ·exp(r) with |r| ≤ ½ log 2. The relative error is about 1e-14.
func (g *generator) exp(x wide) {
	defer g.scope()()
	const rounder = 0x1.8p52 // adding it leaves the nearest integer in the low bits
	n, series := g.vectors(len(x)), g.vectors(len(x))
	broadcast(n, literal(rounder))
	addProduct(n, x, g.constant(math.Log2E))
	sub(series, n, g.constant(rounder))
	subProduct(x, series, g.constant(math.Ln2))
	terms := []float64{1}
	for i := 1; i <= 11; i++ {
		terms = append(terms, terms[i-1]/float64(i))
	}
	g.polynomial(series, x, terms)
	shiftLeft(n, n, 52)
	addBits(x, series, n)
}

// log replaces x ≥ 1 by n·log 2 + 2·atanh((m−1)/(m+1)), where x = 2ⁿ·m and √½ ≤ m < √2.
func (g *generator) log(x wide) {
	defer g.scope()()
	n, t, series := g.vectors(len(x)), g.vectors(len(x)), g.vectors(len(x))
	subBits(n, x, g.constant(math.Sqrt2/2))
	shiftRight(n, n, 52)
	shiftLeft(t, n, 52)
	subBits(x, x, t)
	one := g.constant(1)
	add(t, x, one)
	sub(x, x, one)
	div(x, x, t)
	mul(t, x, x)
	var terms []float64
	for i := 1; i <= 17; i += 2 {
		terms = append(terms, 2/float64(i))
	}
	g.polynomial(series, t, terms)
	mul(x, x, series)
	integers := g.constant(0x1p52)
	or(n, n, integers)
	sub(n, n, integers)
	addProduct(x, n, g.constant(math.Ln2))
}

// polynomial sets dst to Σ terms[i]·xⁱ.
func (g *generator) polynomial(dst, x wide, terms []float64) {
	broadcast(dst, literal(terms[len(terms)-1]))
	for i := len(terms) - 2; i >= 0; i-- {
		scaleAndAdd(dst, x, g.constant(terms[i]))
	}
}
