package engine

import (
	"context"
	"errors"
	"fmt"
	"time"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// upkeep mends the queue, and tells the watcher.
func (l *loop) upkeep(ctx context.Context) error {
	// A loop that was busy must hear what waits, before it judges any worker or task to be gone.
	l.listen()
	if err := l.receive(nil); err != nil {
		return err
	}
	if err := l.outlet.Conn().Dropped(); err != nil {
		return fmt.Errorf("%w. What was stored is safe: see the broker's log, then run the same command again", err)
	}
	l.outlet.SetAside(l.fleet.failingHosts(time.Now()))
	// Idle workers that long answer nothing may mean a queue that is stuck, though it looks whole.
	stuck := l.fleet.slots > 0 && l.watchdog.sinceAnswer > 3*queue.SilentBeats*l.fleet.heartbeat && l.fleet.busy() == 0
	l.healthy = l.healthy && l.outlet.Unbroken() && !stuck
	if l.healthy && time.Since(l.audited) > queue.Heartbeat {
		if err := l.audit(ctx); err != nil {
			return err
		}
	}
	if err := l.repair(ctx); err != nil {
		return err
	}
	return l.report()
}

// ask waits for a request to the broker, and meanwhile keeps the watcher informed. An answer that is
// not nil is the request's own error, and err ends the sweep.
func (l *loop) ask(ctx context.Context, request func(context.Context) error) (answer, err error) {
	ctx, cancel := context.WithCancel(ctx)
	defer cancel()
	answered := make(chan error, 1)
	go func() { answered <- request(ctx) }()
	for began := time.Now(); ; {
		select {
		case answer = <-answered:
			return answer, l.denied()
		case <-time.After(tick):
		}
		if l.outlet != nil {
			l.listen()
			if l.brokerError == nil && time.Since(began) > queue.Heartbeat {
				l.brokerError = errSlowBroker
			}
			if !l.outlet.Conn().Connected() {
				cancel()
			}
		}
		if err = l.denied(); err == nil {
			err = l.report()
		}
		if err != nil {
			cancel()
			return <-answered, err
		}
	}
}

var errSlowBroker = errors.New("the broker is slow to answer: see its log, and in a cluster check that most servers are up")

func (l *loop) denied() error {
	if l.outlet == nil {
		return nil
	}
	return l.outlet.Conn().Denied()
}

// distrust has the queue made anew after an error from the broker.
func (l *loop) distrust(ctx context.Context, err error) {
	if err == nil {
		return
	}
	if l.healthy = false; ctx.Err() == nil && l.outlet.Conn().Connected() {
		l.brokerError, l.repairAt = err, time.Now().Add(min(l.watchdog.lasted/4, queue.Heartbeat))
		l.noise.Warn().Err(err).Msg("setting up the queue again")
	}
}

// repair starts afresh on the broker: it takes back every task, and makes a new queue. That
// loses at most a task for each slot, and counts against none.
func (l *loop) repair(ctx context.Context) error {
	if l.healthy || !l.outlet.Conn().Connected() || time.Now().Before(l.repairAt) {
		return nil
	}
	l.tasks.recall()
	answer, err := l.ask(ctx, l.outlet.Reset)
	// A cluster may still count the queue that was just deleted, so a refusal must last to be final.
	if err == nil && usage.Is(answer) && usage.Is(l.brokerError) && l.watchdog.lasted > time.Second {
		err = answer
	}
	l.healthy, l.audited, l.watchdog.sinceAnswer = true, time.Now(), 0
	if err == nil {
		l.distrust(ctx, answer)
	}
	return err
}

// slotsPerBeat is how many slots share a heartbeat's worth of signs of life. Slower than slowestBeat,
// a dead worker's task would wait half a minute.
const (
	slotsPerBeat = 2000
	slowestBeat  = 3 * queue.Heartbeat
)

// audit looks for what the broker has lost while it stayed connected, and thins out the heartbeats of
// a fleet that has grown.
func (l *loop) audit(ctx context.Context) error {
	var oldest, next queue.Receipt
	heartbeat := min(queue.Heartbeat*time.Duration(1+l.fleet.slots/slotsPerBeat), slowestBeat)
	answer, err := l.ask(ctx, func(ctx context.Context) (err error) {
		if oldest, next, err = l.outlet.Inspect(ctx); err == nil && heartbeat > l.outlet.Heartbeat() {
			err = l.outlet.SlowHeartbeat(ctx, heartbeat)
		}
		return err
	})
	l.audited, l.fleet.heartbeat = time.Now(), l.outlet.Heartbeat()
	if l.distrust(ctx, answer); answer != nil || err != nil {
		return err
	}
	if l.brokerError = nil; l.fleet.slots > l.slots() && !l.warnedOfLimit {
		l.log.Warn().Msgf("the broker lets only %d of the %d slots work at once: raise its max_ack_pending, or its storage", l.slots(), l.fleet.slots)
		l.warnedOfLimit = true
	}
	var c commit
	for id, a := range l.tasks.inFlight {
		switch {
		case a.receipt >= oldest:
		case a.resultBefore == 0:
			// The task has left the stream. Any result went in before that, and leaves once it is taken here.
			a.resultBefore = next
		case oldest < a.resultBefore:
		case time.Since(a.sent) > queue.MaxAge:
			l.tasks.retry(l.tasks.land(id))
		default:
			l.strike(l.tasks.land(id), task.Failed, "it left the queue without a result", &c)
		}
	}
	return l.commit(&c)
}
