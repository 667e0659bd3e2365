// Package gaussian tests whether points are a sample from one Gaussian group, by comparing them with
// simulated samples. It prepares the samples and judges the outcome, and its caller runs the fits.
//
// The points' leading principal components are standardised. For a Gaussian sample those scores have
// one distribution whatever its covariance, so the simulated samples need no estimate of it.
// docs/verdict.md has the reasons for each statistic.
package gaussian

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
)

const (
	// FewestPoints is the least that can be tested.
	FewestPoints = 8
	// With mostSamples, of which at most mostExceeded may look as clustered as the points, the level is 2%.
	mostSamples, mostExceeded = 99, 1
	// The outcome is plain once the points lie this many standard deviations above the samples.
	plainLead = 7
)

// A Test is one under way. Sample 0 is the points themselves.
type Test struct {
	scores [][]float64
	// spreads holds the standard deviation that each score stands for.
	spreads []float64
	seed    uint64
	// values holds the statistics of each sample that has been measured.
	values [][len(names)]float64
}

var names = [...]findings.StatisticName{findings.Location, findings.Orientation, findings.Spread}

// NewTest sets outliers and repeated points aside. It returns nil if too few are left.
func NewTest(points [][]float64, seed uint64) *Test {
	firsts, _ := neighbours.Distinct(points)
	if len(firsts) < FewestPoints {
		return nil
	}
	scores, spreads := standardise(leadingScores(neighbours.Pick(points, firsts)))
	if len(scores) < FewestPoints {
		return nil
	}
	return &Test{scores: scores, spreads: spreads, seed: seed}
}

// A Sample needs the gain in log-likelihood from one cluster to two on its Directions.
type Sample struct {
	// Directions is nil if the points vary along a single axis.
	Directions       [][]float64
	location, spread float64
}

// Next gives the samples to measure next, or none once the outcome is known.
func (t *Test) Next() (samples []Sample) {
	drawn := len(t.values) - 1
	if drawn > 0 {
		if exceeded, lead := t.standing(); exceeded > mostExceeded || lead > plainLead {
			return nil
		}
	}
	for number := drawn + 1; number <= min(max(16, 2*drawn), mostSamples); number++ {
		samples = append(samples, t.sample(number))
	}
	return samples
}

func (t *Test) sample(number int) Sample {
	rng, scores := rand.New(rand.NewPCG(t.seed, uint64(number))), t.scores
	if number > 0 {
		scores = make([][]float64, len(t.scores))
		for i := range scores {
			for range t.spreads {
				scores[i] = append(scores[i], rng.NormFloat64())
			}
		}
		scores = whiten(scores)
	}
	s := Sample{location: twoMeansShare(scores, t.spreads)}
	if len(t.spreads) > 1 {
		s.Directions = drawnIn(scores)
	}
	// The distances of one group with heavy tails have about normal logarithms, so those are the
	// harder standard: a Gaussian group's own are skewed, and part less well.
	logs := make([][]float64, len(scores))
	for i, x := range scores {
		if logs[i] = []float64{rng.NormFloat64()}; number == 0 {
			logs[i][0] = math.Log(floats.Norm(x, 2) + 0.01)
		}
	}
	s.spread = twoMeansShare(logs, []float64{1})
	return s
}

// Record takes a sample's gain. Samples must be recorded in the order that Next gave them.
func (t *Test) Record(s Sample, gain float64) {
	t.values = append(t.values, [...]float64{s.location, gain, s.spread})
}

// standing ranks the points among the samples by the highest of their standardised statistics, which
// holds the level over all three. The lead is in the standard deviations of the samples alone.
func (t *Test) standing() (exceeded int, lead float64) {
	highest := slices.Repeat([]float64{math.Inf(-1)}, len(t.values))
	for s := range names {
		values := t.statistic(s)
		mean, deviation := stat.MeanStdDev(values, nil)
		if deviation == 0 {
			continue
		}
		for i, value := range values {
			highest[i] = max(highest[i], (value-mean)/deviation)
		}
		mean, deviation = stat.MeanStdDev(values[1:], nil)
		lead = max(lead, (values[0]-mean)/deviation)
	}
	for _, z := range highest[1:] {
		if z >= highest[0] {
			exceeded++
		}
	}
	return exceeded, lead
}

func (t *Test) statistic(s int) (values []float64) {
	for _, sample := range t.values {
		values = append(values, sample[s])
	}
	return values
}

// Lead is how many standard deviations the points lie above the samples so far, on their highest statistic.
func (t *Test) Lead() float64 {
	_, lead := t.standing()
	return lead
}

// Outcome is for when Next has no more samples.
func (t *Test) Outcome() *findings.Test {
	exceeded, _ := t.standing()
	outcome := &findings.Test{Curves: len(t.scores), Exceeded: exceeded, Rejected: exceeded <= mostExceeded}
	for s, name := range names {
		values := t.statistic(s)
		outcome.Statistics = append(outcome.Statistics, findings.Statistic{Name: name, Observed: values[0], Samples: values[1:]})
	}
	return outcome
}
