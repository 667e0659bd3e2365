package task_test

import (
	"fmt"
	"log"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A task asks for 50 random starts of each cell of a small grid.
func Example() {
	sent := &task.Task{Sweep: "demo", ID: 1, Rules: task.Rules{Seed: 1}}
	for _, q := range []task.Dims{{1, 1}, {1, 2}, {2, 2}} {
		cell := task.Cell{Setting: task.Setting{K: 2, Alpha: 0.1, D1: 10, D2: 10}, Q: q}
		sent.Batches = append(sent.Batches, task.Batch{Recipe: task.Recipe{Cell: cell, Move: "random", MaxIter: 20, Tol: 1e-6}, Count: 50})
	}
	encoded, err := task.Encode(sent)
	if err != nil {
		log.Fatal(err)
	}

	var received task.Task
	if err := task.Decode(encoded, &received); err != nil {
		log.Fatal(err)
	}
	for _, batch := range received.Batches {
		fmt.Println(batch.Count, "fits of", batch.Recipe.Cell)
	}
	fmt.Println(task.Decode(encoded, &task.Result{}))
	// Output:
	// 50 fits of k2_alpha0.1_d10 q=1|1
	// 50 fits of k2_alpha0.1_d10 q=1|2
	// 50 fits of k2_alpha0.1_d10 q=2|2
	// not a result
}
