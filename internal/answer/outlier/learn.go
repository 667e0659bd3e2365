package outlier

import (
	"cmp"
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

const (
	// DefaultFalseAlarms is the share of a clean Gaussian cluster that is flagged, unless the user sets another.
	DefaultFalseAlarms = 0.005
	// FewestFalseAlarms is as far out as a limit can be extrapolated.
	FewestFalseAlarms = 1e-6
	// MostFalseAlarms keeps the limits in the tail.
	MostFalseAlarms = 0.1
	// mostMeasured bounds the curves on which a cluster's limits rest.
	mostMeasured = 2000
	// A cluster keeps mostExamples. Many clusters share allExamples, down to fewestExamples each.
	mostExamples, allExamples, fewestExamples = 128, 1200, 40
)

// Learn describes each cluster by its raw points. clusters has, for each row of the coordinates,
// one of k clusters, from 0. falseAlarms is the share of ordinary curves to flag.
// The data must have Points.
func Learn(data *smooth.Dataset, clusters []int, k int, falseAlarms float64) *Rule {
	rows, members := data.Rows(), make([][]int, k)
	for i, g := range clusters {
		members[g] = append(members[g], rows[i])
	}
	sample := pick(rows, 200)
	rule := &Rule{FalseAlarms: falseAlarms, Grids: newGrids(data, sample)}
	spreads := overallSpreads(rule.traces(data, sample))
	var distinct []int
	for g, rows := range members {
		if len(rows) == 0 || region.Handful(len(rows), len(clusters), k) {
			continue
		}
		measured := pick(rows, mostMeasured)
		s := newStudy(rule.Grids, rule.traces(data, measured), spreads)
		portrait := s.portray(min(max(allExamples/k, fewestExamples), mostExamples), falseAlarms)
		portrait.Cluster = g + 1
		rule.Portraits = append(rule.Portraits, portrait)
		distinct = append(distinct, portrait.Size*len(rows)/len(measured))
	}
	rule.Portraits = withoutScattered(rule.Portraits, distinct, k)
	setLooseness(rule.Portraits)
	return rule
}

// pick draws up to most of the rows, the same ones each time. An even selection could fall in step
// with the data, as with weekdays.
func pick[T any](rows []T, most int) []T {
	random := rand.New(rand.NewPCG(1, 1))
	var picked []T
	for i, row := range rows {
		if random.IntN(len(rows)-i) < most-len(picked) {
			picked = append(picked, row)
		}
	}
	return picked
}

// traces places some rows of the input on the grids.
func (r *Rule) traces(data *smooth.Dataset, rows []int) [][]trace {
	all := make([][]trace, len(rows))
	for i, row := range rows {
		all[i] = make([]trace, len(r.Grids))
		r.place(all[i], data, row)
	}
	return all
}

func (r *Rule) place(curve []trace, data *smooth.Dataset, row int) {
	for c := range curve {
		curve[c].place(&data.About.Preparation, c, &r.Grids[c], data.Points[c].Curves[row])
	}
}

// overallSpreads is, for each channel, how far from its median a value usually is, if it differs at all.
func overallSpreads(sample [][]trace) []float64 {
	spreads := make([]float64, len(sample[0]))
	for c := range spreads {
		var values []float64
		for _, curve := range sample {
			for j := 0; j < len(curve[c].Values); j += 1 + len(curve[c].Values)/mostBins {
				values = append(values, curve[c].Values[j])
			}
		}
		floats.AddConst(-quantile(values, 0.5), values)
		for i, value := range values {
			values[i] = math.Abs(value)
		}
		if spreads[c] = 1; slices.Max(values) > 0 {
			spreads[c] = quantile(slices.DeleteFunc(values, func(v float64) bool { return v == 0 }), 0.5)
		}
	}
	return spreads
}

// lowest marks the core share of the scores, and any that tie with them.
func lowest(scores []float64) []bool {
	sorted := slices.SortedFunc(slices.Values(scores), cmp.Compare)
	bound := sorted[int(math.Ceil(coreShare*float64(len(sorted))))-1]
	marks := make([]bool, len(scores))
	for i, score := range scores {
		marks[i] = score <= bound
	}
	return marks
}
