package queue

import (
	"cmp"
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"maps"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Delivery is a result that has yet to be acknowledged.
type Delivery struct {
	task.Result
	message jetstream.Msg
}

// Ack removes a result from the broker. Call it after the commit.
func (d *Delivery) Ack() {
	_ = d.message.Ack() // if it is lost, the result comes again and is dropped
}

// A Receipt is a message's place in the stream. Later messages, tasks and results alike, have higher ones.
type Receipt uint64

// workQueue is an outlet's stream, as the last Reset made it.
type workQueue struct {
	// number counts the calls of Reset.
	number int
	// storages are in the order of preference.
	storages   [2]jetstream.StorageType
	stream     jetstream.Stream
	consuming  jetstream.ConsumeContext
	reconnects uint64
	// capacity is the stream's bytes, and maxSlots the tasks that can be at work within the broker's limits.
	capacity, maxSlots int
}

// A largeTask is kept for workers to fetch, while the stream holds a reference to it.
type largeTask struct {
	encoded []byte
	receipt Receipt
}

// MaxSlots is how many slots the broker's limits let work at once.
func (o *Outlet) MaxSlots() int { return max(1, o.maxSlots) }

// Unbroken reports whether the connection has held since the last Reset. If it has not, the broker
// may have lost or redelivered anything.
func (o *Outlet) Unbroken() bool {
	return o.conn.Connected() && o.conn.nc.Stats().Reconnects == o.reconnects
}

// Reset replaces the queue by an empty one, which a cluster puts on servers that are up.
// An error that waiting will not cure is a usage error.
func (o *Outlet) Reset(ctx context.Context) error {
	o.reconnects = o.conn.nc.Stats().Reconnects
	o.stopConsuming()
	o.mu.Lock()
	o.terms.Queue = 0
	clear(o.largeTasks)
	o.mu.Unlock()
	if err := o.create(ctx, abandonAfter); err != nil {
		return o.conn.adviseOnSetup(ctx, o.sweep, err)
	}
	o.changeTerms(func(t *task.Terms) { t.Queue, t.PartBytes = o.number, min(mostPart, o.capacity/8, o.conn.payload()) })
	return nil
}

func (o *Outlet) create(ctx context.Context, lease time.Duration) (err error) {
	if o.number++; o.number > 1 {
		if err := o.conn.deleteStream(ctx, o.sweep.stream()); err != nil {
			return err
		}
	}
	if o.stream, err = o.conn.createStream(ctx, o.sweep, o.storages); err != nil {
		return err
	}
	o.capacity = int(o.stream.CachedInfo().Config.MaxBytes)
	results, err := createConsumer(ctx, o.stream, jetstream.ConsumerConfig{
		Durable: resultConsumer(o.number), FilterSubject: o.sweep.resultSubject(), AckWait: 2 * Silence, InactiveThreshold: lease,
	})
	if err != nil {
		return err
	}
	if err := o.offerTasks(ctx, o.Heartbeat()); err != nil {
		return err
	}
	parts := joiner{}
	batch := min(resultBuffer, cmp.Or(results.CachedInfo().Config.MaxRequestBatch, resultBuffer))
	o.consuming, err = results.Consume(func(m jetstream.Msg) { o.onResult(m, parts) },
		jetstream.PullMaxMessages(batch), jetstream.PullExpiry(Silence), jetstream.PullHeartbeat(Heartbeat),
		jetstream.ConsumeErrHandler(func(_ jetstream.ConsumeContext, err error) {
			o.conn.log.Debug().Err(err).Msg("a pull for results failed")
		}))
	return err
}

// offerTasks makes or changes the consumer that workers pull from.
func (o *Outlet) offerTasks(ctx context.Context, heartbeat time.Duration) error {
	tasks, err := createConsumer(ctx, o.stream, jetstream.ConsumerConfig{
		Durable: taskConsumer(o.number), FilterSubject: o.sweep.taskSubject(), AckWait: SilentBeats * heartbeat,
	})
	if err == nil {
		// Half the stream is for tasks, of which there are up to two for each slot, if only as references.
		o.maxSlots = min(tasks.CachedInfo().Config.MaxAckPending, o.capacity/(4*headroom))
	}
	return err
}

// SlowHeartbeat gives workers longer between their signs of life. The broker learns of it first.
func (o *Outlet) SlowHeartbeat(ctx context.Context, heartbeat time.Duration) error {
	if err := o.offerTasks(ctx, heartbeat); err != nil {
		return o.conn.advise(err)
	}
	o.changeTerms(func(t *task.Terms) { t.Heartbeat = heartbeat })
	return nil
}

func (o *Outlet) stopConsuming() {
	if o.consuming != nil {
		o.consuming.Stop()
		o.consuming = nil
	}
}

func (o *Outlet) onResult(m jetstream.Msg, parts joiner) {
	delivery := &Delivery{message: m}
	encoded, complete := parts.add(m.Headers(), m.Data())
	if !complete {
		delivery.Ack()
		return
	}
	err := task.Decode(encoded, &delivery.Result)
	if err == nil && delivery.Sweep != string(o.sweep) {
		err = errors.New("it belongs to another sweep")
	}
	if err != nil {
		o.noise.Warn().Err(err).Msg("dropped a message that is not a result of this sweep")
		delivery.Ack()
		return
	}
	select {
	case o.results <- delivery:
	case <-o.ctx.Done():
	}
}

// Inspect gives the lowest receipt that the stream may still hold, and the next that it will give.
// It fails if the broker has lost the queue without a break in the connection.
func (o *Outlet) Inspect(ctx context.Context) (oldest, next Receipt, err error) {
	info, err := o.stream.Info(ctx)
	if err == nil && !whole(info) {
		err = errors.New("a consumer is gone")
	}
	if err != nil {
		return 0, 0, o.conn.advise(err)
	}
	if oldest, next = Receipt(info.State.FirstSeq), Receipt(info.State.LastSeq+1); info.State.Msgs == 0 {
		oldest = next
	}
	o.mu.Lock()
	defer o.mu.Unlock()
	maps.DeleteFunc(o.largeTasks, func(_ string, t *largeTask) bool { return t.receipt < oldest })
	return oldest, next, nil
}

// Publish queues tasks, of which at most window are in flight. After an error, any of them may or may
// not be queued. A receipt of 0 is for a task that found the stream full of results: take those first.
func (o *Outlet) Publish(ctx context.Context, tasks []*task.Task, window int) ([]Receipt, error) {
	// Tasks that filled the stream would leave no room for the results that remove them.
	inline := min(o.conn.payload(), o.capacity/2/window-headroom)
	futures, large := make([]jetstream.PubAckFuture, len(tasks)), make([]*largeTask, len(tasks))
	for i, t := range tasks {
		t.Sweep = string(o.sweep)
		encoded, err := task.Encode(t)
		if err != nil {
			return nil, err
		}
		m := &nats.Msg{Subject: o.sweep.taskSubject(), Data: encoded}
		if len(encoded) > inline {
			large[i] = &largeTask{encoded: encoded}
			m.Data, m.Header = nil, nats.Header{referenceHeader: {fmt.Sprint(o.keep(large[i]), " ", len(encoded))}}
		}
		if futures[i], err = o.conn.js.PublishMsgAsync(m); err != nil {
			return nil, o.conn.advise(err)
		}
	}
	receipts := make([]Receipt, len(tasks))
	for i, future := range futures {
		select {
		case ack := <-future.Ok():
			if receipts[i] = Receipt(ack.Sequence); large[i] != nil {
				large[i].receipt = receipts[i]
			}
		case err := <-future.Err():
			if hasCode(err, server.JSStreamStoreFailedF) && plain(err) == server.ErrMaxBytes.Error() {
				continue
			}
			if hasCode(err, storeFull...) {
				// Others have filled this kind of storage, so the next queue tries the other.
				o.storages = [2]jetstream.StorageType{o.storages[1], o.storages[0]}
			}
			return nil, o.conn.advise(err)
		case <-ctx.Done():
			return nil, ctx.Err()
		}
	}
	return receipts, nil
}

func (o *Outlet) keep(t *largeTask) (name string) {
	o.mu.Lock()
	defer o.mu.Unlock()
	name = rand.Text()
	o.largeTasks[name] = t
	return name
}
