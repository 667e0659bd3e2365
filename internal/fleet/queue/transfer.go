package queue

import (
	"context"
	"crypto/rand"
	"errors"
	"fmt"
	"io"
	"time"

	"github.com/nats-io/nats.go"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// Nothing large rests on the broker. A worker asks the coordinator for coordinates, and for a large
// task, one range at a time. It sends a large result in parts, which the coordinator takes as they come.
const (
	// referenceHeader stands for a large task, and has its name and size.
	referenceHeader = "Curvesweep-Reference"
	// partHeader marks a part of a result, and has the result's name, the part's offset and the whole size.
	partHeader = "Curvesweep-Part"
	// headroom is what a message needs beside its payload.
	headroom = 256

	firstRange = 128 << 10
	leastRange = 512
	// rangeTime is how long a range should take to come. Heartbeats and tasks wait behind it.
	rangeTime = time.Second / 2
	// mostPart is the same care for a worker's way out.
	mostPart = 128 << 10
)

var errNotOffered = errors.New("the coordinator no longer has it")

func (c *Conn) payload() int { return max(1, int(c.nc.MaxPayload())-headroom) }

// serveRange answers a request for a range of what open gives. An empty answer means that there is none.
func (c *Conn) serveRange(request *nats.Msg, open func(name string) *io.SectionReader) {
	var name string
	var offset, length int64
	if _, err := fmt.Sscan(string(request.Data), &name, &offset, &length); err != nil || request.Reply == "" {
		return
	}
	var answer []byte
	if whole := open(name); whole != nil && offset >= 0 && length > 0 && offset < whole.Size() {
		answer = make([]byte, min(length, whole.Size()-offset, int64(c.payload())))
		n, _ := whole.ReadAt(answer, offset) // a short answer is asked for again
		answer = answer[:n]
	}
	_ = request.Respond(answer) // and so is a lost one
}

// A download reads what a coordinator offers. It asks for each range when the last has come, so it
// goes at the link's pace, and after a break it goes on from where it was until its context ends.
type download struct {
	ctx          context.Context
	conn         *Conn
	sweep        sweepName
	name         string
	offset, size int64
	length       int
	unread       []byte
}

func (c *Conn) download(ctx context.Context, sweep sweepName, name string, size int64) io.Reader {
	return &download{ctx: ctx, conn: c, sweep: sweep, name: name, size: size, length: firstRange}
}

func (d *download) Read(b []byte) (int, error) {
	for len(d.unread) == 0 {
		if d.offset >= d.size {
			return 0, io.EOF
		}
		if err := d.ask(); err != nil {
			return 0, err
		}
	}
	n := copy(b, d.unread)
	d.unread = d.unread[n:]
	return n, nil
}

func (d *download) ask() error {
	ctx, cancel := context.WithTimeout(d.ctx, requestTimeout)
	defer cancel()
	began := time.Now()
	d.length = min(max(d.length, leastRange), d.conn.payload())
	answer, err := d.conn.nc.RequestWithContext(ctx, d.sweep.dataSubject(), fmt.Append(nil, d.name, " ", d.offset, " ", d.length))
	switch {
	case errors.Is(err, nats.ErrConnectionClosed):
		return err
	case err != nil:
		d.length /= 4
		return pause(d.ctx, retryPause)
	case len(answer.Data) == 0:
		return errNotOffered
	}
	d.unread, d.offset = answer.Data, d.offset+int64(len(answer.Data))
	d.length = int(float64(d.length) * min(2, rangeTime.Seconds()/time.Since(began).Seconds()))
	return nil
}

// readTask decodes a task, which it fetches if the message only refers to it.
func (c *Conn) readTask(ctx context.Context, sweep sweepName, m *nats.Msg, into *task.Task) error {
	reference := m.Header.Get(referenceHeader)
	if reference == "" {
		return task.Decode(m.Data, into)
	}
	var name string
	var size int64
	if _, err := fmt.Sscan(reference, &name, &size); err != nil || size > task.MaxBytes {
		return fmt.Errorf("the reference %.60q", reference)
	}
	encoded, err := io.ReadAll(c.download(ctx, sweep, name, size))
	if err != nil {
		return err
	}
	return task.Decode(encoded, into)
}

// split makes the messages of an encoded result.
func split(subject string, encoded []byte, partBytes int) (parts []*nats.Msg) {
	if len(encoded) <= partBytes {
		return []*nats.Msg{{Subject: subject, Data: encoded}}
	}
	name := rand.Text()
	for offset := 0; offset < len(encoded); offset += partBytes {
		parts = append(parts, &nats.Msg{
			Subject: subject, Data: encoded[offset:min(offset+partBytes, len(encoded))],
			Header: nats.Header{partHeader: {fmt.Sprint(name, " ", offset, " ", len(encoded))}},
		})
	}
	return parts
}

// A joiner undoes split. It holds the results that have come in part, by name.
type joiner map[string]*partial

type partial struct {
	bytes   []byte
	touched time.Time
}

// add returns the result that a message completes, if it does. It ignores a part that comes twice.
func (j joiner) add(header nats.Header, data []byte) (encoded []byte, complete bool) {
	var name string
	var offset, size int
	if _, err := fmt.Sscan(header.Get(partHeader), &name, &offset, &size); err != nil || size > task.MaxBytes {
		return data, true
	}
	if offset == 0 && j[name] == nil {
		for other, p := range j {
			if time.Since(p.touched) > abandonAfter {
				delete(j, other)
			}
		}
		j[name] = &partial{}
	}
	p := j[name]
	if p == nil || offset != len(p.bytes) {
		return nil, false
	}
	if p.bytes, p.touched = append(p.bytes, data...), time.Now(); len(p.bytes) < size {
		return nil, false
	}
	delete(j, name)
	return p.bytes, true
}
