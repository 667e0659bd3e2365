package answer

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// Cluster says how far to trust one cluster of the answer.
type Cluster struct {
	// Size counts its curves that are not outliers.
	Size int
	// Stability is as in findings.Solution, and NaN if it was not measured.
	Stability float64
	// Silhouette is the mean of its curves', in the answer's view. It is NaN for a single cluster.
	Silhouette float64
	// Typical is the row of the coordinates that lies nearest to its mean, or -1 if it has only outliers.
	Typical int
	// When names the days of the week and the months that its curves keep to, if their ids are dates and they do.
	When string
}

// describeClusters needs the answer's memberships and verdicts.
func (a *Answer) describeClusters(dataset *smooth.Dataset, model *fit.Model) []Cluster {
	data, rows := dataset.In(a.Setting.View), dataset.Rows()
	when := whenOf(a.Memberships, len(model.Clusters), func(i int) string { return dataset.IDs[rows[i]] })
	clusters, nearest := make([]Cluster, len(model.Clusters)), make([]float64, len(model.Clusters))
	for g := range clusters {
		clusters[g] = Cluster{Stability: math.NaN(), Typical: -1, When: when[g]}
		if stability := a.Solutions[0].Stability; stability != nil {
			clusters[g].Stability = stability[g]
		}
	}
	var y []float64
	members := make([][][]float64, len(clusters))
	sampled := fixedSample(len(a.Memberships), mostCurves)
	for i, g := range a.Memberships {
		if a.Verdicts[i].Outlier {
			continue
		}
		y = data.Row(i, y)
		c := &clusters[g]
		if d := neighbours.Squared(y, model.Clusters[g].Mean); c.Typical < 0 || d < nearest[g] {
			c.Typical, nearest[g] = i, d
		}
		if _, drawn := slices.BinarySearch(sampled, i); drawn {
			members[g] = append(members[g], slices.Clone(y))
		}
		c.Size++
	}
	for g := range clusters {
		clusters[g].Silhouette = silhouette(members, g)
	}
	return clusters
}

// silhouette is the mean over cluster g of (b − a) / max(a, b), where a is a point's mean distance
// from its own cluster, and b that from the nearest other (Rousseeuw 1987).
func silhouette(members [][][]float64, g int) float64 {
	total := 0.0
	for _, x := range members[g] {
		own, other := 0.0, math.Inf(1)
		for h, points := range members {
			sum := 0.0
			for _, y := range points {
				sum += math.Sqrt(neighbours.Squared(x, y))
			}
			if h == g {
				own = sum / float64(max(1, len(points)-1))
			} else if len(points) > 0 {
				other = min(other, sum/float64(len(points)))
			}
		}
		total += (other - own) / max(own, other)
	}
	return total / float64(len(members[g]))
}
