package recommend

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/outlier"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// A small cluster has at most this share of the curves, and at most half an even share.
	smallShare = 0.2
	// A far cluster's mean has at least this outlier score against all the clusters that are not small.
	farScore = 2
	// A tight cluster's radius is at most this share of its distance from them.
	tightRadius = 1.0 / 3
)

// remoteClusters has a note for each small, tight cluster far from the rest. Outliers that resemble
// one another gain more likelihood as a cluster than trimming them would, so no fit removes them.
func remoteClusters(data *fit.Data, model *fit.Model, groups []int, rule *outlier.Rule) []string {
	distances := make([][]float64, len(model.Clusters))
	var y []float64
	for i, g := range groups {
		y = data.Row(i, y)
		distances[g] = append(distances[g], floats.Distance(y, model.Clusters[g].Mean, 2))
	}
	share := func(g int) float64 { return float64(len(distances[g])) / float64(len(groups)) }
	small := func(g int) bool { return share(g) <= min(smallShare, 0.5/float64(len(model.Clusters))) }
	rest := outlier.Rule{Regions: slices.DeleteFunc(slices.Clone(rule.Regions), func(r outlier.Region) bool { return small(r.Cluster - 1) })}

	var notes []string
	for g, cluster := range model.Clusters {
		if !small(g) || len(distances[g]) == 0 || rest.Judge(cluster.Mean, nil).Score < farScore {
			continue
		}
		gap := math.Inf(1)
		for _, region := range rest.Regions {
			gap = min(gap, floats.Distance(cluster.Mean, region.Center, 2))
		}
		slices.Sort(distances[g])
		if radius := distances[g][len(distances[g])/2]; radius <= tightRadius*gap {
			notes = append(notes, fmt.Sprintf("Cluster %d is small (%.2g%% of the curves), tight and far from the rest, so it may be a group of outliers. "+
				"If it is, it uses up a cluster that the other curves may need: look at K=%d, or forbid it with --min-group %.0f%%.",
				g+1, 100*share(g), len(model.Clusters)+1, math.Ceil(100*share(g))+5))
		}
	}
	return notes
}
