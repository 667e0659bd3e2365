package worker

import (
	"context"
	"fmt"

	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// selfTest runs the simplest fit on a task's coordinates. It tells a worker that is at fault from a
// fit that is.
func (w *Worker) selfTest(ctx context.Context, kernel fit.Kernel, t *task.Task, data *fit.Data) error {
	simplest := task.Recipe{Cell: task.Cell{Setting: task.Setting{K: 1, D1: 1, D2: 1}, Q: task.Dims{1}}, Move: moves.Random, MaxIter: 1}
	test := task.Task{Sweep: t.Sweep, Data: t.Data, Batches: []task.Batch{{Recipe: simplest, Count: 1}}}
	if _, err := runGuarded(ctx, w.options.NewRunner(kernel), &test, data); err != nil {
		return fmt.Errorf("even the simplest fit fails on it (%w). Restart it, and check its machine", err)
	}
	w.finished.Add(1)
	return nil
}
