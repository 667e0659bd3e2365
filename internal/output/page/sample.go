package page

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// mostCurves is about what a phone can draw at once without a stutter.
	mostCurves = 1500
	// sampleBytes lowers that number for curves with very many coordinates.
	sampleBytes = 2_500_000
	// Outliers get at least one part in outlierShare of a sample.
	outlierShare = 5
)

// strata sorts the rows of the coordinates, so that any first few of a stratum are a good sample.
type strata struct {
	// clusters has each cluster's rows in random order, outliers aside. Without an answer, all rows are in one.
	clusters [][]int
	// outliers are by falling score.
	outliers []int
}

func stratify(in *Input) strata {
	var s strata
	if in.Answer == nil {
		n, _ := in.Dataset.Coordinates.Dims()
		s.clusters = [][]int{indices(n)}
	} else {
		verdicts := in.Answer.Verdicts
		s.clusters = make([][]int, in.Answer.Setting.K)
		for row, group := range in.Groups {
			if verdicts[row].Outlier {
				s.outliers = append(s.outliers, row)
			} else {
				s.clusters[group] = append(s.clusters[group], row)
			}
		}
		slices.SortFunc(s.outliers, func(a, b int) int {
			return cmp.Or(cmp.Compare(verdicts[b].Score, verdicts[a].Score), a-b)
		})
	}
	// Taking every so-many-th row instead could fall in step with the data, as with weekdays.
	for _, rows := range s.clusters {
		shuffle(rows)
	}
	return s
}

// shuffle has a fixed seed, so that the same results give the same figures.
func shuffle(rows []int) {
	rand.New(rand.NewPCG(1, 1)).Shuffle(len(rows), func(i, j int) { rows[i], rows[j] = rows[j], rows[i] })
}

// pick chooses up to most rows, ascending: the worst outliers, and equal numbers from each cluster
// as far as its size allows.
func (s strata) pick(most int) []int {
	ordinary := 0
	for _, rows := range s.clusters {
		ordinary += len(rows)
	}
	picked := slices.Clone(firstOf(s.outliers, max(most/outlierShare, most-ordinary)))
	bySize := slices.Clone(s.clusters)
	slices.SortStableFunc(bySize, func(a, b []int) int { return len(a) - len(b) })
	for i, rows := range bySize {
		picked = append(picked, firstOf(rows, (most-len(picked))/(len(bySize)-i))...)
	}
	slices.Sort(picked)
	return picked
}

// sample is the curves that the page holds, in input order.
type sample struct {
	IDs []string `json:"ids"`
	// Labels is nil unless the curves have two different ones, since one alone can score nothing.
	Labels      []string        `json:"labels"`
	Coordinates packed[float64] `json:"coordinates"`
	// rows are those of the data set's coordinates.
	rows    []int
	outlier []bool
	data    *fit.Data
	// inFigures indexes the fewer curves that the SVG figure draws.
	inFigures []int
}

func newSample(in *Input, s strata) (*sample, error) {
	const mostInFigures = 300
	_, p := in.Dataset.Coordinates.Dims()
	most := max(outlierShare, min(mostCurves, sampleBytes/(packedFloatSize*p)))
	picked := &sample{rows: s.pick(most)}
	fewer := s.pick(min(most, mostInFigures))
	first := cmp.Or(in.Dataset.Labels...)
	labelled := slices.ContainsFunc(in.Dataset.Labels, func(label string) bool { return label != "" && label != first })
	inputRows := in.Dataset.Rows()
	for i, row := range picked.rows {
		picked.IDs = append(picked.IDs, shorten(in.Dataset.IDs[inputRows[row]], longestName))
		if labelled {
			picked.Labels = append(picked.Labels, shorten(in.Dataset.Labels[inputRows[row]], longestName))
		}
		picked.Coordinates = append(picked.Coordinates, in.Dataset.Coordinates.Row(row, nil)...)
		picked.outlier = append(picked.outlier, in.Answer != nil && in.Answer.Verdicts[row].Outlier)
		if _, drawn := slices.BinarySearch(fewer, row); drawn {
			picked.inFigures = append(picked.inFigures, i)
		}
	}
	var err error
	picked.data, err = fit.NewData(len(picked.rows), p, func(i int, row []float64) { copy(row, picked.Coordinates[i*p:]) })
	return picked, err
}
