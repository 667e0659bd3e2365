package answer

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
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

// comparison is the winners in the running, with the agreement of each pair.
type comparison struct {
	winners []*findings.Winner
	ari     [][]float64
	// fits holds what each winner makes of a fixed sample of the curves.
	fits []fit.Evaluation
	// credible lists the winners that may be recommended. It is empty only without winners.
	credible []int
}

// compare measures the agreement between the winners. Those of a very large grid are sampled,
// keeping the one at index keep, if that is not negative.
func compare(data *fit.Data, winners []findings.Winner, keep int) (*comparison, error) {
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
	c := &comparison{}
	for i, entrant := range entrants {
		c.winners = append(c.winners, &winners[entrant])
		c.ari = append(c.ari, make([]float64, len(entrants)))
		c.fits = append(c.fits, winners[entrant].Model.Evaluate(sample, winners[entrant].Alpha))
		for j := range i + 1 {
			ari := agreement.Cross(c.fits[i].Group, c.fits[j].Group).ARI()
			c.ari[i][j], c.ari[j][i] = ari, ari
		}
	}
	if len(winners) > 0 {
		c.credible = c.findCredible()
	}
	return c, nil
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

func (c *comparison) agreement() Agreement {
	a := Agreement{ARI: c.ari}
	for _, winner := range c.winners {
		a.Settings = append(a.Settings, winner.Setting)
	}
	return a
}

// where lists those that pass the test.
func where(among []int, test func(winner int) bool) []int {
	return slices.DeleteFunc(slices.Clone(among), func(i int) bool { return !test(i) })
}

func (c *comparison) all() []int {
	all := make([]int, len(c.winners))
	for i := range all {
		all[i] = i
	}
	return all
}

// alike lists those that found the same solution as winner i.
func (c *comparison) alike(i int, among []int) []int {
	return where(among, func(j int) bool { return c.winners[j].K == c.winners[i].K && c.ari[i][j] >= samePartition })
}

// support is winner i's mean agreement with the others, or 0 if there are none.
func (c *comparison) support(i int, among []int) float64 {
	sum, others := 0.0, 0
	for _, j := range among {
		if j != i {
			sum, others = sum+c.ari[i][j], others+1
		}
	}
	return sum / float64(max(others, 1))
}

// solutions gives the chosen winner all those like it, then does the same for the winner that has
// most like it among those that differ from every solution so far, and so on.
func (c *comparison) solutions(chosen int) []Solution {
	var solutions []Solution
	var listed []int
	rest := c.all()
	for next := chosen; ; {
		solution := Solution{Setting: c.winners[next].Setting, ARI: c.ari[chosen][next]}
		taken := c.alike(next, rest)
		for _, i := range taken {
			solution.StableOver = append(solution.StableOver, c.winners[i].Setting)
		}
		solutions = append(solutions, solution)
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(taken, i) })

		listed = append(listed, next)
		candidates := where(c.credible, func(i int) bool {
			// One cluster always agrees with itself, so it is an alternative only where BIC prefers it.
			return (c.winners[i].K > 1 || c.winners[i].BestK) &&
				!slices.ContainsFunc(listed, func(j int) bool { return c.ari[i][j] >= samePartition })
		})
		// Another recurring way to make as many clusters is the likeliest rival.
		candidates = orAll(candidates, func(i int) bool { return c.winners[i].K == c.winners[chosen].K && len(c.alike(i, rest)) > 1 })
		if len(candidates) == 0 || len(solutions) > mostAlternatives {
			return solutions
		}
		next = slices.MaxFunc(candidates, func(i, j int) int {
			likeI, likeJ := c.alike(i, rest), c.alike(j, rest)
			return cmp.Or(cmp.Compare(len(likeI), len(likeJ)), cmp.Compare(c.support(i, likeI), c.support(j, likeJ)))
		})
	}
}
