package engine

import (
	"cmp"
	"context"
	"time"
	"weak"

	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/fleet/queue"
	"github.com/curvesweep/curvesweep/pkg/fit"
	"github.com/curvesweep/curvesweep/pkg/store"
	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	tick = 250 * time.Millisecond
	// resultsPerCommit bounds one transaction.
	resultsPerCommit = 256
)

// A loop is the one goroutine that stores and sends.
type loop struct {
	*ledger
	config   Config
	tasks    dispatcher
	fleet    fleet
	outlet   *queue.Outlet
	supplied supplies
	noise    zerolog.Logger

	// healthy is false from any doubt about the broker until the queue has been made anew.
	healthy bool
	// crowded is true while results fill the queue, so that no task fits.
	crowded bool
	// brokerError is why the broker last failed, until it has worked again.
	brokerError                error
	watchdog                   watchdog
	warnedOfMix, warnedOfLimit bool

	began, audited, repairAt time.Time
	newFits                  int64
	fitRate, workRate        meter
	share, fitSeconds        float64
}

func newLoop(config Config) *loop {
	fleetLog := config.Log
	if config.StartWorker == nil {
		// The only workers are this process's own, whose coming and going is no news.
		fleetLog = zerolog.Nop()
	}
	l := &loop{
		ledger: newLedger(config.Store, config.Script, config.Log),
		config: config, noise: queue.Sparingly(config.Log), began: time.Now(),
		tasks: dispatcher{inFlight: map[uint64]*assignment{}}, fleet: newFleet(config.Kernel, fleetLog),
		supplied: supplies{byHash: map[string]weak.Pointer[fit.Data]{}},
	}
	l.need, l.blank = l.tasks.need, config.Blank
	l.tasks.choose = func(a *assignment) *member { return l.fleet.chooseFor(a, time.Now()) }
	return l
}

func (l *loop) run(ctx context.Context) error {
	if err := l.stock(ctx); err != nil || l.planner.Done() || ctx.Err() != nil {
		return err
	}
	err := l.open(ctx)
	if l.outlet == nil {
		if ctx.Err() != nil {
			return nil // stopped while waiting for the broker
		}
		return err
	}
	defer l.outlet.Close()
	ticker := time.NewTicker(tick)
	defer ticker.Stop()
	for err == nil {
		if err = l.dispatch(ctx); err != nil || l.planner.Done() {
			break
		}
		select {
		case <-ctx.Done():
			return l.receive(nil)
		case delivery := <-l.outlet.Results():
			err = l.receive(delivery)
		case <-l.outlet.News():
			l.listen()
		case <-ticker.C:
			err = l.upkeep(ctx)
		}
	}
	return err
}

// open waits for the broker, and makes the queue.
func (l *loop) open(ctx context.Context) (err error) {
	if l.config.Reach != nil {
		if answer, err := l.ask(ctx, l.config.Reach); answer != nil || err != nil {
			return cmp.Or(err, answer)
		}
	}
	if l.outlet, err = l.config.Open(ctx, l.supplied.lookup); err != nil {
		return err
	}
	return l.repair(ctx)
}

// slots counts those that can be kept busy, and is at least 1.
func (l *loop) slots() int {
	if l.outlet == nil {
		return 1
	}
	return min(max(1, l.fleet.slots), l.outlet.MaxSlots())
}

// stock takes requests from the planner until the backlog is full, so that the grid is expanded lazily.
func (l *loop) stock(ctx context.Context) error {
	for !l.tasks.stocked(l.slots()) && ctx.Err() == nil {
		if more, err := l.advance(); !more || err != nil {
			return err
		}
	}
	return nil
}

func (l *loop) dispatch(ctx context.Context) error {
	var messages []*task.Task
	var assignments []*assignment
	if l.crowded = l.crowded && len(l.outlet.Results()) > 0; l.crowded {
		return nil
	}
	for {
		if err := l.stock(ctx); err != nil || !l.healthy {
			return err
		}
		id, a := l.tasks.next(l.slots())
		if a == nil {
			break
		}
		message, err := a.message(id, l.packedModel)
		if err != nil {
			return err
		}
		l.supplied.add(a.data())
		messages, assignments = append(messages, message), append(assignments, a)
	}
	if len(messages) == 0 {
		return nil
	}
	receipts, err := l.outlet.Publish(ctx, messages, window(l.slots()))
	l.distrust(ctx, err)
	for i, receipt := range receipts {
		if assignments[i].receipt, assignments[i].sent = receipt, time.Now(); receipt == 0 {
			l.tasks.retry(l.tasks.land(messages[i].ID))
			l.crowded = true
		}
	}
	return nil
}

// listen takes in the workers' heartbeats.
func (l *loop) listen() {
	for _, heard := range l.outlet.Hellos() {
		l.fleet.hear(&heard.Hello, heard.At)
		l.meter(0, time.Now())
	}
}

func (l *loop) meter(fits int, now time.Time) {
	l.fitRate.add(float64(fits), now)
	l.workRate.add(0, now)
}

// A commit is the records of one transaction, and the entries that they complete.
type commit struct {
	records   []store.Record
	completed []*entry
}

func (c *commit) add(e *entry, r store.Record) {
	if c.records = append(c.records, r); e.complete() {
		c.completed = append(c.completed, e)
	}
}

// receive takes a delivery, if not nil, and all that are waiting: it commits, then acknowledges.
func (l *loop) receive(first *queue.Delivery) error {
	var deliveries []*queue.Delivery
	if first != nil {
		deliveries = append(deliveries, first)
	}
	for len(deliveries) < resultsPerCommit && len(l.outlet.Results()) > 0 {
		deliveries = append(deliveries, <-l.outlet.Results())
	}
	var c commit
	for _, delivery := range deliveries {
		l.take(&delivery.Result, &c)
	}
	if err := l.commit(&c); err != nil {
		return err
	}
	for _, delivery := range deliveries {
		delivery.Ack()
	}
	return nil
}

func (l *loop) commit(c *commit) error {
	if len(c.records) == 0 {
		return nil
	}
	if err := l.store.Commit(c.records); err != nil {
		return err
	}
	for _, e := range c.completed {
		if err := l.settle(e); err != nil {
			return err
		}
	}
	return nil
}

func (l *loop) take(result *task.Result, c *commit) {
	a, now := l.tasks.land(result.Task), time.Now()
	l.fleet.note(&result.Worker, now)
	l.watchdog.sinceAnswer = 0
	switch {
	case a == nil:
		l.log.Debug().Uint64("task", result.Task).Msg("dropped a late or repeated result")
	case result.Fate == task.Returned, result.Fate == task.Lost && !l.mayHaveKilled(a, now):
		l.log.Debug().Uint64("task", result.Task).Str("reason", result.Reason).Msg("a task was handed back")
		l.tasks.retry(a)
	case result.Fate != task.Done:
		l.strike(a, result.Fate, result.Reason, c)
	case !a.answeredBy(result):
		l.strike(a, task.Failed, "its result did not match it", c)
	default:
		l.fleet.credit(&result.Worker, a.fits(), now)
		l.meter(a.fits(), now)
		l.watchdog.sinceDone, l.watchdog.setback, l.brokerError = 0, "", nil
		if a.data().Sample == "" {
			l.newFits += int64(a.fits())
		}
		l.tasks.observe(a, result.Seconds)
		l.fitSeconds += result.Seconds
		for i, p := range a.pieces {
			r := l.accept(p, &result.Reports[i], result.Worker.Kernel)
			r.Kernel = kernelName(&result.Worker)
			l.workRate.add(l.absorb(p.entry, &r), l.workRate.last)
			c.add(p.entry, r)
		}
		if len(l.kernels) > 1 && !l.warnedOfMix {
			l.log.Warn().Msg(l.mixedKernels())
			l.warnedOfMix = true
		}
	}
}

// mayHaveKilled reports whether a task that was delivered twice may have ended its first worker.
func (l *loop) mayHaveKilled(a *assignment, now time.Time) bool {
	switch {
	case !l.outlet.Unbroken():
		return false
	case now.Sub(a.sent) < queue.Silence/2:
		return false // too soon for a death: the broker sent it to a pull that had just been withdrawn
	}
	// A suspect whose own worker lives was lost by another, on its way there.
	return !a.suspect || l.fleet.mayBeDead(a.worker, now)
}

func (l *loop) strike(a *assignment, fate task.Fate, reason string, c *commit) {
	if l.watchdog.setback = reason; l.tasks.strike(a, fate) {
		l.noise.Warn().Str("reason", reason).Int("fits", a.fits()).Msg("a task came to nothing, and is tried again")
		return
	}
	if reason == "" {
		reason = string(fate)
	}
	p := a.pieces[0]
	c.add(p.entry, l.giveUp(p.entry, p.first, reason))
}
