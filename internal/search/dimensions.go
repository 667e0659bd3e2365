package search

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/mat"

	"github.com/curvesweep/curvesweep/internal/numeric/constraint"
	"github.com/curvesweep/curvesweep/internal/numeric/spectrum"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// screeCurves bounds the curves whose eigenvalues guide the choice of dimensions.
const screeCurves = 20_000

// A scree holds the eigenvalues of each cluster of a fit. They tell, without EM, how the BIC would
// change with other dimensions if no curve changed its cluster.
type scree struct {
	setting task.Setting
	n, p    int
	sizes   []float64
	// values holds each cluster's eigenvalues, largest first.
	values [][]float64

	a, aWeights, b, bWeights, clipped []float64
}

func (s *search) screeOf(f *Fit) *scree {
	model := s.modelOf(f)
	if model == nil {
		return nil
	}
	n, _ := s.planner.data.Dims()
	return newScree(model, s.setting, s.planner.sampled(), n)
}

func (p *Planner) sampled() *fit.Data {
	if p.sample == nil {
		p.sample = moves.Sample(p.data.Data, screeCurves, p.plan.Seed)
	}
	return p.sample
}

// newScree measures a model's clusters on a sample of the n curves.
func newScree(model *fit.Model, setting task.Setting, sample *fit.Data, n int) *scree {
	sampled, p := sample.Dims()
	split := model.Evaluate(sample, setting.Alpha)
	sc := &scree{setting: setting, n: n, p: p}
	scatters := make([]float64, setting.K*p*p)
	var row []float64
	for i, g := range split.Group {
		if split.Trimmed[i] {
			continue
		}
		row = sample.Row(i, row)
		floats.Sub(row, model.Clusters[g].Mean)
		for j, value := range row {
			floats.AddScaled(scatters[(g*p+j)*p+j:][:p-j], value/float64(split.Sizes[g]), row[j:])
		}
	}
	for g, size := range split.Sizes {
		sc.sizes = append(sc.sizes, float64(size)*float64(n)/float64(sampled))
		values := make([]float64, p) // They stay 0 if the scatter has overflowed.
		copy(values, spectrum.Variances(mat.NewSymDense(p, scatters[g*p*p:][:p*p])))
		sc.values = append(sc.values, values)
	}
	return sc
}

// bic predicts the BIC, up to a constant, of giving cluster g the dimension q[g].
func (sc *scree) bic(q []int) float64 {
	sc.a, sc.aWeights, sc.b, sc.bWeights = sc.a[:0], sc.aWeights[:0], sc.b[:0], sc.bWeights[:0]
	for g, dim := range q {
		for _, value := range sc.values[g][:dim] {
			sc.a, sc.aWeights = append(sc.a, max(value, 0)), append(sc.aWeights, sc.sizes[g])
		}
		if family := sc.setting.Family; family == fit.AkBk || family == fit.AkB {
			constraint.Tie(sc.a[len(sc.a)-dim:], nil)
		}
		rest := float64(sc.p - dim)
		sc.b, sc.bWeights = append(sc.b, max(floats.Sum(sc.values[g][dim:]), 0)/rest), append(sc.bWeights, sc.sizes[g]*rest)
	}
	family, d1, d2 := sc.setting.Family, sc.setting.D1, sc.setting.D2
	// A ratio of 1 is a tie across the clusters.
	if family == fit.ABk || family == fit.AB {
		d1 = 1
	}
	if family == fit.AkjB || family == fit.AkB || family == fit.AB {
		d2 = 1
	}
	deviance := sc.deviance(sc.a, sc.aWeights, d1)
	if family == fit.Funclust {
		// The scores counted change with q, so the density's constant does too.
		deviance += floats.Sum(sc.aWeights) * math.Log(2*math.Pi)
	} else {
		deviance += sc.deviance(sc.b, sc.bWeights, d2)
	}
	if math.IsNaN(deviance) || math.IsInf(deviance, 0) {
		return math.Inf(1)
	}
	return fit.BIC(-deviance/2, family.Params(q, sc.p), sc.n)
}

func (sc *scree) deviance(variances, weights []float64, d float64) float64 {
	sc.clipped = append(sc.clipped[:0], variances...)
	constraint.Truncate(sc.clipped, weights, d)
	sum := 0.0
	for i, clipped := range sc.clipped {
		sum += weights[i] * (math.Log(clipped) + variances[i]/clipped)
	}
	return sum
}

// A guess is a dimension for each cluster of a fit, in the fit's order, with its predicted BIC.
type guess struct {
	q   []int
	bic float64
}

// link gives the cell that a guess belongs to, and the link that starts it from the fit.
func (g guess) link(from *Fit) (task.Dims, Link) {
	order := make([]int, len(g.q))
	for i := range order {
		order[i] = i
	}
	slices.SortStableFunc(order, func(i, j int) int { return cmp.Compare(g.q[i], g.q[j]) })
	if slices.IsSorted(order) {
		order = nil
	}
	return slices.Sorted(slices.Values(g.q)), Link{Parent: from, Order: order}
}

// allows reports whether the setting may take these dimensions, in any order.
func (s *search) allows(q []int) bool {
	sorted := slices.Sorted(slices.Values(q))
	return s.plan.offers(sorted) && s.plan.fittable(task.Cell{Setting: s.setting, Q: sorted}, s.planner.data.Data) == nil
}

// nudges lists the allowed vectors that move one cluster to the next dimension offered, up or down.
func (s *search) nudges(q []int) [][]int {
	var steps [][]int
	for g, dim := range q {
		next := []int{dim - 1, dim + 1}
		if at, ok := slices.BinarySearch(s.plan.Dims, dim); ok {
			next = []int{s.plan.Dims[max(at-1, 0)], s.plan.Dims[min(at+1, len(s.plan.Dims)-1)]}
		}
		for _, other := range next {
			step := slices.Clone(q)
			if step[g] = other; other != dim && s.allows(step) {
				steps = append(steps, step)
			}
		}
	}
	return steps
}

// guesses lists other dimensions for a fit's clusters, the most promising first, with the change in
// BIC that is predicted: the steps from its own, and where descents from it and from level vectors end.
func (s *search) guesses(f *Fit) []guess {
	sc := s.screeOf(f)
	if sc == nil {
		return nil
	}
	candidates := append(s.nudges(f.Cell.Q), s.descend(sc, f.Cell.Q))
	// The constraints tie the clusters together, so that all may gain from a step that none gains from alone.
	for _, shift := range []int{-1, 1} {
		shifted := slices.Clone(f.Cell.Q)
		for g := range shifted {
			if slices.Contains(s.plan.Dims, shifted[g]+shift) {
				shifted[g] += shift
			}
		}
		if s.allows(shifted) {
			candidates = append(candidates, s.descend(sc, shifted))
		}
	}
	own := sc.bic(f.Cell.Q)
	var guesses []guess
	for _, q := range candidates {
		if !slices.Equal(q, f.Cell.Q) && !slices.ContainsFunc(guesses, func(g guess) bool { return slices.Equal(g.q, q) }) {
			guesses = append(guesses, guess{q, sc.bic(q) - own})
		}
	}
	slices.SortStableFunc(guesses, func(a, b guess) int { return cmp.Compare(a.bic, b.bic) })
	return guesses
}

// descend takes the best step while the predicted BIC falls.
func (s *search) descend(sc *scree, q []int) []int {
	for least, moved := sc.bic(q), true; moved; {
		moved = false
		for _, step := range s.nudges(q) {
			if bic := sc.bic(step); bic < least {
				q, least, moved = step, bic, true
			}
		}
	}
	return q
}
