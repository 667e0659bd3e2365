// Package worker pulls tasks, has them fitted, and replies. It keeps nothing but a small cache of
// coordinates.
package worker

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"os"
	"strings"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Runner does the fits of one slot.
type Runner interface {
	Run(ctx context.Context, t *task.Task, data *fit.Data) ([]task.Report, error)
}

// Options configure a worker.
type Options struct {
	Slots  int
	Kernel fit.Kernel
	// NewRunner makes a slot's runner, and makes it anew after a failure. The default does real fits.
	NewRunner func(fit.Kernel) Runner
	// IdleLimit, unless 0, ends the worker after so long without a task.
	IdleLimit time.Duration
	// Host is set for a worker inside a coordinator's process.
	Host *Host
	Log  zerolog.Logger
}

// A Host is the one sweep that a worker serves, whose coordinates it shares.
type Host struct {
	Sweep string
	// Data gives the coordinates with a hash, or nil.
	Data func(hash string) *fit.Data
}

// A Worker is one process's slots.
type Worker struct {
	options Options
	hello   task.Hello
	noise   zerolog.Logger
	cache   dataCache

	conn                                 atomic.Pointer[queue.Conn]
	busy                                 atomic.Int64
	tasks, fits, iterations, failedTasks atomic.Int64
	idle                                 idleTimer
}

// New makes a worker with a name of its own.
func New(options Options) *Worker {
	if options.NewRunner == nil {
		options.NewRunner = func(kernel fit.Kernel) Runner { return moves.NewRunner(kernel) }
	}
	host, err := os.Hostname()
	if err != nil {
		host = "worker"
	}
	// Containers share process ids and may share host names.
	name := fmt.Sprintf("%s-%d-%s", host, os.Getpid(), strings.ToLower(rand.Text()[:4]))
	return &Worker{
		options: options, noise: queue.Sparingly(options.Log),
		hello: task.Hello{Name: name, Kernel: options.Kernel, Slots: options.Slots},
	}
}

// Run connects, and works until ctx ends or the idle limit passes. It then hands back its tasks.
func (w *Worker) Run(ctx context.Context, connect func(context.Context) (*queue.Conn, error)) error {
	ctx, stop := context.WithCancel(ctx)
	defer stop()
	defer w.idle.start(w.options.IdleLimit, func() {
		w.options.Log.Info().Msgf("no task for %s: leaving", w.options.IdleLimit)
		stop()
	})()
	for ctx.Err() == nil {
		conn, err := connect(ctx)
		if err == nil {
			err = w.workOn(ctx, conn)
		}
		if err != nil && ctx.Err() == nil {
			return err
		}
	}
	return nil
}

// workOn returns when ctx ends, or the broker drops the connection.
func (w *Worker) workOn(ctx context.Context, conn *queue.Conn) error {
	defer conn.Close()
	w.conn.Store(conn)
	only := ""
	if w.options.Host != nil {
		only = w.options.Host.Sweep
	}
	inlet, err := conn.NewInlet(w.hello, only)
	if err != nil {
		return err
	}
	defer inlet.Close()
	w.options.Log.Info().Str("name", w.hello.Name).Int("slots", w.hello.Slots).Stringer("kernel", w.hello.Kernel).Msg("ready for tasks")
	var slots sync.WaitGroup
	for range w.options.Slots {
		slots.Go(func() { w.serve(ctx, inlet) })
	}
	slots.Wait()
	if err := conn.Dropped(); err != nil {
		w.noise.Warn().Err(err).Msg("connecting again")
		pause(ctx)
	}
	return nil
}

// pause keeps a failure from repeating at full speed.
func pause(ctx context.Context) {
	select {
	case <-ctx.Done():
	case <-time.After(500 * time.Millisecond):
	}
}

// Load is what the worker has done so far.
func (w *Worker) Load() progress.Load {
	conn := w.conn.Load()
	return progress.Load{
		Slots: w.options.Slots, BusySlots: int(w.busy.Load()), Connected: conn != nil && conn.Connected(),
		Tasks: w.tasks.Load(), Fits: w.fits.Load(), Iterations: w.iterations.Load(), FailedTasks: w.failedTasks.Load(),
	}
}

func (w *Worker) serve(ctx context.Context, inlet *queue.Inlet) {
	runner := w.options.NewRunner(w.options.Kernel)
	for {
		claim, err := inlet.Next(ctx)
		if err != nil {
			return
		}
		w.busy.Add(1)
		w.idle.hold()
		result := w.work(ctx, runner, claim)
		if result.Fate == task.Failed {
			runner = w.options.NewRunner(w.options.Kernel)
		}
		if err := claim.Reply(result); err != nil {
			w.noise.Warn().Err(err).Msg("could not deliver a result, so its task will be done again")
		}
		w.count(result)
		w.idle.release()
		w.busy.Add(-1)
	}
}

func (w *Worker) work(ctx context.Context, runner Runner, claim *queue.Claim) *task.Result {
	result := &task.Result{Worker: w.hello, Fate: task.Done}
	end := func(fate task.Fate, reason error) *task.Result {
		result.Fate, result.Reason, result.Reports = fate, fmt.Sprintf("%.500s", reason), nil
		return result
	}
	if claim.Redelivered {
		// It may be what killed the last worker. The coordinator splits it, and counts the attempt.
		return end(task.Lost, errors.New("its worker died or fell silent"))
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(claim.Wanted(), cancel)()

	data, err := w.data(ctx, claim)
	if err != nil {
		return end(task.Returned, err)
	}
	w.options.Log.Debug().Str("sweep", claim.Task.Sweep).Uint64("task", claim.Task.ID).Msg("took a task")
	began := time.Now()
	result.Reports, err = runGuarded(ctx, runner, &claim.Task, data)
	result.Seconds = time.Since(began).Seconds()
	switch {
	case err != nil && ctx.Err() != nil:
		return end(task.Returned, errors.New("its worker is leaving"))
	case err != nil:
		w.noise.Error().Err(err).Uint64("task", claim.Task.ID).Msg("a task failed")
		return end(task.Failed, err)
	}
	if claim.Task.Portable {
		result.Worker.Kernel = fit.Portable
	}
	return result
}

func runGuarded(ctx context.Context, runner Runner, t *task.Task, data *fit.Data) (reports []task.Report, err error) {
	defer func() {
		if cause := recover(); cause != nil {
			err = fmt.Errorf("panic: %v", cause)
		}
	}()
	return runner.Run(ctx, t, data)
}

func (w *Worker) count(result *task.Result) {
	w.tasks.Add(1)
	if result.Fate == task.Failed {
		w.failedTasks.Add(1)
	}
	fits, iterations := 0, 0
	for _, report := range result.Reports {
		fits += len(report.Outcomes)
		for _, outcome := range report.Outcomes {
			iterations += outcome.Iterations
		}
	}
	w.fits.Add(int64(fits))
	w.iterations.Add(int64(iterations))
}
