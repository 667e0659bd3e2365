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
	meter  meter
	host   string
	joined time.Time
	// busy counts the slots that hold a task, and finished the tasks that it has done for any sweep.
	busy     int
	finished int64
	// left is for good: a result that arrives after the farewell does not bring the worker back.
	left bool
}

// able reports whether the worker takes tasks.
func (m *member) able() bool { return m.Active && m.Aside == "" }

// formerWorkers is how many that have left stay on the list.
const formerWorkers = 100

// A fleet is the workers that have been heard.
type fleet struct {
	members map[string]*member
	// slots counts those of the workers that take tasks.
	slots     int
	heartbeat time.Duration
	// kernel, unless empty, is the one that the sweep requires.
	kernel string
	// failing is what failingHosts last found.
	failing    []string
	log, noise zerolog.Logger
}

func newFleet(kernel string, log zerolog.Logger) fleet {
	return fleet{members: map[string]*member{}, heartbeat: queue.Heartbeat, kernel: kernel, log: log, noise: queue.Sparingly(log)}
}

// kernelName tells apart all that may round differently.
func kernelName(hello *task.Hello) string { return hello.Kernel.String() + hello.Variant }

// note records a sign of life: a heartbeat or a result.
func (f *fleet) note(hello *task.Hello, at time.Time) *member {
	m := f.members[hello.Name]
	if m == nil {
		m = &member{Worker: progress.Worker{Name: hello.Name, Kernel: kernelName(hello), Slots: hello.Slots}, host: hello.Host, joined: at}
		f.members[hello.Name] = m
	}
	if m.finished = max(m.finished, hello.Finished); at.After(m.LastSeen) {
		m.LastSeen = at
	}
	return m
}

// hear notes a heartbeat.
func (f *fleet) hear(hello *task.Hello, at time.Time) {
	m := f.note(hello, at)
	if hello.Aside == "" {
		m.Kernel = cmp.Or(f.kernel, kernelName(hello))
	} else if m.Aside == "" {
		f.noise.Warn().Str("worker", m.Name).Msgf("%s is set aside: %s", m.Name, hello.Aside)
	}
	m.left, m.busy = m.left || hello.Leaving, hello.Busy
	m.meter.add(0, time.Now())
	f.mark(m, !m.left, hello.Aside, "a worker left")
}

// credit notes a result with so many fits.
func (f *fleet) credit(hello *task.Hello, fits int, now time.Time) {
	m := f.note(hello, now)
	m.Fits += int64(fits)
	m.meter.add(float64(fits), now)
	f.mark(m, !m.left, m.Aside, "a worker left")
}

func (f *fleet) mark(m *member, active bool, aside, whyNot string) {
	switch {
	case active && !m.Active:
		f.log.Info().Str("worker", m.Name).Int("slots", m.Slots).Str("kernel", m.Kernel).Msg("a worker joined")
	case !active && m.Active:
		f.log.Info().Str("worker", m.Name).Msg(whyNot)
	}
	if m.able() {
		f.slots -= m.Slots
	}
	if m.Active, m.Aside = active, aside; m.able() {
		f.slots += m.Slots
	}
}

// busy counts the slots that held a task, of any sweep, at their last heartbeat.
func (f *fleet) busy() (slots int) {
	for _, m := range f.members {
		if m.Active {
			slots += m.busy
		}
	}
	return slots
}

// review drops the workers that have fallen silent, and lists the fleet: the active first.
func (f *fleet) review(now time.Time) []progress.Worker {
	var active, former []progress.Worker
	for _, m := range f.members {
		if now.Sub(m.LastSeen) > queue.SilentBeats*f.heartbeat {
			f.mark(m, false, m.Aside, "a worker fell silent")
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
