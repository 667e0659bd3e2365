package outlier

import "gonum.org/v1/gonum/stat/distuv"

// Verdict is what a Rule says of one curve.
type Verdict struct {
	// Score ranks the curves by how odd they are. It is positive and finite.
	Score float64
	// Fault is nil for a curve that is no outlier, and under the rule of format 1.
	Fault *Fault
	// Outlier is true for a score above 1.
	Outlier   bool
	Direction Direction
	// Doubtful is true when the second most probable cluster has over a tenth of the first's probability.
	Doubtful bool
}

// Kind is that of the fault, or empty without one.
func (v Verdict) Kind() Kind {
	if v.Fault == nil {
		return ""
	}
	return v.Fault.Kind
}

// Posterior is nil unless bad points had moved the curve to another cluster. It then has the clusters'
// probabilities without them.
func (v Verdict) Posterior() []float64 {
	if v.Fault == nil {
		return nil
	}
	return v.Fault.posterior
}

// Fault is how and where an outlier departs from its cluster.
type Fault struct {
	Kind Kind
	// Cluster is the one that the curve was compared with. It and Channel count from 0.
	Cluster, Channel int
	// From and To are the arguments of the first and the last point of the stretch.
	From, To float64
	// Delay is how much later than its cluster a Shifted curve runs, in the units of the arguments.
	Delay float64

	posterior []float64
}

// Kind is a fault in the words of assignments.csv.
type Kind string

// The kinds of fault.
const (
	TooHigh    Kind = "too high"
	TooLow     Kind = "too low"
	OtherShape Kind = "other shape"
	Shifted    Kind = "early or late"
	Spike      Kind = "spike"
	Noisy      Kind = "noisy"
	Flat       Kind = "flat"
)

// Direction is the way in which an outlier leaves its cluster's axes.
type Direction uint8

const (
	// Inside is the direction of a curve that is no outlier.
	Inside Direction = iota
	// Along means too much of the cluster's usual variation.
	Along
	// Off means a shape that the cluster does not have.
	Off
	// Both means that the curve is past both limits.
	Both
)

// String is the word in assignments.csv, and empty for Inside.
func (d Direction) String() string {
	return [...]string{"", "along", "off", "both"}[d]
}

// direction is that of an outlier, from how far it is towards the two limits, which are 1.
func direction(along, off float64) Direction {
	switch {
	case along > 1 && off > 1:
		return Both
	case along > off:
		return Along
	default:
		return Off
	}
}

// Doubtful is the field of that name, for any probabilities of the clusters.
func Doubtful(posterior []float64) bool {
	var first, second float64
	for _, p := range posterior {
		first, second = max(first, p), max(second, min(first, p))
	}
	return second > first/10
}

// Tally counts the outliers among some curves.
type Tally struct {
	Curves   int `json:"curves"`
	Outliers int `json:"outliers"`
}

// Count tallies the verdicts.
func Count(verdicts []Verdict) Tally {
	tally := Tally{Curves: len(verdicts)}
	for _, verdict := range verdicts {
		if verdict.Outlier {
			tally.Outliers++
		}
	}
	return tally
}

// Drifted reports whether far more of some new curves are outliers than were in training: so many
// that even three times the training rate would give them less than once in a thousand batches.
func (r *Rule) Drifted(fresh Tally) bool {
	const (
		fewest = 3
		// unknownRate is about what the rule of format 1, which kept no tally, flags of real curves.
		unknownRate = 0.05
	)
	rate := unknownRate
	if r.Training.Curves > 0 {
		// One outlier is added, since a small training set may have had none by chance.
		rate = max(float64(r.Training.Outliers+1)/float64(r.Training.Curves+1), r.FalseAlarms)
	}
	tolerated := min(3*rate, (1+rate)/2, 0.999)
	return fresh.Outliers >= fewest && distuv.Binomial{N: float64(fresh.Curves), P: tolerated}.Survival(float64(fresh.Outliers-1)) < 1e-3
}
