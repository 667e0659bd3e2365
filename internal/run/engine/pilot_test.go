package engine

import (
	"math"
	"math/rand/v2"
	"slices"
	"testing"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/answer"
	"github.com/curvesweep/curvesweep/internal/answer/agreement"
	"github.com/curvesweep/curvesweep/internal/curves/smooth"
	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func pilotedPlan() search.Plan {
	plan := gridPlan()
	plan.Alpha, plan.D = []float64{0.05, 0.15}, [][2]float64{{1, 1}, {3, 3}, {10, 10}}
	plan.Dims, plan.Walk, plan.Stable, plan.Starts = []int{1, 2, 3, 4, 5, 6, 7}, true, true, 5
	return plan
}

// rough draws two groups in turn, which differ only along the second coordinate. Beyond it the
// variances fall slowly and the values are skewed, as in real curves.
func rough(t *testing.T) *fit.Data {
	rng := rand.New(rand.NewPCG(0, 0))
	data, err := fit.NewData(120, 14, func(i int, row []float64) {
		row[0], row[1] = 10*rng.NormFloat64(), 4*float64(i%2)+rng.NormFloat64()
		for j := 2; j < len(row); j++ {
			row[j] = math.Pow(0.6, float64(j-2)) * rng.ExpFloat64()
		}
	})
	must(t, err)
	return data
}

// accuracy is the CCR of the recommendation, on curves that alternate between two groups.
func accuracy(t *testing.T, data *fit.Data, found *findings.Sweep) float64 {
	answer, err := answer.Choose(&smooth.Dataset{IDs: make([]string, 120), Coordinates: data}, found, "", 0)
	must(t, err)
	winner := found.Winners[slices.IndexFunc(found.Winners, func(w findings.Winner) bool { return w.Setting == answer.Setting })]
	groups := winner.Model.Evaluate(data, 0).Group
	return agreement.Cross(groups, slices.Repeat([]int{0, 1}, len(groups)/2)).CCR()
}

func TestAPilotFindsGroupsThatBICsDimensionsMiss(t *testing.T) {
	data, plan := rough(t), pilotedPlan()
	d := newDesk(t, data, 1)
	piloted := d.finish(plan).Sweep
	plan.Stable = false
	if with, without := accuracy(t, data, piloted), accuracy(t, data, d.finish(plan).Sweep); with < 0.9 || without > 0.7 {
		t.Errorf("the CCR is %.2f after the pilot %+v, and %.2f without", with, piloted.Pilot, without)
	}
	for _, w := range piloted.Winners {
		if w.Q.String() != "1|1" || slices.Contains(w.Flags, findings.Edge) {
			t.Errorf("%s wins with the flags %v", w.Cell.Cell, w.Flags)
		}
	}
}

func TestAPilotLeavesGaussianGroupsTheirDimensions(t *testing.T) {
	data, plan := testenv.Groups(t, 240, 14, 4, 6), pilotedPlan()
	piloted := newDesk(t, data, 1).finish(plan).Sweep
	if last := piloted.Winners[len(piloted.Winners)-1]; piloted.Pilot == nil || piloted.Pilot.Limited() || last.Q.String() != "4|6" {
		t.Errorf("%s wins after the pilot %+v", last.Cell.Cell, piloted.Pilot)
	}
}

// A trial's fit with more axes has a better BIC, which must not excuse the sweep's winner from its check.
func TestTheWinnersAfterAPilotAreCheckedToo(t *testing.T) {
	data, plan := rough(t), pilotedPlan()
	d := newDesk(t, data, 1)
	found := d.finish(plan).Sweep
	l := newLedger(d.store, scriptOf(&plan, data), zerolog.Nop())
	latest := map[task.Setting]*search.Request{}
	for request, _ := l.planner.Next(); request != nil; request, _ = l.planner.Next() {
		latest[request.Cell.Setting] = request
		must(t, l.enter(request))
	}
	for _, w := range found.Winners {
		request := *latest[w.Setting]
		request.Cell = w.Cell.Cell
		leads := func(logLik float64) bool {
			return request.Leads(task.Outcome{Score: task.Score{Sound: true, LogLik: logLik}})
		}
		if leads(w.LogLik-1e-6) || !leads(w.LogLik+1e-6) {
			t.Errorf("the best fit of %s to be checked is not its winner", w.Name())
		}
	}
}
