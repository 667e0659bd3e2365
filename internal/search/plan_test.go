package search

import (
	"strings"
	"testing"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/internal/testkit/testenv"
	"github.com/curvesweep/curvesweep/pkg/task"
)

func planOf(k int, dims ...int) *Plan {
	return &Plan{K: []int{k}, Alpha: []float64{0}, D: [][2]float64{{1, 1}}, Dims: dims, Starts: 10, MaxIter: 20, Refine: true}
}

func TestSize(t *testing.T) {
	for _, c := range []struct {
		name        string
		plan        *Plan
		curves      int
		cells       int
		skipped, is string
	}{
		{name: "groups are exchangeable", plan: planOf(4, 1, 2, 3, 4, 5, 6), curves: 100, cells: 126},
		{name: "large", plan: planOf(10, 1, 2, 3, 4, 5, 6, 7, 8), curves: 100, cells: 19_448},
		{name: "some cells lack curves", plan: planOf(2, 1, 2, 3), curves: 8, cells: 4, skipped: "Skipped 2 cells"},
		{name: "all cells lack curves", plan: planOf(3, 1, 2), curves: 8, is: "too few curves"},
		{name: "past the limit", plan: planOf(24, 1, 2, 3, 4, 5, 6, 7, 8), curves: 100, is: "2629575 cells, and the limit is 200000: use --dims auto"},
	} {
		size, err := c.plan.Size(testenv.Groups(t, c.curves, 10, 1))
		if c.is != "" && (!usage.Is(err) || !strings.Contains(err.Error(), c.is)) || c.is == "" && err != nil {
			t.Errorf("%s: the error is %v, want %q", c.name, err, c.is)
		}
		if size.Cells != c.cells || !strings.HasPrefix(size.Skipped, c.skipped) {
			t.Errorf("%s: got %+v, want %d cells and %q", c.name, size, c.cells, c.skipped)
		}
	}
}

func TestASettingRefinesWhileAnotherWaitsForItsStarts(t *testing.T) {
	plan := planOf(2, 1)
	plan.Alpha = []float64{0, 0.1}
	planner := NewPlanner(Problem{plan, NewData(testenv.Groups(t, 50, 5, 1), "")}, nil)
	defer planner.Close()
	var requests []*Request
	for request, _ := planner.Next(); request != nil; request, _ = planner.Next() {
		requests = append(requests, request)
	}
	if len(requests) != 2 {
		t.Fatalf("%d requests at first, want one for each setting", len(requests))
	}
	requests[1].Report(Tally{Fits: 10, Best: task.Outcome{Score: task.Score{Sound: true, LogLik: -5}, Status: 1}})
	if request, err := planner.Next(); err != nil || request == nil || request.Cell.Alpha != 0.1 || len(request.Links) != 1 {
		t.Errorf("got %+v and %v, want refinement of the second setting", request, err)
	}
}
