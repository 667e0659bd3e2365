package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// contrastCurves is shared among the clusters.
	contrastCurves = 1500
	// The stretch runs as far as the share stays above this part of its highest.
	nearlyAsMuch = 0.8
	// Below weakShare, one plot would not tell the clusters apart.
	weakShare = 0.3
)

// contrast is what tells a solution's clusters apart, and where.
type contrast struct {
	Words string `json:"words"`
	// Channel counts the measured quantities, from 0.
	Channel int `json:"channel"`
	// Shares has the share of the variance that lies between the clusters, at even steps along the
	// channel, and Stretch is where it is highest, unless that is everywhere. Both are nil in a view that ignores timing.
	Shares  packed[float64] `json:"shares"`
	Stretch *span           `json:"stretch"`
	// Apart is true if the clusters need a panel each, since their means do not tell them apart.
	Apart bool `json:"apart"`
}

// newContrast is nil unless two clusters have members, which are rows in random order.
func newContrast(in *Input, c *content, space *smooth.Space, v task.View, clusters []portrait, members [][]int) *contrast {
	var groups []group
	for g, rows := range members {
		if len(rows) > 0 {
			groups = append(groups, group{number: g + 1, weight: float64(clusters[g].Size), rows: firstOf(rows, max(20, contrastCurves/len(members)))})
		}
	}
	if len(groups) < 2 {
		return nil
	}
	preparation := &in.Dataset.About.Preparation
	if view.Timed(v) {
		return traitContrast(c, preparation, groups)
	}
	return stretchContrast(c, preparation, v, groups, featuresIn(in, c, space, v))
}

// group is some members of a cluster.
type group struct {
	number int
	weight float64
	rows   []int
}

// featuresIn gives what a view compares of a row: for each channel, values at even steps along it.
func featuresIn(in *Input, c *content, space *smooth.Space, v task.View) func(row int) [][]float64 {
	data, m := in.Dataset, cmp.Or(in.Sweep.Map(v), &view.Map{View: view.Plain})
	if data.Points == nil {
		return func(row int) (features [][]float64) {
			for _, ch := range c.smoothed() {
				features = append(features, ch.valuesOf(row))
			}
			return features
		}
	}
	profiler, sizes := space.Profiler(), data.About.Preparation.ProfileSizes()
	return func(row int) (features [][]float64) {
		all := m.Features(sizes, profiler.Append(nil, data.Points, c.inputRows[row], data.Coordinates.Row(row, nil)))
		for _, size := range sizes[:c.SmoothedCount] {
			features, all = append(features, slices.Clone(all[:size])), all[size:]
		}
		return features
	}
}

// difference is how some clusters differ in one measure of their curves.
type difference struct {
	// share is the part of the variance that lies between the clusters' means.
	share float64
	// highest and lowest index the clusters with the extreme means.
	highest, lowest int
}

// differenceIn compares the values of each group. It leaves their distances from the group's mean in their place.
func differenceIn(groups []group, values [][]float64) difference {
	means := make([]float64, len(groups))
	var weight, sum, within, between float64
	for g, own := range values {
		means[g] = floats.Sum(own) / float64(len(own))
		for i, value := range own {
			own[i] = math.Abs(value - means[g])
		}
		weight, sum = weight+groups[g].weight, sum+groups[g].weight*means[g]
		within += groups[g].weight * floats.Dot(own, own) / float64(len(own))
	}
	grand := sum / weight
	for g, mean := range means {
		between += groups[g].weight * (mean - grand) * (mean - grand)
	}
	d := difference{between / (between + within), floats.MaxIdx(means), floats.MinIdx(means)}
	// Where all curves are equal, rounding alone would part the clusters.
	if !(between > 1e-20*weight*grand*grand) || math.IsNaN(d.share) {
		d.share = 0
	}
	return d
}

// comparison is the clusters' differences at each step along a channel, in their means or in their spreads.
type comparison struct {
	channel int
	spread  bool
	steps   []difference
}

func (c comparison) peak() difference {
	return slices.MaxFunc(c.steps, func(a, b difference) int { return cmp.Compare(a.share, b.share) })
}

func compareAlong(groups []group, featuresOf func(row int) [][]float64) (all []comparison) {
	features, values := make([][][][]float64, len(groups)), make([][]float64, len(groups))
	for g, one := range groups {
		for _, row := range one.rows {
			features[g] = append(features[g], featuresOf(row))
		}
		values[g] = make([]float64, len(one.rows))
	}
	for ch, steps := range features[0][0] {
		means, spreads := comparison{channel: ch}, comparison{channel: ch, spread: true}
		for t := range steps {
			for g := range groups {
				for i, curve := range features[g] {
					values[g][i] = curve[ch][t]
				}
			}
			means.steps = append(means.steps, differenceIn(groups, values))
			spreads.steps = append(spreads.steps, differenceIn(groups, values))
		}
		all = append(all, means, spreads)
	}
	return all
}

func stretchContrast(c *content, preparation *smooth.Preparation, v task.View, groups []group, featuresOf func(int) [][]float64) *contrast {
	best := slices.MaxFunc(compareAlong(groups, featuresOf), func(a, b comparison) int { return cmp.Compare(a.peak().share, b.peak().share) })
	peak := best.peak()
	found := &contrast{Channel: best.channel, Apart: best.spread || peak.share < weakShare}
	for _, step := range best.steps {
		found.Shares = append(found.Shares, step.share)
	}
	high := func(share float64) bool { return share >= nearlyAsMuch*peak.share }
	from, last := floats.MaxIdx(found.Shares), len(found.Shares)-1
	to := from
	for from > 0 && high(found.Shares[from-1]) {
		from--
	}
	for to < last && high(found.Shares[to+1]) {
		to++
	}
	extent := spanOf(c.Channels[best.channel].Args)
	at := func(step int) float64 { return extent[0] + extent.width()*float64(step)/float64(last) }
	found.Stretch = &span{at(from), at(to)}

	text := func(step int) string { return argumentText(preparation, best.channel, at(step)) }
	where := fmt.Sprintf("most from %s to %s", text(from), text(to))
	switch {
	case from == 0 && to == last:
		where, found.Stretch = "all along the curve", nil
	case text(from) == text(to):
		where = "most at " + text(from)
	}
	if slices.ContainsFunc(found.Shares[:from], high) || slices.ContainsFunc(found.Shares[to+1:], high) {
		where += ", and nearly as much elsewhere"
	}
	what, order := featureName(c, v), "cluster %d is highest and cluster %d lowest"
	switch {
	case best.spread && len(groups) == 2:
		what, order = "the spread of "+what, "cluster %d varies more than cluster %d"
	case best.spread:
		what, order = "the spread of "+what, "cluster %d varies most and cluster %d least"
	case len(groups) == 2:
		order = "cluster %d is above cluster %d"
	}
	found.Words = fmt.Sprintf("They differ in %s%s, %s. At %s, %s, and the clusters account for %.0f%% of the variance%s.",
		what, ofChannel(preparation, best.channel), where, text(floats.MaxIdx(found.Shares)),
		fmt.Sprintf(order, groups[peak.highest].number, groups[peak.lowest].number), 100*peak.share,
		map[bool]string{true: " in distance from their means"}[best.spread])
	return found
}

func featureName(c *content, v task.View) string {
	plain := "the values"
	if c.Transformed {
		plain = "the values as clustered"
	}
	return cmp.Or(map[task.View]string{
		view.Log: "the logarithms", view.Shape: "the standardised values", view.Slope: "the slopes", view.Bend: "the curvature",
	}[v], plain)
}

func ofChannel(preparation *smooth.Preparation, channel int) string {
	if name := preparation.Channels[channel].Name; name != "" {
		return " of " + shorten(name, longestName)
	}
	return ""
}

// argumentText names the channel's argument that is nearest to a place.
func argumentText(preparation *smooth.Preparation, channel int, place float64) string {
	args := preparation.Channels[channel].Args
	arg := slices.MinFunc(args, func(a, b float64) int { return cmp.Compare(math.Abs(a-place), math.Abs(b-place)) })
	switch preparation.Axis.Kind {
	case curves.Calendar:
		return preparation.Axis.Format(arg)
	case curves.Clock:
		return time.Unix(int64(math.Round(arg*3600)), 0).UTC().Format("15:04")
	default:
		// Enough digits to tell a hundredth of the range.
		return numberText(arg, 3+int(math.Log10(max(1, math.Abs(arg)/spanOf(args).width()))+0.5))
	}
}
