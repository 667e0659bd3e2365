package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/pkg/task"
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

// likelihoodChart shows settings that differ only in K and α against α, by their LogLik or by their Gain.
type likelihoodChart struct {
	Across axis `json:"across"`
	Value  axis `json:"value"`
	Gain   axis `json:"gain"`
	// Lines has the indices of the settings of each K, by rising α. An extra setting is a line of its own.
	Lines [][]int `json:"lines"`
}

// newLikelihoodCharts also sets each setting's Likelihood and Gain.
func newLikelihoodCharts(settings []setting) (charts []likelihoodChart) {
	for i, members := range gatherBy(settings, butKAndAlpha) {
		for _, member := range members {
			settings[member].Likelihood = i
		}
		charts = append(charts, newLikelihoodChart(settings, members))
	}
	return charts
}

// gatherBy lists the indices of the settings that share each key, in the order in which they come.
func gatherBy(settings []setting, key func(task.Setting) task.Setting) (sets [][]int) {
	places := map[task.Setting]int{}
	for i := range settings {
		place, seen := places[key(settings[i].key)]
		if !seen {
			place, sets = len(sets), append(sets, nil)
			places[key(settings[i].key)] = place
		}
		sets[place] = append(sets[place], i)
	}
	return sets
}

// newLikelihoodChart takes members in order of K, and then of α.
func newLikelihoodChart(settings []setting, members []int) likelihoodChart {
	var chart likelihoodChart
	var alphas, logLiks, gains []float64
	base, lineOf := map[float64]float64{}, map[int]int{}
	for _, i := range members {
		s := &settings[i]
		line, begun := lineOf[s.K]
		if !begun || s.Extra {
			line, chart.Lines = len(chart.Lines), append(chart.Lines, nil)
		}
		if chart.Lines[line] = append(chart.Lines[line], i); !s.Extra {
			lineOf[s.K] = line
		}
		if s.K == settings[members[0]].K && !s.Extra {
			base[s.Alpha] = s.LogLik
		}
		if below, known := base[s.Alpha]; known {
			gain := s.LogLik - below
			s.Gain, gains = &gain, append(gains, gain)
		}
		alphas, logLiks = append(alphas, s.Alpha), append(logLiks, s.LogLik)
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

// settingsTable has the settings that differ only in α and d, with just the rows and columns that they fill.
type settingsTable struct {
	Title string `json:"title"`
	// Alphas name the rows, and Limits the columns.
	Alphas []string `json:"alphas"`
	Limits []string `json:"limits"`
	// Squares has an index into the settings, or -1, by row and then column.
	Squares [][]int `json:"squares"`
}

func newSettingsMap(settings []setting) (tables []settingsTable) {
	for _, members := range gatherBy(settings, func(s task.Setting) task.Setting {
		s.Alpha, s.D1, s.D2 = 0, 0, 0
		return s
	}) {
		first := &settings[members[0]]
		table := settingsTable{Title: fmt.Sprintf("K = %d", first.K)}
		if first.Slice != "" {
			table.Title += ", " + first.Slice
		}
		var alphas []float64
		var limits []task.Setting
		for _, i := range members {
			alphas, limits = append(alphas, settings[i].Alpha), append(limits, butKAndAlpha(settings[i].key))
		}
		slices.SortFunc(limits, task.Setting.Compare)
		alphas, limits = distinct(alphas), slices.Compact(limits)
		for _, limit := range limits {
			table.Limits = append(table.Limits, limitText(limit))
		}
		for _, alpha := range alphas {
			table.Alphas, table.Squares = append(table.Alphas, numberText(alpha, 4)), append(table.Squares, slices.Repeat([]int{-1}, len(limits)))
		}
		for _, i := range members {
			table.Squares[slices.Index(alphas, settings[i].Alpha)][slices.Index(limits, butKAndAlpha(settings[i].key))] = i
		}
		tables = append(tables, table)
	}
	return tables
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
