package queue

import (
	"context"
	"errors"
	"io"

	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Claim is a task that one slot holds. The broker is told that it is alive until Reply.
type Claim struct {
	Task task.Task
	// Redelivered is true if another worker took the task before, and fell silent.
	Redelivered bool

	inlet   *Inlet
	source  *source
	message jetstream.Msg
	held    context.Context
	release func()
}

// claim returns nil for a message that is not a task of the sweep, which it removes.
func (in *Inlet) claim(s *source, m jetstream.Msg) *Claim {
	c := &Claim{inlet: in, source: s, message: m}
	held, cancel := context.WithCancel(s.gone)
	vacate := in.occupy(s)
	c.held, c.release = held, func() { cancel(); vacate() }
	go every(c.held, Heartbeat, func() { _ = m.InProgress() })
	err := in.conn.unwrap(c.held, s.name, m, &c.Task)
	if err == nil && c.Task.Sweep != string(s.name) {
		err = errors.New("it belongs to another sweep")
	}
	if err != nil {
		c.release()
		in.noise.Warn().Err(err).Msg("dropped a message that is not a task of its sweep")
		in.conn.discard(s.name, m)
		return nil
	}
	meta, err := m.Metadata()
	c.Redelivered = err == nil && meta.NumDelivered > 1
	return c
}

// Wanted ends when the task's coordinator has gone, and the task need not be finished.
func (c *Claim) Wanted() context.Context { return c.held }

// ReadData passes the task's coordinates to read.
func (c *Claim) ReadData(ctx context.Context, read func(r io.Reader, size int64) error) error {
	return c.inlet.conn.getObject(ctx, c.source.name, c.Task.Data, read)
}

// Reply publishes the result, waits for the broker to have it, and only then removes the task. If
// it fails, the task is delivered again.
func (c *Claim) Reply(result *task.Result) error {
	defer c.release()
	conn, sweep := c.inlet.conn, c.source.name
	result.Sweep, result.Task = c.Task.Sweep, c.Task.ID
	m, err := conn.wrap(c.held, sweep, sweep.resultSubject(), result)
	if err == nil {
		_, err = conn.js.PublishMsg(c.held, m)
	}
	if err == nil {
		conn.discard(sweep, c.message)
	}
	if c.held.Err() != nil {
		return nil // nobody waits for the result of a sweep that is gone
	}
	return err
}
