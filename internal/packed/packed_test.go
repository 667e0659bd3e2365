package packed

import (
	"bytes"
	"crypto/sha256"
	"fmt"
	"math/rand/v2"
	"reflect"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

func packedData(tb testing.TB, n, p int) (*fit.Data, []byte) {
	tb.Helper()
	random := rand.New(rand.NewPCG(uint64(n), uint64(p)))
	data, err := fit.NewData(n, p, func(_ int, row []float64) {
		for j := range row {
			row[j] = random.NormFloat64()
		}
	})
	var b bytes.Buffer
	if err != nil || WriteData(&b, data) != nil {
		tb.Fatal(err)
	}
	return data, b.Bytes()
}

func read(b []byte, hash string) (*fit.Data, error) {
	return ReadData(bytes.NewReader(b), int64(len(b)), hash)
}

func TestCoordinatesComeBackExactly(t *testing.T) {
	// The last two are above the buffer, as a whole and in a single row.
	for _, size := range [][2]int{{1, 1}, {9, 7}, {1000, 21}, {2, 9000}} {
		want, b := packedData(t, size[0], size[1])
		got, err := read(b, HashData(want))
		if err != nil {
			t.Fatal(err)
		}
		for i := range size[0] {
			if !slices.Equal(got.Row(i, nil), want.Row(i, nil)) {
				t.Fatalf("%v: row %d differs", size, i)
			}
		}
	}
}

func TestChangedCoordinatesAreRefused(t *testing.T) {
	data, b := packedData(t, 3, 2)
	for at := range b {
		flipped := slices.Clone(b)
		flipped[at] ^= 1
		if _, err := read(flipped, HashData(data)); err == nil {
			t.Errorf("a change to byte %d passed", at)
		}
		if _, err := ReadData(bytes.NewReader(b[:at]), int64(len(b)), HashData(data)); err == nil {
			t.Errorf("the first %d bytes passed", at)
		}
	}
}

var sampleModel = &fit.Model{Clusters: []fit.Cluster{
	{Weight: 0.25, B: 0.5, A: []float64{3}, Mean: []float64{1, 2, 3}, Axes: [][]float64{{1, 0, 0}}},
	{Weight: 0.75, B: 0.4, A: []float64{5, 4}, Mean: []float64{4, 5, 6}, Axes: [][]float64{{0, 1, 0}, {0, 0, 1}}},
}}

func TestAModelComesBackExactly(t *testing.T) {
	b := FromModel(sampleModel)
	if got, err := ToModel(b, []int{1, 2}, 3); err != nil || !reflect.DeepEqual(got, sampleModel) {
		t.Errorf("got %+v, %v", got, err)
	}
	if _, err := ToModel(b, []int{2, 2}, 3); err == nil {
		t.Error("it passed for a model of other dimensions")
	}
}

// FuzzPacked reads its input as coordinates with a hash that matches, and as a model.
func FuzzPacked(f *testing.F) {
	_, b := packedData(f, 3, 2)
	f.Add(b)
	f.Add(bytes.Repeat([]byte{0xff}, 16))
	f.Add(FromModel(sampleModel))
	f.Fuzz(func(t *testing.T, input []byte) {
		hash := fmt.Sprintf("%x", sha256.Sum256(input))
		if data, err := read(input, hash); err == nil && HashData(data) != hash {
			t.Error("the coordinates that were read have another hash")
		}
		spec := fit.Spec{Q: []int{1, 2}, D1: 10, D2: 10}
		if model, err := ToModel(input, spec.Q, 3); err == nil && model.Check(spec, 3) == nil && !bytes.Equal(FromModel(model), input) {
			t.Error("the model that was read packs differently")
		}
	})
}

func TestAModelComesBackFromWithinLargerDimensions(t *testing.T) {
	want := &fit.Model{Clusters: []fit.Cluster{
		{Weight: 0.25, Mean: []float64{1, 2, 3}, Axes: [][]float64{{1, 0, 0}, {0, 1, 0}}, A: []float64{4, 3}, B: 2, ScoresOnly: true},
		{Weight: 0.75, Mean: []float64{4, 5, 6}, Axes: [][]float64{{0, 0, 1}}, A: []float64{5}, B: 1, ScoresOnly: true},
	}}
	for _, q := range [][]int{{2, 1}, {2, 2}} {
		b := FromModelWithin(want, q)
		if got, err := ToModel(b, q, 3); err != nil || !reflect.DeepEqual(got, want) || len(b) > ModelSize(q, 3) {
			t.Errorf("within %v, %d bytes give %+v and %v", q, len(b), got, err)
		}
		for size := range b {
			if _, err := ToModel(b[:size], q, 3); err == nil {
				t.Errorf("within %v, the first %d bytes passed", q, size)
			}
		}
	}
	if _, err := ToModel(FromModelWithin(want, []int{2, 2}), []int{1, 2}, 3); err == nil {
		t.Error("a model with more axes than its cell allows passed")
	}
}
