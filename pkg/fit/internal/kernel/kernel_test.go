package kernel

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/curvesweep/curvesweep/pkg/fit/internal/simd"
)

func eachKernel(t *testing.T, test func(t *testing.T, routines *simd.Routines)) {
	for name, routines := range map[string]*simd.Routines{"portable": nil, "avx2": simd.AVX2, "avx512": simd.AVX512} {
		if routines != nil || name == "portable" {
			t.Run(name, func(t *testing.T) { test(t, routines) })
		}
	}
}

// counting counts the passes of a search.
type counting struct {
	primitives
	splits int
}

func (c *counting) split(values []float64, cut float64) halves {
	c.splits++
	return c.primitives.split(values, cut)
}

func TestTrimIsExactFromAnyHint(t *testing.T) {
	rng := rand.New(rand.NewPCG(1, 2))
	shapes := []func() float64{
		rng.NormFloat64,
		func() float64 { return float64(rng.IntN(4) - 2) },
		func() float64 { return 7 },
		func() float64 { return -math.Exp(60 * rng.NormFloat64()) },
		func() float64 { return []float64{floor, 1, math.Nextafter(1, 2), 1e4}[rng.IntN(4)] },
	}
	eachKernel(t, func(t *testing.T, routines *simd.Routines) {
		for trial := range 3000 {
			n := 1 + rng.IntN(300)
			w, count := New(NewCurves(n, 1), routines), rng.IntN(n)
			passes := &counting{primitives: w.primitives}
			w.primitives = passes
			order := make([]int, n)
			for i := range w.density {
				w.density[i] = math.Inf(-1)
			}
			for i := range n {
				w.density[i], order[i] = shapes[trial%len(shapes)](), i
			}
			values := slices.Clone(w.density)
			slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(values[i], values[j]) })

			got := w.trim(count, &Hint{cut: shapes[rng.IntN(len(shapes))]()})
			var want, size float64
			for rank, i := range order {
				if kept := w.density[i] > w.cut; kept != (rank >= count) {
					t.Fatalf("trimming %d of %v: row %d of rank %d has kept=%v", count, values, i, rank, kept)
				} else if kept {
					want, size = want+values[i], size+math.Abs(values[i])
				}
			}
			if math.Abs(got-want) > 1e-13*size || passes.splits > 100 {
				t.Fatalf("trimming %d of %v sums to %v in %d passes, want %v", count, values, got, passes.splits, want)
			}
		}
	})
}

func TestSoftmaxIsAccurate(t *testing.T) {
	eachKernel(t, func(t *testing.T, routines *simd.Routines) {
		const n = 2000
		curves := NewCurves(n, 1)
		for i := range n {
			curves.Row(i)[0] = float64(i) / 100
		}
		groups := make([]Gaussian, 30)
		for g := range groups {
			groups[g] = Gaussian{Mean: []float64{float64(g*g) / 50}, Axes: []float64{1}, Gain: []float64{0.5}, Deflate: true}
		}
		w := New(curves, routines)
		w.Expect(groups, 0, new(Hint))
		for i := range n {
			terms, total := make([]float64, len(groups)), 0.0
			for g := range groups {
				c := curves.Row(i)[0] - groups[g].Mean[0]
				terms[g] = math.Exp(-c * c / 2)
				total += terms[g]
			}
			if off := w.density[i] - math.Log(total); !(math.Abs(off) < 5e-14) {
				t.Fatalf("density %d is off by %v", i, off)
			}
			for g, term := range terms {
				root, want := w.roots[g*w.stride+i], term/total
				if dropped := root == 0 && want < negligible; !dropped && !(math.Abs(root*root/want-1) < 1e-13) {
					t.Fatalf("posterior %d of curve %d is %v, want %v", g, i, root*root, want)
				}
			}
		}
	})
}
