// Package stages says which searches a sweep runs, and in what order: the grid, then the search for
// gaps and the test of one group, then the candidates for the answer. It does no I/O, and what it does
// depends only on the design, the data and earlier findings. docs/verdict.md and docs/views.md have the reasons.
package stages

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/curves/view"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Design is what a sweep does besides its plan. The zero value searches the plan in the plain view.
// The store keeps it as JSON.
type Design struct {
	// Views are those in which the whole grid is searched. Nil is the plain one.
	Views []task.View `json:"views,omitempty"`
	// Assess adds the verdict, and lets it choose the answer.
	Assess bool `json:"assess,omitempty"`
	// Outside lets clusters that gaps part have a setting outside the grid.
	Outside bool `json:"outside,omitempty"`
	// Auto lets the answer come from any view, by screening a few settings in each.
	Auto bool `json:"auto,omitempty"`
	// AnyK lets gaps raise K beyond the grid's.
	AnyK bool `json:"any_k,omitempty"`
	// Light cuts down the search of the grid. The answer and its alternatives still get all of it.
	Light bool `json:"light,omitempty"`
}

// lightStarts stands for --starts in a light search, and so scales its refinement too.
const lightStarts = 3

// mostCoordinates is as many as are workable. Beyond it, as with many channels, the detail view
// stands for the plain one.
const mostCoordinates = 45

// GridPlan is the plan as its grid is first searched, on so many coordinates.
func (d Design) GridPlan(plan search.Plan, coordinates int) *search.Plan {
	if d.Light {
		plan.Starts, plan.Light = lightStarts, true
		if coordinates > mostCoordinates {
			plan.Refine, plan.Walk, plan.Dims = false, false, []int{1}
		}
	}
	return &plan
}

// A sweep is one script under way.
type sweep struct {
	*search.Sequence
	design Design
	plan   *search.Plan
	data   *smooth.Dataset
	found  *findings.Sweep

	// whole holds the coordinates of all the curves, in the views that have needed them.
	whole  map[task.View]*search.Data
	sample *sample
	// comparisons holds those of the grid's winners in each of its views.
	comparisons map[task.View]*answer.Comparison
	// salt is that of the last plan that was made here.
	salt uint64
}

// errStopped unwinds the script of a sweep that was stopped.
var errStopped = errors.New("the sweep was stopped")

// Script is the stages of a design.
func Script(design Design, plan *search.Plan, data *smooth.Dataset) search.Script {
	return func(sequence *search.Sequence) (*findings.Sweep, error) {
		s := &sweep{Sequence: sequence, design: design, plan: plan, data: data, whole: map[task.View]*search.Data{}, salt: firstSalt}
		space, err := smooth.NewSpace(data.About.Preparation)
		if err != nil {
			return nil, err
		}
		s.sample = newSample(data, space, plan.Seed)
		s.reserve(1)
		err = s.searchGrid()
		if err == nil && design.Assess && !s.Partial() && len(s.found.Winners) > 0 {
			err = s.assess()
		}
		if err != nil && !errors.Is(err, errStopped) {
			return nil, err
		}
		for _, v := range view.All {
			if v != view.Plain && slices.ContainsFunc(s.found.Winners, func(w findings.Winner) bool { return w.View == v }) {
				s.found.Views = append(s.found.Views, s.sample.maps[v])
			}
		}
		return s.found, nil
	}
}

// reserve keeps a share of the assessment's typical work on the progress bar. Some of that
// work grows with the square of the sample.
func (s *sweep) reserve(share float64) {
	iterations := 0.0
	switch {
	case s.design.Auto:
		iterations = 100_000
	case s.design.Assess:
		iterations = 20_000
	}
	s.Reserve(share * iterations * math.Pow(float64(len(s.sample.rows)), 1.5) / 10)
}

// searchGrid searches the plan in each view of the design.
func (s *sweep) searchGrid() error {
	s.found = &findings.Sweep{}
	views := s.design.Views
	if views == nil {
		views = []task.View{view.Plain}
	}
	var problems []search.Problem
	for _, v := range views {
		if s.sample.in(v) == nil {
			s.found.Warnings = append(s.found.Warnings, fmt.Sprintf("The %s view was left out, since %s.", v, view.Unsuited(v)))
			continue
		}
		problems = append(problems, s.problem(s.design.GridPlan(*s.plan, len(s.sample.in(v)[0])), v))
	}
	// A pilot chooses its limit for one view, so the views then take turns.
	if pilot.Trials(s.plan) != nil {
		for i := 0; i < len(problems) && !s.Partial(); i++ {
			script := pilot.Script
			if pilot.Trials(problems[i].Plan) == nil {
				script = search.Only
			}
			found, err := script(problems[i])(s.Sequence)
			if err != nil {
				return err
			}
			s.found.Add(found)
		}
		return nil
	}
	each, err := s.Solve(problems...)
	for i := 0; i < len(each) && err == nil; i++ {
		s.found.Add(each[i])
	}
	return err
}

// problem sets a plan to work on all the curves in a view, which may have fewer coordinates than the plain one.
func (s *sweep) problem(plan *search.Plan, v task.View) search.Problem {
	if s.whole[v] == nil {
		if v != view.Plain {
			view.Add(s.data, s.sample.space, s.sample.maps[v])
		}
		s.whole[v] = search.NewData(s.data.In(v), "")
	}
	if plan.View = v; v != view.Plain && plan.Walk {
		_, p := s.whole[v].Dims()
		plan.Dims = upTo(p / 2)
	}
	return search.Problem{Plan: plan, Data: s.whole[v]}
}

func upTo(last int) (numbers []int) {
	for number := range last {
		numbers = append(numbers, number+1)
	}
	return numbers
}

// The salts of the stages' own plans lie above the pilot's, and further apart than a search has requests.
const firstSalt, saltsApart = 1 << 56, 1 << 32

// planFor is the sweep's plan, cut down to one setting, and with random numbers of its own.
func (s *sweep) planFor(setting task.Setting) *search.Plan {
	s.salt += saltsApart
	plan := s.plan.Of(setting)
	plan.Salt = s.salt
	return plan
}

// quickPlan is a short search of one cell, for a sample.
func (s *sweep) quickPlan(cell task.Cell, starts int) *search.Plan {
	const tolerance = 0.01
	plan := s.planFor(cell.Setting)
	plan.Exact, plan.Dims, plan.Walk = []task.Dims{cell.Q}, nil, false
	plan.Starts, plan.Centres, plan.Refine, plan.Subsample, plan.MaxIter, plan.Tol = starts, starts, false, 0, 20, tolerance
	return plan
}

// solve gives each problem's winners. A problem may have none.
func (s *sweep) solve(problems []search.Problem) ([]*findings.Sweep, error) {
	found, err := s.Solve(problems...)
	if err == nil && s.Partial() {
		err = errStopped
	}
	return found, err
}
