// Package packed writes models and coordinates as little-endian float64s, for messages and the store.
package packed

import (
	"encoding/binary"
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const floatSize = 8

func appendFloats(b []byte, values ...float64) []byte {
	for _, v := range values {
		b = binary.LittleEndian.AppendUint64(b, math.Float64bits(v))
	}
	return b
}

func readFloats(dst []float64, b []byte) {
	for i := range dst {
		dst[i] = math.Float64frombits(binary.LittleEndian.Uint64(b[i*floatSize:]))
	}
}

func clusterFloats(dim, p int) int {
	return 2 + dim + p + dim*p
}

// ModelSize is the length in bytes of a packed model with dimensions q.
func ModelSize(q []int, p int) int {
	floats := 0
	for _, dim := range q {
		floats += clusterFloats(dim, p)
	}
	return floats * floatSize
}

// FromModel packs each cluster in turn: weight, b, the a's, the mean, then the axes. A cluster whose
// density is of its scores only has b negated.
func FromModel(m *fit.Model) []byte {
	floats := 0
	for _, c := range m.Clusters {
		floats += clusterFloats(len(c.A), len(c.Mean))
	}
	b := make([]byte, 0, floats*floatSize)
	for _, c := range m.Clusters {
		if c.ScoresOnly {
			c.B = -c.B
		}
		b = appendFloats(b, c.Weight, c.B)
		b = appendFloats(b, c.A...)
		b = appendFloats(b, c.Mean...)
		for _, axis := range c.Axes {
			b = appendFloats(b, axis...)
		}
	}
	return b
}

// dimsMark ends a packed model that lists its own dimensions. No other has an odd length.
const dimsMark = 'q'

// FromModelWithin packs a model that may have fewer axes than q, as after the scree test. If it has,
// its dimensions follow as uint32s, and then a mark. That is still within [ModelSize] of q.
func FromModelWithin(m *fit.Model, q []int) []byte {
	b, own := FromModel(m), m.Dims()
	if slices.Equal(own, q) {
		return b
	}
	for _, dim := range own {
		b = binary.LittleEndian.AppendUint32(b, uint32(dim))
	}
	return append(b, dimsMark)
}

// cutDims splits a packed model from the dimensions that it lists. They are q if it lists none that are within q.
func cutDims(b []byte, q []int) ([]byte, []int) {
	end := len(b) - 4*len(q) - 1
	if end < 0 || len(b)%2 == 0 || b[len(b)-1] != dimsMark {
		return b, q
	}
	own := make([]int, len(q))
	for g := range own {
		if own[g] = int(binary.LittleEndian.Uint32(b[end+4*g:])); own[g] < 1 || own[g] > q[g] {
			return b, q
		}
	}
	return b[:end], own
}

// ToModel unpacks a model whose dimensions are q, each from 1 to p-1, or that was packed within q.
// It checks the length only.
func ToModel(b []byte, q []int, p int) (*fit.Model, error) {
	b, q = cutDims(b, q)
	if want := ModelSize(q, p); len(b) != want {
		return nil, fmt.Errorf("a packed model has %d bytes, not %d", len(b), want)
	}
	values := make([]float64, len(b)/floatSize)
	readFloats(values, b)
	take := func(count int) []float64 {
		taken := values[:count:count]
		values = values[count:]
		return taken
	}
	m := &fit.Model{Clusters: make([]fit.Cluster, len(q))}
	for g, dim := range q {
		c := &m.Clusters[g]
		c.Weight, c.B = take(1)[0], take(1)[0]
		c.B, c.ScoresOnly = math.Abs(c.B), c.B < 0
		c.A, c.Mean, c.Axes = take(dim), take(p), make([][]float64, dim)
		for j := range c.Axes {
			c.Axes[j] = take(p)
		}
	}
	return m, nil
}
