package planted

import (
	"math"
	"math/rand/v2"
	"slices"

	"gonum.org/v1/gonum/floats"
	"gonum.org/v1/gonum/stat"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// A drawer builds one sample.
type drawer struct {
	*rand.Rand
	Sample
	points int
}

type curve = []float64

// along evaluates a function on the grid.
func (d *drawer) along(f func(t float64) float64) curve {
	values := make(curve, d.points)
	for j := range values {
		values[j] = f(float64(j) / float64(d.points-1))
	}
	return values
}

// series is a Gaussian curve with a mean square of about 1: cosines whose spreads fall by a factor each.
func (d *drawer) series(fall float64) curve {
	values, spread := make(curve, d.points), math.Sqrt(2*(1-fall*fall))
	for wave := 0.0; wave < 30; wave++ {
		floats.AddScaled(values, spread*d.NormFloat64(), d.along(func(t float64) float64 { return math.Cos(math.Pi * (wave + 0.3) * t) }))
		spread *= fall
	}
	return values
}

// white is independent Gaussian noise.
func (d *drawer) white(spread float64) curve {
	return d.along(func(float64) float64 { return spread * d.NormFloat64() })
}

// scatter is how the curves of a group usually vary.
func (d *drawer) scatter() curve { return sum(d.series(0.75), d.white(0.25)) }

// means gives k curves, of which no two are closer than apart in root mean square.
func (d *drawer) means(k int, apart float64) []curve {
	var means []curve
	for len(means) < k {
		mean := times(1.5*apart, d.series(0.9))
		near := func(other curve) bool { return floats.Distance(mean, other, 2) < apart*math.Sqrt(float64(d.points)) }
		if !slices.ContainsFunc(means, near) {
			means = append(means, mean)
		}
	}
	return means
}

// add draws groups of these sizes.
func (d *drawer) add(draw func(group int) curve, sizes ...int) {
	for group, size := range sizes {
		for range size {
			d.Curves, d.Groups = append(d.Curves, draw(group)), append(d.Groups, group)
		}
	}
}

// apart draws groups that scatter around means which lie far apart.
func (d *drawer) apart(scatter func(group int) curve, sizes ...int) {
	means := d.means(len(sizes), 4.5)
	d.add(func(group int) curve { return sum(means[group], scatter(group)) }, sizes...)
}

func (d *drawer) usual(int) curve { return d.scatter() }

// one draws a single group.
func (d *drawer) one(truth findings.Structure, size int, draw func() curve) {
	d.Truth = truth
	d.add(func(int) curve { return draw() }, size)
}

// spoil adds faulty copies of some curves: shifted, magnified, cut out for a while, or drowned in noise.
func (d *drawer) spoil(count int) {
	good, spread := len(d.Curves), stat.StdDev(slices.Concat(d.Curves...), nil)
	for i := range count {
		bad := slices.Clone(d.Curves[d.IntN(good)])
		switch size := spread * (6 + 8*d.Float64()); i % 4 {
		case 0:
			floats.AddConst(math.Copysign(size, d.NormFloat64()), bad)
		case 1:
			floats.Scale(size/spread, bad)
		case 2:
			floats.AddConst(-size, bad[d.IntN(d.points/2):][:d.points/4])
		case 3:
			floats.Add(bad, d.white(size/2))
		}
		d.Curves, d.Groups = append(d.Curves, bad), append(d.Groups, Fault)
	}
}

// student is a factor that gives a Gaussian curve the tails of Student's t.
func (d *drawer) student(freedom int) float64 {
	squares := 0.0
	for range freedom {
		squares += math.Pow(d.NormFloat64(), 2)
	}
	return math.Sqrt(float64(freedom) / squares)
}

func (d *drawer) bump(at, width float64) curve {
	return d.along(func(t float64) float64 { return math.Exp(-(t - at) * (t - at) / (2 * width * width)) })
}

func sum(a, b curve) curve { return floats.AddTo(make(curve, len(a)), a, b) }

func times(factor float64, values curve) curve {
	return floats.ScaleTo(make(curve, len(values)), factor, values)
}

func each(values curve, f func(float64) float64) curve {
	changed := make(curve, len(values))
	for j, value := range values {
		changed[j] = f(value)
	}
	return changed
}
