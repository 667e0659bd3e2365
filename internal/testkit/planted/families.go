package planted

import (
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/findings"
)

// Gaussian is one Gaussian group of 15 to 2,000 curves, smooth or rough. Half its samples have up to a tenth of faults.
var Gaussian = Family{"gaussian", func(d *drawer) {
	size := int(15 * math.Pow(2000.0/15, d.Float64()))
	mean, fall, noise := times(3*d.Float64(), d.series(0.8)), 0.3+0.65*d.Float64(), math.Pow(10, -2*d.Float64())
	d.one(findings.OneGroup, size, func() curve { return sum(mean, sum(d.series(fall), d.white(noise))) })
	if d.IntN(2) == 0 {
		d.spoil(1 + d.IntN(size/10))
	}
}}

// Families each stand for a way in which an answer can go wrong.
var Families = []Family{
	{"one group", func(d *drawer) { d.one(findings.OneGroup, 130, d.scatter) }},
	{"one group of 20", func(d *drawer) { d.one(findings.OneGroup, 20, d.scatter) }},
	{"one group with faults", func(d *drawer) { d.one(findings.OneGroup, 110, d.scatter); d.spoil(9) }},
	{"one group with heavy tails", func(d *drawer) {
		d.one(findings.OneGroup, 160, func() curve { return times(d.student(5), d.scatter()) })
	}},
	{"one group of repeated rows", func(d *drawer) {
		d.one(findings.OneGroup, 45, d.scatter)
		d.Curves, d.Groups = slices.Repeat(d.Curves, 3), slices.Repeat(d.Groups, 3)
	}},
	{"one skewed group", func(d *drawer) {
		d.one(findings.OneGroup, 140, func() curve { return each(times(0.6, d.scatter()), math.Exp) })
	}},
	{"one shape of either sign", func(d *drawer) {
		shape := d.series(0.9)
		d.one(Continuum, 150, func() curve { return sum(times(4*d.Float64()-2, shape), d.white(0.03)) })
	}},
	{"one peak at any time", func(d *drawer) {
		d.one(Continuum, 130, func() curve { return sum(d.bump(0.2+0.6*d.Float64(), 0.05), d.white(0.03)) })
	}},

	{"three groups with faults", func(d *drawer) { d.apart(d.usual, 55, 40, 30); d.spoil(12) }},
	{"three groups of eight", func(d *drawer) { d.apart(func(int) curve { return times(0.7, d.scatter()) }, 8, 8, 8) }},
	{"seven groups", func(d *drawer) { d.apart(d.usual, slices.Repeat([]int{18}, 7)...) }},
	{"thirty-two groups", func(d *drawer) { d.apart(d.usual, slices.Repeat([]int{16}, 32)...) }},
	{"a group of 3%", func(d *drawer) { d.apart(d.usual, 388, 12) }},
	{"a handful apart", func(d *drawer) {
		d.apart(d.usual, 90, 80, 5)
		copy(d.Groups[170:], slices.Repeat([]int{Fault}, 5))
	}},
	{"tight and wide groups", func(d *drawer) {
		d.apart(func(group int) curve { return times([]float64{0.1, 1.1}[group], d.scatter()) }, 50, 70)
	}},
	{"a rare, wide group", func(d *drawer) {
		d.apart(func(group int) curve { return times([]float64{0.2, 0.9}[group], d.scatter()) }, 190, 24)
	}},
	{"groups with heavy tails", func(d *drawer) { d.apart(func(int) curve { return times(0.8*d.student(5), d.scatter()) }, 80, 60) }},
	{"skewed groups", func(d *drawer) {
		d.apart(d.usual, 60, 60)
		for i, values := range d.Curves {
			d.Curves[i] = each(times(0.15, values), math.Exp)
		}
	}},
	{"on or off", func(d *drawer) {
		d.add(func(group int) curve {
			return each(d.bump(0.25+0.5*float64(group), 0.13), func(busy float64) float64 { return math.Floor(d.Float64() + 0.05 + 0.85*busy) })
		}, 65, 55)
	}},
	{"idle meters", func(d *drawer) {
		d.apart(func(int) curve { return each(d.scatter(), func(v float64) float64 { return v + 25 }) }, 40, 30, 90)
		copy(d.Curves[70:], slices.Repeat([]curve{make(curve, d.points)}, 90))
	}},

	{"shapes of any size", func(d *drawer) {
		means := d.means(3, 6)
		d.add(func(group int) curve {
			return times(math.Exp(d.NormFloat64()), each(sum(means[group], d.scatter()), func(v float64) float64 { return v + 40 }))
		}, 45, 45, 45)
	}},
	{"a band on a baseline", func(d *drawer) {
		d.points = 110
		band := d.bump(0.35+0.3*d.Float64(), 0.035)
		d.add(func(group int) curve {
			return sum(sum(times(6, d.series(0.25)), times(float64(group), band)), d.white(0.02))
		}, 55, 55)
	}},
	{"a narrow peak", func(d *drawer) {
		d.points = 240
		peak := d.bump(0.2+0.6*d.Float64(), 0.005)
		d.add(func(group int) curve { return sum(d.scatter(), times(5*float64(group), peak)) }, 50, 40)
	}},
	{"a peak or a dip after it, at any time", func(d *drawer) {
		d.points = 90
		d.add(func(group int) curve {
			at := 0.25 + 0.3*d.Float64()
			return sum(sum(d.bump(at, 0.04), times(-float64(group), d.bump(at+0.2, 0.04))), d.white(0.03))
		}, 55, 55)
	}},

	{"two groups that touch", func(d *drawer) {
		d.Truth = findings.Overlapping
		shape := d.along(func(t float64) float64 { return 1 + t })
		d.add(func(group int) curve { return sum(d.scatter(), times(1.5*(d.NormFloat64()+3.4*float64(group)), shape)) }, 200, 170)
	}},
	{"one mean and two spreads", func(d *drawer) {
		d.Truth = findings.Overlapping
		d.add(func(group int) curve { return times([]float64{1, 3}[group], d.scatter()) }, 110, 110)
	}},
}
