package trial

import (
	"math"

	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A parent is an earlier fit, with the partition that it gave last.
type parent struct {
	model *fit.Model
	last  *partition
}

// A partition is the curves as a model splits them at one trimming level.
type partition struct {
	data  *fit.Data
	alpha float64
	model *fit.Model
	// groups lists each group's kept curves.
	groups  [][]int
	trimmed []int
	fit.Evaluation
}

func newParent(from task.Parent, n, p int) (*parent, error) {
	// A parent may come from a setting with any constraints.
	spec := fit.Spec{Q: from.Q, D1: math.MaxFloat64, D2: math.MaxFloat64}
	if err := spec.Validate(n, p); err != nil {
		return nil, err
	}
	model, err := packed.ToModel(from.Model, from.Q, p)
	if err != nil {
		return nil, err
	}
	return &parent{model: model}, model.Check(spec, p)
}

func (p *parent) partition(data *fit.Data, alpha float64) *partition {
	if p.last != nil && p.last.data == data && p.last.alpha == alpha {
		return p.last
	}
	split := &partition{data: data, alpha: alpha, model: p.model, Evaluation: p.model.Evaluate(data, alpha)}
	split.groups = make([][]int, len(p.model.Clusters))
	for i, g := range split.Group {
		if split.Trimmed[i] {
			split.trimmed = append(split.trimmed, i)
		} else {
			split.groups[g] = append(split.groups[g], i)
		}
	}
	p.last = split
	return split
}
