package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

func (g *generator) split() string {
	name := g.begin("split", "(values *float64, n int, cut float64) (count, below, above, sum float64)")
	const w = tileVectors
	values, cut := argument("values"), broadcast(g.vectors(1), floatArgument("cut"))
	count, total := zero(g.vectors(w)), zero(g.vectors(w))
	below, above := broadcast(g.vectors(w), literal(math.Inf(-1))), broadcast(g.vectors(w), literal(math.Inf(1)))
	one := g.constant(1)
	g.upTo(byteCount("n"), w*g.size(), func(i reg.Register) {
		v, side := move(g.vectors(w), g.at(indexed(values, i), w)), g.masks(w)
		compare(side, v, atMost, cut)
		g.where(side, asm.VADDPD, count, one)
		g.where(side, asm.VMAXPD, below, v)
		compare(side, v, greater, cut)
		g.where(side, asm.VMINPD, above, v)
		g.where(side, asm.VADDPD, total, v)
	})
	g.reduce(asm.VADDPD, count, "count")
	g.reduce(asm.VMAXPD, below, "below")
	g.reduce(asm.VMINPD, above, "above")
	g.reduce(asm.VADDPD, total, "sum")
	g.end()
	return name
}

func (g *generator) pick() string {
	name := g.begin("pick",
		"(outRows *int, outRoots, roots, density *float64, first, n int, cut float64) (count int, weight float64)")
	outRows, outRoots, roots, density := argument("outRows"), argument("outRoots"), argument("roots"), argument("density")
	cut, none, weight := broadcast(g.vectors(1), floatArgument("cut")), zero(g.vectors(1)), zero(g.vectors(1))
	rows, step := broadcast(g.vectors(1), floatArgument("first")), move(g.vectors(1), g.bits(uint64(g.lanes)))
	addBits(rows, rows, wide{goVariable("laneNumbers")})
	count, packings := counter(), asm.GP64()
	if !g.avx512() {
		asm.LEAQ(goVariable("packings"), packings)
	}
	length := byteCount("n")
	nextRoots, nextDensity := sum(roots, length), sum(density, length)
	g.upTo(length, g.size(), func(i reg.Register) {
		// Each call reads a short run, which is over before the hardware sees a stream. So ask for the next run.
		asm.PREFETCHT1(indexed(nextRoots, i))
		asm.PREFETCHT1(indexed(nextDensity, i))
		root, packed, picked := move(g.vectors(1), wide{indexed(roots, i)}), g.vectors(2), g.masks(1)
		compare(picked, cut, less, wide{indexed(density, i)})
		g.keep(root, picked)
		addProduct(weight, root, root)
		compare(picked, root, greater, none)
		bits := asm.GP64()
		if g.avx512() {
			asm.KMOVB(picked[0], bits.As32())
			asm.VCOMPRESSPD_Z(rows[0], picked[0], packed[0])
			asm.VCOMPRESSPD_Z(root[0], picked[0], packed[1])
		} else {
			asm.VMOVMSKPD(picked[0], bits.As32())
			order := move(g.scratch(), wide{indexed(packings, times(bits, g.size()))})
			permute(packed, order, wide{rows[0], root[0]})
		}
		move(wide{mem(outRows).Idx(count, 8), mem(outRoots).Idx(count, 8)}, packed)
		asm.POPCNTQ(bits, bits)
		asm.ADDQ(bits, count)
		addBits(rows, rows, step)
	})
	asm.Store(count, asm.Return("count"))
	g.reduce(asm.VADDPD, weight, "weight")
	g.end()
	return name
}

// goVariable is the address of a variable of package simd.
func goVariable(name string) operand.Mem {
	return operand.NewDataAddr(operand.Symbol{Name: "·" + name}, 0)
}
