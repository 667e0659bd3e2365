package page

import (
	"cmp"
	"math"
	"slices"
)

// The charts in this file are worked out once, in the units of their axes. The page's scripts and
// the SVG figures only map them to their own pixels.

// bicChart shows a setting's cells, each at its Total and its Height.
type bicChart struct {
	Across axis `json:"across"`
	Up     axis `json:"up"`
	// Profile indexes the cells that lead among those of their Total, by rising Total.
	Profile []int `json:"profile"`
}

// squeezed is linear near 0 and logarithmic beyond, since a difference of 10 in BIC matters and
// the worst cells lie thousands away.
func squeezed(excess float64) float64 { return math.Asinh(excess / 5) }

func newBICChart(k int, cells []cell) bicChart {
	var chart bicChart
	var totals, heights []float64
	for i, one := range cells {
		totals, heights = append(totals, float64(one.Total)), append(heights, one.Height)
		if one.leads {
			chart.Profile = append(chart.Profile, i)
		}
	}
	slices.SortFunc(chart.Profile, func(i, j int) int { return cells[i].Total - cells[j].Total })
	title, extent := "Sum of the dimensions", spanOf(totals)
	if k == 1 {
		title = "Dimension"
	}
	chart.Across, chart.Up = wholeAxis(title, span{extent[0] - 0.6, extent[1] + 0.6}, 7), excessAxis(heights)
	return chart
}

func excessAxis(heights []float64) axis {
	const mostTicks, mostHeightPerStride = 8, 18
	a := axis{"BIC minus the winner's", spanOf(heights, []float64{0, squeezed(10)}).padded(), []tick{{0, "0"}}}
	stride := math.Ceil(a.Span.width() / mostHeightPerStride)
	for i := range mostTicks {
		power := math.Pow(10, stride*float64(i+1))
		for _, excess := range []float64{-power, power} {
			if height := squeezed(excess); a.Span.holds(span{height, height}) {
				a.Ticks = append(a.Ticks, tick{height, numberText(excess, 1)})
			}
		}
	}
	return a
}

// likelihoodChart shows the settings of one constraint against α, by their LogLik or by their Gain.
type likelihoodChart struct {
	Across axis `json:"across"`
	Value  axis `json:"value"`
	Gain   axis `json:"gain"`
	// Lines has the indices of the settings of each K, by rising α.
	Lines [][]int `json:"lines"`
}

// newLikelihoodChart also sets the Gain of the settings in the column.
func newLikelihoodChart(settings []setting, column int) likelihoodChart {
	var chart likelihoodChart
	var alphas, logLiks, gains []float64
	base, k := map[float64]float64{}, 0
	for i := range settings {
		s := &settings[i]
		if s.Column != column {
			continue
		}
		if s.K != k {
			chart.Lines, k = append(chart.Lines, nil), s.K
		}
		last := len(chart.Lines) - 1
		chart.Lines[last] = append(chart.Lines[last], i)
		// Settings are in order of K, so the first with this α has the fewest clusters.
		if _, seen := base[s.Alpha]; !seen {
			base[s.Alpha] = s.LogLik
		}
		s.Gain = s.LogLik - base[s.Alpha]
		alphas, logLiks, gains = append(alphas, s.Alpha), append(logLiks, s.LogLik), append(gains, s.Gain)
	}
	chart.Across = axis{Title: "Share trimmed, α", Span: spanOf(alphas).padded()}
	for _, alpha := range distinct(alphas) {
		chart.Across.Ticks = append(chart.Across.Ticks, tick{alpha, numberText(alpha, 4)})
	}
	chart.Across.Ticks = thinned(chart.Across.Ticks, 7)
	chart.Value = numberAxis("Trimmed log-likelihood", spanOf(logLiks).padded(), 5)
	chart.Gain = numberAxis("Gain over the smallest K", spanOf(gains).padded(), 5)
	return chart
}

func distinct[T cmp.Ordered](values []T) []T {
	return slices.Compact(slices.Sorted(slices.Values(values)))
}

// settingsMap has a table for each K, in which each setting has a Row and a Column.
type settingsMap struct {
	Ks []int `json:"ks"`
	// Alphas name the rows, and Limits the columns.
	Alphas []string `json:"alphas"`
	Limits []string `json:"limits"`
}

// newSettingsMap also gives each setting its place.
func newSettingsMap(settings []setting) settingsMap {
	var m settingsMap
	var alphas []float64
	var limits [][]float64
	for _, s := range settings {
		m.Ks, alphas, limits = append(m.Ks, s.K), append(alphas, s.Alpha), append(limits, []float64{s.D1, s.D2})
	}
	slices.SortFunc(limits, slices.Compare)
	m.Ks, alphas, limits = distinct(m.Ks), distinct(alphas), slices.CompactFunc(limits, slices.Equal)
	for _, alpha := range alphas {
		m.Alphas = append(m.Alphas, numberText(alpha, 4))
	}
	for _, d := range limits {
		text := numberText(d[0], 4)
		if d[1] != d[0] {
			text += "/" + numberText(d[1], 4)
		}
		m.Limits = append(m.Limits, text)
	}
	for i := range settings {
		s := &settings[i]
		s.Row = slices.Index(alphas, s.Alpha)
		s.Column, _ = slices.BinarySearchFunc(limits, []float64{s.D1, s.D2}, slices.Compare)
	}
	return m
}

// screeChart shows a cluster's variances as powers of ten, the first at 1.
type screeChart struct {
	Across axis `json:"across"`
	Up     axis `json:"up"`
	// Bars are the model's variances, and Dots those of the curves.
	Bars []float64 `json:"bars"`
	Dots []float64 `json:"dots"`
}

func newScreeChart(modelled, observed []float64) screeChart {
	powersOf := func(variances []float64) []float64 {
		powers := make([]float64, len(variances))
		for j, variance := range variances {
			powers[j] = math.Log10(variance)
		}
		return powers
	}
	chart := screeChart{Bars: powersOf(modelled), Dots: powersOf(observed)}
	extent := spanOf(chart.Bars, chart.Dots)
	extent = span{math.Floor(extent[0] - 0.2), extent[1] + 0.25}
	chart.Up = axis{"Variance", extent, extent.ticksEvery(max(1, extent.roundStep(3)), func(power float64) string {
		return numberText(math.Pow(10, power), 1)
	})}
	chart.Across = wholeAxis("Component", span{0.4, float64(len(modelled)) + 0.6}, 4)
	return chart
}

// modesAxis is the vertical axis that a cluster's modes share in one channel.
func modesAxis(modes []mode, ch *channel) axis {
	var sides [][]float64
	for _, m := range modes {
		sides = append(sides, ch.curve(m.Minus), ch.curve(m.Plus))
	}
	return numberAxis(ch.Name, spanOf(sides...).padded(), 3)
}
