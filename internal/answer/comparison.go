package answer

import (
	"cmp"
	"math/rand/v2"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// mostCurves and mostWinners bound the work of comparing all pairs.
	mostCurves  = 2000
	mostWinners = 256
	// samePartition is the adjusted Rand index from which two partitions count as one solution.
	samePartition    = 0.7
	mostAlternatives = 3
)

// A Comparison is the winners in the running, with the agreement of each pair.
type Comparison struct {
	winners []*findings.Winner
	ari     [][]float64
	// fits holds what each winner makes of a fixed sample of the curves.
	fits []fit.Evaluation
	// credible lists the winners that may be recommended. It is empty only without winners.
	credible []int
}

// Compare measures the agreement between winners of one view, whose coordinates are given.
func Compare(data *fit.Data, winners []findings.Winner) *Comparison {
	return compare(func(task.View) *fit.Data { return data }, winners, nil)
}

// compare samples the winners of a very large grid, but keeps those of some settings.
func compare(in func(task.View) *fit.Data, winners []findings.Winner, keep []task.Setting) *Comparison {
	c, samples := &Comparison{}, map[task.View]*fit.Data{}
	entrants := fixedSample(len(winners), mostWinners)
	for i := range winners {
		w := &winners[i]
		if !slices.Contains(entrants, i) && !slices.Contains(keep, w.Setting) {
			continue
		}
		if samples[w.View] == nil {
			n, _ := in(w.View).Dims()
			samples[w.View] = rowsOf(in(w.View), fixedSample(n, mostCurves))
		}
		c.winners, c.fits = append(c.winners, w), append(c.fits, w.Model.Evaluate(samples[w.View], w.Alpha))
	}
	for i := range c.winners {
		c.ari = append(c.ari, make([]float64, len(c.winners)))
		for j := range i + 1 {
			ari := agreement.Cross(c.fits[i].Group, c.fits[j].Group).ARI()
			c.ari[i][j], c.ari[j][i] = ari, ari
		}
	}
	if len(winners) > 0 {
		c.credible = c.bestFamilies(c.findCredible())
	}
	return c
}

func rowsOf(data *fit.Data, rows []int) *fit.Data {
	_, p := data.Dims()
	picked, _ := fit.NewData(len(rows), p, func(i int, row []float64) { data.Row(rows[i], row) }) // They were finite before.
	return picked
}

// Typical is the winner with k clusters that agrees best with the others that have, or nil.
func (c *Comparison) Typical(k int) *findings.Winner {
	if c == nil {
		return nil
	}
	peers := c.withK(k)
	if len(peers) == 0 {
		peers = where(c.all(), func(i int) bool { return c.winners[i].K == k })
	}
	if len(peers) == 0 {
		return nil
	}
	return c.winners[c.mostTypical(peers)]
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

func (c *Comparison) agreement() Agreement {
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

func (c *Comparison) all() []int {
	all := make([]int, len(c.winners))
	for i := range all {
		all[i] = i
	}
	return all
}

// alike lists those that found the same solution as winner i.
func (c *Comparison) alike(i int, among []int) []int {
	return where(among, func(j int) bool { return c.winners[j].K == c.winners[i].K && c.ari[i][j] >= samePartition })
}

// support is winner i's mean agreement with the others, or 0 if there are none.
func (c *Comparison) support(i int, among []int) float64 {
	sum, others := 0.0, 0
	for _, j := range among {
		if j != i {
			sum, others = sum+c.ari[i][j], others+1
		}
	}
	return sum / float64(max(others, 1))
}

// solutions gives each of the first settings all the winners like it. With more, it goes on with the
// winner that has most like it among those that differ from every solution so far.
func (c *Comparison) solutions(first []task.Setting, more bool) []Solution {
	var solutions []Solution
	var listed []int
	rest := c.all()
	for len(solutions) <= mostAlternatives {
		next := -1
		if len(listed) < len(first) {
			next = slices.IndexFunc(c.winners, func(w *findings.Winner) bool { return w.Setting == first[len(listed)] })
		} else if more {
			next = c.rival(listed, rest)
		}
		if next < 0 {
			break
		}
		listed = append(listed, next)
		solution := Solution{Solution: findings.Solution{Setting: c.winners[next].Setting}, ARI: c.ari[listed[0]][next]}
		taken := c.alike(next, where(c.all(), func(i int) bool { return i == next || slices.Contains(rest, i) }))
		for _, i := range taken {
			solution.StableOver = append(solution.StableOver, c.winners[i].Setting)
		}
		solutions = append(solutions, solution)
		rest = slices.DeleteFunc(rest, func(i int) bool { return slices.Contains(taken, i) })
	}
	return solutions
}

// rival is the next winner to list, or -1.
func (c *Comparison) rival(listed, rest []int) int {
	candidates := where(c.credible, func(i int) bool {
		// One cluster always agrees with itself, so it is an alternative only where BIC prefers it.
		return (c.winners[i].K > 1 || c.winners[i].BestK) &&
			!slices.ContainsFunc(listed, func(j int) bool { return c.ari[i][j] >= samePartition })
	})
	// Another recurring way to make as many clusters is the likeliest rival.
	candidates = orAll(candidates, func(i int) bool { return c.winners[i].K == c.winners[listed[0]].K && len(c.alike(i, rest)) > 1 })
	if len(candidates) == 0 {
		return -1
	}
	return slices.MaxFunc(candidates, func(i, j int) int {
		likeI, likeJ := c.alike(i, rest), c.alike(j, rest)
		return cmp.Or(cmp.Compare(len(likeI), len(likeJ)), cmp.Compare(c.support(i, likeI), c.support(j, likeJ)))
	})
}
