package main

import (
	"fmt"

	asm "github.com/mmcloughlin/avo/build"
)

func (g *generator) gather(columns int) string {
	name := g.begin(fmt.Sprint("gather", columns),
		"(out, sum, data, centre *float64, rows *int, roots *float64, count, p, stride int)")
	out, data, rows, roots := argument("out"), argument("data"), argument("rows"), argument("roots")
	rowSize, stride := byteCount("p"), byteCount("stride")
	centre, total := move(g.vectors(columns), g.at(mem(argument("centre")), columns)), zero(g.vectors(columns))
	g.repeat(argument("count"), func() {
		offset := clone(rowSize)
		asm.IMULQ(mem(rows), offset)
		c, root := move(g.vectors(columns), g.at(indexed(data, offset), columns)), g.splat(mem(roots))
		sub(c, c, centre)
		mul(c, c, root)
		move(g.at(mem(out), columns), c)
		addProduct(total, c, root)
		advance(rows, 8)
		advance(roots, 8)
		asm.ADDQ(stride, out)
	})
	accumulate(g.at(mem(argument("sum")), columns), total)
	g.end()
	return name
}

func (g *generator) gram(rows, columns int) string {
	name := g.begin(fmt.Sprintf("gram%dx%d", rows, columns), "(out, left, right, ahead *float64, count, stride int)")
	left, right, stride := argument("left"), argument("right"), byteCount("stride")
	ahead, block := argument("ahead"), make([]wide, rows)
	for i := range block {
		block[i] = zero(g.vectors(columns))
	}
	g.repeat(argument("count"), func() {
		c := move(g.vectors(columns), g.at(mem(right), columns))
		for i, row := range block {
			addProduct(row, c, g.splat(mem(left).Offset(8*i)))
		}
		prefetch(ahead)
		asm.ADDQ(stride, left)
		asm.ADDQ(stride, right)
	})
	out := argument("out")
	for _, row := range block {
		accumulate(g.at(mem(out), columns), row)
		asm.ADDQ(stride, out)
	}
	g.end()
	return name
}

// accumulate adds the registers x, which it overwrites, to memory.
func accumulate(memory, x wide) {
	add(x, x, memory)
	move(memory, x)
}
