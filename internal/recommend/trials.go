package recommend

import (
	"slices"

	"github.com/curvesweep/curvesweep/internal/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

// CompareTrials sums up the winners of several searches of the same curves, for the same values of K.
func CompareTrials(data *fit.Data, ks []int, winners [][]findings.Winner) ([]findings.Trial, error) {
	fields := make([]*field, len(winners))
	for i := range fields {
		var err error
		if fields[i], err = compare(data, winners[i], -1); err != nil {
			return nil, err
		}
	}
	trials := make([]findings.Trial, len(fields))
	for i, own := range fields {
		if len(own.winners) == 0 {
			continue
		}
		trial := &trials[i]
		trial.K, _ = own.chooseK()
		trial.Dimension, trial.Settled = own.medianDimension(trial.K), own.settled(trial.K)
		for _, other := range fields {
			for _, k := range ks {
				trial.Support += own.agreementWith(other, k) / float64(len(fields)*len(ks))
			}
		}
	}
	return trials, nil
}

func (f *field) medianDimension(k int) int {
	var dimensions []int
	for _, i := range f.withK(k) {
		dimensions = append(dimensions, f.winners[i].Q...)
	}
	slices.Sort(dimensions)
	return dimensions[len(dimensions)/2]
}

func (f *field) settled(k int) bool {
	peers := f.withK(k)
	return f.agreementWith(f, k) >= samePartition && !slices.ContainsFunc(peers, func(i int) bool {
		return !slices.Equal(f.winners[i].Q, f.winners[peers[0]].Q) || slices.Contains(f.winners[i].Flags, findings.Edge)
	})
}

// agreementWith is the mean ARI between two fields' credible winners with k clusters, or 0 if there
// is no pair. A winner is not paired with itself.
func (f *field) agreementWith(other *field, k int) float64 {
	sum, pairs := 0.0, 0
	for _, i := range f.withK(k) {
		for _, j := range other.withK(k) {
			if f != other || i != j {
				sum, pairs = sum+agreement.Cross(f.fits[i].Group, other.fits[j].Group).ARI(), pairs+1
			}
		}
	}
	return sum / float64(max(pairs, 1))
}
