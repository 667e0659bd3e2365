package findings

import (
	"slices"

	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// Structure is the verdict on whether the curves form clusters.
type Structure string

const (
	// OneGroup means that there is no evidence of clusters.
	OneGroup Structure = "one-group"
	// Overlapping means that several clusters describe the curves better than one, but no gap parts them.
	Overlapping Structure = "overlapping"
	// Separated means that there are gaps between the clusters.
	Separated Structure = "separated"
)

// Sentence is the verdict in words that an analyst can repeat.
func (s Structure) Sentence() string {
	return map[Structure]string{
		OneGroup:    "There is no evidence of clusters.",
		Overlapping: "Several clusters describe the curves better than one, but no gap parts them, so they may be slices of a continuum.",
		Separated:   "There are gaps between the clusters.",
	}[s]
}

// An Assessment says whether there are clusters, and which winners describe them.
type Assessment struct {
	// Solutions holds the answer, and then the alternatives that really differ, the best first.
	Solutions []Solution `json:"solutions"`
	// Reason says why the first is the answer, and Notes are whole sentences of caution on it.
	Reason string   `json:"reason"`
	Notes  []string `json:"notes"`
	// Screened is true if the solutions were sought in all the views, so that the grid is only a background.
	Screened bool `json:"screened"`
	// Test is nil if there were too few curves for it.
	Test *Test `json:"test"`
	// Gaps lists the views in which gaps part the curves.
	Gaps []Gaps `json:"gaps"`
}

// StructureOf is the verdict on a partition into k clusters. follows tells whether each cluster that
// some gaps part lies within one of the partition's.
func (a *Assessment) StructureOf(k int, follows func(Gaps) bool) Structure {
	switch {
	case slices.ContainsFunc(a.Gaps, func(gaps Gaps) bool { return k == 1 || gaps.K >= k && follows(gaps) }):
		return Separated
	case len(a.Gaps) > 0 || a.Test != nil && a.Test.Rejected:
		return Overlapping
	}
	return OneGroup
}

// A Solution is a winner that is worth a look.
type Solution struct {
	Setting   task.Setting `json:"setting"`
	Structure Structure    `json:"structure"`
	// Stability holds each cluster's mean Jaccard index with its best match in fits to resampled
	// curves. It is nil for a single cluster.
	Stability []float64 `json:"stability"`
}

// Gaps is the clusters that gaps part in one view.
type Gaps struct {
	View task.View `json:"view"`
	// Rows are some rows of the coordinates, and Clusters has the cluster of each, or -1 for none.
	Rows     []int `json:"rows"`
	Clusters []int `json:"clusters"`
	K        int   `json:"k"`
}

// A Test compares the curves with samples from one Gaussian group.
type Test struct {
	// View is the plain one, or the log view if the curves are one group on that scale.
	View task.View `json:"view"`
	// Curves counts those that were tested: the distinct ones of a sample, outliers apart.
	Curves     int         `json:"curves"`
	Statistics []Statistic `json:"statistics"`
	// Exceeded counts the samples that looked at least as clustered as the curves, on all the statistics together.
	Exceeded int  `json:"exceeded"`
	Rejected bool `json:"rejected"`
}

// Samples counts those that were drawn.
func (t *Test) Samples() int { return len(t.Statistics[0].Samples) }

func (t *Test) statistic(name StatisticName) Statistic {
	return t.Statistics[slices.IndexFunc(t.Statistics, func(s Statistic) bool { return s.Name == name })]
}

// Shows reports whether the curves lie above nine tenths of the samples on one statistic.
func (t *Test) Shows(name StatisticName) bool {
	s := t.statistic(name)
	return s.Observed > slices.Sorted(slices.Values(s.Samples))[9*(len(s.Samples)-1)/10]
}

// Lacks reports whether the curves lie far below the Gaussian samples in a statistic.
func (t *Test) Lacks(name StatisticName) bool {
	const deviations = 3
	s := t.statistic(name)
	mean, deviation := stat.MeanStdDev(s.Samples, nil)
	return s.Observed < mean-deviations*deviation
}

// A Statistic is high for curves that are clustered in one way.
type Statistic struct {
	Name     StatisticName `json:"name"`
	Observed float64       `json:"observed"`
	Samples  []float64     `json:"samples"`
}

// StatisticName says how the clusters that a statistic can see differ.
type StatisticName string

const (
	// Location is the share of the variance that lies between the best two means.
	Location StatisticName = "location"
	// Orientation is the gain in log-likelihood from one cluster to two, once heavy tails are drawn in.
	Orientation StatisticName = "orientation"
	// Spread is the same share as Location, for the logarithms of the curves' distances from their mean.
	Spread StatisticName = "spread"
)
