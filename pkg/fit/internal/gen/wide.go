package main

import (
	"math"

	asm "github.com/mmcloughlin/avo/build"
	"github.com/mmcloughlin/avo/operand"
)

// wide is several vectors, in registers or in memory, that go through the same steps. Their
// instructions are interleaved, so that one's latency hides behind the others. A wide of one vector
// stands for as many copies as are needed. Of an operation's inputs, only y may be in memory.
type wide []operand.Op

type instruction func(...operand.Op)

// each emits op once for each vector of the last operand. Operands are in the assembler's order.
func each(op instruction, operands ...wide) {
	for i := range operands[len(operands)-1] {
		args := make([]operand.Op, len(operands))
		for j, w := range operands {
			args[j] = w[i%len(w)]
		}
		op(args...)
	}
}

func move(dst, y wide) wide { each(asm.VMOVUPD, y, dst); return dst }
func zero(dst wide) wide    { each(asm.VXORPD, dst, dst, dst); return dst }

func broadcast(dst wide, m operand.Mem) wide { each(asm.VBROADCASTSD, wide{m}, dst); return dst }

func add(dst, x, y wide) { each(asm.VADDPD, y, x, dst) }
func sub(dst, x, y wide) { each(asm.VSUBPD, y, x, dst) }
func mul(dst, x, y wide) { each(asm.VMULPD, y, x, dst) }
func div(dst, x, y wide) { each(asm.VDIVPD, y, x, dst) }
func sqrt(dst, y wide)   { each(asm.VSQRTPD, y, dst) }

// larger and smaller give y where either input is NaN.
func larger(dst, x, y wide)  { each(asm.VMAXPD, y, x, dst) }
func smaller(dst, x, y wide) { each(asm.VMINPD, y, x, dst) }

func addProduct(dst, x, y wide)   { each(asm.VFMADD231PD, y, x, dst) }  // dst += x·y
func subProduct(dst, x, y wide)   { each(asm.VFNMADD231PD, y, x, dst) } // dst -= x·y
func productMinus(dst, x, y wide) { each(asm.VFMSUB231PD, y, x, dst) }  // dst = x·y − dst
func scaleAndAdd(dst, x, y wide)  { each(asm.VFMADD213PD, y, x, dst) }  // dst = dst·x + y

func and(dst, x, y wide)     { each(asm.VANDPD, y, x, dst) }
func or(dst, x, y wide)      { each(asm.VORPD, y, x, dst) }
func xor(dst, x, y wide)     { each(asm.VXORPD, y, x, dst) }
func addBits(dst, x, y wide) { each(asm.VPADDQ, y, x, dst) }
func subBits(dst, x, y wide) { each(asm.VPSUBQ, y, x, dst) }

func shiftLeft(dst, x wide, bits uint8)  { each(asm.VPSLLQ, immediate(bits), x, dst) }
func shiftRight(dst, x wide, bits uint8) { each(asm.VPSRLQ, immediate(bits), x, dst) }

func immediate(v uint8) wide { return wide{operand.U8(v)} }

func (g *generator) bits(pattern uint64) wide { return g.constant(math.Float64frombits(pattern)) }

const signBit = 1 << 63

func (g *generator) abs(dst, x wide) { and(dst, x, g.bits(signBit-1)) }

// predicate is a comparison, false where either input is NaN.
type predicate uint8

const (
	equal   predicate = 0x00
	less    predicate = 0x11
	atMost  predicate = 0x12
	greater predicate = 0x1e
)

func compare(mask, x wide, p predicate, y wide) { each(asm.VCMPPD, immediate(uint8(p)), y, x, mask) }

// replace sets dst to y in the lanes of mask.
func (g *generator) replace(dst, mask, y wide) {
	if g.avx512() {
		each(asm.VMOVAPD, y, mask, dst)
	} else {
		each(func(o ...operand.Op) { asm.VBLENDVPD(o[0], o[1], o[2], o[2]) }, mask, y, dst)
	}
}

// keep zeroes dst outside the lanes of mask.
func (g *generator) keep(dst, mask wide) {
	if g.avx512() {
		for i, r := range dst {
			asm.VMOVAPD_Z(r, mask[i], r)
		}
	} else {
		and(dst, dst, mask)
	}
}

// where sets dst to op(dst, y) in the lanes of mask.
func (g *generator) where(mask wide, op instruction, dst, y wide) {
	if g.avx512() {
		each(op, y, dst, mask, dst)
		return
	}
	defer g.scope()()
	result := g.vectors(len(dst))
	each(op, y, dst, result)
	g.replace(dst, mask, result)
}

// permute moves y's halves of a float64 as the 32-bit indices in order say.
func permute(dst, order, y wide) { each(asm.VPERMPS, y, order, dst) }

// reduce folds all the lanes of v with op, and stores the outcome as the named result.
func (g *generator) reduce(op instruction, v wide, result string) {
	for _, r := range v[1:] {
		op(r, v[0], v[0])
	}
	fold := func(bytes int) { op(g.register(0, bytes), g.narrow(v[0], bytes), g.narrow(v[0], bytes)) }
	if g.avx512() {
		asm.VEXTRACTF64X4(operand.U8(1), v[0], g.register(0, 32))
		fold(32)
		asm.VEXTRACTF64X2(operand.U8(1), g.narrow(v[0], 32), g.register(0, 16))
	} else {
		asm.VEXTRACTF128(operand.U8(1), v[0], g.register(0, 16))
	}
	fold(16)
	asm.VPERMILPD(operand.U8(1), g.narrow(v[0], 16), g.register(0, 16))
	fold(16)
	component, err := asm.Return(result).Resolve()
	if err != nil {
		panic(err)
	}
	asm.VMOVSD(g.narrow(v[0], 16), component.Addr)
}
