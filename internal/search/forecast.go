package search

import (
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Forecast is the work that a plan holds for one K.
type Forecast struct {
	Settings, Cells int
	// Effort is all the work, refinement included, as a number of random starts of the Typical cell.
	Effort  float64
	Typical task.Cell
}

// Forecast lists the work for each K that has any.
func (p *Plan) Forecast(data *fit.Data) []Forecast {
	planner := NewPlanner(Problem{p, NewData(data, "")}, nil)
	defer planner.Close()
	var forecasts []Forecast
	for _, s := range planner.searches {
		if len(forecasts) == 0 || forecasts[len(forecasts)-1].Typical.K != s.setting.K {
			forecasts = append(forecasts, Forecast{Typical: s.middleCell()})
		}
		f := &forecasts[len(forecasts)-1]
		f.Settings, f.Cells, f.Effort = f.Settings+1, f.Cells+s.openingCells, f.Effort+s.tracker.expected/s.startCost()
	}
	return forecasts
}

// work estimates all the work of a problem, as Planner.Work counts it.
func (p Problem) work() float64 {
	planner := NewPlanner(p, nil)
	defer planner.Close()
	_, left := planner.Work()
	return left
}

func (s *search) middleCell() (middle task.Cell) {
	before := s.openingCells / 2
	for middle = range s.plan.cells(s.setting, s.planner.data.Data) {
		if before--; before < 0 {
			break
		}
	}
	return middle
}
