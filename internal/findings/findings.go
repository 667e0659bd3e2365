// Package findings holds what a sweep found, as the search hands it to the writers of outputs.
// The store keeps these types as JSON, so their tags are part of its format.
package findings

import (
	"cmp"
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Flag is a caveat on a cell or a winner.
type Flag string

const (
	// Edge marks a winner with a dimension at the edge of those offered.
	Edge Flag = "edge"
	// SmallGroup marks a fit with a group below --min-group.
	SmallGroup Flag = "small-group"
	// MoreStarts marks a winner that the search has too little evidence for.
	MoreStarts Flag = "more-starts"
	// Light marks a winner of a search that was cut down, since it was not to be the answer.
	Light Flag = "light"
	// Partial marks a cell or setting whose search was stopped early.
	Partial Flag = "partial"
	// GivenUp marks a cell or setting that lacks fits which had to be given up.
	GivenUp Flag = "given-up"
	// NoFit marks a cell in which every start failed.
	NoFit Flag = "no-fit"
)

// Cell is the best fit of one cell.
type Cell struct {
	task.Cell
	// Fitted is false when no start succeeded. LogLik, BIC and Converged then mean nothing.
	Fitted    bool    `json:"Fitted"`
	LogLik    float64 `json:"LogLik"`
	BIC       float64 `json:"BIC"`
	Params    int     `json:"Params"`
	Converged bool    `json:"Converged"`
	// ICL is nil without a fit, and in the findings of a release that lacked it.
	ICL *float64 `json:"ICL,omitempty"`
	// Starts counts the random starts, Failed those of them that failed, and Refits the fits of refinement.
	Starts int    `json:"Starts"`
	Failed int    `json:"Failed"`
	Refits int    `json:"Refits"`
	Flags  []Flag `json:"Flags"`
}

// Winner is the cell that BIC chose for a setting. Its Flags add those of the setting.
type Winner struct {
	Cell
	// Model has its clusters in order of falling weight.
	Model *fit.Model `json:"Model"`
	// BestK is true for the lowest BIC among the settings that differ only in K.
	BestK bool `json:"BestK"`
	// RunnerUp is the setting's second cell, or nil.
	RunnerUp *Cell `json:"RunnerUp"`
	// Hits counts the independent starts that reached this optimum.
	Hits int `json:"Hits"`
}

// MarkBestK sets BestK. Only the plain view, the first family and the first threshold have it, so that a
// reader who knows of no others finds one for each pair of alpha and d.
func MarkBestK(winners []Winner) {
	if len(winners) == 0 {
		return
	}
	first := slices.MinFunc(winners, func(a, b Winner) int {
		return cmp.Or(cmp.Compare(a.Family, b.Family), cmp.Compare(a.Cattell, b.Cattell))
	})
	best := map[task.Setting]*Winner{}
	for i := range winners {
		w := &winners[i]
		others := w.Setting
		others.K, w.BestK = 0, false
		if held := best[others]; w.View == "" && w.Family == first.Family && w.Cattell == first.Cattell && (held == nil || w.BIC < held.BIC) {
			best[others] = w
		}
	}
	for _, w := range best {
		w.BestK = true
	}
}

// Sweep is all that the search found. It depends on the data and the options alone.
type Sweep struct {
	// Winners and Cells are in the order of task.Cell.Compare. A setting with no fit has no winner.
	Winners []Winner `json:"Winners"`
	Cells   []Cell   `json:"Cells"`
	// Warnings are whole sentences that say what to do.
	Warnings []string `json:"Warnings"`
	// Pilot is nil unless one ran to its end.
	Pilot *Pilot `json:"Pilot"`
	// Assessment is nil if the sweep skipped the test of groups, or was stopped before its end.
	Assessment *Assessment `json:"Assessment,omitempty"`
	// Views holds the map of each view, but the plain one, that has a winner.
	Views []*view.Map `json:"Views,omitempty"`
}

// Add takes in the findings of another search, which replace those of the same settings.
func (s *Sweep) Add(other *Sweep) {
	replaced := map[task.Setting]bool{}
	for _, w := range other.Winners {
		replaced[w.Setting] = true
	}
	s.Winners = append(slices.DeleteFunc(s.Winners, func(w Winner) bool { return replaced[w.Setting] }), other.Winners...)
	if s.Cells == nil {
		s.Cells = other.Cells // A large grid's cells are not worth a copy.
	} else {
		s.Cells = append(slices.DeleteFunc(s.Cells, func(c Cell) bool { return replaced[c.Setting] }), other.Cells...)
	}
	slices.SortFunc(s.Winners, func(a, b Winner) int { return a.Compare(b.Cell.Cell) })
	slices.SortFunc(s.Cells, func(a, b Cell) int { return a.Compare(b.Cell) })
	fresh := slices.DeleteFunc(slices.Clone(other.Warnings), func(w string) bool { return slices.Contains(s.Warnings, w) })
	s.Warnings, s.Pilot = append(s.Warnings, fresh...), cmp.Or(s.Pilot, other.Pilot)
	MarkBestK(s.Winners)
}

// Winner is that of a setting, or nil.
func (s *Sweep) Winner(setting task.Setting) *Winner {
	if at := slices.IndexFunc(s.Winners, func(w Winner) bool { return w.Setting == setting }); at >= 0 {
		return &s.Winners[at]
	}
	return nil
}

// Map is that of a view with a winner, and nil for the plain one.
func (s *Sweep) Map(v task.View) *view.Map {
	if at := slices.IndexFunc(s.Views, func(m *view.Map) bool { return m.View == v }); at >= 0 {
		return s.Views[at]
	}
	return nil
}

// Pilot is how --dims stable chose a limit on the dimensions.
type Pilot struct {
	// Limit is the most axes that a group may have, or 0 if BIC alone decides.
	Limit int `json:"Limit"`
	// Trials has an entry for each limit, from 0 up.
	Trials []Trial `json:"Trials"`
}

// Limited reports whether a pilot ran and chose a limit.
func (p *Pilot) Limited() bool { return p != nil && p.Limit > 0 }

// Trial sums up the credible winners of one short search. It is zero if there are none.
type Trial struct {
	// K is the one that BIC prefers, and Dimension the median of the groups of the winners with that K.
	K         int `json:"K"`
	Dimension int `json:"Dimension"`
	// Settled is true if those winners agree on the groups, and all have the same dimensions, short of the edge.
	Settled bool `json:"Settled"`
	// Support is the winners' mean ARI with those of the same K, where each trial and each K has an equal say.
	Support float64 `json:"Support"`
}

// Run is how the sweep was run.
type Run struct {
	State progress.State `json:"State"`
	// Fits and Iterations count what the findings rest on, whichever run did the work.
	Fits       int64 `json:"Fits"`
	Iterations int64 `json:"Iterations"`
	// SampleFits counts the fits on simulated or resampled curves, which the other counts leave out.
	SampleFits int64 `json:"SampleFits,omitempty"`
	// NewFits counts those that the last run did.
	NewFits int64         `json:"NewFits"`
	Started time.Time     `json:"Started"`
	Elapsed time.Duration `json:"Elapsed"`
	// Version is the release, and Kernels are the code paths that gave the stored fits.
	Version string   `json:"Version"`
	Kernels []string `json:"Kernels"`
	// Options maps each flag that shapes the result to its resolved value.
	Options map[string]string `json:"Options"`
	// Command repeats the run. It holds no secret.
	Command string             `json:"Command"`
	GivenUp []progress.GivenUp `json:"GivenUp"`
}
