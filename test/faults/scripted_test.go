//go:build unix

package faults

import (
	"context"
	"encoding/json"
	"fmt"
	"io"
	"os"
	"os/signal"
	"slices"
	"sync"
	"syscall"
	"testing"

	"github.com/curvesweep/curvesweep/internal/cli"
	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/fleet/worker"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/internal/search/moves"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
	"github.com/curvesweep/curvesweep/test/rig"
)

// scriptedVariable makes the test binary a scripted worker, and names its broker.
const scriptedVariable = "FAULTS_SCRIPTED_BROKER"

// An order tells a scripted worker what to do with the task that it has taken.
type order int

const (
	// hold keeps the task, with heartbeats, until the policy changes.
	hold order = iota
	perform
	performThenFreeze
	raisePanic
	die
	inflateLikelihood
	skewAxes
)

type policy func(*task.Task) order

func always(o order) policy { return func(*task.Task) order { return o } }

// when gives an order for the tasks that match, and performs the others.
func when(matches func(*task.Task) bool, o order) policy {
	return func(t *task.Task) order {
		if matches(t) {
			return o
		}
		return perform
	}
}

func refining(t *task.Task) bool {
	return slices.ContainsFunc(t.Batches, func(b task.Batch) bool { return b.Recipe.Move != moves.Random || b.Recipe.Salt != 0 })
}

func fitsOf(t *task.Task) (fits int) {
	for _, batch := range t.Batches {
		fits += batch.Count
	}
	return fits
}

// beyond matches the tasks that would take the fits which were let through above a number.
func beyond(fits int) func(*task.Task) bool {
	return func(t *task.Task) bool {
		fits -= fitsOf(t)
		return fits < 0
	}
}

// stages are the moments at which a fault can strike.
var stages = map[string]func() func(*task.Task) bool{
	"random starts": func() func(*task.Task) bool { return beyond(100) },
	"refinement":    func() func(*task.Task) bool { return refining },
}

type question struct {
	Number int
	Task   *task.Task
}

type answer struct {
	Number int
	Order  order
}

// A scriptedWorker is a worker process with one slot that asks the test about each task. It is the product's
// worker with another runner, and lets a fault strike at a known point on a machine of any speed.
type scriptedWorker struct {
	*rig.Process
	t *testing.T

	mu      sync.Mutex
	answers *json.Encoder
	policy  policy
	held    *question
}

func startScripted(t *testing.T, url string, first policy, environment ...string) *scriptedWorker {
	t.Helper()
	self, err := os.Executable()
	must(t, err)
	cmd := rig.Command(self)
	cmd.Env = slices.Concat(cmd.Env, environment, []string{scriptedVariable + "=" + url})
	answers, err := cmd.StdinPipe()
	must(t, err)
	questions, out := io.Pipe()
	t.Cleanup(func() { out.Close() })
	cmd.Stdout = out
	p := &scriptedWorker{t: t, answers: json.NewEncoder(answers), policy: first}
	p.Process = rig.Start(t, cmd)
	go func() {
		defer questions.Close()
		for decoder := json.NewDecoder(questions); ; {
			var q question
			if decoder.Decode(&q) != nil {
				return
			}
			p.mu.Lock()
			p.held = &q
			p.decide()
			p.mu.Unlock()
		}
	}()
	return p
}

func (p *scriptedWorker) name() string { return p.Await(`"name":"([^"]+)"`)[1] }

func (p *scriptedWorker) decide() {
	if p.held == nil {
		return
	}
	if o := p.policy(p.held.Task); o != hold {
		_ = p.answers.Encode(answer{p.held.Number, o}) // the scripted worker may have been killed
		p.held = nil
	}
}

// follow changes the policy, also for a task that is being held.
func (p *scriptedWorker) follow(next policy) {
	p.mu.Lock()
	defer p.mu.Unlock()
	p.policy = next
	p.decide()
}

// holding returns the task that is being held, or nil.
func (p *scriptedWorker) holding() *task.Task {
	p.mu.Lock()
	defer p.mu.Unlock()
	if p.held == nil {
		return nil
	}
	return p.held.Task
}

func (p *scriptedWorker) awaitHold() (held *task.Task) {
	p.t.Helper()
	rig.Until(p.t, "the scripted worker to hold a task", func() bool { held = p.holding(); return held != nil })
	return held
}

// runScripted is the scripted worker's main, and does not return.
func runScripted(url string) {
	console := (&cli.CommonFlags{}).Console()
	broker, err := queue.NewRemote(url, queue.Access{})
	if err != nil {
		console.Exit(err)
	}
	kernel, err := fit.DefaultKernel()
	if err != nil {
		console.Exit(err)
	}
	runner := &scriptedRunner{answers: make(chan answer)}
	go func() {
		for decoder := json.NewDecoder(os.Stdin); ; {
			var a answer
			if decoder.Decode(&a) != nil {
				os.Exit(1)
			}
			runner.answers <- a
		}
	}()
	w := worker.New(worker.Options{Slots: 1, Kernel: kernel, Log: console.Log, NewRunner: func(k fit.Kernel) worker.Runner {
		runner.real = moves.NewRunner(k)
		return runner
	}})
	console.Exit(w.Run(console.UntilSignal(), func(ctx context.Context) (*queue.Conn, error) { return broker.Connect(ctx, console.Log) }))
}

type scriptedRunner struct {
	real    *moves.Runner
	answers chan answer
	asked   int
}

func (o *scriptedRunner) Run(ctx context.Context, t *task.Task, data *fit.Data) ([]task.Report, error) {
	o.asked++
	if err := json.NewEncoder(os.Stdout).Encode(question{o.asked, t}); err != nil {
		return nil, err
	}
	var a answer
	for a.Number != o.asked {
		select {
		case a = <-o.answers:
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	reports, err := o.real.Run(ctx, t, data)
	if err != nil {
		return nil, err
	}
	switch a.Order {
	case performThenFreeze:
		return reports, freeze()
	case raisePanic:
		panic("poisoned")
	case die:
		os.Exit(137)
	case inflateLikelihood, skewAxes:
		_, p := data.Dims()
		for i := range reports {
			if err := falsify(&reports[i], a.Order, t.Batches[i].Recipe.Cell.Q, p); err != nil {
				return nil, err
			}
		}
	default:
	}
	return reports, nil
}

// freeze returns once the process has been stopped and woken.
func freeze() error {
	woken := make(chan os.Signal, 1)
	signal.Notify(woken, syscall.SIGCONT)
	defer signal.Stop(woken)
	fmt.Fprintln(os.Stderr, "freezing")
	if err := syscall.Kill(os.Getpid(), syscall.SIGSTOP); err != nil {
		return err
	}
	<-woken
	return nil
}

func falsify(report *task.Report, how order, q task.Dims, p int) error {
	if len(report.Model) == 0 {
		return nil
	}
	if how == inflateLikelihood {
		report.Outcomes[report.Outcomes.Best()].LogLik += 1e5
		return nil
	}
	model, err := packed.ToModel(report.Model, q, p)
	if err == nil {
		model.Clusters[0].Axes[0][0] += 0.01
		report.Model = packed.FromModel(model)
	}
	return err
}
