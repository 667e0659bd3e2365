package queue

import (
	"context"
	"errors"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// The bytes that a stream reserves. It holds only what is in flight, and works in the least.
const (
	mostCapacity = 64 << 20
	// ownCapacity is for the embedded broker, where a reservation takes nothing from others.
	ownCapacity   = 1 << 30
	leastCapacity = 64 << 10
)

// electionTimeout outlasts a cluster's choice of a leader for a new stream or consumer.
const electionTimeout = 15 * time.Second

func (s sweepName) streamSubjects() []string { return []string{s.taskSubject(), s.resultSubject()} }

// createStream makes the best stream that the broker allows: first the most replicas, then the most
// room. It asks rather than reads the limits, since a server's own are not published. It uses nothing
// newer than nats-server 2.9.
func (c *Conn) createStream(ctx context.Context, sweep sweepName, storages [2]jetstream.StorageType) (stream jetstream.Stream, err error) {
	ctx, cancel := context.WithTimeout(ctx, electionTimeout)
	defer cancel()
	counts, most := []int{3, 1}, int64(mostCapacity)
	if c.URL == "" {
		most = ownCapacity
	}
	if c.nc.ConnectedClusterName() == "" {
		counts = counts[1:]
	}
	for _, replicas := range counts {
		for capacity := most; capacity >= leastCapacity; capacity /= 4 {
			for _, storage := range storages {
				stream, err = c.js.CreateStream(ctx, jetstream.StreamConfig{
					Name: sweep.stream(), Subjects: sweep.streamSubjects(), Retention: jetstream.WorkQueuePolicy, MaxAge: MaxAge,
					Replicas: replicas, Storage: storage, MaxBytes: capacity, Discard: jetstream.DiscardNew,
				})
				if !hasCode(err, overLimit...) && !hasCode(err, unplaced...) {
					return stream, err
				}
			}
		}
	}
	return nil, err
}

// createConsumer makes or changes a consumer, with as many messages in flight as the broker allows.
func createConsumer(ctx context.Context, stream jetstream.Stream, config jetstream.ConsumerConfig) (jetstream.Consumer, error) {
	ctx, cancel := context.WithTimeout(ctx, electionTimeout)
	defer cancel()
	// Attempts are counted by the coordinator: past MaxDeliver a message would stay, unseen.
	config.MaxDeliver, config.MaxAckPending, config.MaxWaiting = -1, maxPulls, maxPulls
	config.AckPolicy, config.MemoryStorage = jetstream.AckExplicitPolicy, true
	for {
		consumer, err := stream.CreateOrUpdateConsumer(ctx, config)
		if !hasCode(err, server.JSConsumerMaxPendingAckExcessErrF) {
			return consumer, err
		}
		// The refusal ends with the limit. The server and the account may each have one.
		text := err.Error()
		limit, _ := strconv.Atoi(text[strings.LastIndexByte(text, ' ')+1:])
		if limit < 1 || limit >= config.MaxAckPending {
			return nil, err
		}
		config.MaxAckPending = limit
	}
}

func (c *Conn) deleteStream(ctx context.Context, name string) error {
	if err := c.js.DeleteStream(ctx, name); !errors.Is(err, jetstream.ErrStreamNotFound) {
		return err
	}
	return nil
}

// dismiss tells the workers that a run of a coordinator is over, and deletes its stream.
func (c *Conn) dismiss(ctx context.Context, sweep sweepName) error {
	c.announce(beaconSubject, "", &task.Beacon{Sweep: string(sweep), Leaving: true})
	return c.deleteStream(ctx, sweep.stream())
}

// Remove deletes what a killed run left on the broker, also if it had protocol 1, with three streams.
func (c *Conn) Remove(ctx context.Context, sweep string) error {
	name := sweepName(sweep).stream()
	err := c.dismiss(ctx, sweepName(sweep))
	for _, older := range []string{name + "_tasks", name + "_results", "OBJ_" + name} {
		if err == nil {
			err = c.deleteStream(ctx, older)
		}
	}
	return err
}

// sweeps lists the runs that have a stream on the broker.
func (c *Conn) sweeps(ctx context.Context) map[sweepName]*jetstream.StreamInfo {
	found := map[sweepName]*jetstream.StreamInfo{}
	for info := range c.js.ListStreams(ctx).Info() {
		name, ours := strings.CutPrefix(info.Config.Name, streamPrefix)
		if ours && slices.Equal(info.Config.Subjects, sweepName(name).streamSubjects()) {
			found[sweepName(name)] = info
		}
	}
	return found
}

// whole reports whether a stream has both its consumers. The coordinator's is its lease: the broker
// deletes it once nobody pulls from it.
func whole(info *jetstream.StreamInfo) bool { return info.State.Consumers >= 2 }

// removeAbandoned deletes the streams, older than minAge, of sweeps whose lease has run out. Should
// their coordinator wake after all, it makes them again.
func (c *Conn) removeAbandoned(ctx context.Context, minAge time.Duration) {
	for sweep, info := range c.sweeps(ctx) {
		if time.Since(info.Created) > minAge && !whole(info) && c.dismiss(ctx, sweep) == nil {
			c.log.Info().Str("sweep", string(sweep)).Msg("removed what a dead coordinator left on the broker")
		}
	}
}

// tidy removes abandoned sweeps, now and at intervals, until ctx ends.
func (c *Conn) tidy(ctx context.Context) {
	c.removeAbandoned(ctx, abandonAfter)
	every(ctx, abandonAfter, func() { c.removeAbandoned(ctx, abandonAfter) })
}
