package queue

import (
	"context"
	"errors"
	"slices"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// An Inlet is a worker's end of the queue. Each of its slots may call Next at the same time.
type Inlet struct {
	conn  *Conn
	hello task.Hello
	// only, unless empty, is the one sweep to work for.
	only  string
	noise zerolog.Logger

	mu     sync.Mutex
	sweeps []*source
	// found is closed, and replaced, when a sweep appears.
	found chan struct{}

	stop          context.CancelFunc
	background    sync.WaitGroup
	stopListening func()
}

const (
	soleWait = time.Second
	// sharedWait is short, since a slot that waits on an idle sweep is kept from the others.
	sharedWait = 50 * time.Millisecond
	maxSources = 1 << 10
	// missedBeacons gives a coordinator longer than a worker gets, since to drop it loses work. It is
	// counted in this worker's own heartbeats, so that a worker which was frozen blames nobody.
	missedBeacons = int(2 * Silence / Heartbeat)
)

// NewInlet announces a worker, and starts to listen for sweeps: for all, or only for the one named.
func (c *Conn) NewInlet(hello task.Hello, only string) (*Inlet, error) {
	in := &Inlet{conn: c, hello: hello, only: only, noise: Sparingly(c.log), found: make(chan struct{})}
	inbox := c.nc.NewInbox()
	var err error
	if in.stopListening, err = c.listen(in.onBeacon, beaconSubject, inbox); err != nil {
		return nil, err
	}
	var ctx context.Context
	ctx, in.stop = context.WithCancel(context.Background())
	// Coordinators answer the first hello, so that work starts without waiting for a beacon.
	c.announce(in.helloSubject(), inbox, &hello)
	if only == "" {
		in.background.Go(func() { c.tidy(ctx) })
	}
	in.background.Go(func() { every(ctx, Heartbeat, in.beat) })
	return in, nil
}

func (in *Inlet) beat() {
	in.mu.Lock()
	defer in.mu.Unlock()
	for _, s := range in.sweeps {
		s.missed++
	}
	in.drop(func(s *source) bool { return s.missed > missedBeacons })
	in.sayHello()
}

func (in *Inlet) helloSubject() string {
	if in.only != "" {
		return sweepName(in.only).helloSubject()
	}
	return helloSubject
}

func (in *Inlet) sayHello() {
	in.conn.announce(in.helloSubject(), "", &in.hello)
}

func (in *Inlet) drop(gone func(*source) bool) {
	in.sweeps = slices.DeleteFunc(in.sweeps, func(s *source) bool {
		if !gone(s) {
			return false
		}
		s.leave()
		in.conn.log.Info().Str("sweep", string(s.name)).Msg("the sweep is gone")
		return true
	})
}

func (in *Inlet) onBeacon(m *nats.Msg) {
	var beacon task.Beacon
	err := task.Decode(m.Data, &beacon)
	if mismatch, ok := errors.AsType[*task.VersionError](err); ok {
		in.noise.Warn().Msgf("a coordinator has %v, so its tasks are left alone: install the same release on every machine", mismatch)
	}
	if err != nil || in.only != "" && beacon.Sweep != in.only {
		return
	}
	named := func(s *source) bool { return s.name == sweepName(beacon.Sweep) }
	in.mu.Lock()
	defer in.mu.Unlock()
	switch known := slices.IndexFunc(in.sweeps, named); {
	case beacon.Leaving:
		in.drop(named)
	case known >= 0:
		in.sweeps[known].missed = 0
	case len(in.sweeps) < maxSources:
		s := &source{name: sweepName(beacon.Sweep), served: in.leastServed()}
		s.gone, s.leave = context.WithCancel(context.Background())
		in.sweeps = append(in.sweeps, s)
		close(in.found)
		in.found = make(chan struct{})
		in.sayHello()
		in.conn.log.Info().Str("sweep", beacon.Sweep).Msg("joined a sweep")
	}
}

// Next waits for one task, and takes no more than that. It fails only when ctx ends or the connection
// is dropped. A pull under way is let finish, since a task sent to it would otherwise count as lost.
func (in *Inlet) Next(ctx context.Context) (*Claim, error) {
	for ctx.Err() == nil {
		if err := in.conn.Dropped(); err != nil {
			return nil, err
		}
		sweeps, found := in.byNeed()
		if len(sweeps) == 0 {
			select {
			case <-found:
			case <-time.After(Heartbeat):
			case <-ctx.Done():
			}
			continue
		}
		if claim := in.pullAny(ctx, sweeps); claim != nil {
			return claim, nil
		}
	}
	return nil, ctx.Err()
}

func (in *Inlet) pullAny(ctx context.Context, sweeps []*source) *Claim {
	wait := soleWait
	if len(sweeps) > 1 {
		wait = sharedWait
		for i, s := range sweeps {
			if claim, _ := in.pull(s, 0); claim != nil {
				in.passOver(sweeps[:i], s)
				return claim
			}
		}
	}
	claim, err := in.pull(sweeps[0], wait)
	if err != nil {
		// The broker is away or has lost the streams, and the coordinator will make them again.
		_ = pause(ctx, min(wait, retryPause))
	}
	return claim
}

// pull returns nil and no error when there is no task.
func (in *Inlet) pull(s *source, wait time.Duration) (*Claim, error) {
	consumer, err := s.consumer(in.conn)
	if err != nil {
		return nil, err
	}
	var batch jetstream.MessageBatch
	if wait == 0 {
		batch, err = consumer.FetchNoWait(1)
	} else {
		batch, err = consumer.Fetch(1, jetstream.FetchMaxWait(wait))
	}
	if err != nil {
		return nil, err
	}
	select {
	case m, ok := <-batch.Messages():
		if !ok {
			return nil, batch.Error()
		}
		return in.claim(s, m), nil
	case <-s.gone.Done():
		return nil, nil
	}
}

// Close tells the coordinators that the worker has left.
func (in *Inlet) Close() {
	in.stop()
	in.background.Wait()
	in.stopListening()
	in.mu.Lock()
	defer in.mu.Unlock()
	in.hello.Leaving = true
	in.sayHello()
}
