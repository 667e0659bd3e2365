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
	// finished counts the tasks and self-tests that it has done to their end.
	finished atomic.Int64
	idle     idleTimer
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
		hello: task.Hello{Name: name, Kernel: options.Kernel, Slots: options.Slots, Host: host, Variant: variant},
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

// workOn returns when ctx ends, or the broker drops the connection or denies a permission.
func (w *Worker) workOn(ctx context.Context, conn *queue.Conn) error {
	defer conn.Close()
	w.conn.Store(conn)
	presence := queue.Presence{Hello: w.heartbeat, Kernels: KernelNames(w.options.Kernel)}
	if w.options.Host != nil {
		presence.Only = w.options.Host.Sweep
	}
	inlet, err := conn.NewInlet(presence)
	if err != nil {
		return err
	}
	defer inlet.Close()
	w.options.Log.Info().Str("name", w.hello.Name).Int("slots", w.hello.Slots).Str("kernel", w.hello.Kernel.String()+variant).Msg("ready for tasks")
	var slots sync.WaitGroup
	for range w.options.Slots {
		slots.Go(func() { w.serve(ctx, inlet.NewSlot()) })
	}
	slots.Wait()
	if err := conn.Dropped(); err != nil {
		w.noise.Warn().Err(err).Msg("connecting again")
		pause(ctx)
	}
	return conn.Denied()
}

func (w *Worker) heartbeat() task.Hello {
	hello := w.hello
	hello.Busy, hello.Finished = int(w.busy.Load()), w.finished.Load()
	return hello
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

// A slotRunner is a slot's runner, with the kernel that it was made for.
type slotRunner struct {
	Runner
	kernel fit.Kernel
}

func (w *Worker) serve(ctx context.Context, slot *queue.Slot) {
	var runner slotRunner
	for {
		claim, err := slot.Next(ctx)
		if err != nil {
			return
		}
		w.busy.Add(1)
		w.idle.hold()
		kernel, required := ParseKernel(claim.Kernel)
		if !required {
			kernel = w.options.Kernel
		}
		if runner.Runner == nil || runner.kernel != kernel {
			runner = slotRunner{w.options.NewRunner(kernel), kernel}
		}
		result := &task.Result{}
		if result.Fate, err = w.work(ctx, &runner, claim, result); err != nil {
			result.Reason, result.Reports = fmt.Sprintf("%.500s", err), nil
		}
		result.Worker = w.heartbeat()
		if result.Worker.Kernel = kernel; claim.Task.Portable {
			result.Worker.Kernel = fit.Portable
		}
		if err := claim.Reply(ctx, result); err != nil {
			w.noise.Warn().Err(err).Msg("could not deliver a result, so its task will be done again")
		}
		w.count(result)
		w.idle.release()
		w.busy.Add(-1)
	}
}

var errLeaving = errors.New("its worker is leaving")

// work fills in a result's reports and time. Any fate but Done comes with its reason.
func (w *Worker) work(ctx context.Context, runner *slotRunner, claim *queue.Claim, result *task.Result) (task.Fate, error) {
	t := &claim.Task
	switch {
	case claim.Redelivered:
		// It may be what killed the last worker. The coordinator splits it, and counts the attempt.
		return task.Lost, errors.New("its worker died or fell silent")
	case t.Worker != "" && t.Worker != w.hello.Name:
		return task.Returned, errors.New("it is for another worker")
	}
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	defer context.AfterFunc(claim.Wanted(), cancel)()

	data, err := w.data(ctx, claim)
	if err != nil {
		return task.Returned, err
	}
	// A fit under suspicion waits until the coordinator knows that this worker can finish another.
	fate, reason := task.Returned, errors.New("its worker had yet to finish a fit")
	if t.Worker == "" || w.finished.Load() > 0 {
		w.options.Log.Debug().Str("sweep", t.Sweep).Uint64("task", t.ID).Msg("took a task")
		began := time.Now()
		result.Reports, err = runGuarded(ctx, runner, t, data)
		if result.Seconds = time.Since(began).Seconds(); err == nil {
			w.finished.Add(1)
			return task.Done, nil
		}
		if ctx.Err() != nil {
			return task.Returned, errLeaving
		}
		w.noise.Error().Err(err).Uint64("task", t.ID).Msg("a task failed")
		fate, reason, runner.Runner = task.Failed, err, nil
	}
	switch err := w.selfTest(ctx, runner.kernel, t, data); {
	case ctx.Err() != nil:
		return task.Returned, errLeaving
	case err != nil:
		claim.Decline(err)
		return task.Returned, err
	}
	return fate, reason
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
