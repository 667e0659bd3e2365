package queue

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync/atomic"
	"time"

	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
	"github.com/curvesweep/curvesweep/pkg/task"
)

// A Conn is a connection to a broker that comes back by itself, for ever.
type Conn struct {
	// URL is the broker's address without secrets. It is empty for the embedded broker.
	URL string

	nc  *nats.Conn
	js  jetstream.JetStream
	log zerolog.Logger
	// api is the prefix of JetStream's subjects, which names its domain.
	api string
	// needs tells the subjects that this side cannot do without, and denied is why it lacks one.
	needs  atomic.Pointer[func(subject string) bool]
	denied atomic.Pointer[error]
}

// A Remote is a broker in another process, with options that have been checked.
type Remote struct {
	// Domain, unless empty, is the JetStream domain to use in place of the broker's own.
	Domain string

	address, shown string
	options        []nats.Option
}

// NewRemote checks a broker's address and the files of access, without connecting.
func NewRemote(address string, access Access) (*Remote, error) {
	shown, err := publicURL(address)
	if err != nil {
		return nil, err
	}
	if err := cmp.Or(refuseSeed("--nats", address), refuseSeed("--token", access.Token)); err != nil {
		return nil, err
	}
	options, err := access.clientOptions()
	return &Remote{address: address, shown: shown, options: options}, err
}

// Connect waits for the broker until ctx ends. A broker that refuses us is an error at once.
func (r *Remote) Connect(ctx context.Context, log zerolog.Logger) (*Conn, error) {
	var warned time.Time
	for {
		c, err := r.dial(log)
		if err == nil {
			return c, nil
		}
		if refusal := r.refusal(err); refusal != nil {
			return nil, refusal
		}
		if time.Since(warned) > time.Minute {
			warned = time.Now()
			log.Warn().Err(err).Msgf("waiting for the broker at %s: check that it runs, and that this machine can reach it", r.shown)
		}
		if err := pause(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

func (r *Remote) dial(log zerolog.Logger) (*Conn, error) {
	c, noise := &Conn{URL: r.shown, log: log, api: jetstream.DefaultAPIPrefix}, Sparingly(log)
	if r.Domain != "" {
		c.api = "$JS." + r.Domain + ".API."
	}
	c.needs.Store(new(coordinatorNeeds))
	var err error
	c.nc, err = nats.Connect(r.address, append([]nats.Option{
		nats.Name("curvesweep"),
		nats.MaxReconnects(-1),
		nats.ReconnectWait(2 * retryPause),
		nats.ReconnectJitter(2*retryPause, 4*retryPause),
		nats.IgnoreAuthErrorAbort(),
		// A cut cable sends no reset, so only unanswered pings reveal it.
		nats.PingInterval(Heartbeat),
		nats.MaxPingsOutstanding(4),
		nats.FlusherTimeout(Silence),
		nats.ReconnectOnFlusherError(),
		// Fail at once while disconnected: what is sent late is stale.
		nats.ReconnectBufSize(-1),
		nats.NoCallbacksAfterClientClose(),
		nats.DisconnectErrHandler(func(_ *nats.Conn, err error) {
			log.Warn().Err(err).Msgf("lost the broker at %s; trying again until it is back", r.shown)
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msgf("the broker at %s is back", r.shown) }),
		nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
			if denial := c.denial(err, *c.needs.Load()); denial != nil {
				c.denied.CompareAndSwap(nil, &denial)
			} else if !errors.Is(err, nats.ErrPermissionViolation) {
				// A broker that comes back with another token is tried for ever, but the user is told why.
				noise.Warn().Err(cmp.Or(r.refusal(err), err)).Msg("the broker reported an error")
			}
		}),
	}, r.options...)...)
	if err != nil {
		return nil, err
	}
	c.js, err = jetstream.NewWithAPIPrefix(c.nc, c.api, jetstream.WithDefaultTimeout(requestTimeout),
		jetstream.WithPublishAsyncTimeout(requestTimeout), jetstream.WithPublishAsyncMaxPending(maxPulls))
	if err != nil {
		c.nc.Close()
		return nil, err
	}
	return c, nil
}

// Sparingly returns a logger for warnings that may repeat without end.
func Sparingly(log zerolog.Logger) zerolog.Logger {
	return log.Sample(&zerolog.BurstSampler{Burst: 3, Period: time.Minute})
}

// Connected reports whether the broker can be reached now.
func (c *Conn) Connected() bool {
	return c.nc.IsConnected()
}

// Dropped is the broker's reason if it has closed the connection for good, and otherwise nil. The
// client does not reconnect after an error that it does not know.
func (c *Conn) Dropped() error {
	if !c.nc.IsClosed() {
		return nil
	}
	return fmt.Errorf("the broker at %s closed the connection: %w", c.URL, cmp.Or(c.nc.LastError(), nats.ErrConnectionClosed))
}

// Denied is nil unless the broker has withheld a permission that sweeps need.
func (c *Conn) Denied() error {
	if denial := c.denied.Load(); denial != nil {
		return *denial
	}
	return nil
}

func (c *Conn) pullSubject(sweep sweepName, consumer string) string {
	return c.api + "CONSUMER.MSG.NEXT." + sweep.stream() + "." + consumer
}

// Close sends what is buffered, and ends the connection.
func (c *Conn) Close() {
	if c.Connected() {
		_ = c.nc.FlushTimeout(time.Second) // peers notice the silence if the farewell is lost
	}
	c.nc.Close()
}

// CheckBroker reports a broker that cannot run a sweep.
func (c *Conn) CheckBroker(ctx context.Context) error {
	var major, minor int
	version := c.nc.ConnectedServerVersion()
	if _, err := fmt.Sscanf(version, "%d.%d", &major, &minor); err == nil && (major < 2 || major == 2 && minor < 9) {
		return usage.Errorf("the broker at %s is nats-server %s: curvesweep needs version 2.9 or later", c.URL, version)
	}
	ctx, cancel := context.WithTimeout(ctx, Heartbeat)
	defer cancel()
	_, err := c.js.AccountInfo(ctx)
	if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
		return usage.Errorf("the broker at %s has no JetStream: start nats-server with -js. If it is a leaf node, name its hub's domain with --nats-domain", c.URL)
	}
	// Any other error may pass, and the outlet tries until it does.
	return c.Denied()
}

// listen passes the messages of each subject to its handler, until stop is called.
func (c *Conn) listen(handlers map[string]nats.MsgHandler) (stop func(), err error) {
	var subscriptions []*nats.Subscription
	stop = func() {
		for _, subscription := range subscriptions {
			_ = subscription.Unsubscribe() // fails only on a closed connection
		}
	}
	for subject, handle := range handlers {
		subscription, err := c.nc.Subscribe(subject, handle)
		if err != nil {
			stop()
			return nil, err
		}
		subscriptions = append(subscriptions, subscription)
	}
	return stop, nil
}

// announce sends a heartbeat. One that is lost is made good by the next.
func (c *Conn) announce(subject, replyTo string, m task.Message) {
	if encoded, err := task.Encode(m); err == nil {
		_ = c.nc.PublishMsg(&nats.Msg{Subject: subject, Reply: replyTo, Data: encoded})
	}
}

func pause(ctx context.Context, d time.Duration) error {
	select {
	case <-ctx.Done():
		return context.Cause(ctx)
	case <-time.After(d):
		return nil
	}
}

// every calls do at each interval until ctx ends.
func every(ctx context.Context, interval time.Duration, do func()) {
	for pause(ctx, interval) == nil {
		do()
	}
}
