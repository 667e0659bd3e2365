package outlier

import (
	"math"
	"slices"

	"gonum.org/v1/gonum/stat"
	"gonum.org/v1/gonum/stat/distuv"
)

// habit is what is known of a measure before any curve is seen. `go run ./tools/outliers` shows
// the rates of false alarms that these numbers give.
type habit struct {
	// share is its part of the false alarms. The parts add up to over 1, since the measures overlap.
	share float64
	// usualSpread stands in for the estimate from a few curves. No estimate is let below leastSpread.
	usualSpread, leastSpread float64
	// usualSkew has the weight of skewCurves curves beside the estimate.
	usualSkew, skewCurves float64
	// A curve helps to estimate the tail if it is within the limit that has the chance takeBack.
	takeBack float64
	// discount lessens the measure's say, beside the unlikeness, in the ranking of curves within all limits.
	discount float64
}

// The distances have known tails in a Gaussian cluster, and hold to them, or outliers would hide one
// another. The other measures have longer tails, and few false alarms, as a faulty sensor is no close call.
var habits = [measureCount]habit{
	distance:   {share: 0.25, usualSpread: 0.55, leastSpread: 0.03, usualSkew: 0.02, skewCurves: 800, takeBack: 4e-3, discount: 3},
	unlikeness: {share: 0.07, usualSpread: 0.3, leastSpread: 0.05, usualSkew: 0.12, skewCurves: 100, takeBack: 1e-4},
	along:      {share: 0.25, usualSpread: 0.35, leastSpread: 0.05, usualSkew: 0.02, skewCurves: 800, takeBack: 4e-3, discount: 3},
	off:        {share: 0.35, usualSpread: 0.5, leastSpread: 0.03, usualSkew: 0.02, skewCurves: 500, takeBack: 7e-3, discount: 3},
	spike:      {share: 0.04, usualSpread: 0.25, leastSpread: 0.1, usualSkew: 0.05, skewCurves: 150, takeBack: 1e-3, discount: 6},
	noise:      {share: 0.05, usualSpread: 0.22, leastSpread: 0.03, usualSkew: 0.03, skewCurves: 100, takeBack: 2e-4, discount: 6},
	flat:       {share: 0.02, usualSpread: 0.15, leastSpread: 0.15, usualSkew: 0.1, skewCurves: 150, takeBack: 1e-4, discount: 6},
}

// tail is the upper part of a measure's distribution in a cluster. At the normal quantile z, its
// logarithm is about middle + spread (z + skew z²).
type tail struct {
	habit
	// curves is the number of distinct curves that describe the cluster.
	curves float64
	// axes, unless 0, is the number along which the measure is a Mahalanobis distance. Its limit is then at least Hotelling's.
	axes float64
	// fFreedom, unless 0, says that the curves are too few to show a tail. The measure's square is
	// then taken for an F with so many degrees of freedom a curve, about its meanSquare.
	fFreedom, meanSquare float64

	middle, spread, skew, growth float64
	// evidence is the number of curves that the estimates are worth.
	evidence float64
}

// fewestForTail is the fewest curves whose distances show a tail.
const fewestForTail = 12

// tails has one for each measure.
type tails [measureCount]tail

// expectedTails are those of a Gaussian cluster, yet to be estimated. Its distances vary the more,
// the more one axis dominates.
func expectedTails(curves, leadingAxes int, dominance float64) (t tails) {
	for m := range t {
		t[m] = tail{habit: habits[m], curves: float64(curves)}
	}
	t[distance].usualSpread *= math.Sqrt(dominance + 0.15)
	t[off].usualSpread *= math.Sqrt(dominance + 0.15)
	if curves > 2 && curves < fewestForTail {
		// So few curves hardly show their dominance either, and smooth curves have about two dimensions.
		trust := max(float64(curves-4)/float64(curves-1), 0)
		t[distance].fFreedom = 1 / ((1-trust)*0.45 + trust*min(dominance+0.15, 1))
		t[off].fFreedom = t[distance].fFreedom
		// The other measures hardly ever flag a curve of so small a cluster, which leaves their shares free.
		t[distance].share, t[off].share = 0.65-0.4*trust, 0.1
	}
	// Axes that were fitted to noise hold less of a new curve than of an example, which must pass too.
	t[along].axes = float64(leadingAxes)
	return t
}

// expectLong suits a cluster that bends or is skewed, whose farthest curves lie far beyond the rest.
func (t *tail) expectLong() { t.usualSkew, t.skewCurves, t.takeBack = 0.15, 100, 1e-5 }

// limits are those that a share of ordinary curves exceed, in one measure or another.
func (t *tails) limits(share float64) (limits [measureCount]Limit) {
	for m := range limits {
		limits[m] = t[m].limit(share * t[m].share)
	}
	return limits
}

// guess rests on the middle of the logarithms, so that many outliers cannot move it far.
func (t *tail) guess(logs []float64) {
	t.middle, t.evidence = quantile(logs, 0.5), t.curves/2
	t.meanSquare = 2 * math.Exp(2*t.middle)
	t.setSpread((quantile(logs, coreShare) - quantile(logs, 1-coreShare)) / (2 * distuv.UnitNormal.Quantile(coreShare)))
	t.skew = t.expectedSkew(t.spread)
}

// expectedSkew is that of a Gaussian cluster. The power 0.6 of a distance is then nearly normal, so
// its logarithm bends down with its spread.
func (t *tail) expectedSkew(spread float64) float64 { return t.usualSkew - 0.3*min(spread, 0.4) }

// fit puts a parabola through the normal quantile plot of the logarithms, but for its lowest quarter.
func (t *tail) fit(logs []float64) {
	slices.Sort(logs)
	n, skip := float64(len(logs)), len(logs)/4
	t.meanSquare = 0
	for _, v := range logs {
		t.meanSquare += math.Exp(2*v) / n
	}
	logs = logs[skip:]
	t.middle, t.skew, t.evidence = logs[0], 0, t.curves
	if len(logs) < 3 || logs[0] == logs[len(logs)-1] {
		t.setSpread(0)
		return
	}
	z := make([]float64, len(logs))
	for i := range z {
		z[i] = distuv.UnitNormal.Quantile((1 - t.takeBack) * (float64(skip+i) + 0.625) / (n + 0.25))
	}
	_, slope := stat.LinearRegression(z, logs, nil, false)
	trust := t.curves / (t.curves + t.skewCurves)
	t.skew = trust*skewOf(z, logs) + (1-trust)*t.expectedSkew(slope)
	for i := range z {
		z[i] = t.bend(z[i])
	}
	t.middle, slope = stat.LinearRegression(z, logs, nil, false)
	t.setSpread(slope)
}

// skewOf is the ratio of the square's coefficient to the line's, in the parabola through the points.
func skewOf(z, y []float64) float64 {
	const most = 0.25
	squares := make([]float64, len(z))
	for i, v := range z {
		squares[i] = v * v
	}
	zz, zs, ss := stat.Variance(z, nil), stat.Covariance(z, squares, nil), stat.Variance(squares, nil)
	zy, sy := stat.Covariance(z, y, nil), stat.Covariance(squares, y, nil)
	line, square := ss*zy-zs*sy, zz*sy-zs*zy
	if math.Abs(square) >= most*line {
		return math.Copysign(most, square)
	}
	return square / line
}

// setSpread moves an estimate towards the usual spread: half way at 11 curves, and hardly at all at 30.
func (t *tail) setSpread(estimate float64) {
	enough := t.evidence / 11
	doubt := 1 / (1 + enough*enough*enough)
	t.spread = max(math.Sqrt((1-doubt)*estimate*estimate+doubt*t.usualSpread*t.usualSpread), t.leastSpread)
}

// bend is z + skew z². For a negative skew it is a curve that starts the same, and never turns down.
func (t *tail) bend(z float64) float64 {
	if t.skew >= 0 || z <= 0 {
		return z + t.skew*z*z
	}
	return math.Log1p(-2*t.skew*z) / (-2 * t.skew)
}

// limit is the value that a new curve exceeds with this chance. Student's t allows for the error of
// the estimates, with some degrees of freedom for the usual spread.
func (t *tail) limit(chance float64) Limit {
	z := -distuv.StudentsT{Sigma: 1, Nu: 12 + t.evidence/2}.Quantile(chance) * math.Sqrt(1+1/t.evidence)
	l := Limit{Median: math.Exp(t.middle), Limit: math.Exp(t.middle + min(t.spread*t.bend(z), 100)), Growth: t.growth}
	if t.fFreedom > 0 {
		ratio := distuv.F{D1: t.fFreedom, D2: t.fFreedom * (t.curves - 1)}.Quantile(1 - chance)
		l.Limit = max(math.Sqrt(ratio*t.meanSquare), 1.5*l.Median)
	}
	if q, n := t.axes, t.curves; q > 0 {
		l.Limit = max(l.Limit, math.Sqrt(1+q*(n*n-1)/(n*(n-q))*distuv.F{D1: q, D2: n - q}.Quantile(1-chance)))
	}
	return l
}

// growthOf is the slope of the logarithms on the outwardness, less two standard errors, or 0. It is
// doubled, since a cluster leaves its axes ever faster, and the curves at hand are the inner ones.
func growthOf(outwardness, logs []float64) float64 {
	const fewest, most = 10, 2
	if len(logs) < fewest {
		return 0
	}
	correlation := stat.Correlation(outwardness, logs, nil)
	certain := correlation - 2*math.Sqrt((1-correlation*correlation)/float64(len(logs)-2))
	if !(certain > 0) {
		return 0
	}
	return min(2*certain*stat.StdDev(logs, nil)/stat.StdDev(outwardness, nil), most)
}
