package queue

import (
	"context"
	"errors"
	"fmt"
	"io"
	"sync"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// Data is the coordinates as the broker carries them.
type Data struct {
	Hash  string
	Write func(io.Writer) error
}

// A Delivery is a result that has yet to be acknowledged.
type Delivery struct {
	task.Result
	message jetstream.Msg
}

// A Receipt is a published task's place in the queue.
type Receipt uint64

// An Outlet is a coordinator's end of the queue. Its methods are for one goroutine.
type Outlet struct {
	conn  *Conn
	sweep sweepName
	// shipping is false when every worker shares the coordinator's memory.
	shipping bool
	noise    zerolog.Logger

	results chan *Delivery
	hellos  chan task.Hello
	// open is true while workers can find the streams.
	open atomic.Bool
	// unwrapping counts the results being read, which for a large one takes a while.
	unwrapping atomic.Int32

	tasks      jetstream.Stream
	consuming  jetstream.ConsumeContext
	reconnects uint64
	// dataSent is when each set of coordinates was put on the broker, and present holds those seen there since the last Reset.
	dataSent map[string]time.Time
	present  map[string]bool

	ctx           context.Context
	stop          context.CancelFunc
	background    sync.WaitGroup
	stopListening func()
}

const resultBuffer = 256

// NewOutlet starts to listen for workers. Nothing can be published before Reset.
func (c *Conn) NewOutlet(sweep string, shipping bool) (*Outlet, error) {
	o := &Outlet{
		conn: c, sweep: sweepName(sweep), shipping: shipping, dataSent: map[string]time.Time{}, present: map[string]bool{}, noise: Sparingly(c.log),
		results: make(chan *Delivery, resultBuffer), hellos: make(chan task.Hello, resultBuffer),
	}
	o.ctx, o.stop = context.WithCancel(context.Background())
	var err error
	if o.stopListening, err = c.listen(o.onHello, helloSubject, o.sweep.helloSubject()); err != nil {
		o.stop()
		return nil, err
	}
	o.background.Go(func() { every(o.ctx, Heartbeat, func() { o.beacon(beaconSubject) }) })
	o.background.Go(func() { c.tidy(o.ctx) })
	return o, nil
}

// Results carries the valid results of this sweep. They may repeat.
func (o *Outlet) Results() <-chan *Delivery { return o.results }

// Hellos carries the heartbeats of workers of this protocol version.
func (o *Outlet) Hellos() <-chan task.Hello { return o.hellos }

func (o *Outlet) beacon(subject string) {
	if o.open.Load() {
		o.conn.announce(subject, "", &task.Beacon{Sweep: string(o.sweep)})
	}
}

func (o *Outlet) onHello(m *nats.Msg) {
	var hello task.Hello
	err := task.Decode(m.Data, &hello)
	if mismatch, ok := errors.AsType[*task.VersionError](err); ok {
		o.noise.Warn().Msgf("a worker has %v, and gets no tasks: install the same release on every machine", mismatch)
	}
	if err != nil {
		return
	}
	if m.Reply != "" {
		o.beacon(m.Reply)
	}
	select {
	case o.hellos <- hello:
	case <-o.ctx.Done():
	}
}

func (o *Outlet) onResult(m jetstream.Msg) {
	o.unwrapping.Add(1)
	defer o.unwrapping.Add(-1)
	delivery := &Delivery{message: m}
	err := o.conn.unwrap(o.ctx, o.sweep, m, &delivery.Result)
	if err == nil && delivery.Sweep != string(o.sweep) {
		err = errors.New("it belongs to another sweep")
	}
	if err != nil {
		o.noise.Warn().Err(err).Msg("dropped a message that is not a result of this sweep")
		o.conn.discard(o.sweep, m)
		return
	}
	select {
	case o.results <- delivery:
	case <-o.ctx.Done():
	}
}

// Ack removes a result from the broker. Call it after the commit.
func (o *Outlet) Ack(d *Delivery) {
	o.conn.discard(o.sweep, d.message)
}

// Connected reports whether the broker can be reached now.
func (o *Outlet) Connected() bool { return o.conn.Connected() }

// Dropped is as for a Conn.
func (o *Outlet) Dropped() error { return o.conn.Dropped() }

// Unbroken reports whether the connection has held since the last Reset. If it has not, the broker
// may have lost or redelivered anything.
func (o *Outlet) Unbroken() bool {
	return o.Connected() && o.conn.nc.Stats().Reconnects == o.reconnects
}

// Reset makes whatever the broker lacks, and empties the queue of tasks.
func (o *Outlet) Reset(ctx context.Context) error {
	o.reconnects = o.conn.nc.Stats().Reconnects
	o.stopConsuming()
	tasks, results, err := o.conn.createStreams(ctx, o.sweep, abandonAfter)
	if err != nil {
		return err
	}
	clear(o.present)
	o.tasks = tasks
	o.consuming, err = results.Consume(o.onResult, jetstream.PullMaxMessages(resultBuffer), jetstream.PullExpiry(Silence))
	if err != nil {
		return err
	}
	o.open.Store(true)
	o.beacon(beaconSubject)
	return nil
}

func (o *Outlet) stopConsuming() {
	if o.consuming != nil {
		o.consuming.Stop()
		o.consuming = nil
	}
}

// Supply puts coordinates on the broker, unless they are there. Call it before publishing a task on them.
func (o *Outlet) Supply(ctx context.Context, data Data) error {
	if o.present[data.Hash] && time.Since(o.dataSent[data.Hash]) < renewAfter {
		return nil
	}
	return o.ensureData(ctx, data)
}

// Chunks expire before the entry that lists them, so an object is renewed well ahead.
const renewAfter = MaxAge * 3 / 4

func (o *Outlet) ensureData(ctx context.Context, data Data) error {
	if !o.shipping {
		return nil
	}
	objects, err := o.conn.js.ObjectStore(ctx, o.sweep.bucket())
	if err != nil {
		return err
	}
	_, err = objects.GetInfo(ctx, data.Hash)
	if errors.Is(err, jetstream.ErrObjectNotFound) || err == nil && time.Since(o.dataSent[data.Hash]) > renewAfter {
		began := time.Now()
		if err = o.conn.putObject(ctx, o.sweep, data.Hash, data.Write); err == nil {
			o.dataSent[data.Hash] = began
		}
	}
	o.present[data.Hash] = err == nil
	if err != nil {
		return fmt.Errorf("sending the coordinates: %w", err)
	}
	return nil
}

// Inspect reports anything that the broker has lost without a break in the connection.
func (o *Outlet) Inspect(ctx context.Context, inUse []Data) error {
	if _, err := o.conn.js.Consumer(ctx, o.sweep.taskStream(), workersConsumer); err != nil {
		return err
	}
	if _, err := o.conn.js.Consumer(ctx, o.sweep.resultStream(), coordinatorConsumer); err != nil {
		return err
	}
	if _, err := o.conn.js.ObjectStore(ctx, o.sweep.bucket()); err != nil {
		return err
	}
	for _, data := range inUse {
		if err := o.ensureData(ctx, data); err != nil {
			return err
		}
	}
	return nil
}

// Publish queues tasks. After an error, any of them may or may not be queued.
func (o *Outlet) Publish(ctx context.Context, tasks []*task.Task) ([]Receipt, error) {
	futures := make([]jetstream.PubAckFuture, len(tasks))
	for i, t := range tasks {
		t.Sweep = string(o.sweep)
		m, err := o.conn.wrap(ctx, o.sweep, o.sweep.taskSubject(), t)
		if err != nil {
			return nil, err
		}
		if futures[i], err = o.conn.js.PublishMsgAsync(m); err != nil {
			return nil, err
		}
	}
	receipts := make([]Receipt, len(tasks))
	for i, future := range futures {
		select {
		case ack := <-future.Ok():
			receipts[i] = Receipt(ack.Sequence)
		case err := <-future.Err():
			return nil, err
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return receipts, nil
}

// Holds reports whether a task is still queued or being worked on, or its result may be arriving.
func (o *Outlet) Holds(ctx context.Context, r Receipt) (bool, error) {
	_, err := o.tasks.GetMsg(ctx, uint64(r))
	if errors.Is(err, jetstream.ErrMsgNotFound) {
		return o.unwrapping.Load() > 0, nil
	}
	return err == nil, err
}

// Close tells the workers that the sweep is over, and removes it from the broker.
func (o *Outlet) Close() {
	o.open.Store(false)
	o.stop()
	o.background.Wait()
	o.stopConsuming()
	o.stopListening()
	ctx, cancel := context.WithTimeout(context.Background(), requestTimeout)
	defer cancel()
	if err := o.conn.Remove(ctx, string(o.sweep)); err != nil {
		o.conn.log.Warn().Err(err).Msg("could not remove the sweep from the broker, where it will expire")
	}
}
