package outlier

import (
	"cmp"
	"math"
	"slices"

	"gonum.org/v1/gonum/floats"
)

const (
	// coreShare of a cluster is trusted at first, so up to the rest may be outliers.
	coreShare  = 0.7
	mostRounds = 8
	// exampleRate is the rate of false alarms at which a curve is left out of the examples.
	exampleRate = 0.04
	// fewOutliers is the share of a skewed cluster that may be beyond the limits of a Gaussian one.
	fewOutliers = 0.07
	folds       = 8
	// A cluster's resolution is a share of its own spread. If its curves are mostly equal, it is a
	// larger share of the spread of all the data.
	fineResolution, idleResolution = 1e-4, 1e-2
	// negligible is the share of the data's spread below which curves count as equal.
	negligible = 1e-9
)

// study finds the ordinary curves of a cluster, and their limits.
//
// It trims generously, to a core, then takes back every curve within the limits and measures again.
// Each curve is measured against a portrait that was made without it, as a new curve will be.
type study struct {
	grids   []Grid
	members []member
	// scales has each channel's unit and resolution.
	scales []Channel
}

type member struct {
	curve []trace
	// key is a hash of the values. Copies of a curve count as one example, and share a fold.
	key uint64
	// remoteness is the distance from the median curve.
	remoteness float64
	fold       int
	kept       bool
	measures   measures
}

func newStudy(grids []Grid, curves [][]trace, overallSpreads []float64) *study {
	s := &study{grids: grids}
	for _, curve := range curves {
		s.members = append(s.members, member{curve: curve, key: hash(curve)})
	}
	total := make([]float64, len(curves))
	for c, overall := range overallSpreads {
		scale, distances := s.scale(c, overall)
		s.scales = append(s.scales, scale)
		for i, distance := range distances {
			total[i] = math.Hypot(total[i], distance/scale.Unit)
		}
	}
	for i, inCore := range lowest(total) {
		s.members[i].kept, s.members[i].remoteness = inCore, total[i]
	}
	// In this order the folds are alike, and depend on neither the units nor the order of the input.
	slices.SortFunc(s.members, func(a, b member) int {
		return cmp.Or(cmp.Compare(a.remoteness, b.remoteness), cmp.Compare(a.key, b.key))
	})
	for i := 1; i < len(s.members); i++ {
		if s.members[i].fold = s.members[i-1].fold; s.members[i].key != s.members[i-1].key {
			s.members[i].fold = (s.members[i].fold + 1) % folds
		}
	}
	return s
}

func hash(curve []trace) uint64 {
	key := uint64(0)
	for _, t := range curve {
		for _, value := range t.Values {
			key = (key ^ math.Float64bits(value)) * 0x9e3779b97f4a7c15
			key ^= key >> 29
		}
	}
	return key
}

// scale chooses how a channel is measured, and gives each member's distance from the median curve.
func (s *study) scale(channel int, overallSpread float64) (Channel, []float64) {
	traces := make([]*trace, len(s.members))
	for i, m := range s.members {
		traces[i] = &m.curve[channel]
	}
	distances := distancesToMedian(&s.grids[channel], traces, nil)
	scale := Channel{Unit: quantile(slices.Clone(distances), 0.5), Resolution: fineResolution}
	if scale.Unit <= negligible*overallSpread {
		return Channel{Unit: overallSpread, Resolution: idleResolution}, distances
	}
	if sizes := wideSizesOf(traces); sizes != nil {
		sized := distancesToMedian(&s.grids[channel], traces, sizes)
		if quantile(slices.Clone(sized), 0.8)*sizes.Median < sizeLeaves*quantile(slices.Clone(distances), 0.8) {
			sizes.fitDamping(traces, sized)
			unit := quantile(slices.Clone(sized), 0.5)
			// A file's rounding weighs most on the smallest curves, so the unit has a floor.
			return Channel{Unit: max(unit, idleResolution), Resolution: idleResolution, Sizes: sizes}, sized
		}
	}
	return scale, distances
}

// distancesToMedian gives the root mean square of each trace's residuals from the pointwise median.
func distancesToMedian(grid *Grid, traces []*trace, sizes *Sizes) []float64 {
	nodes, some := len(grid.Args), pick(traces, 2*mostExamples)
	table, column := make([]float64, nodes*len(some)), make([]float64, len(some))
	for i, t := range some {
		t.spreadOver(table[i*nodes:][:nodes], t.Values)
		floats.Scale(1/sizes.of(t, nil), table[i*nodes:][:nodes])
	}
	distances, center := make([]float64, len(traces)), make([]float64, nodes)
	for node := range center {
		for i := range some {
			column[i] = table[i*nodes+node]
		}
		center[node] = quantile(column, 0.5)
	}
	for i, t := range traces {
		size := sizes.of(t, nil)
		for j, value := range t.Values {
			residual := value/size - interpolate(center, t.position(j))
			distances[i] += residual * residual / float64(len(t.Values))
		}
		distances[i] = math.Sqrt(distances[i])
	}
	return distances
}

func (s *study) portray(examples int, falseAlarms float64) *Portrait {
	var long []measure
	if core := s.portrait(examples, -1).prepare(s.grids); core.components.bends(core.Examples) {
		long = []measure{unlikeness, along, off}
	}
	found := s.settle(examples, falseAlarms, long)
	portrait := s.portrait(examples, -1)
	// If a skewed cluster seems to have more than a few outliers, they are its long side.
	if s.shareBeyond(found.limits(DefaultFalseAlarms)) > fewOutliers && skewed(portrait.Examples) {
		found = s.settle(examples, falseAlarms, []measure{distance, unlikeness, along, off})
		portrait = s.portrait(examples, -1)
	}
	portrait.Limits = found.limits(falseAlarms)
	portrait.shorten()
	return portrait.prepare(s.grids)
}

// settle measures and takes back until hardly any curve comes or goes. It expects long tails of some measures.
func (s *study) settle(examples int, falseAlarms float64, long []measure) (found tails) {
	for range mostRounds {
		expected := s.measure(examples)
		for _, m := range long {
			expected[m].expectLong()
		}
		found = s.tails(expected)
		// The examples leave out the near misses too, or mild outliers would vouch for one another.
		changes := 0
		for i, within := range s.within(found.limits(max(exampleRate, 2*falseAlarms))) {
			if within != s.members[i].kept {
				s.members[i].kept = within
				changes++
			}
		}
		if 100*changes < len(s.members) {
			break
		}
	}
	return found
}

func (s *study) shareBeyond(limits [measureCount]Limit) float64 {
	beyond := slices.DeleteFunc(s.within(limits), func(within bool) bool { return within })
	return float64(len(beyond)) / float64(len(s.members))
}

// distinct lists the kept curves outside a fold, without their copies.
func (s *study) distinct(fold int) [][]trace {
	var curves [][]trace
	for i, m := range s.members {
		if m.kept && m.fold != fold && (i == 0 || m.key != s.members[i-1].key) {
			curves = append(curves, m.curve)
		}
	}
	return curves
}

// portrait rests on the kept curves outside a fold, or on all of them if there are no others.
func (s *study) portrait(examples, fold int) *Portrait {
	all, curves := s.distinct(-1), s.distinct(fold)
	if len(curves) == 0 {
		curves = all
	}
	return newPortrait(s.grids, s.scales, min(len(all), examples), evenly(curves, examples))
}

// evenly takes up to most of the items, at equal steps.
func evenly[T any](items []T, most int) []T {
	taken := make([]T, min(len(items), most))
	for i := range taken {
		taken[i] = items[(2*i+1)*len(items)/(2*len(taken))]
	}
	return taken
}

// measure takes each member's measures, and says what to expect of them if the cluster is Gaussian.
func (s *study) measure(examples int) (expected tails) {
	var g gauge
	var portrait *Portrait
	dominance, portraits := 0.0, 0.0
	for fold := range folds {
		if !slices.ContainsFunc(s.members, func(m member) bool { return m.fold == fold }) {
			continue
		}
		portrait = s.portrait(examples, fold).prepare(s.grids)
		dominance, portraits = dominance+portrait.components.dominance, portraits+1
		for i := range s.members {
			if m := &s.members[i]; m.fold == fold {
				m.measures = g.measure(portrait, m.curve)
			}
		}
	}
	return expectedTails(len(s.distinct(-1)), portrait.components.leading, dominance/portraits)
}

// tails starts from the middle of each measure's values, and works outwards. A heavy tail has curves
// just beyond every limit, which widen it and let in the next. Faults lie beyond a gap, and do not.
func (s *study) tails(found tails) tails {
	const mostSteps = 8
	counted := slices.Repeat([]bool{true}, len(s.members))
	for m := range measureCount {
		found[m].guess(s.logarithms(m, counted))
	}
	for step := range mostSteps {
		var limits [measureCount]Limit
		for m := range limits {
			limits[m] = found[m].limit(found[m].takeBack)
		}
		next := s.within(limits)
		if step > 0 && slices.Equal(next, counted) {
			break
		}
		counted = next
		outwardness := s.logarithms(along, counted)
		for i, v := range outwardness {
			outwardness[i] = max(v-found[along].middle, 0)
		}
		for m := range measureCount {
			logs := s.logarithms(m, counted)
			if m == off {
				found[m].growth = growthOf(outwardness, logs)
				floats.AddScaled(logs, -found[m].growth, outwardness)
			}
			found[m].fit(logs)
		}
	}
	return found
}

func (s *study) logarithms(m measure, counted []bool) (logs []float64) {
	for i, member := range s.members {
		if counted[i] {
			logs = append(logs, math.Log(member.measures[m]))
		}
	}
	return logs
}

// within marks the members that are within the limits. It marks a core in any case, or a
// cluster that merges two groups would shrink to the tighter.
func (s *study) within(limits [measureCount]Limit) []bool {
	scores := make([]float64, len(s.members))
	for i, m := range s.members {
		excess := excesses(&limits, m.measures)
		scores[i] = slices.Max(excess[:])
	}
	marks := lowest(scores)
	for i, score := range scores {
		marks[i] = marks[i] || score <= 1
	}
	return marks
}
