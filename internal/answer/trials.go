package answer

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// CompareTrials sums up the winners of several searches of the same curves, for the same values of K.
func CompareTrials(data *fit.Data, ks []int, winners [][]findings.Winner) []findings.Trial {
	comparisons := make([]*Comparison, len(winners))
	for i := range comparisons {
		comparisons[i] = Compare(data, winners[i])
	}
	trials := make([]findings.Trial, len(comparisons))
	for i, own := range comparisons {
		if len(own.winners) == 0 {
			continue
		}
		trial := &trials[i]
		trial.K, _ = own.chooseK()
		trial.Dimension, trial.Settled = own.medianDimension(trial.K), own.settled(trial.K)
		for _, other := range comparisons {
			for _, k := range ks {
				trial.Support += own.agreementWith(other, k) / float64(len(comparisons)*len(ks))
			}
		}
	}
	return trials
}

func (c *Comparison) medianDimension(k int) int {
	var dimensions []int
	for _, i := range c.withK(k) {
		dimensions = append(dimensions, c.winners[i].Q...)
	}
	slices.Sort(dimensions)
	return dimensions[len(dimensions)/2]
}

func (c *Comparison) settled(k int) bool {
	peers := c.withK(k)
	return c.agreementWith(c, k) >= samePartition && !slices.ContainsFunc(peers, func(i int) bool {
		return !slices.Equal(c.winners[i].Q, c.winners[peers[0]].Q) || slices.Contains(c.winners[i].Flags, findings.Edge)
	})
}

// agreementWith is the mean ARI between two comparisons' credible winners with k clusters, or 0 if there
// is no pair. A winner is not paired with itself.
func (c *Comparison) agreementWith(other *Comparison, k int) float64 {
	sum, pairs := 0.0, 0
	for _, i := range c.withK(k) {
		for _, j := range other.withK(k) {
			if c != other || i != j {
				sum, pairs = sum+agreement.Cross(c.fits[i].Group, other.fits[j].Group).ARI(), pairs+1
			}
		}
	}
	return sum / float64(max(pairs, 1))
}
