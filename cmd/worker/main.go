// Command worker runs the fits of any sweep on a NATS broker. It keeps no state.
package main

import (
	"context"
	"os"
	"time"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/fleet/worker"
	"github.com/curvesweep/curvesweep/internal/output/live"
	"github.com/curvesweep/curvesweep/internal/sys/heap"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

var command = cli.Command{Name: "worker", Description: `Runs the fits of curvesweep sweeps.

It may start before or after the broker and the coordinator, and it reconnects for ever. On Ctrl-C or SIGTERM it hands back its tasks. Each flag can also come from a variable, such as CURVESWEEP_NATS.

Examples:

  worker --nats nats://localhost:4222
  worker --nats nats://head:4222 --token TOKEN --slots 8 --exit-when-idle 10m`}

type flags struct {
	cli.CommonFlags
	NATS         string        `name:"nats" required:"" placeholder:"URL" help:"The broker: your own, or a coordinator's --listen address."`
	Slots        *int          `placeholder:"N" help:"Tasks at once. Default: the cores that this process may use."`
	ExitWhenIdle time.Duration `placeholder:"10m" help:"Leave after this long without a task."`
	HTTP         string        `name:"http" placeholder:"HOST:PORT" help:"Serve Prometheus metrics at /metrics. A bare port is on loopback."`
	Config       string        `placeholder:"FILE" help:"Read flags from a YAML file."`
	queue.Access
}

func main() {
	heap.Manage()
	cli.AbortOnCrash()
	var f flags
	_, err := command.Parse(&f, os.Args[1:])
	console := f.Console()
	if err == nil {
		err = f.work(console)
	}
	console.Exit(err)
}

func (f *flags) work(console *cli.Console) error {
	slots := worker.Cores()
	if f.Slots != nil {
		slots = *f.Slots
	}
	if slots < 1 || slots > task.MaxSlots {
		return usage.Errorf("--slots %d: give a number from 1 to %d", slots, task.MaxSlots)
	}
	if f.ExitWhenIdle < 0 {
		return usage.Errorf("--exit-when-idle %s: give a time above 0, such as 10m", f.ExitWhenIdle)
	}
	kernel, err := worker.Kernel()
	if err != nil {
		return err
	}
	broker, err := queue.NewRemote(f.NATS, f.Access)
	if err != nil {
		return err
	}
	w := worker.New(worker.Options{Slots: slots, Kernel: kernel, IdleLimit: f.ExitWhenIdle, Log: console.Log})
	if f.HTTP != "" {
		server, err := live.ServeWorker(f.HTTP, w.Load)
		if err != nil {
			return err
		}
		defer server.Close()
		console.Log.Info().Str("url", server.URL()).Msg("serving /metrics")
	}
	return w.Run(console.UntilSignal(), func(ctx context.Context) (*queue.Conn, error) { return broker.Connect(ctx, console.Log) })
}
