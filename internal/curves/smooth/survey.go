package smooth

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"

	"github.com/curvesweep/curvesweep/internal/curves"
)

const (
	// The basis size, rank and prior are learnt from at most this many curves and points.
	surveyCurves = 1000
	surveyPoints = 400_000
	// wildFactor is how many times the upper quartile of the distances from the median curve a
	// curve may lie away and still be learnt from.
	wildFactor = 4
	// regularGrid is the number of arguments at which curves without a common grid are reported.
	regularGrid = 101
)

// survey is what one channel's curves look like, before any basis is chosen.
type survey struct {
	source string
	lo, hi float64
	// grid is the curves' common arguments, and nil if they have none.
	grid []float64
	// reference is the grid, or else arguments that are spread as all the curves' together are.
	reference []float64
	// points is the median number of points on a curve, and count the number of curves.
	points, count int
	// sample holds transformed curves, without the constant and the wild ones.
	sample []curves.Curve
}

// newSurvey looks at the given rows of a channel, of which there must be at least one.
func newSurvey(channel curves.Channel, rows []int, preparation *Preparation) *survey {
	s := &survey{source: channel.Source, lo: math.Inf(1), hi: math.Inf(-1), count: len(rows)}
	usable := curves.Channel{Curves: make([]curves.Curve, len(rows))}
	lengths := make([]float64, len(rows))
	for i, row := range rows {
		curve := crop(channel.Curves[row], preparation.Range)
		usable.Curves[i], lengths[i] = curve, float64(len(curve.Args))
		s.lo, s.hi = min(s.lo, curve.Args[0]), max(s.hi, curve.Args[len(curve.Args)-1])
	}
	s.points, s.grid = int(quantile(lengths, 0.5)), usable.Grid()

	varied := usable.Curves
	if slices.ContainsFunc(varied, func(c curves.Curve) bool { return !isFlat(c.Values) }) {
		varied = slices.DeleteFunc(varied, func(c curves.Curve) bool { return isFlat(c.Values) })
	}
	s.sample = draw(varied, min(surveyCurves, max(30, surveyPoints/s.points)))
	for i, curve := range s.sample {
		s.sample[i].Values = preparation.Transform.apply(curve.Values, new([]float64))
	}
	if s.reference = s.grid; s.grid == nil {
		pooled := []float64{s.lo, s.hi}
		for _, curve := range s.sample {
			pooled = append(pooled, curve.Args...)
		}
		slices.Sort(pooled)
		s.reference = spread(pooled, 4000)
	}
	s.dropWild()
	return s
}

// draw takes one curve from each of count equal stretches, at a place that is random but fixed:
// even steps could fall in with a weekly pattern.
func draw(all []curves.Curve, count int) []curves.Curve {
	count = min(count, len(all))
	rng, picked := rand.NewPCG(1, 1), make([]curves.Curve, count)
	for i := range picked {
		from, to := i*len(all)/count, (i+1)*len(all)/count
		picked[i] = all[from+int(rng.Uint64()%uint64(to-from))]
	}
	return picked
}

func (s *survey) dropWild() {
	const bins = 32
	bin := func(arg float64) int { return max(0, min(bins-1, int((arg-s.lo)/(s.hi-s.lo)*bins))) }
	var binned [bins][]float64
	for _, curve := range s.sample {
		for i, arg := range curve.Args {
			binned[bin(arg)] = append(binned[bin(arg)], curve.Values[i])
		}
	}
	var center [bins]float64
	for b, values := range binned {
		if len(values) > 0 {
			center[b] = quantile(values, 0.5)
		}
	}
	distance := func(curve curves.Curve) float64 {
		residuals := make([]float64, len(curve.Args))
		for i, arg := range curve.Args {
			residuals[i] = curve.Values[i] - center[bin(arg)]
		}
		return floats.Norm(residuals, 2) / math.Sqrt(float64(len(residuals)))
	}
	var distances []float64
	for _, curve := range s.sample {
		if d := distance(curve); d > 0 {
			distances = append(distances, d)
		}
	}
	if len(distances) > 0 {
		limit := wildFactor * quantile(distances, 0.75)
		s.sample = slices.DeleteFunc(s.sample, func(c curves.Curve) bool { return distance(c) > limit })
	}
}

// pattern is the curves that share a set of arguments, and so a factorisation.
type pattern struct {
	args   []float64
	values [][]float64
}

// patterns groups the sample for a basis of this size. Each pattern costs about size³
// operations, so a large basis learns from fewer.
func (s *survey) patterns(size int) []*pattern {
	limit := max(30, 4_000_000/(size*size*size))
	var list []*pattern
	byKey := map[string]*pattern{}
	for _, curve := range s.sample {
		key := string(appendKey(nil, curve.Args))
		if byKey[key] == nil {
			if len(list) >= limit && len(curve.Args) != len(s.grid) {
				continue
			}
			byKey[key] = &pattern{args: curve.Args}
			list = append(list, byKey[key])
		}
		byKey[key].values = append(byKey[key].values, curve.Values)
	}
	return list
}

// args is where the channel's means are reported.
func (s *survey) args() []float64 {
	if s.grid != nil {
		return s.grid
	}
	return evenGrid(s.lo, s.hi, regularGrid)
}

func evenGrid(lo, hi float64, count int) []float64 {
	grid := floats.Span(make([]float64, count), lo, hi)
	grid[count-1] = hi
	return grid
}

// endsDiffer reports whether the curves end further from where they start than their noise explains.
func (s *survey) endsDiffer() bool {
	var jumps, noise, heights []float64
	for _, curve := range s.sample {
		v := curve.Values
		jumps = append(jumps, math.Abs(v[len(v)-1]-v[0]))
		heights = append(heights, floats.Max(v)-floats.Min(v))
		for i := 2; i < len(v); i++ {
			noise = append(noise, math.Abs(v[i]-2*v[i-1]+v[i-2])/math.Sqrt(3)) // as large as a difference of two noises
		}
	}
	jump := quantile(jumps, 0.5)
	return jump > 0.05*quantile(heights, 0.5) && (len(noise) == 0 || jump > 1.3*quantile(noise, 0.5))
}

// thinEnds is the part of the range that at least a tenth of the curves reach, if that is well
// short of the whole.
func (s *survey) thinEnds() (covered Range, thin bool) {
	var firsts, lasts []float64
	for _, curve := range s.sample {
		firsts, lasts = append(firsts, curve.Args[0]), append(lasts, curve.Args[len(curve.Args)-1])
	}
	covered = Range{quantile(firsts, 0.1), quantile(lasts, 0.9)}
	return covered, covered.Hi-covered.Lo < 0.8*(s.hi-s.lo)
}
