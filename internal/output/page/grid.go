package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/numeric/neighbours"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// settingsBytes and mostSettings bound the settings on the page, beyond those of the solutions.
	settingsBytes = 3_500_000
	mostSettings  = 600
	// cellsInAll is shared among the settings.
	cellsInAll = 15_000
	mostCells  = 500
)

// grid is the winners, and how they agree.
type grid struct {
	// Settings are in the grid's order, and may be fewer than SettingCount.
	Settings     []setting `json:"settings"`
	SettingCount int       `json:"settingCount"`
	// ComparedCount settings had their agreement measured.
	ComparedCount int `json:"comparedCount"`
	// Screened is true if the settings are only a background to the solutions.
	Screened bool `json:"screened"`
	// Agreement is the square matrix of ARI between the Settings in hundredths, or notCompared.
	Agreement packed[int8]    `json:"agreement"`
	Map       []settingsTable `json:"map"`
	// Likelihood has a chart for each set of settings that differ only in K and α.
	Likelihood []likelihoodChart `json:"likelihood"`
}

const notCompared = math.MinInt8

type setting struct {
	Name string `json:"name"`
	// Text spells the setting out, and Slice is its part that is not K, α or d. That is empty where all the settings share it.
	Text  string `json:"text"`
	Slice string `json:"slice"`
	// Plain is true for the plain view, and Timed for one that ignores timing.
	Plain bool `json:"plain"`
	Timed bool `json:"timed"`
	// Extra is true for a setting that was added to a lightly searched grid, and so on other terms.
	Extra  bool            `json:"extra"`
	K      int             `json:"k"`
	Alpha  float64         `json:"alpha"`
	Limit  string          `json:"limit"`
	Q      string          `json:"q"`
	LogLik float64         `json:"loglik"`
	BIC    float64         `json:"bic"`
	BestK  bool            `json:"bestK"`
	Flags  []findings.Flag `json:"flags"`
	Sizes  []int           `json:"sizes"`
	CCR    float64         `json:"ccr"`
	ARI    float64         `json:"ari"`
	// Solution is an index into the solutions, or -1.
	Solution int             `json:"solution"`
	Means    packed[float64] `json:"means"`
	// Groups has, for each curve of the sample, twice its cluster, plus 1 if it is trimmed.
	Groups packed[uint16] `json:"groups"`
	// Typical has each cluster's curve of the sample that is nearest to its mean in the view, or -1.
	Typical []int `json:"typical"`
	// Cells are in order of rank, the winner first, and may be fewer than CellCount.
	Cells     []cell   `json:"cells"`
	CellCount int      `json:"cellCount"`
	Chart     bicChart `json:"chart"`
	// Likelihood is an index into the charts.
	Likelihood int `json:"likelihood"`
	// Gain is its LogLik less that of its chart's smallest K at the same α, if there is one.
	Gain *float64 `json:"gain"`

	key task.Setting
}

func groupCode(group int, setAside bool) uint16 {
	if setAside {
		return uint16(2*group + 1)
	}
	return uint16(2 * group)
}

type cell struct {
	Q string `json:"q"`
	// Total is the sum of the dimensions.
	Total int `json:"total"`
	// Excess is its BIC minus the winner's, and Height its place on the chart's axis.
	Excess  float64 `json:"excess"`
	Height  float64 `json:"height"`
	Unsound bool    `json:"unsound,omitempty"`
	// leads is true for the best cell with this Total, among those as sound as the winner.
	leads bool
}

func newGrid(in *Input, picked *sample) grid {
	g := grid{SettingCount: len(in.Sweep.Winners), ComparedCount: len(in.Answer.Agreement.Settings)}
	g.Screened = in.Sweep.Assessment != nil && in.Sweep.Assessment.Screened
	shown := winnersToShow(in, len(picked.rows))
	places := map[task.Setting]int{}
	samples, light := map[task.View]*fit.Data{}, map[task.Setting]bool{}
	for _, w := range in.Sweep.Winners {
		if slices.Contains(w.Flags, findings.Light) {
			light[butK(w.Setting)] = true
		}
	}
	mixed := slices.ContainsFunc(shown, func(w int) bool { return sliceOf(in.Sweep.Winners[w].Setting) != task.Setting{} })
	for place, w := range shown {
		winner := &in.Sweep.Winners[w]
		places[winner.Setting] = place
		if samples[winner.View] == nil {
			samples[winner.View] = rowsOf(in.Dataset.In(winner.View), picked.rows)
		}
		s := newSetting(winner, in.Stats[w], samples[winner.View])
		if s.Extra = len(light) > 0 && !light[butK(winner.Setting)]; mixed {
			s.Slice = sliceText(winner.Setting)
			s.Text += ", " + s.Slice
		}
		s.Cells, s.CellCount = bestCells(in.Sweep.Cells, winner, min(mostCells, cellsInAll/len(shown)))
		s.Chart = newBICChart(s.K, s.Cells)
		g.Settings = append(g.Settings, s)
	}
	g.Map, g.Likelihood = newSettingsMap(g.Settings), newLikelihoodCharts(g.Settings)
	for i, found := range in.Answer.Solutions {
		for _, member := range found.StableOver {
			if place, ok := places[member]; ok {
				g.Settings[place].Solution = i
			}
		}
	}
	g.Agreement = agreementOf(in.Answer.Agreement, places)
	return g
}

// sliceOf clears a setting's K, α and d. Likelihoods compare only within what is left.
func sliceOf(s task.Setting) task.Setting {
	s.K, s.Alpha, s.D1, s.D2 = 0, 0, 0, 0
	return s
}

func butK(s task.Setting) task.Setting {
	s.K = 0
	return s
}

func butKAndAlpha(s task.Setting) task.Setting {
	s.K, s.Alpha = 0, 0
	return s
}

// sliceText names a setting's view, and any other axis by what it adds to the setting's name.
func sliceText(s task.Setting) string {
	text, rest := s.View.String()+" view", sliceOf(s)
	rest.View = view.Plain
	others := strings.Fields(strings.NewReplacer(task.Setting{}.Name(), " ", "_", " ").Replace(rest.Name()))
	return strings.Join(append([]string{text}, others...), ", ")
}

func limitText(s task.Setting) string {
	if s.D1 == s.D2 {
		return ratioText(s.D1)
	}
	return ratioText(s.D1) + "/" + ratioText(s.D2)
}

func ratioText(d float64) string {
	if d == fit.Unconstrained {
		return "none"
	}
	return numberText(d, 4)
}

// winnersToShow gives the winners that have room, ascending: those of the solutions, then the
// answer's neighbours that differ only in K and α, then the rest by the nearness of K.
func winnersToShow(in *Input, sampleSize int) []int {
	winners, chosen := in.Sweep.Winners, in.Answer.Setting
	rank := func(w int) int {
		s := winners[w].Setting
		switch {
		case isSolution(in.Answer, s):
			return 0
		case butKAndAlpha(s) == butKAndAlpha(chosen):
			return 1
		default:
			return 2 + max(s.K-chosen.K, chosen.K-s.K)
		}
	}
	order := indices(len(winners))
	slices.SortStableFunc(order, func(a, b int) int { return rank(a) - rank(b) })
	_, p := in.Dataset.Coordinates.Dims()
	const groupSize = 3
	count, bytes := 0, 0
	for _, w := range firstOf(order, mostSettings) {
		if bytes += groupSize*sampleSize + packedFloatSize*p*winners[w].K; bytes > settingsBytes && rank(w) > 0 {
			break
		}
		count++
	}
	slices.Sort(order[:count])
	return order[:count]
}

// newSetting takes the sample's coordinates in the winner's view.
func newSetting(winner *findings.Winner, stats WinnerStats, sampled *fit.Data) setting {
	s := setting{
		key: winner.Setting, Name: winner.Name(), K: winner.K, Alpha: winner.Alpha, Limit: limitText(winner.Setting), Q: winner.Q.String(),
		Plain: winner.View == view.Plain, Timed: view.Timed(winner.View),
		LogLik: winner.LogLik, BIC: winner.BIC, BestK: winner.BestK, Flags: winner.Flags,
		Sizes: stats.Sizes, CCR: stats.CCR, ARI: stats.ARI, Solution: -1,
		Means: slices.Concat(stats.Means...), Typical: slices.Repeat([]int{-1}, winner.K),
	}
	s.Text = fmt.Sprintf("K = %d, α = %s, d = %s", s.K, numberText(s.Alpha, 4), s.Limit)
	evaluation, nearest := winner.Model.Evaluate(sampled, 0), make([]float64, winner.K)
	var y []float64
	for i, group := range evaluation.Group {
		trimmed := evaluation.LogDensity[i] < stats.TrimBelow
		s.Groups, y = append(s.Groups, groupCode(group, trimmed)), sampled.Row(i, y)
		if d := neighbours.Squared(y, winner.Model.Clusters[group].Mean); !trimmed && (s.Typical[group] < 0 || d < nearest[group]) {
			s.Typical[group], nearest[group] = i, d
		}
	}
	return s
}

// bestCells picks from a winner's fitted cells the best for each sum of dimensions, and then the best of the rest.
func bestCells(all []findings.Cell, winner *findings.Winner, most int) (best []cell, count int) {
	from, _ := slices.BinarySearchFunc(all, winner.Setting, func(c findings.Cell, s task.Setting) int { return c.Setting.Compare(s) })
	var rivals []cell
	for _, c := range all[from:] {
		if c.Setting != winner.Setting {
			break
		}
		if c.Fitted && !slices.Equal(c.Q, winner.Q) {
			rivals = append(rivals, newCell(&c, winner))
		}
	}
	slices.SortStableFunc(rivals, func(a, b cell) int {
		return cmp.Or(falseFirst(a.Unsound, b.Unsound), cmp.Compare(a.Excess, b.Excess))
	})
	ranked := append([]cell{newCell(&winner.Cell, winner)}, rivals...)
	seen := map[int]bool{}
	for i := range ranked {
		if c := &ranked[i]; !seen[c.Total] && c.Unsound == ranked[0].Unsound {
			c.leads, seen[c.Total] = true, true
		}
	}
	others := max(1, most-len(seen))
	for _, c := range ranked {
		if !c.leads {
			others--
		}
		if c.leads || others >= 0 {
			best = append(best, c)
		}
	}
	return firstOf(best, most), len(ranked)
}

func newCell(c *findings.Cell, winner *findings.Winner) cell {
	total := 0
	for _, dimension := range c.Q {
		total += dimension
	}
	// Rounding keeps the page small.
	excess := math.Round(100*(c.BIC-winner.BIC)) / 100
	return cell{
		Q: c.Q.String(), Total: total, Excess: excess, Height: math.Round(1000*squeezed(excess)) / 1000,
		Unsound: slices.Contains(c.Flags, findings.SmallGroup),
	}
}

func falseFirst(a, b bool) int {
	switch {
	case a == b:
		return 0
	case b:
		return -1
	default:
		return 1
	}
}

func agreementOf(compared answer.Agreement, places map[task.Setting]int) packed[int8] {
	count := len(places)
	matrix := slices.Repeat(packed[int8]{notCompared}, count*count)
	shown := map[int]int{}
	for i, s := range compared.Settings {
		if place, ok := places[s]; ok {
			shown[i] = place
		}
	}
	for i, row := range shown {
		for j, column := range shown {
			matrix[row*count+column] = int8(math.Round(100 * compared.ARI[i][j]))
		}
	}
	return matrix
}

// rangeText gives the extent of some settings, as in "K 2, α 0–0.1, d 1–10". Lines can break at the commas only.
func rangeText(settings []task.Setting) string {
	var ks, alphas, limits []float64
	for _, s := range settings {
		ks, alphas, limits = append(ks, float64(s.K)), append(alphas, s.Alpha), append(limits, s.D1, s.D2)
	}
	plain := func(value float64) string { return numberText(value, 4) }
	extent := func(values []float64, text func(float64) string) string {
		s := spanOf(values)
		if s[0] == s[1] {
			return text(s[0])
		}
		return text(s[0]) + "–\u2060" + text(s[1])
	}
	return fmt.Sprintf("K\u00a0%s, α\u00a0%s, d\u00a0%s", extent(ks, plain), extent(alphas, plain), extent(limits, ratioText))
}
