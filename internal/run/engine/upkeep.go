package engine

import (
	"context"
	"fmt"
	"maps"
	"slices"
	"time"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// auditedAtOnce bounds the round trips of one audit.
const auditedAtOnce = 64

// upkeep mends the queue, and tells the watcher.
func (l *loop) upkeep(ctx context.Context) error {
	// A loop that was busy must hear what waits, before it judges any worker or task to be gone.
	for range len(l.outlet.Hellos()) {
		l.hear(<-l.outlet.Hellos(), 0)
	}
	if err := l.receive(nil); err != nil {
		return err
	}
	if err := l.outlet.Dropped(); err != nil {
		return fmt.Errorf("%w. What was stored is safe: see the broker's log, then run the same command again", err)
	}
	l.healthy = l.healthy && l.outlet.Unbroken()
	if l.healthy && time.Since(l.audited) > queue.Heartbeat {
		var c commit
		l.distrust(ctx, l.audit(ctx, &c))
		if err := l.commit(&c); err != nil {
			return err
		}
		l.audited = time.Now()
	}
	l.repair(ctx)
	now := time.Now()
	snapshot := l.snapshot(now)
	if l.fleet.slots > 0 || !l.healthy {
		l.remindAt = now.Add(time.Second)
	} else if l.config.StartWorker != nil && now.After(l.remindAt) {
		l.remindAt = now.Add(time.Minute)
		l.log.Warn().Msgf("waiting for a worker. Start one with: %s", l.config.StartWorker())
	}
	return l.config.Watch(snapshot)
}

// distrust has the queue made anew after an error from the broker.
func (l *loop) distrust(ctx context.Context, err error) {
	if err == nil {
		return
	}
	l.healthy = false
	if ctx.Err() == nil && l.outlet.Connected() {
		l.noise.Warn().Err(err).Msg("the broker failed a request; setting up the queue again")
	}
}

// repair starts afresh on the broker: it takes back every task, and makes what is missing. That
// loses at most a task for each slot, and counts against none.
func (l *loop) repair(ctx context.Context) {
	if l.healthy || !l.outlet.Connected() {
		return
	}
	l.tasks.recall()
	l.healthy = true
	l.distrust(ctx, l.outlet.Reset(ctx))
}

// audit looks for what the broker has lost while it stayed connected. A task counts as gone when
// two audits in a row miss it, since its result may be on its way.
func (l *loop) audit(ctx context.Context, c *commit) error {
	inUse := map[string]queue.Data{}
	for _, a := range l.tasks.inFlight {
		inUse[a.data().Hash()] = l.supplied.add(a.data())
	}
	if err := l.outlet.Inspect(ctx, slices.Collect(maps.Values(inUse))); err != nil {
		return err
	}
	asked := 0
	for id, a := range l.tasks.inFlight {
		age := time.Since(a.sent)
		if age < queue.Heartbeat || asked >= auditedAtOnce && !a.unseen {
			continue
		}
		asked++
		held, err := l.outlet.Holds(ctx, a.receipt)
		switch {
		case err != nil:
			return err
		case held || !a.unseen:
			a.unseen = !held
		case age > queue.MaxAge:
			l.tasks.retry(l.tasks.land(id))
		default:
			l.strike(l.tasks.land(id), task.Lost, "it left the queue without a result", c)
		}
	}
	return nil
}
