//go:build unix && slow

package faults

import (
	"context"
	"io"
	"math/rand/v2"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/findings"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/search"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/test/rig"
)

// The coordinator here is the test's own process, since no flag makes a script compute for a set time.
func TestManySetsAndALongPauseBetweenStages(t *testing.T) {
	t.Parallel()
	const sets = 100
	random := rand.New(rand.NewPCG(1, 2))
	problems := make([]search.Problem, 2*sets)
	for i := range problems {
		data, err := fit.NewData(1000, 12, func(_ int, row []float64) {
			for j := range row {
				row[j] = random.NormFloat64()
			}
		})
		must(t, err)
		plan := &search.Plan{K: []int{1}, Alpha: []float64{0}, D: [][2]float64{{1, 1}}, Dims: []int{1}, Starts: 1, MaxIter: 1, Salt: uint64(i)}
		problems[i] = search.Problem{Plan: plan, Data: search.NewData(data, "")}
	}
	script := func(s *search.Sequence) (*findings.Sweep, error) {
		if _, err := s.Solve(problems[:sets]...); err != nil {
			return nil, err
		}
		time.Sleep(3 * queue.Silence) // longer than any peer, or the wait for a fit, is given
		found, err := s.Solve(problems[sets:]...)
		return found[0], err
	}

	// Each set is about as large as the broker's whole store.
	b := hosted(t, "", "max_mem: 100K, max_file: 0")
	w := startWorker(t, b.url)
	w.Await("ready for tasks")
	var log rig.Transcript
	remote, err := queue.NewRemote(b.url, queue.Access{})
	must(t, err)
	conn, err := remote.Connect(t.Context(), zerolog.New(&log))
	must(t, err)
	defer conn.Close()
	st, err := store.OpenToWrite(filepath.Join(t.TempDir(), "sweep.db"))
	must(t, err)
	defer st.Close()
	ctx, cancel := context.WithTimeout(t.Context(), rig.Patience)
	defer cancel()
	result, err := engine.Run(ctx, engine.Config{
		Script: script, Store: st, Log: zerolog.New(&log), StartWorker: func() string { return "worker" },
		Watch: func(progress.Snapshot) error { return nil },
		Open: func(_ context.Context, lookup func(string) *fit.Data) (*queue.Outlet, error) {
			return conn.NewOutlet("stages", "", func(hash string) *io.SectionReader { return packed.DataReader(lookup(hash)) })
		},
	})
	must(t, err)
	if result.Run.State != progress.Done || result.Run.NewFits != 2*sets {
		t.Errorf("the run is %+v", result.Run)
	}
	for _, alarm := range []string{"no fit has finished", "fell silent", "setting up the queue again", struck} {
		if strings.Contains(log.String(), alarm) {
			t.Errorf("the log has %q:\n%s", alarm, &log)
		}
	}
	if joins := strings.Count(w.Output(), "joined a sweep"); joins != 1 {
		t.Errorf("the worker joined %d times", joins)
	}
}
