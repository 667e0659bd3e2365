package run

import (
	"errors"
	"fmt"
	"math/rand/v2"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/internal/output/modelfile"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// A numbering is the clusters that an earlier model gives some of the curves.
type numbering struct {
	// rows are of the coordinates. A cluster is -1 where that model cannot place the curve.
	rows, clusters []int
}

// numberingLike applies the model at a path to a sample of the curves.
func numberingLike(path string, data *smooth.Dataset) (*numbering, error) {
	const mostCurves = 5000
	model, err := modelfile.Open(path)
	if err != nil {
		return nil, fmt.Errorf("--like: %w", err)
	}
	read := data.Rows()
	n := &numbering{rows: rand.New(rand.NewPCG(1, 1)).Perm(len(read))[:min(len(read), mostCurves)]}
	read = neighbours.Pick(read, n.rows)
	set := &curves.Set{IDs: neighbours.Pick(data.IDs, read), Axis: data.About.Preparation.Axis}
	for _, channel := range data.Points {
		channel.Curves = neighbours.Pick(channel.Curves, read)
		set.Channels = append(set.Channels, channel)
	}
	sample, err := model.Space().Apply(set, true)
	if err == nil && sample.Coordinates == nil {
		err = errors.New("none of the curves lies within its range")
	}
	if err != nil {
		return nil, usage.Errorf("--like %s: that model cannot be applied to these curves (%w): name one from curves of the same kind", path, err)
	}
	model.Assign(sample, nil, nil, func(a modelfile.Assignment) bool {
		n.clusters = append(n.clusters, a.Cluster-1)
		return true
	})
	return n, nil
}
