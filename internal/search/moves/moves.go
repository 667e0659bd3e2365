// Package moves runs the fits that a task asks for. It turns a recipe and a number into a start,
// with random numbers that depend on nothing else. It does no I/O.
package moves

import (
	"crypto/sha256"
	"encoding/binary"
	"math"
	"math/rand/v2"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// The ways to start a fit. docs/search.md describes them.
const (
	// Random is the paper's start: K small random sets of curves.
	Random task.Move = "random"
	// Continue starts from a parent's posteriors. Several parents take turns.
	Continue task.Move = "continue"
	// Climb continues from a parent, then tries random changes to its partition, and goes on from
	// any that fits better.
	Climb task.Move = "climb"
	// Leap is a Climb that begins with one large change, kept whether it fits better or not.
	Leap task.Move = "leap"
	// Centres starts from a trimmed k-means partition.
	Centres task.Move = "k-means"
)

// Identity hashes all that a recipe's random numbers depend on.
func Identity(seed uint64, r *task.Recipe) [sha256.Size]byte {
	b := make([]byte, 0, 128)
	for _, word := range []uint64{seed, r.Salt, math.Float64bits(r.Cell.Alpha), math.Float64bits(r.Cell.D1), math.Float64bits(r.Cell.D2), uint64(r.Cell.K)} {
		b = binary.LittleEndian.AppendUint64(b, word)
	}
	for _, dim := range r.Cell.Q {
		b = binary.LittleEndian.AppendUint32(b, uint32(dim))
	}
	b = append(b, r.Move...)
	// The name has every axis of a setting. Stored fits were hashed without it where it adds nothing.
	if c := r.Cell; c.Setting != (task.Setting{K: c.K, Alpha: c.Alpha, D1: c.D1, D2: c.D2}) {
		b = append(b, c.Name()...)
	}
	return sha256.Sum256(b)
}

// dice gives each numbered fit of a recipe its own stream of random numbers.
type dice struct {
	*rand.Rand
	source *rand.PCG
}

func newDice() dice {
	source := rand.NewPCG(0, 0)
	return dice{rand.New(source), source}
}

// reset prepares one of the runs of EM of a fit. Only a climb has more than run 0.
func (d dice) reset(identity *[sha256.Size]byte, number, run int) {
	word := uint64(number) | uint64(run)<<32
	// Odd multipliers spread neighbouring numbers over both words of the state.
	d.source.Seed(binary.LittleEndian.Uint64(identity[:])^word*0x9e3779b97f4a7c15,
		binary.LittleEndian.Uint64(identity[8:])^word*0xd1342543de82ef95)
}

// specOf is what a recipe's fits are fits of, under a sweep's rules.
func specOf(recipe *task.Recipe, rules task.Rules) fit.Spec {
	spec := recipe.Spec()
	spec.LeastVariance = rules.LeastVariance
	return spec
}
