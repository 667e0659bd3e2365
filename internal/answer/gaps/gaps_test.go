package gaps

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
)

// blobs draws Gaussian clusters, each so many standard deviations on from the last.
func blobs(seed uint64, dimensions int, apart float64, sizes ...int) (points [][]float64, clusters []int) {
	rng := rand.New(rand.NewPCG(seed, 0))
	for g, size := range sizes {
		for range size {
			x := make([]float64, dimensions)
			for j := range x {
				x[j] = rng.NormFloat64()
			}
			x[0] += apart * float64(g)
			points, clusters = append(points, x), append(clusters, g)
		}
	}
	return points, clusters
}

func TestOnlyAGapPartsClusters(t *testing.T) {
	for _, c := range []struct {
		dimensions int
		apart      float64
		sizes      []int
		want       int
	}{
		{15, 0, []int{16}, 1}, {2, 0, []int{300}, 1}, {4, 3, []int{500, 500}, 1},
		{4, 8, []int{60, 60}, 2}, {15, 12, []int{300, 12, 40}, 3}, {6, 12, slices.Repeat([]int{14}, 30), 30},
	} {
		for seed := range uint64(4) {
			points, truth := blobs(seed, c.dimensions, c.apart, c.sizes...)
			found := Find(points, Smallest(len(points), len(points)))
			if ari := agreement.Cross(found.Clusters, truth).ARI(); found.K != c.want || c.want > 1 && ari < 0.98 {
				t.Errorf("%v, seed %d: %d clusters with an ARI of %.2f", c, seed, found.K, ari)
			}
		}
	}
}

func TestTooFewPointsAreStraysHoweverOftenAllAreRepeated(t *testing.T) {
	points, _ := blobs(1, 5, 15, 80, 4)
	found := Find(slices.Repeat(points, 3), 10)
	if found.K != 1 || slices.Max(found.Clusters[80:84]) != None {
		t.Errorf("got %+v", found)
	}
}

func TestManyCopiesOfOnePointAreACluster(t *testing.T) {
	points, _ := blobs(1, 5, 0, 80)
	found := Find(append(points, slices.Repeat([][]float64{make([]float64, 5)}, 30)...), 10)
	if found.K != 2 || slices.Index(found.Clusters, 1) != 80 {
		t.Errorf("got %+v", found)
	}
}

func TestACurledStringHasNoGap(t *testing.T) {
	for seed := range uint64(10) {
		rng, points := rand.New(rand.NewPCG(seed, 0)), make([][]float64, 150)
		for i := range points {
			at := 20 * rng.Float64()
			for j := range 20 {
				points[i] = append(points[i], math.Exp(-math.Pow(float64(j)-at, 2)/3)+0.01*rng.NormFloat64())
			}
		}
		if found := Find(points, 10); found.K != 1 {
			t.Errorf("seed %d: %d clusters", seed, found.K)
		}
	}
}

func TestSmallest(t *testing.T) {
	for curves, want := range map[int]int{9: 2, 27: 6, 50: 10, 500: 10, 2000: 40} {
		if got := Smallest(curves, curves); got != want {
			t.Errorf("of %d curves: got %d, want %d", curves, got, want)
		}
	}
	if got := Smallest(2000, 1_000_000); got != 22 {
		t.Errorf("in a sample: got %d, want three standard deviations below 40", got)
	}
}

func TestEachPointIsProjectedAsIfItWereLeftOut(t *testing.T) {
	points, sets := blobs(1, 3, 2, 7, 5)
	places := project(points[:7], points[7:])
	// scatter is that within the sets, without one point.
	scatter := func(without int) (means [2]*mat.VecDense, sum *mat.Dense) {
		sum = mat.NewDense(3, 3, nil)
		for s := range means {
			var members []*mat.VecDense
			for i, x := range points {
				if sets[i] == s && i != without {
					members = append(members, mat.NewVecDense(3, slices.Clone(x)))
				}
			}
			means[s] = mat.NewVecDense(3, nil)
			for _, x := range members {
				means[s].AddScaledVec(means[s], 1/float64(len(members)), x)
			}
			for _, x := range members {
				x.SubVec(x, means[s])
				sum.RankOne(sum, 1, x, x)
			}
		}
		return means, sum
	}
	_, all := scatter(-1)
	for i, x := range points {
		means, sum := scatter(i)
		sum.Add(sum, mat.NewDiagDense(3, slices.Repeat([]float64{all.Trace() / 12}, 3)))
		var apart, line, offset mat.VecDense
		apart.SubVec(means[1], means[0])
		offset.SubVec(mat.NewVecDense(3, x), means[0])
		if err := line.SolveVec(sum, &apart); err != nil {
			t.Fatal(err)
		}
		if want := mat.Dot(&line, &offset) / mat.Dot(&line, &apart); math.Abs(places[i]-want) > 1e-9 {
			t.Errorf("point %d is at %v, want %v", i, places[i], want)
		}
	}
}

func TestAClusterOfMarkedPointsIsDissolved(t *testing.T) {
	p := Partition{Clusters: []int{0, 0, 1, 1, 1, 2, 2, None}, K: 3}
	got := p.Without([]bool{true, false, true, true, false, false, false, true})
	if want := []int{0, 0, None, None, None, 1, 1, None}; got.K != 2 || !slices.Equal(got.Clusters, want) {
		t.Errorf("got %v, want %v", got, want)
	}
}
