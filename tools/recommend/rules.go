package main

import (
	"cmp"
	"math"
	"slices"
	"strconv"

	"github.com/curvesweep/curvesweep/internal/agreement"
	"github.com/curvesweep/curvesweep/tools/internal/study"
)

// peer is a winner with the recommended K, and what the rules judge it by.
type peer struct {
	study.Row
	recommended bool
	partition   []int
	// certainty is the mean of the curves' highest posterior probabilities.
	certainty float64
	// stability is the mean agreement with the other trimmed winners at the same d.
	stability float64
}

type rule struct {
	name  string
	merit func(peer) float64
}

// rules are the product's and its rivals. None looks at the labels.
var rules = []rule{
	{"recommended", func(p peer) float64 { return indicator(p.recommended) }},
	{"most stable in α", func(p peer) float64 { return p.stability }},
	{"tightest stable d", func(p peer) float64 { return indicator(p.stability >= 0.8)*1e3/p.Number("d1") + p.stability }},
	{"most certain", func(p peer) float64 { return p.certainty }},
	{"α 0.1, d 10", func(p peer) float64 { return -math.Abs(p.Number("alpha")-0.1) - math.Abs(p.Number("d1")-10) }},
}

func (r rule) choose(peers []peer) peer {
	return slices.MaxFunc(peers, func(a, b peer) int { return cmp.Compare(r.merit(a), r.merit(b)) })
}

func indicator(condition bool) float64 {
	if condition {
		return 1
	}
	return 0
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
		p.partition, _ = agreement.Classes(column(rows, "cluster"))
		for _, row := range rows {
			highest, _ := strconv.ParseFloat(row["p"+row["cluster"]], 64) // 0 for a curve left out.
			p.certainty += highest / float64(len(rows))
		}
		peers = append(peers, p)
	}
	for i, p := range peers {
		sum, others := 0.0, 0
		for j, other := range peers {
			if j != i && other.Row["d1"] == p.Row["d1"] && other.Number("alpha") > 0 {
				sum, others = sum+agreement.Cross(p.partition, other.partition).ARI(), others+1
			}
		}
		peers[i].stability = sum / float64(max(others, 1))
	}
	return peers, nil
}
