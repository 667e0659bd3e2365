// Package search decides which fits to run next, and who has won. It is pure logic: a Planner hands
// out requests and is told their tallies, and its caller does all the storing and sending.
//
// The requests of a setting depend only on the Plan, the data and the tallies of earlier rounds, never
// on the order in which tallies arrive. So a sweep is resumed by planning it again from the start,
// with the tallies that the store already has. docs/search.md describes the search itself.
package search

import (
	"cmp"
	"fmt"
	"iter"
	"math"
	"slices"

	"gonum.org/v1/gonum/stat/combin"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Limits on a grid. The coordinator keeps a summary of each cell, and writes a folder for each setting.
const (
	MaxCells    = 200_000
	MaxSettings = 2_000
	MaxK        = 200
)

// Plan is all that the findings depend on, but the data. Its lists ascend and have no repeats.
type Plan struct {
	// View is that of the data. A sweep has a plan for each of its views.
	View  task.View `json:"-"`
	K     []int     `json:"k"`
	Alpha []float64 `json:"alpha"`
	// D holds pairs of d1 and d2.
	D [][2]float64 `json:"d"`
	// Families is rfc alone if nil. Cattell holds thresholds of the scree test, where 0 leaves the
	// dimensions to BIC, as nil does. MostAxes, unless 0, bounds the test's dimensions.
	Families []fit.Family `json:"families,omitempty"`
	Cattell  []float64    `json:"cattell,omitempty"`
	MostAxes int          `json:"most_axes,omitempty"`

	// Exact lists the only dimension vectors to try. Without it, each cluster may take any of Dims.
	Exact []task.Dims `json:"exact"`
	Dims  []int       `json:"dims"`
	// Walk visits only the promising vectors of Dims.
	Walk bool `json:"walk"`
	// Stable lets package pilot shorten Dims before the search. Limited says that it has.
	Stable  bool `json:"stable"`
	Limited bool `json:"-"`
	// Trial marks a search of the pilot, which finishes no setting.
	Trial bool `json:"-"`

	Starts    int          `json:"starts"`
	MaxIter   int          `json:"max_iter"`
	Tol       float64      `json:"tol"`
	Seed      uint64       `json:"seed"`
	MinGroup  fit.MinGroup `json:"min_group"`
	Subsample int          `json:"subsample"`
	Refine    bool         `json:"refine"`
	// LeastVariance is as in [fit.Spec].
	LeastVariance float64 `json:"least_variance,omitempty"`
	// Centres is how many k-means starts each cell gets besides its random ones.
	Centres int `json:"-"`
	// Start, if set, is one more start for the settings with its number of clusters. With no Starts
	// and no refinement, the search keeps to its clusters and changes only their dimensions.
	Start *fit.Model `json:"-"`
	// Light marks a search that is cut down on purpose, so its winners need no warning of that.
	Light bool `json:"-"`
	// Salt gives all the requests other random numbers and keys. Plans that run on one store as parts of
	// one sweep have salts far apart.
	Salt uint64 `json:"-"`
}

// Rules are the parts of the plan that every task carries.
func (p *Plan) Rules() task.Rules {
	return task.Rules{Seed: p.Seed, MinGroup: p.MinGroup, Subsample: p.Subsample, LeastVariance: p.LeastVariance}
}

// Of is the plan cut down to one setting, which need not be of its grid.
func (p *Plan) Of(s task.Setting) *Plan {
	of := *p
	of.View, of.K, of.Alpha, of.D = s.View, []int{s.K}, []float64{s.Alpha}, [][2]float64{{s.D1, s.D2}}
	of.Families, of.Cattell = []fit.Family{s.Family}, []float64{s.Cattell}
	return &of
}

// settlingIterations is how long a start may run where it takes the place of refinement.
const settlingIterations = 200

// forSetting is the plan as a setting follows it.
func (p *Plan) forSetting(s task.Setting, data *fit.Data) *Plan {
	if s.Cattell == 0 && s.Family != fit.Funclust {
		return p
	}
	own := *p
	// Here an iteration can lower the likelihood, so refinement's short runs would seek out states that
	// EM only passes through. Instead every start runs until it settles.
	if p.Refine {
		own.Refine, own.MaxIter, own.Centres = false, max(p.MaxIter, settlingIterations), max(p.Centres, (p.Starts+9)/10)
	}
	// Under the scree test there is one cell, which bounds the dimensions.
	if _, size := data.Dims(); s.Cattell > 0 {
		own.Exact, own.Dims, own.Walk = []task.Dims{slices.Repeat(task.Dims{min(cmp.Or(p.MostAxes, size), size-1)}, s.K)}, nil, false
	}
	return &own
}

// methods lists the plan's pairs of a family and a way to choose the dimensions.
func (p *Plan) methods() (list []task.Setting) {
	for _, family := range orZero(p.Families) {
		for _, threshold := range orZero(p.Cattell) {
			list = append(list, task.Setting{Family: family, Cattell: threshold})
		}
	}
	return list
}

func orZero[T any](list []T) []T {
	if list == nil {
		return make([]T, 1)
	}
	return list
}

func (p *Plan) settings() iter.Seq[task.Setting] {
	return func(yield func(task.Setting) bool) {
		methods := p.methods()
		for _, k := range p.K {
			for _, alpha := range p.Alpha {
				for _, d := range p.D {
					for _, s := range methods {
						if s.K, s.Alpha, s.D1, s.D2, s.View = k, alpha, d[0], d[1], p.View; !yield(s) {
							return
						}
					}
				}
			}
		}
	}
}

// opening yields the dimension vectors that get random starts first: all, unless the plan walks.
func (p *Plan) opening(k int) iter.Seq[task.Dims] {
	switch {
	case p.Exact != nil:
		return slices.Values(slices.DeleteFunc(slices.Clone(p.Exact), func(q task.Dims) bool { return len(q) != k }))
	case p.Walk:
		var level []task.Dims
		for _, dim := range p.Dims {
			if slices.Contains(openingDims, dim) {
				level = append(level, slices.Repeat(task.Dims{dim}, k))
			}
		}
		return slices.Values(level)
	default:
		return multisets(k, p.Dims)
	}
}

// openingDims are where a walk begins, with the same dimension for every cluster.
var openingDims = []int{1, 2, 4}

// offers reports whether the plan lets a setting take an ascending vector.
func (p *Plan) offers(q task.Dims) bool {
	if p.Exact != nil {
		return slices.ContainsFunc(p.Exact, func(exact task.Dims) bool { return slices.Equal(exact, q) })
	}
	return !slices.ContainsFunc(q, func(dim int) bool { return !slices.Contains(p.Dims, dim) })
}

// fittable reports why the curves cannot support a cell.
func (p *Plan) fittable(cell task.Cell, data *fit.Data) error {
	n, size := data.Dims()
	if p.Subsample > 0 {
		n = min(n, p.Subsample)
	}
	recipe := task.Recipe{Cell: cell, MaxIter: p.MaxIter, Tol: p.Tol}
	return recipe.Spec().Validate(n, size)
}

// cells yields the opening cells of a setting that can be fitted.
func (p *Plan) cells(setting task.Setting, data *fit.Data) iter.Seq[task.Cell] {
	return func(yield func(task.Cell) bool) {
		for q := range p.opening(setting.K) {
			if cell := (task.Cell{Setting: setting, Q: q}); p.fittable(cell, data) == nil && !yield(cell) {
				return
			}
		}
	}
}

// Size is how large a plan is on some data.
type Size struct {
	// Settings and Cells count those that can be fitted. A walk adds cells as it goes.
	Settings, Cells int
	// Skipped is a sentence on the cells that cannot be fitted, or empty.
	Skipped string
}

// Size measures the plan, and refuses one that is too large or has no cell that can be fitted.
func (p *Plan) Size(data *fit.Data) (Size, error) {
	if err := p.checkLimits(); err != nil {
		return Size{}, err
	}
	var size Size
	var skipped int
	var example error
	for setting := range p.settings() {
		before, skippedBefore := size.Cells, skipped
		for q := range p.forSetting(setting, data).opening(setting.K) {
			cell := task.Cell{Setting: setting, Q: q}
			if err := p.fittable(cell, data); err == nil {
				size.Cells++
			} else if skipped++; skipped == 1 {
				example = fmt.Errorf("%s: %w", cell, err)
			}
		}
		if size.Cells > before {
			size.Settings++
			if p.Walk {
				// The user asked for no vector in particular.
				skipped = skippedBefore
			}
		}
	}
	if size.Cells == 0 {
		return size, usage.Errorf("too few curves for any cell of the grid, such as %w. Lower --k, --dims, --q or --alpha, or give more curves", example)
	}
	if skipped > 0 {
		size.Skipped = fmt.Sprintf("Skipped %d cells that have too few curves, such as %v.", skipped, example)
	}
	return size, nil
}

func (p *Plan) checkLimits() error {
	perK := len(p.Alpha) * len(p.D) * len(p.methods())
	if settings := perK * len(p.K); settings > MaxSettings {
		return usage.Errorf("the grid has %d settings, and the limit is %d: give fewer values of --k, --alpha, --d or --family", settings, MaxSettings)
	}
	if p.Walk || !slices.Contains(orZero(p.Cattell), 0) {
		return nil
	}
	vectors := float64(len(p.Exact))
	if p.Exact == nil {
		for _, k := range p.K {
			vectors += math.Round(combin.GeneralizedBinomial(float64(len(p.Dims)+k-1), float64(k)))
		}
	}
	if cells := vectors * float64(perK); cells > MaxCells {
		return usage.Errorf("the grid has %.10g cells, and the limit is %d: use --dims auto, which tries only the promising dimensions, or give fewer values", cells, MaxCells)
	}
	return nil
}
