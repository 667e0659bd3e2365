package fit

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

// Evaluation is what a model says of each curve of a data set.
type Evaluation struct {
	LogLik     float64   // the sum of LogDensity over the kept curves
	LogDensity []float64 // of the mixture, at each curve
	Group      []int     // each curve's most probable cluster, trimmed or not
	Trimmed    []bool
	Sizes      []int // the kept curves in each group
}

// Score returns the log of the mixture's density at the curve y, and fills posterior with the
// probability of each cluster. A curve too far away for float64 scores -math.MaxFloat64, and
// belongs to the nearest cluster. The model must pass [Model.Check].
func (m *Model) Score(y, posterior []float64) (logDensity float64) {
	return newScorer(m).score(y, posterior)
}

// Evaluate scores every curve and trims the [Trimmed] least dense, the earlier row first in a tie.
// It shares no arithmetic with the kernels, so it can vouch for a fit. The model must pass
// [Model.Check] on the data's number of coordinates.
func (m *Model) Evaluate(d *Data, alpha float64) Evaluation {
	n, _ := d.Dims()
	e := Evaluation{
		LogDensity: make([]float64, n),
		Group:      make([]int, n),
		Sizes:      make([]int, len(m.Clusters)),
	}
	s := newScorer(m)
	posterior := make([]float64, len(m.Clusters))
	for i := range n {
		e.LogDensity[i] = s.score(d.curves.Row(i), posterior)
		e.Group[i] = floats.MaxIdx(posterior)
	}
	e.Trimmed = markLowest(e.LogDensity, Trimmed(n, alpha))
	for i, trimmed := range e.Trimmed {
		if !trimmed {
			e.LogLik += e.LogDensity[i]
			e.Sizes[e.Group[i]]++
		}
	}
	return e
}

// markLowest marks the count lowest values, the earlier first in a tie.
func markLowest(values []float64, count int) []bool {
	marked := make([]bool, len(values))
	if count <= 0 {
		return marked
	}
	sorted := slices.Clone(values)
	slices.Sort(sorted)
	cut := sorted[count-1]
	below, _ := slices.BinarySearch(sorted, cut)
	ties := count - below
	for i, v := range values {
		marked[i] = v < cut || v == cut && ties > 0
		if v == cut {
			ties--
		}
	}
	return marked
}

// scorer holds what scoring many curves under one model has in common.
type scorer struct {
	clusters []Cluster
	peak     []float64 // each cluster's log of weight × density, at its mean
	residual []float64
}

func newScorer(m *Model) scorer {
	k, p := len(m.Clusters), len(m.Clusters[0].Mean)
	memory := make([]float64, k+p)
	s := scorer{clusters: m.Clusters, peak: memory[:k], residual: memory[k:]}
	for g, c := range m.Clusters {
		directions, logDet := len(c.A), 0.0
		if !c.ScoresOnly {
			directions, logDet = p, float64(p-len(c.A))*math.Log(c.B)
		}
		for _, a := range c.A {
			logDet += math.Log(a)
		}
		s.peak[g] = math.Log(c.Weight) - (float64(directions)*math.Log(2*math.Pi)+logDet)/2
	}
	return s
}

func (s scorer) score(y, posterior []float64) float64 {
	posterior = posterior[:len(s.clusters)]
	top := math.Inf(-1)
	for g := range s.clusters {
		posterior[g] = s.peak[g] - s.distance(g, y, 1)/2
		top = max(top, posterior[g])
	}
	if math.IsInf(top, -1) {
		s.assignRemote(y, posterior)
		return -math.MaxFloat64
	}
	var sum float64
	for g, v := range posterior {
		posterior[g] = math.Exp(v - top)
		sum += posterior[g]
	}
	for g := range posterior {
		posterior[g] /= sum
	}
	return top + math.Log(sum)
}

// distance is the squared Mahalanobis distance from cluster g to y, times shrink², or +Inf if that
// overflows. It forms the residual, since ‖c‖² − Σscore² cancels when a is far above b.
func (s scorer) distance(g int, y []float64, shrink float64) float64 {
	c := &s.clusters[g]
	r := s.residual
	for j, mean := range c.Mean {
		r[j] = y[j]*shrink - mean*shrink
	}
	var sum float64
	for j, axis := range c.Axes {
		score := floats.Dot(r, axis)
		floats.AddScaled(r, -score, axis)
		sum += score * score / c.A[j]
	}
	if !c.ScoresOnly {
		sum += floats.Dot(r, r) / c.B
	}
	if math.IsNaN(sum) {
		return math.Inf(1)
	}
	return sum
}

// assignRemote gives all the probability to the nearest cluster, when every distance overflows.
func (s scorer) assignRemote(y, posterior []float64) {
	shrink := 1 / max(1, floats.Norm(y, math.Inf(1)))
	for g := range s.clusters {
		posterior[g] = s.distance(g, y, shrink)
	}
	nearest := floats.MinIdx(posterior)
	clear(posterior)
	posterior[nearest] = 1
}
