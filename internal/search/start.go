package search

import (
	"cmp"
	"crypto/sha256"
	"encoding/binary"
	"slices"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// fromStart runs EM from the plan's own model: in the opening cells, and with the model's dimensions.
func (s *search) fromStart() {
	if s.plan.Start == nil || len(s.plan.Start.Clusters) != s.setting.K {
		return
	}
	parent := givenParent(s.plan.Start, s.plan.Salt)
	cells := slices.Collect(s.plan.cells(s.setting, s.planner.data.Data))
	if s.allows(parent.Cell.Q) {
		cells = append(cells, task.Cell{Setting: s.setting, Q: parent.Cell.Q})
	}
	var requests []*Request
	for _, c := range cells {
		recipe := task.Recipe{Cell: c, Move: moves.Continue, MaxIter: s.plan.MaxIter, Tol: s.plan.Tol}
		requests = append(requests, &Request{Recipe: recipe, Links: []Link{{Parent: parent}}, Count: 1})
	}
	s.round(requests)
}

// givenParent stands for a model that no request of the plan has made.
func givenParent(model *fit.Model, salt uint64) *Fit {
	clusters := slices.SortedStableFunc(slices.Values(model.Clusters), func(a, b fit.Cluster) int { return cmp.Compare(len(a.A), len(b.A)) })
	parent := &Fit{Given: packed.FromModel(&fit.Model{Clusters: clusters})}
	for _, cluster := range clusters {
		parent.Cell.Q = append(parent.Cell.Q, len(cluster.A))
	}
	sum := sha256.Sum256(binary.LittleEndian.AppendUint64(slices.Clone(parent.Given), salt))
	parent.Key = Key(sum[:len(Key{})])
	return parent
}

// fromCentres gives the opening cells the plan's k-means starts.
func (s *search) fromCentres() {
	if s.plan.Centres == 0 {
		return
	}
	var requests []*Request
	for c := range s.plan.cells(s.setting, s.planner.data.Data) {
		recipe := task.Recipe{Cell: c, Move: moves.Centres, Salt: s.plan.Salt, MaxIter: s.plan.MaxIter, Tol: s.plan.Tol}
		requests = append(requests, &Request{Recipe: recipe, Count: s.plan.Centres})
	}
	s.round(requests)
}
