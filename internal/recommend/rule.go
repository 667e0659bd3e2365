package recommend

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// recommend chooses K by BIC, then the winner of that K that agrees best with the others.
func (f *field) recommend() (chosen int, reason string) {
	candidates := f.where(f.all(), sound)
	if len(candidates) == 0 {
		candidates = f.all()
	}
	votes := map[int]int{}
	for _, i := range candidates {
		if w := f.winners[i]; w.BestK {
			votes[w.K]++
		}
	}
	k := f.winners[slices.MaxFunc(candidates, func(i, j int) int { return cmp.Compare(votes[f.winners[i].K], votes[f.winners[j].K]) })].K
	peers := f.where(candidates, func(w *findings.Winner) bool { return w.K == k })
	chosen = slices.MaxFunc(peers, func(i, j int) int { return cmp.Compare(f.meanARI(i, peers), f.meanARI(j, peers)) })
	return chosen, fmt.Sprintf("Of the %d settings with K=%d, this one agrees best with the others.", len(peers), k)
}
