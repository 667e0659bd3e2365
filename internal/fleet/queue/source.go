package queue

import (
	"cmp"
	"context"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go/jetstream"
)

// A source is a sweep whose coordinator was heard lately.
type source struct {
	name sweepName
	// gone ends when the coordinator leaves or falls silent.
	gone  context.Context
	leave context.CancelFunc

	// The inlet's lock guards these. missed counts the heartbeats since the last beacon, slots those
	// that hold a task of the sweep, and served is the time that its finished tasks took.
	missed, slots int
	served        time.Duration

	mu    sync.Mutex
	tasks jetstream.Consumer
}

func (s *source) consumer(c *Conn) (jetstream.Consumer, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	var err error
	if s.tasks == nil {
		s.tasks, err = c.js.Consumer(s.gone, s.name.taskStream(), workersConsumer)
	}
	return s.tasks, err
}

// byNeed lists the sweeps, the one with the best claim to a free slot first. They share time, not
// turns: with turns, a sweep whose tasks take minutes would starve one whose tasks are short.
func (in *Inlet) byNeed() (sweeps []*source, found <-chan struct{}) {
	in.mu.Lock()
	defer in.mu.Unlock()
	sweeps = slices.Clone(in.sweeps)
	slices.SortFunc(sweeps, func(a, b *source) int {
		return cmp.Or(cmp.Compare(a.slots, b.slots), cmp.Compare(a.served, b.served))
	})
	return sweeps, in.found
}

// leastServed is where a new sweep's account starts, so that it is owed nothing. It needs the lock.
func (in *Inlet) leastServed() time.Duration {
	if len(in.sweeps) == 0 {
		return 0
	}
	return slices.MinFunc(in.sweeps, func(a, b *source) int { return cmp.Compare(a.served, b.served) }).served
}

// passOver keeps sweeps that had no task from saving up time against the one that had.
func (in *Inlet) passOver(empty []*source, taken *source) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, s := range empty {
		s.served = max(s.served, taken.served)
	}
}

// occupy charges a slot to a sweep until vacate is called.
func (in *Inlet) occupy(s *source) (vacate func()) {
	in.mu.Lock()
	defer in.mu.Unlock()
	s.slots++
	began := time.Now()
	return func() {
		in.mu.Lock()
		defer in.mu.Unlock()
		s.slots--
		s.served += time.Since(began)
	}
}
