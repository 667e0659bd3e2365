package queue

import (
	"context"
	"crypto/rand"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/pkg/task"
)

const (
	// objectHeader names the object that holds a message too large to be sent whole.
	objectHeader  = "Curvesweep-Object"
	messagePrefix = "message-"
	headroom      = 1 << 10
)

// wrap encodes a message. If it is above the broker's payload limit it goes to the object store,
// and what is sent points there.
func (c *Conn) wrap(ctx context.Context, sweep sweepName, subject string, m task.Message) (*nats.Msg, error) {
	encoded, err := task.Encode(m)
	if err != nil {
		return nil, err
	}
	if int64(len(encoded)+headroom) <= c.nc.MaxPayload() {
		return &nats.Msg{Subject: subject, Data: encoded}, nil
	}
	name := messagePrefix + rand.Text()
	err = c.putObject(ctx, sweep, name, func(w io.Writer) error {
		_, err := w.Write(encoded)
		return err
	})
	return &nats.Msg{Subject: subject, Header: nats.Header{objectHeader: {name}}}, err
}

// unwrap undoes wrap.
func (c *Conn) unwrap(ctx context.Context, sweep sweepName, received jetstream.Msg, m task.Message) error {
	name := received.Headers().Get(objectHeader)
	if !strings.HasPrefix(name, messagePrefix) {
		return task.Decode(received.Data(), m)
	}
	return c.getObject(ctx, sweep, name, func(r io.Reader, size int64) error {
		if size > task.MaxBytes {
			return fmt.Errorf("a message of %d bytes is too large", size)
		}
		encoded := make([]byte, size)
		if _, err := io.ReadFull(r, encoded); err != nil {
			return err
		}
		return task.Decode(encoded, m)
	})
}

// discard acknowledges a message, and deletes its object. What it fails to remove expires.
func (c *Conn) discard(sweep sweepName, received jetstream.Msg) {
	_ = received.Ack()
	if name := received.Headers().Get(objectHeader); strings.HasPrefix(name, messagePrefix) {
		if objects, err := c.js.ObjectStore(context.Background(), sweep.bucket()); err == nil {
			_ = objects.Delete(context.Background(), name)
		}
	}
}

// transfer bounds the move of an object, and ends it when the connection drops, since the client
// would wait out the whole deadline.
func (c *Conn) transfer(ctx context.Context, sweep sweepName, move func(context.Context, jetstream.ObjectStore) error) error {
	objects, err := c.js.ObjectStore(ctx, sweep.bucket())
	if err != nil {
		return err
	}
	ctx, cancel := context.WithTimeout(ctx, transferTimeout)
	defer cancel()
	reconnects := c.nc.Stats().Reconnects
	go every(ctx, retryPause, func() {
		if !c.Connected() || c.nc.Stats().Reconnects != reconnects {
			cancel()
		}
	})
	return move(ctx, objects)
}

func (c *Conn) putObject(ctx context.Context, sweep sweepName, name string, write func(io.Writer) error) error {
	return c.transfer(ctx, sweep, func(ctx context.Context, objects jetstream.ObjectStore) error {
		r, w := io.Pipe()
		defer r.Close()
		go func() { w.CloseWithError(write(w)) }()
		chunk := uint32(min(128<<10, c.nc.MaxPayload()/2))
		_, err := objects.Put(ctx, jetstream.ObjectMeta{Name: name, Opts: &jetstream.ObjectMetaOptions{ChunkSize: chunk}}, r)
		return err
	})
}

func (c *Conn) getObject(ctx context.Context, sweep sweepName, name string, read func(r io.Reader, size int64) error) error {
	return c.transfer(ctx, sweep, func(ctx context.Context, objects jetstream.ObjectStore) error {
		object, err := objects.Get(ctx, name)
		if err != nil {
			return err
		}
		info, err := object.Info()
		if err != nil {
			return err
		}
		// A blocked Read heeds only the deadline, and holds the lock that Close needs. So a transfer
		// that stalls or is cancelled is left behind to run out.
		r, w := io.Pipe()
		defer r.Close()
		defer context.AfterFunc(ctx, func() { w.CloseWithError(ctx.Err()) })()
		go func() {
			_, err := io.Copy(w, object)
			w.CloseWithError(err)
			object.Close()
		}()
		return read(stallGuard{r}, int64(info.Size))
	})
}

// stallGuard fails a transfer whose next bytes do not come, as when the object was deleted meanwhile.
type stallGuard struct{ pipe *io.PipeReader }

func (g stallGuard) Read(b []byte) (int, error) {
	defer time.AfterFunc(2*Silence, func() { g.pipe.Close() }).Stop()
	return g.pipe.Read(b)
}
