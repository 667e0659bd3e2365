package recommend

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
)

const (
	// mostCurves and mostWinners bound the work of comparing all pairs.
	mostCurves  = 2000
	mostWinners = 256
	// samePartition is the adjusted Rand index from which two partitions count as one solution.
	samePartition    = 0.7
	mostAlternatives = 3
)

// field is the winners in the running, with the agreement of each pair.
type field struct {
	winners []*findings.Winner
	ari     [][]float64
	// fits holds what each winner makes of a fixed sample of the curves.
	fits []fit.Evaluation
	// credible lists the winners that may be recommended. It is empty only without winners.
	credible []int
}

// compare measures the agreement between the winners. Those of a very large grid are sampled,
// keeping the one at index keep, if that is not negative.
func compare(data *fit.Data, winners []findings.Winner, keep int) (*field, error) {
	n, p := data.Dims()
	rows := fixedSample(n, mostCurves)
	sample, err := fit.NewData(len(rows), p, func(i int, row []float64) { data.Row(rows[i], row) })
	if err != nil {
		return nil, err
	}
	entrants := fixedSample(len(winners), mostWinners)
	if at, found := slices.BinarySearch(entrants, keep); keep >= 0 && !found {
		entrants = slices.Insert(entrants, at, keep)
	}
	f := &field{}
	for i, entrant := range entrants {
		f.winners = append(f.winners, &winners[entrant])
		f.ari = append(f.ari, make([]float64, len(entrants)))
		f.fits = append(f.fits, winners[entrant].Model.Evaluate(sample, winners[entrant].Alpha))
		for j := range i + 1 {
			ari := agreement.Cross(f.fits[i].Group, f.fits[j].Group).ARI()
			f.ari[i][j], f.ari[j][i] = ari, ari
		}
	}
	if len(winners) > 0 {
		f.credible = f.findCredible()
	}
	return f, nil
}

// fixedSample is up to size of the numbers below n, ascending, and the same every time.
// Taking every so many would be in step with days of the week or a grid's loops.
func fixedSample(n, size int) []int {
	random := rand.New(rand.NewPCG(1, 1))
	var sample []int
	for i := range n {
		if random.IntN(n-i) < size-len(sample) {
			sample = append(sample, i)
		}
	}
	return sample
}

func (f *field) agreement() Agreement {
	a := Agreement{ARI: f.ari}
	for _, winner := range f.winners {
		a.Settings = append(a.Settings, winner.Setting)
	}
	return a
}

// where lists those that pass the test.
func where(among []int, test func(winner int) bool) []int {
	return slices.DeleteFunc(slices.Clone(among), func(i int) bool { return !test(i) })
}

func (f *field) all() []int {
	all := make([]int, len(f.winners))
	for i := range all {
		all[i] = i
	}
	return all
}

// alike lists those that found the same solution as winner i.
func (f *field) alike(i int, among []int) []int {
	return where(among, func(j int) bool { return f.winners[j].K == f.winners[i].K && f.ari[i][j] >= samePartition })
}

// support is winner i's mean agreement with the others, or 0 if there are none.
func (f *field) support(i int, among []int) float64 {
	sum, others := 0.0, 0
	for _, j := range among {
		if j != i {
			sum, others = sum+f.ari[i][j], others+1
		}
	}
	return sum / float64(max(others, 1))
}

// solutions gives the chosen winner all those like it, then does the same for the winner that has
// most like it among those that differ from every solution so far, and so on.
func (f *field) solutions(chosen int) []Solution {
	var solutions []Solution
	var listed []int
	rest := f.all()
	for next := chosen; ; {
		solution := Solution{Setting: f.winners[next].Setting, ARI: f.ari[chosen][next]}
		taken := f.alike(next, rest)
		for _, i := range taken {
			solution.StableOver = append(solution.StableOver, f.winners[i].Setting)
		}
		solutions = append(solutions, solution)
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(taken, i) })

		listed = append(listed, next)
		candidates := where(f.credible, func(i int) bool {
			// One cluster always agrees with itself, so it is an alternative only where BIC prefers it.
			return (f.winners[i].K > 1 || f.winners[i].BestK) &&
				!slices.ContainsFunc(listed, func(j int) bool { return f.ari[i][j] >= samePartition })
		})
		// Another recurring way to make as many clusters is the likeliest rival.
		candidates = orAll(candidates, func(i int) bool { return f.winners[i].K == f.winners[chosen].K && len(f.alike(i, rest)) > 1 })
		if len(candidates) == 0 || len(solutions) > mostAlternatives {
			return solutions
		}
		next = slices.MaxFunc(candidates, func(i, j int) int {
			likeI, likeJ := f.alike(i, rest), f.alike(j, rest)
			return cmp.Or(cmp.Compare(len(likeI), len(likeJ)), cmp.Compare(f.support(i, likeI), f.support(j, likeJ)))
		})
	}
}
