package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// tileVectors is the number of vectors of curves in a tile.
const tileVectors = 2

func (g *generator) transpose() string {
	name := g.begin("transpose", "(tiles, rows *float64, count, p int)")
	tiles, rows, stride := argument("tiles"), argument("rows"), byteCount("p")
	triple := times(stride, 3)
	g.repeat(argument("count"), func() {
		dst := asm.GP64()
		for part := range tileVectors {
			asm.LEAQ(mem(tiles).Offset(part*g.size()), dst)
			g.upTo(stride, g.size(), func(column reg.Register) {
				block, row := g.vectors(g.lanes), sum(rows, column)
				for i := 0; i < g.lanes; i += 4 {
					if i > 0 {
						asm.LEAQ(mem(row).Idx(stride, 4), row)
					}
					move(block[i:i+4], wide{mem(row), indexed(row, stride), mem(row).Idx(stride, 2), indexed(row, triple)})
				}
				for j, r := range g.transposeBlock(block) {
					asm.VMOVUPD(r, mem(dst).Offset(j*tileVectors*g.size()))
				}
				advance(dst, g.lanes*tileVectors*g.size())
			})
			asm.LEAQ(mem(rows).Idx(stride, uint8(g.lanes)), rows)
		}
		asm.LEAQ(mem(dst).Offset((1-tileVectors)*g.size()), tiles)
	})
	g.end()
	return name
}

// transposeBlock transposes a square of registers, by exchanging pieces between those 1, 2 and 4 apart.
func (g *generator) transposeBlock(from wide) wide {
	to := g.vectors(g.lanes)
	for gap := 1; gap < g.lanes; gap *= 2 {
		for i := range g.lanes {
			x, y, high := from[i&^gap], from[i|gap], i&gap != 0
			switch {
			case gap == 1 && high:
				asm.VUNPCKHPD(y, x, to[i])
			case gap == 1:
				asm.VUNPCKLPD(y, x, to[i])
			case g.avx512() && high:
				asm.VSHUFF64X2(operand.U8(0xdd), y, x, to[i])
			case g.avx512():
				asm.VSHUFF64X2(operand.U8(0x88), y, x, to[i])
			case high:
				asm.VPERM2F128(operand.U8(0x31), y, x, to[i])
			default:
				asm.VPERM2F128(operand.U8(0x20), y, x, to[i])
			}
		}
		from, to = to, from
	}
	return from
}

func (g *generator) distance(q int, deflate bool) string {
	kind := "distance"
	if deflate {
		kind = "deflate"
	}
	name := g.begin(fmt.Sprint(kind, q),
		"(out, tiles, residuals, ahead *float64, count, p, tileSize int, mean, axes, gain *float64, rest, peak float64, fresh bool)")
	tiles, mean, stride := argument("tiles"), argument("mean"), byteCount("p")
	axes := []reg.Register{argument("axes")}
	for len(axes) < q {
		axes = append(axes, sum(axes[len(axes)-1], stride))
	}
	norm, c := g.vectors(tileVectors), g.vectors(tileVectors)
	scores := make([]wide, q)
	for k := range scores {
		scores[k] = g.vectors(tileVectors)
	}
	// eachCoordinate loads the tile's centred coordinates into c, one after another.
	eachCoordinate := func(body func(j, at reg.Register)) {
		at := clone(tiles)
		g.upTo(stride, 8, func(j reg.Register) {
			sub(c, move(c, g.at(mem(at), tileVectors)), g.splat(indexed(mean, j)))
			body(j, at)
			advance(at, tileVectors*g.size())
		})
	}
	toResiduals := argument("residuals")
	asm.SUBQ(tiles, toResiduals)

	out, ahead := argument("out"), argument("ahead")
	g.repeat(argument("count"), func() {
		zero(norm)
		for _, s := range scores {
			zero(s)
		}
		eachCoordinate(func(j, _ reg.Register) {
			for k, s := range scores {
				addProduct(s, c, g.splat(indexed(axes[k], j)))
			}
			prefetch(ahead)
			if !deflate {
				addProduct(norm, c, c)
			}
		})
		if deflate {
			eachCoordinate(func(j, at reg.Register) {
				for k, s := range scores {
					subProduct(c, s, g.splat(indexed(axes[k], j)))
				}
				move(g.at(indexed(at, toResiduals), tileVectors), c)
				addProduct(norm, c, c)
			})
		}

		broadcast(c, floatArgument("peak"))
		fresh := asm.Load(asm.Param("fresh"), asm.GP8())
		asm.TESTB(fresh, fresh)
		g.unless(asm.JNE, func() { move(c, g.at(mem(out), tileVectors)) })
		subProduct(c, norm, g.splat(floatArgument("rest")))
		gain := argument("gain")
		for k, s := range scores {
			mul(s, s, s)
			subProduct(c, s, g.splat(mem(gain).Offset(8*k)))
		}
		move(g.at(mem(out), tileVectors), c)
		advance(out, tileVectors*g.size())
		asm.ADDQ(byteCount("tileSize"), tiles)
	})
	g.end()
	return name
}
