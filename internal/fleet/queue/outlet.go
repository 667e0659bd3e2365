package queue

import (
	"bytes"
	"context"
	"errors"
	"io"
	"maps"
	"slices"
	"strings"
	"sync"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/pkg/task"
)

// An Outlet is a coordinator's end of the queue. It answers workers from goroutines of its own, so
// they are served while its caller computes. The methods that ask the broker are for one goroutine at a time.
type Outlet struct {
	conn  *Conn
	sweep sweepName
	// coordinates gives the packed coordinates with a hash, or nil.
	coordinates func(hash string) *io.SectionReader
	noise       zerolog.Logger

	results chan *Delivery
	heard   chan struct{}

	mu sync.Mutex
	// terms has a Queue of 0 while there is none.
	terms      task.Terms
	hellos     map[string]Heard
	largeTasks map[string]*largeTask

	workQueue

	ctx           context.Context
	stop          context.CancelFunc
	background    sync.WaitGroup
	stopListening func()
}

// Heard is a worker's latest heartbeat, and when it came.
type Heard struct {
	task.Hello
	At time.Time
}

const resultBuffer = 256

// NewOutlet starts to listen for workers. Nothing can be published before Reset. Workers must use
// the kernel, unless that is empty.
func (c *Conn) NewOutlet(sweep, kernel string, coordinates func(hash string) *io.SectionReader) (*Outlet, error) {
	o := &Outlet{
		conn: c, sweep: sweepName(sweep), coordinates: coordinates, noise: Sparingly(c.log),
		results: make(chan *Delivery, resultBuffer), heard: make(chan struct{}, 1),
		terms: task.Terms{Heartbeat: Heartbeat, Kernel: kernel}, hellos: map[string]Heard{}, largeTasks: map[string]*largeTask{},
		// Nothing here need outlive the broker, and memory is faster.
		workQueue: workQueue{storages: [2]jetstream.StorageType{jetstream.MemoryStorage, jetstream.FileStorage}},
	}
	c.needs.Store(new(coordinatorNeeds))
	o.ctx, o.stop = context.WithCancel(context.Background())
	var err error
	o.stopListening, err = c.listen(map[string]nats.MsgHandler{
		helloSubject: o.onHello, o.sweep.helloSubject(): o.onHello, o.sweep.relaySubject("*"): o.relay,
		o.sweep.dataSubject(): func(m *nats.Msg) { c.serveRange(m, o.open) },
	})
	if err != nil {
		o.stop()
		return nil, err
	}
	o.background.Go(func() { every(o.ctx, Heartbeat, func() { o.beacon(beaconSubject) }) })
	o.background.Go(func() { c.tidy(o.ctx) })
	return o, nil
}

// Results carries the valid results of this sweep. They may repeat.
func (o *Outlet) Results() <-chan *Delivery { return o.results }

// News tells that Hellos has some.
func (o *Outlet) News() <-chan struct{} { return o.heard }

// Hellos takes the latest heartbeat of each worker that has sent one since the last call.
func (o *Outlet) Hellos() []Heard {
	o.mu.Lock()
	defer o.mu.Unlock()
	defer clear(o.hellos)
	return slices.Collect(maps.Values(o.hellos))
}

// SetAside keeps the workers that have finished nothing on these hosts from taking tasks.
func (o *Outlet) SetAside(hosts []string) {
	if !slices.Equal(hosts, o.currentTerms().FailingHosts) {
		o.changeTerms(func(t *task.Terms) { t.FailingHosts = hosts })
	}
}

// Heartbeat is the time between the workers' signs of life.
func (o *Outlet) Heartbeat() time.Duration { return o.currentTerms().Heartbeat }

func (o *Outlet) currentTerms() task.Terms {
	o.mu.Lock()
	defer o.mu.Unlock()
	return o.terms
}

func (o *Outlet) changeTerms(change func(*task.Terms)) {
	o.mu.Lock()
	change(&o.terms)
	o.mu.Unlock()
	o.beacon(beaconSubject)
}

func (o *Outlet) beacon(subject string) {
	beacon := task.Beacon{Sweep: string(o.sweep)}
	if terms := o.currentTerms(); terms.Queue > 0 {
		beacon.Terms = &terms
	}
	if o.ctx.Err() == nil {
		o.conn.announce(subject, "", &beacon)
	}
}

func (o *Outlet) onHello(m *nats.Msg) {
	var hello task.Hello
	err := task.Decode(m.Data, &hello)
	if mismatch, ok := errors.AsType[*task.VersionError](err); ok {
		o.noise.Warn().Msgf("a worker has %v, and gets no tasks: install the same release on every machine", mismatch)
	}
	switch {
	case err != nil:
	case m.Reply != "":
		o.beacon(m.Reply)
	case m.Subject != helloSubject:
		o.mu.Lock()
		defer o.mu.Unlock()
		o.hellos[hello.Name] = Heard{hello, time.Now()}
		select {
		case o.heard <- struct{}{}:
		default:
		}
	}
}

// relay passes a pull on to the broker, which answers the worker itself.
func (o *Outlet) relay(m *nats.Msg) {
	if consumer := m.Subject[strings.LastIndexByte(m.Subject, '.')+1:]; m.Reply != "" && consumer == taskConsumer(o.currentTerms().Queue) {
		_ = o.conn.nc.PublishRequest(o.conn.pullSubject(o.sweep, consumer), m.Reply, m.Data) // the worker asks again
	}
}

func (o *Outlet) open(name string) *io.SectionReader {
	o.mu.Lock()
	large := o.largeTasks[name]
	o.mu.Unlock()
	if large != nil {
		return io.NewSectionReader(bytes.NewReader(large.encoded), 0, int64(len(large.encoded)))
	}
	return o.coordinates(name)
}

// Conn is the outlet's connection.
func (o *Outlet) Conn() *Conn { return o.conn }

// Close tells the workers that the sweep is over, and removes it from the broker.
func (o *Outlet) Close() {
	o.stop()
	o.background.Wait()
	o.stopConsuming()
	o.stopListening()
	ctx, cancel := context.WithTimeout(context.Background(), 2*Heartbeat)
	defer cancel()
	if err := o.conn.dismiss(ctx, o.sweep); err != nil {
		o.conn.log.Warn().Err(err).Msg("could not remove the sweep from the broker, where it will expire")
	}
}
