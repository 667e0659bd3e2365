package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/testkit/csvtable"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// peer is a winner with the recommended K, and what the rules judge it by.
type peer struct {
	csvtable.Row
	recommended bool
	partition   []int
	// certainty is the mean of the curves' highest posterior probabilities.
	certainty float64
}

// rules are the product's and its rivals. None looks at the labels.
var rules = []struct {
	name   string
	choose func([]peer) peer
}{
	{"no pilot", recommended},
	{"tightest d", tightestRecurring},
	{"stable in α", func(peers []peer) peer {
		return highest(peers, func(p peer) float64 { return p.agreement(p.sameD(peers)) })
	}},
	{"most certain", func(peers []peer) peer {
		return highest(peers, func(p peer) float64 { return p.certainty })
	}},
	{"α 0.1, d 10", func(peers []peer) peer {
		return highest(peers, func(p peer) float64 { return -math.Abs(p.Number("alpha")-0.1) - math.Abs(p.Number("d1")-10) })
	}},
}

func recommended(peers []peer) peer {
	return peers[slices.IndexFunc(peers, func(p peer) bool { return p.recommended })]
}

// tightestRecurring finds the tightest d at which one solution recurs at three trimming levels, and
// gives that solution's most typical winner at any d.
func tightestRecurring(peers []peer) peer {
	recurring := keep(peers, func(p peer) bool { return len(p.alike(p.sameD(peers))) >= 3 })
	if len(recurring) == 0 {
		return recommended(peers)
	}
	tightest := highest(recurring, func(p peer) float64 { return -p.Number("d1") })
	seed := highest(tightest.sameD(recurring), func(p peer) float64 { return p.agreement(p.sameD(peers)) })
	return highest(seed.alike(peers), func(p peer) float64 { return p.agreement(peers) })
}

func highest(peers []peer, merit func(peer) float64) peer {
	return slices.MaxFunc(peers, func(a, b peer) int { return cmp.Compare(merit(a), merit(b)) })
}

func keep(peers []peer, test func(peer) bool) []peer {
	return slices.DeleteFunc(slices.Clone(peers), func(p peer) bool { return !test(p) })
}

func (p peer) sameD(peers []peer) []peer {
	return keep(peers, func(other peer) bool { return other.Number("d1") == p.Number("d1") })
}

func (p peer) alike(peers []peer) []peer {
	return keep(peers, func(other peer) bool { return p.agreement([]peer{other}) >= 0.7 })
}

// agreement is the mean adjusted Rand index with the peers.
func (p peer) agreement(peers []peer) float64 {
	sum := 0.0
	for _, other := range peers {
		sum += agreement.Cross(p.partition, other.partition).ARI()
	}
	return sum / float64(len(peers))
}

func readPeers(sweep *study.Sweep) ([]peer, error) {
	var peers []peer
	for _, winner := range sweep.Winners {
		if winner["k"] != sweep.Recommended["k"] {
			continue
		}
		rows, err := sweep.Assignments(winner)
		if err != nil {
			return nil, err
		}
		p := peer{Row: winner, recommended: winner["setting"] == sweep.Recommended["setting"]}
		p.partition, _ = agreement.Classes(rows.Column("cluster"))
		for _, row := range rows {
			probability, _ := strconv.ParseFloat(row["p"+row["cluster"]], 64) // 0 for a curve left out.
			p.certainty += probability / float64(len(rows))
		}
		peers = append(peers, p)
	}
	return peers, nil
}
