package queue

import (
	"cmp"
	"context"
	"errors"
	"time"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// createStreams makes whatever is missing of a sweep's streams, consumers and bucket, and empties
// the task stream. It uses nothing newer than nats-server 2.9.
func (c *Conn) createStreams(ctx context.Context, sweep sweepName, lease time.Duration) (tasks jetstream.Stream, results jetstream.Consumer, err error) {
	create := func(name, subject string, consumer jetstream.ConsumerConfig) (jetstream.Stream, jetstream.Consumer, error) {
		stream, err := c.js.CreateStream(ctx, jetstream.StreamConfig{
			Name: name, Subjects: []string{subject}, Retention: jetstream.WorkQueuePolicy, Storage: c.storage, MaxAge: MaxAge,
		})
		if err != nil {
			return nil, nil, err
		}
		// Attempts are counted by the coordinator: past MaxDeliver a message would stay, unseen.
		consumer.MaxDeliver, consumer.MaxAckPending, consumer.MaxWaiting = -1, maxPulls, maxPulls
		consumer.AckPolicy, consumer.MemoryStorage = jetstream.AckExplicitPolicy, true
		created, err := stream.CreateOrUpdateConsumer(ctx, consumer)
		return stream, created, err
	}
	// The coordinator's consumer is its lease: the broker deletes it once nobody pulls from it.
	_, results, err = create(sweep.resultStream(), sweep.resultSubject(),
		jetstream.ConsumerConfig{Durable: coordinatorConsumer, AckWait: Silence, InactiveThreshold: lease})
	if err != nil {
		return nil, nil, err
	}
	if _, err := c.js.CreateObjectStore(ctx, jetstream.ObjectStoreConfig{Bucket: sweep.bucket(), TTL: MaxAge, Storage: c.storage}); err != nil {
		return nil, nil, err
	}
	tasks, _, err = create(sweep.taskStream(), sweep.taskSubject(), jetstream.ConsumerConfig{Durable: workersConsumer, AckWait: Silence})
	if err != nil {
		return nil, nil, err
	}
	return tasks, results, tasks.Purge(ctx)
}

// Remove tells the workers that a run of a coordinator is over, and deletes all that it keeps on the broker.
func (c *Conn) Remove(ctx context.Context, sweep string) error {
	c.announce(beaconSubject, "", &task.Beacon{Sweep: sweep, Leaving: true})
	name := sweepName(sweep)
	var failures []error
	for _, stream := range []string{name.taskStream(), objectsPrefix + name.bucket(), name.resultStream()} {
		if err := c.js.DeleteStream(ctx, stream); !errors.Is(err, jetstream.ErrStreamNotFound) {
			failures = append(failures, err)
		}
	}
	return cmp.Or(failures...)
}

// removeAbandoned deletes the streams, older than minAge, of sweeps whose lease has run out. Should
// their coordinator wake after all, it makes them again.
func (c *Conn) removeAbandoned(ctx context.Context, minAge time.Duration) {
	old := map[sweepName]bool{}
	for info := range c.js.ListStreams(ctx).Info() {
		if sweep, ours := sweepOf(info.Config.Name); ours && time.Since(info.Created) > minAge {
			old[sweep] = true
		}
	}
	for sweep := range old {
		_, err := c.js.Consumer(ctx, sweep.resultStream(), coordinatorConsumer)
		leaseEnded := errors.Is(err, jetstream.ErrConsumerNotFound) || errors.Is(err, jetstream.ErrStreamNotFound)
		if leaseEnded && c.Remove(ctx, string(sweep)) == nil {
			c.log.Info().Str("sweep", string(sweep)).Msg("removed what a dead coordinator left on the broker")
		}
	}
}

// tidy removes abandoned sweeps, now and at intervals, until ctx ends.
func (c *Conn) tidy(ctx context.Context) {
	c.removeAbandoned(ctx, abandonAfter)
	every(ctx, abandonAfter, func() { c.removeAbandoned(ctx, abandonAfter) })
}
