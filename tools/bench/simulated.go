//go:build unix

package main

import (
	"context"
	"fmt"
	"math/rand/v2"
	"net"
	"sync"
	"sync/atomic"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/fleet/worker"
	"github.com/curvesweep/curvesweep/internal/packed"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A simulatedFleet has slots that wait instead of computing. Its results have the size of real
// ones, and pass the coordinator's checks: the best of each batch is one real fit, made once.
type simulatedFleet struct {
	// perFit is how long a fit pretends to take.
	perFit time.Duration

	mu   sync.Mutex
	real map[string]task.Report

	// intervals holds each task's pretended work, which may lie in the future.
	intervals []interval

	fits atomic.Int64
}

type interval struct{ from, to time.Time }

// worked adds up the slots' time at work within a window, and counts the tasks that ended in it.
func (p *simulatedFleet) worked(from, to time.Time) (total time.Duration, tasks int) {
	p.mu.Lock()
	defer p.mu.Unlock()
	for _, s := range p.intervals {
		total += max(0, min(s.to.Sub(from), to.Sub(from))-max(s.from.Sub(from), 0))
		if s.to.After(from) && !s.to.After(to) {
			tasks++
		}
	}
	return total, tasks
}

// A simulatedSlot is so many times slower than the fleet's fastest.
type simulatedSlot struct {
	*simulatedFleet
	slowness float64
}

func (s simulatedSlot) Run(ctx context.Context, t *task.Task, data *fit.Data) ([]task.Report, error) {
	reports, fits := make([]task.Report, len(t.Batches)), 0
	for i, batch := range t.Batches {
		genuine, err := s.realFit(ctx, batch.Recipe.Cell, data)
		if err != nil {
			return nil, err
		}
		reports[i] = task.Report{Model: genuine.Model, Outcomes: make(task.Outcomes, batch.Count)}
		for at := range reports[i].Outcomes {
			reports[i].Outcomes[at] = genuine.Outcomes[0]
			reports[i].Outcomes[at].LogLik -= float64(at) * (1 + rand.Float64())
		}
		fits += batch.Count
	}
	wait := time.Duration(float64(fits) * float64(s.perFit) * s.slowness)
	s.mu.Lock()
	s.intervals = append(s.intervals, interval{time.Now(), time.Now().Add(wait)})
	s.mu.Unlock()
	select {
	case <-time.After(wait):
	case <-ctx.Done():
		return nil, ctx.Err()
	}
	s.fits.Add(int64(fits))
	return reports, nil
}

// realFit fits under the tightest constraints, so that one model serves every d.
func (p *simulatedFleet) realFit(ctx context.Context, cell task.Cell, data *fit.Data) (task.Report, error) {
	p.mu.Lock()
	defer p.mu.Unlock()
	key := fmt.Sprint(cell.Alpha, cell.Q)
	if report, ok := p.real[key]; ok {
		return report, nil
	}
	fitter, err := fit.NewFitter(data, fit.Portable)
	if err != nil {
		return task.Report{}, err
	}
	model, err := fitter.Best(ctx, fit.Spec{Q: cell.Q, Alpha: cell.Alpha, D1: 1, D2: 1}, 1, 1, fit.MinGroup{})
	if err != nil {
		return task.Report{}, err
	}
	best := task.Outcome{Score: task.Score{Sound: true, LogLik: model.Evaluate(data, cell.Alpha).LogLik}, Status: fit.IterationLimit, Iterations: 21}
	p.real[key] = task.Report{Outcomes: task.Outcomes{best}, Model: packed.FromModel(model)}
	return p.real[key], nil
}

// startSimulated starts a coordinator with its broker on loopback, and workers of so many slots in all.
// Their speeds spread evenly from 1 to slowest.
func (b *bench) startSimulated(p *simulatedFleet, slots int, slowest float64, file, flags string) (s *sweep, stop func(), err error) {
	const slotsEach = 50
	listener, err := net.Listen("tcp", "127.0.0.1:0")
	if err != nil {
		return nil, nil, err
	}
	address := listener.Addr().String()
	listener.Close()
	broker, err := queue.NewRemote(address, queue.Access{})
	if err != nil {
		return nil, nil, err
	}
	if s, err = b.start(file, flags+" --no-refine --local-workers 0 --listen "+address); err != nil {
		return nil, nil, err
	}
	p.real = map[string]task.Report{}
	ctx, cancel := context.WithCancel(context.Background())
	var workers sync.WaitGroup
	for first := 0; first < slots; first += slotsEach {
		slot := simulatedSlot{p, 1 + (slowest-1)*float64(first)/float64(max(1, slots-slotsEach))}
		w := worker.New(worker.Options{Slots: min(slotsEach, slots-first), Log: zerolog.Nop(), NewRunner: func(fit.Kernel) worker.Runner { return slot }})
		workers.Go(func() {
			// A worker that fails shows as idle slots.
			_ = w.Run(ctx, func(ctx context.Context) (*queue.Conn, error) { return broker.Connect(ctx, zerolog.Nop()) })
		})
	}
	return s, func() { cancel(); workers.Wait() }, nil
}
