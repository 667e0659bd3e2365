package answer

import (
	"fmt"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// A far cluster's mean has at least this outlier score against all the clusters that are not small.
const farScore = 2

// suspectClusters has a note for each cluster that the rule ignores, and for each small, tight one
// far from the rest. Outliers that resemble one another
// gain more likelihood as a cluster than trimming them would, so no fit removes them.
func suspectClusters(data *fit.Data, model *fit.Model, groups []int, rule *outlier.Rule) []string {
	distances := make([][]float64, len(model.Clusters))
	var y []float64
	for i, g := range groups {
		y = data.Row(i, y)
		distances[g] = append(distances[g], floats.Distance(y, model.Clusters[g].Mean, 2))
	}
	share := func(g int) float64 { return float64(len(distances[g])) / float64(len(groups)) }
	small := func(g int) bool { return region.Small(len(distances[g]), len(groups), len(model.Clusters)) }
	rest := slices.DeleteFunc(slices.Clone(rule.Regions), func(r region.Region) bool { return small(r.Cluster - 1) })

	var notes []string
	for g, cluster := range model.Clusters {
		if !rule.Vouches(g) {
			notes = append(notes, fmt.Sprintf("Cluster %d (%.2g%% of the curves) is too small or too scattered to be a group, "+
				"so its curves count as outliers unless they fit another cluster. A higher --alpha or --min-group would put it to better use.", g+1, 100*share(g)))
			continue
		}
		if along, off := rest.Nearest(cluster.Mean); !small(g) || max(along, off) < farScore {
			continue
		}
		gap := math.Inf(1)
		for _, r := range rest {
			gap = min(gap, floats.Distance(cluster.Mean, r.Center, 2))
		}
		slices.Sort(distances[g])
		if radius := distances[g][len(distances[g])/2]; radius <= region.TightRadius*gap {
			notes = append(notes, fmt.Sprintf("Cluster %d is small (%.2g%% of the curves), tight and far from the rest, so it may be a group of outliers. "+
				"If it is, it uses up a cluster that the other curves may need: look at K=%d, or forbid it with --min-group %.0f%%.",
				g+1, 100*share(g), len(model.Clusters)+1, math.Ceil(100*share(g))+5))
		}
	}
	return notes
}

// limitedDimensions has a note when a pilot overruled BIC.
func limitedDimensions(pilot *findings.Pilot) []string {
	if !pilot.Limited() {
		return nil
	}
	return []string{fmt.Sprintf("Each cluster's principal components were limited to %d, since in a trial the clusters then depended less on the trimming and the constraints. "+
		"To leave their number to BIC alone, give --dims auto.", pilot.Limit)}
}

// manyOutliers has a note when the outliers are too many to be exceptions.
func manyOutliers(verdicts []outlier.Verdict) []string {
	if 5*outlier.Count(verdicts).Outliers <= len(verdicts) {
		return nil
	}
	return []string{"Over a fifth of the curves are outliers, so these clusters describe the data poorly. " +
		"Try more clusters, or --transform log if the curves are positive and skewed."}
}
