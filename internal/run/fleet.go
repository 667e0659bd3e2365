package run

import (
	"context"
	"crypto/rand"
	"io"
	"slices"
	"strings"
	"sync"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/fleet/worker"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/run/engine"
	"github.com/curvesweep/curvesweep/internal/run/options"
	"github.com/curvesweep/curvesweep/internal/run/workdir"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A fleet is a run's broker and its local workers.
type fleet struct {
	flags *options.Fleet
	log   zerolog.Logger
	// tellToken shows the command of a worker with its secret.
	tellToken func(command string)
	slots     int
	kernel    fit.Kernel
	// One of remote and embedded is set.
	remote   *queue.Remote
	embedded *queue.Embedded

	conn *queue.Conn
	// undo stops what was started, last first.
	undo []func()
}

// newFleet checks the flags, and starts nothing.
func newFleet(config *Config) (*fleet, error) {
	f := &config.Fleet
	fl := &fleet{flags: f, log: config.Log, tellToken: config.Invite}
	if f.LocalWorkers != nil {
		fl.slots = *f.LocalWorkers
	} else if f.NATS == "" {
		fl.slots = worker.Cores()
	}
	switch {
	case fl.slots < 0 || fl.slots > task.MaxSlots:
		return nil, usage.Errorf("--local-workers %d: give a number from 0 to %d", fl.slots, task.MaxSlots)
	case fl.slots == 0 && !fl.open():
		return nil, usage.Errorf("--local-workers 0 leaves nobody to do the fits: add --listen or --nats, so that workers can join")
	}
	var err error
	if fl.kernel, err = worker.Kernel(); err != nil {
		return nil, err
	}
	if err := fl.checkKernel(); err != nil {
		return nil, err
	}
	if f.NATSDomain != "" && (f.NATS == "" || strings.ContainsAny(f.NATSDomain, ".*> \t\r\n")) {
		return nil, usage.Errorf("--nats-domain %s: give it with --nats, as the one word that the hub's jetstream block has", f.NATSDomain)
	}
	if f.NATS == "" {
		fl.embedded, err = queue.NewEmbedded(f.Listen, f.Access)
	} else if fl.remote, err = queue.NewRemote(f.NATS, f.Access); err == nil {
		fl.remote.Domain = f.NATSDomain
	}
	return fl, err
}

func (f *fleet) checkKernel() error {
	required, own := f.flags.RequireKernel, worker.KernelNames(f.kernel)
	_, known := worker.ParseKernel(required)
	switch {
	case required == "":
	case !known:
		return usage.Errorf("--require-kernel %s: name one as `coordinator status` does, such as avx512, avx2, portable or portable-arm64", required)
	case !f.open() && !slices.Contains(own, required):
		return usage.Errorf("--require-kernel %s: this machine has %s. Name one of those, or add --listen so that other machines can join", required, strings.Join(own, " and "))
	}
	return nil
}

// open reports whether workers in other processes can join.
func (f *fleet) open() bool { return f.flags.NATS != "" || f.flags.Listen != "" }

func (f *fleet) connect(ctx context.Context, log zerolog.Logger) (*queue.Conn, error) {
	if f.remote != nil {
		return f.remote.Connect(ctx, log)
	}
	return f.embedded.Connect(log)
}

// reach connects to the broker, unless that is done.
func (f *fleet) reach(ctx context.Context) (err error) {
	if f.conn != nil {
		return nil
	}
	if f.conn, err = f.connect(ctx, f.log); err != nil {
		return err
	}
	f.undo = append(f.undo, f.conn.Close)
	return f.conn.CheckBroker(ctx)
}

// serve tells an engine how to reach the fleet.
func (f *fleet) serve(config *engine.Config, dir *workdir.Dir) {
	config.Kernel = f.flags.RequireKernel
	config.Open = func(ctx context.Context, lookup func(string) *fit.Data) (*queue.Outlet, error) {
		return f.start(ctx, dir, lookup)
	}
	if f.remote != nil {
		config.Reach = f.reach
	}
	if f.open() {
		config.StartWorker = f.hint
	}
}

// start brings up the broker, the queue of a run, and the local workers.
func (f *fleet) start(ctx context.Context, dir *workdir.Dir, lookup func(hash string) *fit.Data) (*queue.Outlet, error) {
	if f.embedded != nil {
		if err := f.embedded.Start(dir.BrokerPath(), f.log); err != nil {
			return nil, err
		}
		f.undo = append(f.undo, f.embedded.Stop)
		f.invite()
	}
	if err := f.reach(ctx); err != nil {
		return nil, err
	}
	run := rand.Text()[:12]
	if err := f.replaceQueue(ctx, dir, run); err != nil {
		return nil, err
	}
	outlet, err := f.conn.NewOutlet(run, f.flags.RequireKernel, func(hash string) *io.SectionReader {
		if data := lookup(hash); data != nil {
			return packed.DataReader(data)
		}
		return nil
	})
	if err == nil && f.slots > 0 {
		f.startWorkers(&worker.Host{Sweep: run, Data: lookup})
	}
	return outlet, err
}

// replaceQueue removes what a killed run left on a shared broker, and records the name of the next
// queue before that exists. What cannot be removed expires.
func (f *fleet) replaceQueue(ctx context.Context, dir *workdir.Dir, next string) error {
	if f.remote == nil {
		return nil
	}
	last, err := dir.Queue()
	if err != nil || last == next {
		return err
	}
	if last != "" && f.reach(ctx) == nil {
		_ = f.conn.Remove(ctx, last)
	}
	return dir.SaveQueue(next)
}

// leave clears the broker even if this run had no fit to do, but does not wait long for it.
func (f *fleet) leave(ctx context.Context, dir *workdir.Dir) error {
	if ctx.Err() != nil {
		return nil // the run that resumes the sweep sees to it
	}
	ctx, cancel := context.WithTimeout(ctx, queue.Heartbeat)
	defer cancel()
	return f.replaceQueue(ctx, dir, "")
}

func (f *fleet) startWorkers(host *worker.Host) {
	log := f.log.Level(max(zerolog.WarnLevel, f.log.GetLevel()))
	local := worker.New(worker.Options{Slots: f.slots, Kernel: f.kernel, Host: host, Log: log})
	ctx, cancel := context.WithCancel(context.Background())
	var running sync.WaitGroup
	running.Go(func() {
		// The coordinator's own connection tells of the broker's troubles.
		if err := local.Run(ctx, func(ctx context.Context) (*queue.Conn, error) { return f.connect(ctx, zerolog.Nop()) }); err != nil {
			log.Error().Err(err).Msg("the local workers could not start")
		}
	})
	f.undo = append(f.undo, func() { cancel(); running.Wait() })
}

// invite says how to join the embedded broker. A token that was made here is shown
// once, and never logged.
func (f *fleet) invite() {
	switch {
	case f.embedded.MadeToken != "" && f.tellToken != nil:
		f.tellToken(f.workerCommand(f.embedded.MadeToken))
	case f.open():
		f.log.Info().Str("broker", f.embedded.URL()).Msgf("workers can join with: %s", f.hint())
	}
}

// hint is the command for a worker, with no secret in it.
func (f *fleet) hint() string {
	if f.flags.Token != "" || f.embedded != nil && f.embedded.MadeToken != "" {
		return f.workerCommand("TOKEN")
	}
	return f.workerCommand("")
}

func (f *fleet) workerCommand(token string) string {
	words := []string{"worker", "--nats", f.brokerURL()}
	if token != "" {
		words = append(words, "--token", token)
	}
	if f.flags.Creds != "" {
		words = append(words, "--creds", "FILE")
	}
	if f.flags.CA != "" || f.flags.Cert != "" {
		words = append(words, "--tls-ca", "FILE")
	}
	if f.flags.CA != "" && f.flags.Cert != "" {
		words = append(words, "--tls-cert", "FILE", "--tls-key", "FILE")
	}
	return strings.Join(words, " ")
}

func (f *fleet) brokerURL() string {
	if f.embedded != nil {
		return f.embedded.URL()
	}
	return f.conn.URL
}

func (f *fleet) stop() {
	for _, undo := range slices.Backward(f.undo) {
		undo()
	}
	f.undo = nil
}
