// Package answer turns a sweep's winners into one answer. It never sees the labels.
package answer

import (
	"github.com/curvesweep/curvesweep/internal/answer/outlier"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Answer is the solution to report, with what speaks for it.
type Answer struct {
	Setting task.Setting
	// Reason is a sentence or two.
	Reason string
	// Picked is true when the user named the setting.
	Picked bool
	// Solutions are the few distinct partitions. The first is that of Setting, and the rest are
	// the alternatives, the best first.
	Solutions []Solution
	Agreement Agreement
	// Memberships holds the most probable cluster of each curve, from 0.
	Memberships []int
	Clusters    []Cluster
	// Rule gave the Verdicts, one for each curve in input order.
	Rule     *outlier.Rule
	Verdicts []outlier.Verdict
	// Notes are whole sentences of caution, as on a cluster that may be a cluster of outliers.
	Notes []string
}

// Solution is a partition that one or more settings found, give or take a few curves.
type Solution struct {
	// Its Setting stands for the others. Its Structure is empty if the sweep has no assessment.
	findings.Solution
	// StableOver lists the settings that found it, Setting included, in the grid's order.
	StableOver []task.Setting
	// ARI is its adjusted Rand index with the answer.
	ARI float64
}

// Agreement compares the winners' partitions two by two.
type Agreement struct {
	// Settings are in the grid's order. Of a very large grid they are an even sample.
	Settings []task.Setting
	// ARI[i][j] is the adjusted Rand index between Settings[i] and Settings[j].
	ARI [][]float64
}
