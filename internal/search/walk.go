package search

import (
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// walkWidth is how many new cells around the leader get random starts in each step.
	walkWidth = 4
	// typicalWalk is the work of a walk, as a multiple of its opening.
	typicalWalk = 3
)

// walkByRandomStarts is --dims auto without refinement: it gives the paper's random starts to the
// cells that the leader's eigenvalues point to, until the leader stays.
func (s *search) walkByRandomStarts() {
	var leader *Fit
	for !s.partial && s.leader() != leader {
		leader = s.leader()
		var cells []task.Cell
		for _, g := range s.guesses(leader) {
			q, _ := g.link(leader)
			known := s.cells[q.String()] != nil || slices.ContainsFunc(cells, func(c task.Cell) bool { return slices.Equal(c.Q, q) })
			if !known && len(cells) < walkWidth {
				cells = append(cells, task.Cell{Setting: s.setting, Q: q})
			}
		}
		s.randomStarts(slices.Values(cells))
	}
}
