package queue

import (
	"context"
	"errors"
	"io"
	"slices"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Claim is a task that one slot holds. The broker is told that it is alive until Reply.
type Claim struct {
	Task task.Task
	// Redelivered is true if another worker took the task before, and fell silent.
	Redelivered bool
	// Kernel, unless empty, is the one that the sweep requires.
	Kernel string

	inlet   *Inlet
	from    offer
	message *nats.Msg
	held    context.Context
	release func()
}

// claim returns nil for a message that is not a task of the sweep, which it removes.
func (in *Inlet) claim(from offer, m *nats.Msg) *Claim {
	c := &Claim{Kernel: from.terms.Kernel, inlet: in, from: from, message: m}
	held, cancel := context.WithCancel(from.route.valid)
	vacate := in.occupy(from.source)
	c.held, c.release = held, func() { cancel(); vacate() }
	go every(c.held, from.terms.Heartbeat, func() { _ = m.InProgress() })
	err := in.conn.readTask(c.held, from.source.name, m, &c.Task)
	if err == nil && c.Task.Sweep != string(from.source.name) {
		err = errors.New("it belongs to another sweep")
	}
	if err != nil {
		if c.held.Err() == nil {
			in.noise.Warn().Err(err).Msg("dropped a message that is not a task of its sweep")
		}
		c.release()
		_ = m.Ack() // if it is lost, the message is dropped again
		return nil
	}
	meta, err := m.Metadata()
	c.Redelivered = err == nil && meta.NumDelivered > 1
	return c
}

// Wanted ends when the task's coordinator has gone or has taken it back, and it need not be finished.
func (c *Claim) Wanted() context.Context { return c.held }

// Data reads the task's packed coordinates, of so many bytes. It outlasts the claim, but not the sweep.
func (c *Claim) Data(size int64) io.Reader {
	return c.inlet.conn.download(c.from.source.gone, c.from.source.name, c.Task.Data, size)
}

// StandAside keeps the worker from this sweep's tasks until resume is called, and tells the sweep why.
func (c *Claim) StandAside(why func() string) (resume func()) {
	in, s := c.inlet, c.from.source
	change := func(excuses func() []*func() string) {
		in.mu.Lock()
		defer in.mu.Unlock()
		if s.excuses = excuses(); s.gone.Err() == nil {
			in.review(s)
		}
	}
	change(func() []*func() string { return append(s.excuses, &why) })
	return func() {
		change(func() []*func() string {
			return slices.DeleteFunc(s.excuses, func(excuse *func() string) bool { return excuse == &why })
		})
	}
}

// restTime is how long a worker that has declined a task leaves its sweep alone.
const restTime = time.Minute

// Decline is StandAside for a while, after which the worker tries again.
func (c *Claim) Decline(why error) {
	time.AfterFunc(restTime, c.StandAside(why.Error))
}

// Reply publishes the result, waits for the broker to have it, and only then removes the task. If
// it fails, the task is delivered again. Once ctx has ended, it tries only once.
func (c *Claim) Reply(ctx context.Context, result *task.Result) error {
	defer c.release()
	result.Sweep, result.Task = c.Task.Sweep, c.Task.ID
	encoded, err := task.Encode(result)
	if err != nil {
		result.Fate, result.Reason, result.Reports = task.Failed, err.Error(), nil
		if encoded, err = task.Encode(result); err != nil {
			return err
		}
	}
	for _, part := range split(c.from.source.name.resultSubject(), encoded, min(c.from.terms.PartBytes, c.inlet.conn.payload())) {
		err := c.publish(ctx, part)
		if c.held.Err() != nil {
			return nil // nobody waits for the result of a task that was taken back
		}
		if err != nil {
			return err
		}
	}
	return c.message.Ack()
}

// publish outlasts a broker that is away, a cluster's change of leader, and a stream that is full.
func (c *Claim) publish(ctx context.Context, m *nats.Msg) error {
	conn := c.inlet.conn
	for failingSince, wait := time.Now(), retryPause/8; ; wait = min(2*wait, Heartbeat) {
		_, err := conn.js.PublishMsg(c.held, m)
		if err == nil || conn.Denied() != nil || conn.Dropped() != nil || c.held.Err() != nil || pause(ctx, wait) != nil {
			return err
		}
		if !conn.Connected() {
			failingSince = time.Now()
		}
		if time.Since(failingSince) > 2*SilentBeats*c.from.terms.Heartbeat {
			// The fault may be the queue's, so a new one is tried at once.
			rest, cancel := context.WithTimeout(c.from.route.valid, restTime/4)
			resume := c.StandAside(func() string { return "it cannot deliver results: " + conn.advise(err).Error() })
			context.AfterFunc(rest, func() { cancel(); resume() })
			return err
		}
	}
}
