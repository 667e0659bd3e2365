package page

import (
	"cmp"
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/findings"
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
	ComparedCount int        `json:"comparedCount"`
	Solutions     []solution `json:"solutions"`
	// Agreement is the square matrix of ARI between the Settings in hundredths, or notCompared.
	Agreement packed[int8] `json:"agreement"`
	Map       settingsMap  `json:"map"`
	// Likelihood has a chart for each column of the map.
	Likelihood []likelihoodChart `json:"likelihood"`
}

const notCompared = math.MinInt8

type setting struct {
	Name   string          `json:"name"`
	K      int             `json:"k"`
	Alpha  float64         `json:"alpha"`
	D1     float64         `json:"d1"`
	D2     float64         `json:"d2"`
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
	// Cells are in order of rank, the winner first, and may be fewer than CellCount.
	Cells     []cell   `json:"cells"`
	CellCount int      `json:"cellCount"`
	Chart     bicChart `json:"chart"`
	// Row and Column are its place in the map.
	Row    int `json:"row"`
	Column int `json:"column"`
	// Gain is its LogLik less that of the smallest K with the same α and d.
	Gain float64 `json:"gain"`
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

type solution struct {
	// Setting is an index into the page's settings.
	Setting int `json:"setting"`
	// Count settings found it, whose range Over puts in words.
	Count int     `json:"count"`
	Over  string  `json:"over"`
	ARI   float64 `json:"ari"`
}

func newGrid(in *Input, picked *sample) grid {
	g := grid{SettingCount: len(in.Sweep.Winners), ComparedCount: len(in.Answer.Agreement.Settings)}
	shown := winnersToShow(in, len(picked.rows))
	places := map[task.Setting]int{}
	for place, w := range shown {
		winner := &in.Sweep.Winners[w]
		places[winner.Setting] = place
		s := newSetting(winner, in.Stats[w], in.Dataset.In(winner.View), picked)
		s.Cells, s.CellCount = bestCells(in.Sweep.Cells, winner, min(mostCells, cellsInAll/len(shown)))
		s.Chart = newBICChart(s.K, s.Cells)
		g.Settings = append(g.Settings, s)
	}
	g.Map = newSettingsMap(g.Settings)
	for column := range g.Map.Limits {
		g.Likelihood = append(g.Likelihood, newLikelihoodChart(g.Settings, column))
	}
	for i, found := range in.Answer.Solutions {
		g.Solutions = append(g.Solutions, solution{places[found.Setting], len(found.StableOver), rangeText(found.StableOver), found.ARI})
		for _, member := range found.StableOver {
			if place, ok := places[member]; ok {
				g.Settings[place].Solution = i
			}
		}
	}
	g.Agreement = agreementOf(in.Answer.Agreement, places)
	return g
}

// winnersToShow gives the winners that have room, ascending: those of the solutions, then the
// answer's neighbours that share its d, then the rest by the nearness of K.
func winnersToShow(in *Input, sampleSize int) []int {
	winners, chosen := in.Sweep.Winners, in.Answer.Setting
	rank := func(w int) int {
		s := winners[w].Setting
		switch {
		case slices.ContainsFunc(in.Answer.Solutions, func(found answer.Solution) bool { return found.Setting == s }):
			return 0
		case s.D1 == chosen.D1 && s.D2 == chosen.D2:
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

func newSetting(winner *findings.Winner, stats WinnerStats, data *fit.Data, picked *sample) setting {
	s := setting{
		Name: winner.Name(), K: winner.K, Alpha: winner.Alpha, D1: winner.D1, D2: winner.D2, Q: winner.Q.String(),
		LogLik: winner.LogLik, BIC: winner.BIC, BestK: winner.BestK, Flags: winner.Flags,
		Sizes: stats.Sizes, CCR: stats.CCR, ARI: stats.ARI, Solution: -1,
	}
	s.Means = slices.Concat(stats.Means...)
	_, p := data.Dims()
	sampled, _ := fit.NewData(len(picked.rows), p, func(i int, row []float64) { data.Row(picked.rows[i], row) }) // They were finite before.
	evaluation := winner.Model.Evaluate(sampled, 0)
	for i, group := range evaluation.Group {
		s.Groups = append(s.Groups, uint16(2*group))
		if evaluation.LogDensity[i] < stats.TrimBelow {
			s.Groups[i]++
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
	extent := func(values []float64) string {
		s := spanOf(values)
		if s.width() == 0 {
			return numberText(s[0], 4)
		}
		return numberText(s[0], 4) + "–\u2060" + numberText(s[1], 4)
	}
	return fmt.Sprintf("K\u00a0%s, α\u00a0%s, d\u00a0%s", extent(ks), extent(alphas), extent(limits))
}
