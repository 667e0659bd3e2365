package answer

import (
	"cmp"
	"fmt"
	"maps"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// recommend chooses K by BIC, then the winner with that K that agrees best with the others.
// It is the rule for a sweep that has no assessment, and for the trials of a pilot.
func (c *Comparison) recommend() (chosen int, reason string) {
	k, whyK := c.chooseK()
	peers := c.withK(k)
	chosen = c.mostTypical(peers)
	switch support := c.support(chosen, peers); {
	case len(c.winners) == 1:
		return chosen, "It is the only setting with a winner."
	case k == 1 && whyK != "":
		return chosen, whyK
	case len(peers) == 1:
		reason = fmt.Sprintf("No other setting with K=%d has a fit to compare it with.", k)
	case len(peers) == 2:
		reason = fmt.Sprintf("The one other usable setting with K=%d agrees with this one at an adjusted Rand index of %.2f, where 1 is the same clusters%s.", k, support, caveat(support))
	default:
		reason = fmt.Sprintf("Of the %d usable settings with K=%d, this one agrees best with the others: at an adjusted Rand index of %.2f on average, where 1 is the same clusters%s.",
			len(peers), k, support, caveat(support))
	}
	if whyK != "" {
		reason = whyK + " " + reason
	}
	return chosen, reason
}

func caveat(support float64) string {
	if support < samePartition {
		return ". That is weak: the clusters depend on the trimming and the constraints"
	}
	return ""
}

func (c *Comparison) withK(k int) []int {
	return where(c.credible, func(i int) bool { return c.winners[i].K == k })
}

// mostTypical is the winner that agrees best with its peers. A tie goes to more trimming, then to the
// looser constraint.
func (c *Comparison) mostTypical(peers []int) int {
	return slices.MaxFunc(peers, func(i, j int) int {
		const roundoff = 1e-12
		if lead := c.support(i, peers) - c.support(j, peers); lead < -roundoff || lead > roundoff {
			return cmp.Compare(lead, 0)
		}
		return cmp.Compare(i, j)
	})
}

// chooseK gives the number of clusters, and the reason if there was a choice.
func (c *Comparison) chooseK() (k int, reason string) {
	smallest, largest := c.winners[0].K, c.winners[len(c.winners)-1].K
	if smallest == largest {
		return smallest, ""
	}
	votes, total := c.votes()
	// BIC charges for a whole set of axes, and so tends to merge clusters that overlap. One cluster
	// tells the user nothing, so it needs a clear majority, and no stable split.
	if 3*votes[1] > 2*total {
		if c.stableSplit() {
			return 2, "BIC prefers one cluster, but the same split in two recurs across the settings."
		}
		return 1, "BIC prefers one cluster" + howOften(votes[1], total) + "."
	}
	forOne := votes[1]
	delete(votes, 1)
	// Of several maxima, MaxFunc gives the first, and so the smallest K.
	k = slices.MaxFunc(slices.Sorted(maps.Keys(votes)), func(a, b int) int { return cmp.Compare(votes[a], votes[b]) })
	reason = fmt.Sprintf("BIC prefers K=%d%s", k, howOften(votes[k], total))
	switch {
	case forOne >= votes[k]:
		reason += fmt.Sprintf(", and one cluster at %d, so the clusters may not be distinct", forOne)
	case k == largest && k > 2:
		reason += ", and no larger K was tried"
	}
	return k, reason + "."
}

func howOften(votes, total int) string {
	if total == 1 {
		return ""
	}
	return fmt.Sprintf(" at %d of %d combinations of trimming level and constraint", votes, total)
}

// votes counts for each K the pairs of alpha and d at which it has the lowest BIC. A pair whose
// best fit is not credible has no vote. If that leaves none, the credible winners are compared alone.
func (c *Comparison) votes() (votes map[int]int, total int) {
	voters := where(c.credible, func(i int) bool { return c.winners[i].BestK })
	if len(voters) == 0 || c.severalFamilies() {
		best := map[task.Setting]int{}
		for _, i := range c.credible {
			pair := scaleOf(c.winners[i].Setting)
			if held, seen := best[pair]; !seen || c.winners[i].BIC < c.winners[held].BIC {
				best[pair] = i
			}
		}
		voters = slices.Collect(maps.Values(best))
	}
	votes = map[int]int{}
	for _, i := range voters {
		votes[c.winners[i].K]++
	}
	return votes, len(voters)
}

// stableSplit reports whether several settings find the same two sizeable clusters.
func (c *Comparison) stableSplit() bool {
	const fewestSettings, smallestShare = 4, 0.2
	peers := c.withK(2)
	if len(peers) < fewestSettings {
		return false
	}
	typical := c.mostTypical(peers)
	clusters := c.winners[typical].Model.Clusters
	return c.support(typical, peers) >= samePartition && min(clusters[0].Weight, clusters[1].Weight) >= smallestShare
}
