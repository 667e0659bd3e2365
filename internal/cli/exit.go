package cli

import (
	"context"
	"errors"
	"os"
	"os/signal"
	"runtime/debug"
	"syscall"
	"time"

	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

const exitInterrupted = 130

// AbortOnCrash has the runtime's own failures, such as a lack of memory, end the program by a signal.
// They would exit with 2, which tells a supervisor or a script that the fault is the user's.
func AbortOnCrash() { debug.SetTraceback("crash") }

// Exit logs err, and ends the program with the code for its kind.
func (c *Console) Exit(err error) {
	code, event := 1, c.Log.Error
	switch {
	case err == nil:
		os.Exit(0)
	case errors.Is(err, progress.ErrInterrupted):
		code, event = exitInterrupted, c.Log.Warn
	case errors.Is(err, progress.ErrGivenUp):
		code = 3
	case usage.Is(err):
		code = 2
	}
	event().Msg(err.Error())
	os.Exit(code)
}

// UntilSignal returns a context that ends on Ctrl-C, SIGTERM, or a dropped terminal unless under
// nohup. A later Ctrl-C ends the program at once.
func (c *Console) UntilSignal() context.Context {
	signals := make(chan os.Signal, 1)
	signal.Notify(signals, os.Interrupt, syscall.SIGTERM)
	if !signal.Ignored(syscall.SIGHUP) {
		signal.Notify(signals, syscall.SIGHUP)
	}
	// A reader of the logs that has gone must not keep the outputs from being written.
	signal.Ignore(syscall.SIGPIPE)
	ctx, cancel := context.WithCancel(context.Background())
	go func() {
		c.Log.Info().Stringer("signal", <-signals).Msg("stopping")
		cancel()
		// Wrappers such as timeout(1) deliver one signal twice.
		first := time.Now()
		for received := range signals {
			if received == os.Interrupt && time.Since(first) > time.Second {
				os.Exit(exitInterrupted)
			}
		}
	}()
	return ctx
}
