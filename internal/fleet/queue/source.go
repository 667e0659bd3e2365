package queue

import (
	"cmp"
	"context"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A source is a sweep whose coordinator was heard lately.
type source struct {
	name sweepName
	// gone ends when the coordinator leaves or falls silent.
	gone  context.Context
	leave context.CancelFunc

	// The inlet's lock guards the rest.
	terms task.Terms
	queue *route
	// missed counts the heartbeats since the last beacon, slots those that hold a task of the sweep,
	// and served is the time that its finished tasks took.
	missed, slots int
	served        time.Duration
	greeted       time.Time
	// excuses are the worker's own reasons to take no task. aside is the reason that the sweep is told.
	excuses []*func() string
	aside   string
}

// barred is why the worker must take no task of the sweep, or empty.
func (s *source) barred(worker Presence) string {
	switch {
	case s.terms.Kernel != "" && !slices.Contains(worker.Kernels, s.terms.Kernel):
		return fmt.Sprintf("the sweep requires the kernel %s, and it has %s. Use another machine, or another --require-kernel",
			s.terms.Kernel, strings.Join(worker.Kernels, " and "))
	case len(s.excuses) > 0:
		return (*s.excuses[0])()
	case len(s.terms.FailingHosts) > 0 && worker.Hello().Finished == 0 && slices.Contains(s.terms.FailingHosts, worker.Hello().Host):
		return "the workers before it on its machine died soon after they started. See their logs, and give them more memory or fewer --slots"
	}
	return ""
}

// whyAside adds a queue that fails though its coordinator lives. The worker goes on trying that.
func (s *source) whyAside(worker Presence) string {
	if why := s.barred(worker); why != "" || !s.queue.broken() || s.missed > 1 {
		return why
	}
	return fmt.Sprintf("its requests for tasks fail (%s). Check that its broker passes curvesweep.>, _INBOX.> and $JS.ACK.> to and from the coordinator's",
		plain(s.queue.failure))
}

// An offer is a sweep that a slot may pull from, as it stood at one moment.
type offer struct {
	source *source
	route  *route
	terms  task.Terms
}

// byNeed lists the sweeps, the one with the best claim to a free slot first. They share time, not
// turns: with turns, a sweep whose tasks take minutes would starve one whose tasks are short.
// resting is true if one was left out that will be back shortly.
func (in *Inlet) byNeed() (offers []offer, resting bool, changed <-chan struct{}) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, s := range in.sweeps {
		switch {
		case s.barred(in.worker) != "":
		case time.Now().Before(s.queue.retryAt):
			resting = true
		default:
			offers = append(offers, offer{s, s.queue, s.terms})
		}
	}
	slices.SortFunc(offers, func(a, b offer) int {
		return cmp.Or(cmp.Compare(a.source.slots, b.source.slots), cmp.Compare(a.source.served, b.source.served))
	})
	return offers, resting, in.changed
}

// leastServed is where a new sweep's account starts, so that it is owed nothing. It needs the lock.
func (in *Inlet) leastServed() time.Duration {
	if len(in.sweeps) == 0 {
		return 0
	}
	return slices.MinFunc(in.sweeps, func(a, b *source) int { return cmp.Compare(a.served, b.served) }).served
}

// passOver keeps sweeps that had no task from saving up time against the one that had.
func (in *Inlet) passOver(empty []offer, taken *source) {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, o := range empty {
		o.source.served = max(o.source.served, taken.served)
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
