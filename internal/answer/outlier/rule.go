// Package outlier tells which curves are odd in their cluster, in what way, and where.
//
// A [Portrait] describes the ordinary curves of a cluster. Against it, a curve has several measures:
// how far it is from its nearest neighbours, how far along and off the cluster's axes, and how
// spiky, noisy and flat its raw points are. Each has a limit, which comes from the spread of that
// measure among the cluster's own curves. docs/outliers.md gives the method.
package outlier

import (
	"errors"
	"fmt"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer/outlier/region"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
)

// Rule judges curves. It is stored in model.json, and is safe for concurrent use.
type Rule struct {
	// Regions are the rule of format 1. They judge the curves only if there are no Portraits.
	Regions region.Set `json:"regions,omitempty"`
	// FalseAlarms is the share of ordinary curves that the limits are meant to flag.
	FalseAlarms float64 `json:"false_alarms,omitempty"`
	// Training is what the rule made of the curves that it was learnt from.
	Training Tally `json:"training,omitzero"`
	// Grids has an entry for each channel.
	Grids []Grid `json:"grids,omitempty"`
	// Portraits need not match the clusters one to one: a cluster made of outliers has none.
	Portraits []*Portrait `json:"portraits,omitempty"`
}

// Vouches reports whether a cluster, from 0, has ordinary curves. If not, its curves are judged
// against the other clusters.
func (r *Rule) Vouches(cluster int) bool {
	if len(r.Portraits) == 0 {
		return slices.ContainsFunc(r.Regions, func(r region.Region) bool { return r.Cluster == cluster+1 })
	}
	return r.portrait(cluster) != nil
}

func (r *Rule) portrait(cluster int) *Portrait {
	for _, p := range r.Portraits {
		if p.Cluster == cluster+1 {
			return p
		}
	}
	return nil
}

// Restore checks a rule that was read from a file, and makes it ready to judge. The model has
// p coordinates, which are those of a view or else the plain ones.
func (r *Rule) Restore(preparation *smooth.Preparation, inView bool, p int) error {
	if len(r.Portraits) == 0 && (inView || len(r.Regions) == 0) {
		return errors.New("the outlier rule describes no cluster")
	}
	if err := r.Regions.Validate(p); err != nil || len(r.Portraits) == 0 {
		return err
	}
	if len(r.Grids) != len(preparation.Channels) {
		return errors.New("the outlier rule needs a grid for each channel")
	}
	bins := 0
	for c, grid := range r.Grids {
		if len(grid.Args) == 0 || !slices.IsSorted(grid.Args) || grid.BinWidth < 1 || grid.BinWidth > len(grid.Args) || grid.bins() > mostBins {
			return fmt.Errorf("outlier grid %d needs ascending arguments, in 1 to %d bins", c+1, mostBins)
		}
		bins += grid.bins()
	}
	for i, portrait := range r.Portraits {
		if err := portrait.check(r.Grids, bins); err != nil {
			return fmt.Errorf("outlier portrait %d needs %w", i+1, err)
		}
		portrait.prepare(r.Grids)
	}
	setLooseness(r.Portraits)
	return nil
}

func (p *Portrait) check(grids []Grid, bins int) error {
	if p == nil || p.Cluster < 1 || len(p.Channels) != len(grids) {
		return errors.New("a cluster, and an entry for each channel")
	}
	for c, channel := range p.Channels {
		nodes := len(grids[c].Args)
		if len(channel.Center) != nodes || len(channel.Roughness) != nodes || len(channel.Flatness) != nodes {
			return fmt.Errorf("a center, a roughness and a flatness at each of %d arguments", nodes)
		}
		if min(channel.Unit, channel.Resolution, slices.Min(channel.Roughness), slices.Min(channel.Flatness)) <= 0 {
			return errors.New("a positive unit, resolution, roughness and flatness")
		}
		if sizes := channel.Sizes; sizes != nil && (min(sizes.Median, sizes.Spread) <= 0 || sizes.Damping < 0 || sizes.Damping > 1) {
			return errors.New("a positive median and spread of the sizes, and a damping from 0 to 1")
		}
	}
	misfit := func(e []float64) bool { return len(e) != bins || max(slices.Max(e), -slices.Min(e)) > 2*farthest }
	if p.Size < 1 || len(p.Examples) == 0 || len(p.Examples) > mostExamples || slices.ContainsFunc(p.Examples, misfit) {
		return fmt.Errorf("a size, and 1 to %d examples of %d numbers", mostExamples, bins)
	}
	if slices.ContainsFunc(p.Limits[:], func(l Limit) bool { return l.Median <= 0 || l.Limit <= l.Median }) {
		return fmt.Errorf("%d limits, each above a positive median", measureCount)
	}
	return nil
}
