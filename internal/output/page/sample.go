package page

import (
	"cmp"
	"math/rand/v2"
	"slices"
)

const (
	// mostCurves is about what a phone can draw at once without a stutter.
	mostCurves = 1500
	// sampleBytes lowers that number for curves with very many coordinates and points.
	sampleBytes = 3_500_000
	// The SVG figures draw up to mostInFigures curves, and fewer of over pointsInFigures in all.
	mostInFigures, pointsInFigures = 300, 60_000
	// Outliers get at least one part in outlierShare of a sample.
	outlierShare = 5
)

// strata sorts the rows of the coordinates, so that any first few of a stratum are a good sample.
type strata struct {
	// clusters has each cluster's rows in random order after the most typical, outliers aside.
	// Without an answer, all rows are in one.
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
	for g, rows := range s.clusters {
		if shuffle(rows); in.Answer != nil && len(rows) > 0 {
			typical := slices.Index(rows, in.Answer.Clusters[g].Typical)
			rows[0], rows[typical] = rows[typical], rows[0]
		}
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
	// inFigures indexes the fewer curves that the SVG figure draws.
	inFigures []int
}

// newSample needs the content's channels.
func newSample(in *Input, c *content, s strata) *sample {
	numbers, points := c.CoordinateCount, 0
	for _, ch := range c.Channels[c.SmoothedCount:] {
		numbers += len(ch.Args)
	}
	for _, index := range c.opening() {
		points += len(c.Channels[index].Args)
	}
	// Every cluster has its most typical curve in the sample.
	fewest := outlierShare + 2*len(s.clusters)
	most := max(fewest, min(mostCurves, sampleBytes/(packedFloatSize*numbers)))
	picked := &sample{rows: s.pick(most)}
	fewer := s.pick(max(fewest, min(most, mostInFigures, pointsInFigures/points)))
	first := cmp.Or(in.Dataset.Labels...)
	labelled := slices.ContainsFunc(in.Dataset.Labels, func(label string) bool { return label != "" && label != first })
	inputRows := c.inputRows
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
	return picked
}
