package store_test

import (
	"fmt"
	"os"
	"path/filepath"

	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// Three fits of a cell are committed, and the best is read back.
func Example() {
	dir, err := os.MkdirTemp("", "sweep")
	if err != nil {
		panic(err)
	}
	defer os.RemoveAll(dir)
	s, err := store.OpenToWrite(filepath.Join(dir, "sweep.db"))
	if err != nil {
		panic(err)
	}
	defer s.Close()

	series := store.Series{1}
	err = s.Commit([]store.Record{{
		Series: series, First: 10, Move: "random", Kernel: "portable",
		Cell:     task.Cell{Setting: task.Setting{K: 2, Alpha: 0.1, D1: 10, D2: 10}, Q: task.Dims{2, 3}},
		Outcomes: task.Outcomes{{Score: task.Score{LogLik: -812.5}}, {Score: task.Score{LogLik: -790.25}}, {Score: task.Score{LogLik: -801}}},
	}})
	if err != nil {
		panic(err)
	}

	err = s.Records(series, 100, func(r *store.Record) {
		best := r.Outcomes.Best()
		fmt.Println("start", r.First+best, "reached", r.Outcomes[best].LogLik)
	})
	if err != nil {
		panic(err)
	}
	// Output: start 11 reached -790.25
}
