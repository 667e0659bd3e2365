package queue

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// Presence is how a worker shows itself to sweeps.
type Presence struct {
	// Hello gives its heartbeat of the moment.
	Hello func() task.Hello
	// Kernels names those that it can run.
	Kernels []string
	// Only, unless empty, is the one sweep to work for.
	Only string
}

// An Inlet is a worker's end of the queue. It keeps the list of sweeps, from which its slots pull.
type Inlet struct {
	conn   *Conn
	worker Presence
	noise  zerolog.Logger
	// pulling has a place for each slot that may wait on a large fleet's queue at once.
	pulling chan struct{}

	mu     sync.Mutex
	sweeps []*source
	// changed is closed, and replaced, when slots should think again about where to pull.
	changed chan struct{}

	ctx           context.Context
	stop          context.CancelFunc
	background    sync.WaitGroup
	stopListening func()
}

const (
	maxSources  = 1 << 10
	pullsAtOnce = 4
	// missedBeacons gives a coordinator longer than a worker gets, since to drop it loses work. It is
	// counted in this worker's own heartbeats, so that a worker which was frozen blames nobody.
	missedBeacons = 2 * SilentBeats
)

// NewInlet announces a worker, and starts to listen for sweeps.
func (c *Conn) NewInlet(worker Presence) (*Inlet, error) {
	in := &Inlet{conn: c, worker: worker, noise: Sparingly(c.log), changed: make(chan struct{}), pulling: make(chan struct{}, pullsAtOnce)}
	c.needs.Store(new(workerNeeds))
	in.ctx, in.stop = context.WithCancel(context.Background())
	inbox := c.nc.NewInbox()
	var err error
	if in.stopListening, err = c.listen(map[string]nats.MsgHandler{beaconSubject: in.onBeacon, inbox: in.onBeacon}); err != nil {
		in.stop()
		return nil, err
	}
	// Coordinators answer this, so that work starts without waiting for a beacon.
	c.announce(helloSubject, inbox, new(worker.Hello()))
	if worker.Only == "" {
		in.background.Go(func() { c.tidy(in.ctx) })
	}
	in.background.Go(func() { every(in.ctx, Heartbeat, in.beat) })
	return in, nil
}

func (in *Inlet) beat() {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, s := range in.sweeps {
		// A sweep outlasts a break of the link, and so does the download of its coordinates.
		if s.missed++; !in.conn.Connected() {
			s.missed = 0
		}
		if in.review(s); time.Since(s.greeted) > s.terms.Heartbeat-Heartbeat/2 {
			in.greet(s)
		}
	}
	in.drop(func(s *source) bool { return s.missed > missedBeacons })
}

// greet sends a sweep a heartbeat. Like wake, review and drop, it needs the lock.
func (in *Inlet) greet(s *source) {
	hello := in.worker.Hello()
	hello.Aside, hello.Leaving, s.greeted = s.aside, in.ctx.Err() != nil, time.Now()
	in.conn.announce(s.name.helloSubject(), "", &hello)
}

func (in *Inlet) wake() {
	close(in.changed)
	in.changed = make(chan struct{})
}

// review finds whether the worker stands aside from a sweep, and makes any change known.
func (in *Inlet) review(s *source) {
	was := s.aside
	s.aside = fmt.Sprintf("%.400s", strings.Join(strings.Fields(s.whyAside(in.worker)), " "))
	if (was == "") == (s.aside == "") {
		return
	}
	if s.aside != "" {
		in.conn.log.Warn().Str("sweep", string(s.name)).Msg("this worker takes no tasks for now: " + s.aside)
	} else {
		in.conn.log.Info().Str("sweep", string(s.name)).Msg("this worker takes tasks again")
	}
	in.wake()
	in.greet(s)
}

func (in *Inlet) drop(gone func(*source) bool) {
	in.sweeps = slices.DeleteFunc(in.sweeps, func(s *source) bool {
		if !gone(s) {
			return false
		}
		s.leave()
		in.wake()
		in.conn.log.Info().Str("sweep", string(s.name)).Msg("the sweep is gone")
		return true
	})
}

func (in *Inlet) onBeacon(m *nats.Msg) {
	var beacon task.Beacon
	err := task.Decode(m.Data, &beacon)
	if mismatch, ok := errors.AsType[*task.VersionError](err); ok && in.worker.Only == "" {
		in.noise.Warn().Msgf("a coordinator has %v, so its tasks are left alone: install the same release on every machine", mismatch)
		in.conn.announce(helloSubject, "", new(in.worker.Hello())) // so that it can warn too
	}
	if err != nil || in.worker.Only != "" && beacon.Sweep != in.worker.Only {
		return
	}
	named := func(s *source) bool { return s.name == sweepName(beacon.Sweep) }
	in.mu.Lock()
	defer in.mu.Unlock()
	switch known := slices.IndexFunc(in.sweeps, named); {
	case beacon.Leaving:
		in.drop(named)
	case known >= 0:
		if in.sweeps[known].missed = 0; beacon.Terms != nil {
			in.accept(in.sweeps[known], beacon.Terms)
		}
	case beacon.Terms != nil && len(in.sweeps) < maxSources:
		s := &source{name: sweepName(beacon.Sweep), served: in.leastServed()}
		s.gone, s.leave = context.WithCancel(in.ctx)
		in.sweeps = append(in.sweeps, s)
		in.conn.log.Info().Str("sweep", beacon.Sweep).Msg("joined a sweep")
		in.accept(s, beacon.Terms)
		in.greet(s)
	}
}

// accept takes a sweep's terms, unless later ones came first.
func (in *Inlet) accept(s *source, terms *task.Terms) {
	if terms.Queue < s.terms.Queue {
		return
	}
	if s.queue == nil || terms.Queue > s.terms.Queue {
		if s.queue != nil {
			s.queue.void()
		}
		s.queue = in.conn.newRoute(s, taskConsumer(terms.Queue))
		in.wake()
	}
	s.terms = *terms
	in.review(s)
}

// Close tells the coordinators that the worker has left, and why if it was not let work.
func (in *Inlet) Close() {
	in.stop()
	in.background.Wait()
	in.stopListening()
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, s := range in.sweeps {
		if s.aside = ""; in.conn.Denied() != nil {
			s.aside = in.conn.Denied().Error()
		}
		in.greet(s)
	}
}
