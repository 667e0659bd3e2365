package gaps

import (
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
)

// scattered marks the points of the clusters that the outlier rule would not vouch for: those that are
// small, far wider than every large one, and not tight beside their distance from it.
// firsts lists the distinct points, since copies count once.
func (p Partition) scattered(points [][]float64, firsts []int) []bool {
	means, distances := p.Means(points), make([][]float64, p.K)
	total := 0
	for _, i := range firsts {
		if g := p.Clusters[i]; g != None {
			distances[g] = append(distances[g], floats.Distance(points[i], means[g], 2))
			total++
		}
	}
	var large []int
	radii, widest := make([]float64, p.K), 0.0
	for g := range distances {
		slices.Sort(distances[g])
		if radii[g] = distances[g][len(distances[g])/2]; !region.Small(len(distances[g]), total, p.K) {
			large, widest = append(large, g), max(widest, radii[g])
		}
	}
	isScattered := make([]bool, p.K)
	for g, radius := range radii {
		isScattered[g] = radius > region.Scattered*widest && slices.ContainsFunc(large, func(h int) bool {
			return radius > region.TightRadius*floats.Distance(means[g], means[h], 2)
		})
	}
	marks := make([]bool, len(points))
	for i, g := range p.Clusters {
		marks[i] = g != None && isScattered[g]
	}
	return marks
}
