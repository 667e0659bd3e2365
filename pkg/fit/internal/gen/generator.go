package main

import (
	"fmt"
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
	"github.com/mmcloughlin/avo/reg"
)

// generator emits routines for one instruction set.
type generator struct {
	isa       string
	lanes     int // float64 values in a vector
	registers int
	maxChains int // vectors of eigenpairs sought at once

	// Vector and mask registers are handed out here, as a stack, because avo would give an AVX2
	// routine registers that only AVX-512 has.
	usedVectors, usedMasks int
	labels                 int
}

// size is the number of bytes in a vector.
func (g *generator) size() int { return 8 * g.lanes }

// avx512 reports whether there are mask registers, and instructions to go with them.
func (g *generator) avx512() bool { return g.lanes == 8 }

// begin starts a routine and returns its name.
func (g *generator) begin(name, signature string) string {
	name += g.isa
	asm.TEXT(name, asm.NOSPLIT, "func"+signature)
	g.usedVectors, g.usedMasks, g.labels = 1, 1, 0 // vector 0 is the scratch; K0 cannot mask
	return name
}

func (g *generator) end() {
	asm.VZEROUPPER()
	asm.RET()
}

// scope frees, when the result is called, the registers taken since.
func (g *generator) scope() func() {
	vectors, masks := g.usedVectors, g.usedMasks
	return func() { g.usedVectors, g.usedMasks = vectors, masks }
}

func (g *generator) register(index, bytes int) reg.Register {
	if index >= g.registers {
		panic("out of vector registers for " + g.isa)
	}
	spec := map[int]reg.Spec{16: reg.S128, 32: reg.S256, 64: reg.S512}[bytes]
	return reg.Vector.Lookup(reg.Index(index), spec)
}

// narrow names the low bytes of a vector register.
func (g *generator) narrow(r operand.Op, bytes int) reg.Register {
	return g.register(int(r.(reg.Physical).PhysicalIndex()), bytes)
}

// vectors takes n registers.
func (g *generator) vectors(n int) wide {
	v := make(wide, n)
	for i := range v {
		v[i] = g.register(g.usedVectors, g.size())
		g.usedVectors++
	}
	return v
}

// masks takes n registers for the results of comparisons.
func (g *generator) masks(n int) wide {
	if !g.avx512() {
		return g.vectors(n)
	}
	m := make(wide, n)
	for i := range m {
		m[i] = []reg.Register{reg.K0, reg.K1, reg.K2, reg.K3, reg.K4, reg.K5, reg.K6, reg.K7}[g.usedMasks]
		g.usedMasks++
	}
	return m
}

// scratch is a register that holds its value until the next splat or constant.
func (g *generator) scratch() wide { return wide{g.register(0, g.size())} }

// splat broadcasts a float64 from memory into the scratch register.
func (g *generator) splat(m operand.Mem) wide { return broadcast(g.scratch(), m) }

func (g *generator) constant(v float64) wide { return g.splat(literal(v)) }

// at is n consecutive vectors in memory.
func (g *generator) at(m operand.Mem, n int) wide {
	v := make(wide, n)
	for i := range v {
		v[i] = m.Offset(i * g.size())
	}
	return v
}

var literals = map[uint64]operand.Mem{}

// literal is the address of a constant.
func literal(v float64) operand.Mem {
	bits := math.Float64bits(v)
	if _, ok := literals[bits]; !ok {
		literals[bits] = asm.ConstData(fmt.Sprintf("f%016x", bits), operand.U64(bits))
	}
	return literals[bits]
}

// argument loads an integer or pointer argument.
func argument(name string) reg.Register { return asm.Load(asm.Param(name), asm.GP64()) }

// byteCount loads an argument that counts float64 values, as bytes.
func byteCount(name string) reg.Register { return times(argument(name), 8) }

// floatArgument is the address of a float64 argument.
func floatArgument(name string) operand.Mem {
	component, err := asm.Param(name).Resolve()
	if err != nil {
		panic(err)
	}
	return component.Addr
}

func clone(r reg.Register) reg.Register {
	c := asm.GP64()
	asm.MOVQ(r, c)
	return c
}

func times(r reg.Register, factor int) reg.Register {
	product := asm.GP64()
	asm.IMUL3Q(operand.U32(factor), r, product)
	return product
}

func sum(a, b reg.Register) reg.Register {
	s := asm.GP64()
	asm.LEAQ(indexed(a, b), s)
	return s
}

func counter() reg.Register {
	c := asm.GP64()
	asm.XORQ(c, c)
	return c
}

func advance(r reg.Register, bytes int) { asm.ADDQ(operand.I32(bytes), r) }

// prefetch asks for the cache line at r, and moves r to the next.
func prefetch(r reg.Register) {
	asm.PREFETCHT1(mem(r))
	advance(r, 64)
}

func mem(base reg.Register) operand.Mem { return operand.Mem{Base: base} }

func indexed(base, offset reg.Register) operand.Mem {
	return operand.Mem{Base: base, Index: offset, Scale: 1}
}

func (g *generator) label() string {
	g.labels++
	return fmt.Sprint("l", g.labels)
}

// repeat runs body count times, and at least once. It uses up count.
func (g *generator) repeat(count reg.Register, body func()) {
	defer g.scope()()
	top := g.label()
	asm.Label(top)
	body()
	asm.DECQ(count)
	asm.JG(operand.LabelRef(top))
}

// upTo runs body for offsets 0, step, … below limit, and at least once.
func (g *generator) upTo(limit reg.Register, step int, body func(offset reg.Register)) {
	defer g.scope()()
	offset, top := counter(), g.label()
	asm.Label(top)
	body(offset)
	advance(offset, step)
	asm.CMPQ(offset, limit)
	asm.JL(operand.LabelRef(top))
}

// downFrom runs body for the same offsets as upTo, in reverse.
func (g *generator) downFrom(limit reg.Register, step int, body func(offset reg.Register)) {
	defer g.scope()()
	offset, top := clone(limit), g.label()
	advance(offset, -step)
	asm.Label(top)
	body(offset)
	advance(offset, -step)
	asm.JGE(operand.LabelRef(top))
}

// unless runs body if the conditional jump is not taken.
func (g *generator) unless(jump func(operand.Op), body func()) {
	defer g.scope()()
	skip := g.label()
	jump(operand.LabelRef(skip))
	body()
	asm.Label(skip)
}
