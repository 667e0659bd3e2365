package moves

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	lloydSteps = 4
	// curvesPerCentre bounds the sample that k-means works on. EM does the rest on all the curves.
	curvesPerCentre = 60
)

// trimmedMeans splits a random sample of the curves by a few steps of trimmed k-means.
func trimmedMeans(data *fit.Data, cell task.Cell, rng *rand.Rand) [][]int {
	n, _ := data.Dims()
	rows := sampleRows(n, curvesPerCentre*cell.K, rng)
	points := make([][]float64, len(rows))
	for i, row := range rows {
		points[i] = data.Row(row, nil)
	}
	centres := make([][]float64, cell.K)
	for g := range centres {
		centres[g] = slices.Clone(points[g])
	}
	var groups [][]int
	for range lloydSteps {
		groups = nearest(points, centres, fit.Trimmed(len(points), cell.Alpha))
		for g, members := range groups {
			if len(members) > 0 {
				clear(centres[g])
			}
			for _, i := range members {
				floats.AddScaled(centres[g], 1/float64(len(members)), points[i])
			}
		}
	}
	for _, members := range groups {
		for at, i := range members {
			members[at] = rows[i]
		}
	}
	return fillUp(groups, cell.Q, n, rng)
}

// sampleRows returns at most size distinct rows below n, in random order.
func sampleRows(n, size int, rng *rand.Rand) []int {
	if n <= 2*size {
		return rng.Perm(n)[:min(n, size)]
	}
	rows, taken := make([]int, 0, size), make(map[int]bool, size)
	for len(rows) < size {
		if row := rng.IntN(n); !taken[row] {
			taken[row], rows = true, append(rows, row)
		}
	}
	return rows
}

// nearest lists the points of each centre, without the trim that lie farthest from theirs.
func nearest(points, centres [][]float64, trim int) [][]int {
	owner, distance := make([]int, len(points)), make([]float64, len(points))
	for i, point := range points {
		distance[i] = math.Inf(1)
		for g, centre := range centres {
			if d := squaredDistance(point, centre); d < distance[i] {
				owner[i], distance[i] = g, d
			}
		}
	}
	limit := slices.Sorted(slices.Values(distance))[max(0, len(points)-trim-1)]
	groups := make([][]int, len(centres))
	for i, g := range owner {
		if distance[i] <= limit {
			groups[g] = append(groups[g], i)
		}
	}
	return groups
}

func squaredDistance(x, y []float64) float64 {
	sum := 0.0
	for j, value := range x {
		sum += (value - y[j]) * (value - y[j])
	}
	return sum
}
