package queue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
)

// sharedWait is short, since a slot that waits on an idle sweep is kept from the others.
const sharedWait = 50 * time.Millisecond

// A route is the way to one queue of a sweep.
type route struct {
	// valid ends when the queue is replaced or the sweep is gone.
	valid context.Context
	void  context.CancelFunc
	// Pulls go by way of the coordinator until the broker is known to answer this worker itself. A leaf
	// node passes on the sweep's own subjects, but not those of the JetStream API.
	relayed, direct string
	reachable       atomic.Bool
	probe           func()
	// The inlet's lock guards these. Pulls have failed since failingSince, and rest until retryAt.
	failure               error
	failingSince, retryAt time.Time
}

func (c *Conn) newRoute(s *source, consumer string) *route {
	r := &route{relayed: s.name.relaySubject(consumer), direct: c.pullSubject(s.name, consumer)}
	r.valid, r.void = context.WithCancel(s.gone)
	r.probe = func() {
		_, err := c.js.Consumer(r.valid, s.name.stream(), consumer)
		r.reachable.Store(err == nil)
	}
	go r.probe()
	return r
}

// broken reports whether pulls have failed for longer than a cluster takes to mend itself.
func (r *route) broken() bool { return r.failure != nil && time.Since(r.failingSince) > Silence }

// A Slot takes one task at a time. It is for one goroutine.
//
// It pulls by hand. The client's Fetch subscribes anew for each task, which a cluster must spread to
// all its servers, and it drops a task that comes a second late, as on a slow link or a busy broker.
type Slot struct {
	inlet   *Inlet
	inbox   *nats.Subscription
	answers chan *nats.Msg
}

// NewSlot makes a slot, which lasts as long as the connection.
func (in *Inlet) NewSlot() *Slot { return &Slot{inlet: in} }

// Next waits for one task, and takes no more than that. It fails only when ctx ends, or the broker
// drops the connection or denies a permission.
func (sl *Slot) Next(ctx context.Context) (*Claim, error) {
	in := sl.inlet
	for {
		if err := cmp.Or(ctx.Err(), in.conn.Denied(), in.conn.Dropped()); err != nil {
			return nil, err
		}
		offers, resting, changed := in.byNeed()
		if len(offers) > 0 {
			if claim := sl.pullAny(ctx, offers, resting, changed); claim != nil {
				return claim, nil
			}
			continue
		}
		wait := Heartbeat
		if resting {
			wait = retryPause
		}
		select {
		case <-changed:
		case <-time.After(wait):
		case <-ctx.Done():
		}
	}
}

func (sl *Slot) pullAny(ctx context.Context, offers []offer, resting bool, changed <-chan struct{}) *Claim {
	if offers[0].terms.Heartbeat > Heartbeat {
		// The broker looks over all waiting pulls whenever its queue runs dry, which would swamp it in a large fleet.
		select {
		case sl.inlet.pulling <- struct{}{}:
			defer func() { <-sl.inlet.pulling }()
		case <-changed:
			return nil
		case <-ctx.Done():
			return nil
		}
	}
	if len(offers) == 1 && !resting {
		return sl.pull(ctx, offers[0], offers[0].terms.Heartbeat, changed)
	}
	for i, o := range offers {
		if claim := sl.pull(ctx, o, 0, changed); claim != nil {
			sl.inlet.passOver(offers[:i], o.source)
			return claim
		}
	}
	return sl.pull(ctx, offers[0], sharedWait, changed)
}

// pull returns nil when there is no task.
func (sl *Slot) pull(ctx context.Context, from offer, wait time.Duration, changed <-chan struct{}) *Claim {
	if err := sl.request(from.route, wait); err != nil {
		sl.inlet.notePull(from, err)
		return nil
	}
	var m *nats.Msg
	select {
	case m = <-sl.answers:
	case <-time.After(wait + Heartbeat):
		if m = sl.withdraw(); m == nil {
			sl.inlet.notePull(from, errors.New("no answer"))
		}
	case <-changed:
		m = sl.withdraw()
	case <-ctx.Done():
		m = sl.withdraw()
	}
	if m == nil {
		return nil
	}
	// A task has a subject for its acknowledgement. All else is a status: 404 and 408 say that there is no task.
	var err error
	if status := m.Header.Get("Status"); m.Reply == "" && status != "404" && status != "408" {
		err = errors.New(cmp.Or(m.Header.Get("Description"), "nobody answers"))
	}
	if sl.inlet.notePull(from, err); m.Reply == "" {
		return nil
	}
	return sl.inlet.claim(from, m)
}

func (sl *Slot) request(r *route, wait time.Duration) (err error) {
	nc := sl.inlet.conn.nc
	if sl.inbox == nil {
		sl.answers = make(chan *nats.Msg, 4)
		if sl.inbox, err = nc.ChanSubscribe(nc.NewInbox(), sl.answers); err != nil {
			return err
		}
	}
	subject := r.relayed
	if r.reachable.Load() {
		subject = r.direct
	}
	return nc.PublishRequest(subject, sl.inbox.Subject, fmt.Appendf(nil, `{"batch":1,"expires":%d,"no_wait":%t}`, wait, wait == 0))
}

// withdraw ends a pull that is under way, and returns its answer if that was already sent. The broker
// gives nothing to an inbox that nobody listens on.
func (sl *Slot) withdraw() *nats.Msg {
	if sl.inbox.Drain() == nil && sl.inlet.conn.Connected() {
		_ = sl.inlet.conn.nc.FlushTimeout(Heartbeat) // a task that comes later still is delivered again
	}
	sl.inbox = nil
	select {
	case m := <-sl.answers:
		return m
	default:
		return nil
	}
}

// notePull records how a pull went. After an error the queue rests, so that others get their turn.
func (in *Inlet) notePull(from offer, err error) {
	in.mu.Lock()
	defer in.mu.Unlock()
	r := from.route
	if err == nil {
		r.failure = nil
		return
	}
	if r.failure == nil || !in.conn.Connected() {
		r.failingSince = time.Now()
	}
	if r.failure, r.retryAt = err, time.Now().Add(retryPause); r.broken() {
		r.retryAt = time.Now().Add(Heartbeat)
	}
	if r.reachable.Swap(false) {
		time.AfterFunc(Silence, r.probe)
	}
}
