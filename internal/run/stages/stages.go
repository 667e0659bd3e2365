// Package stages says which searches a sweep runs, and in what order. It does no I/O.
package stages

import (
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/search/pilot"
)

// Script is the stages of a plan.
func Script(plan *search.Plan, data *smooth.Dataset) search.Script {
	problem := search.Problem{Plan: plan, Data: search.NewData(data.Coordinates, "")}
	if pilot.Trials(plan) != nil {
		return pilot.Script(problem)
	}
	return search.Only(problem)
}
