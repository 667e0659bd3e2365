package engine

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/progress"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A meter gives the recent rate of something that comes in bursts.
type meter struct {
	// amount and seconds are sums that fade.
	amount, seconds float64
	last            time.Time
}

func (m *meter) add(amount float64, now time.Time) {
	const memory = 20 * time.Second
	if !m.last.IsZero() {
		passed := now.Sub(m.last).Seconds()
		fade := math.Exp(-passed / memory.Seconds())
		m.amount, m.seconds = m.amount*fade, m.seconds*fade+memory.Seconds()*(1-fade)
	}
	m.amount, m.last = m.amount+amount, now
}

func (m *meter) rate(now time.Time) float64 {
	if m.last.IsZero() {
		return 0
	}
	if m.add(0, now); m.seconds == 0 {
		return 0
	}
	return m.amount / m.seconds
}

type member struct {
	progress.Worker
	meter meter
	// left is for good: a result that arrives after the farewell does not bring the worker back.
	left bool
}

// formerWorkers is how many that have left stay on the list.
const formerWorkers = 100

// A fleet is the workers that have been heard.
type fleet struct {
	members map[string]*member
	// slots counts those of the active workers.
	slots int
	log   zerolog.Logger
}

// hear notes a heartbeat, or a result with so many fits.
func (f *fleet) hear(hello task.Hello, fits int, now time.Time) {
	m := f.members[hello.Name]
	if m == nil {
		m = &member{Worker: progress.Worker{Name: hello.Name, Kernel: hello.Kernel.String(), Slots: hello.Slots}}
		f.members[hello.Name] = m
	}
	m.Fits, m.LastSeen = m.Fits+int64(fits), now
	m.meter.add(float64(fits), now)
	m.left = m.left || hello.Leaving
	f.mark(m, !m.left, "a worker left")
}

func (f *fleet) mark(m *member, active bool, whyNot string) {
	switch {
	case active && !m.Active:
		f.slots += m.Slots
		f.log.Info().Str("worker", m.Name).Int("slots", m.Slots).Str("kernel", m.Kernel).Msg("a worker joined")
	case !active && m.Active:
		f.slots -= m.Slots
		f.log.Info().Str("worker", m.Name).Msg(whyNot)
	}
	m.Active = active
}

// review drops the workers that have fallen silent, and lists the fleet: the active first.
func (f *fleet) review(now time.Time) []progress.Worker {
	var active, former []progress.Worker
	for _, m := range f.members {
		if now.Sub(m.LastSeen) > queue.Silence {
			f.mark(m, false, "a worker fell silent")
		}
		if m.FitsPerSecond = 0; m.Active {
			m.FitsPerSecond = m.meter.rate(now)
			active = append(active, m.Worker)
		} else {
			former = append(former, m.Worker)
		}
	}
	slices.SortFunc(active, func(a, b progress.Worker) int { return cmp.Compare(a.Name, b.Name) })
	slices.SortFunc(former, func(a, b progress.Worker) int { return b.LastSeen.Compare(a.LastSeen) })
	kept := min(len(former), formerWorkers)
	for _, forgotten := range former[kept:] {
		delete(f.members, forgotten.Name)
	}
	return append(append([]progress.Worker{}, active...), former[:kept]...)
}
