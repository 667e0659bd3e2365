package queue

import (
	"cmp"
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"strings"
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
	// storage is where the broker keeps tasks, results and objects.
	storage jetstream.StorageType
}

// A Remote is a broker in another process, with options that have been checked.
type Remote struct {
	address, shown string
	options        []nats.Option
}

// NewRemote checks a broker's address and the files of access, without connecting.
func NewRemote(address string, access Access) (*Remote, error) {
	shown, err := publicURL(address)
	if err != nil {
		return nil, err
	}
	options, err := access.clientOptions()
	return &Remote{address: address, shown: shown, options: options}, err
}

// Connect waits for the broker until ctx ends. A broker that refuses us is an error at once.
func (r *Remote) Connect(ctx context.Context, log zerolog.Logger) (*Conn, error) {
	var warned time.Time
	// A broker that comes back with another token is tried for ever, but the user is told why.
	explain := func(err error) error { return cmp.Or(r.refusal(err), err) }
	options := append([]nats.Option{errorLogger(log, explain)}, r.options...)
	for {
		c, err := connect(r.address, r.shown, log, options...)
		if err == nil {
			return c, nil
		}
		if refusal := r.refusal(err); refusal != nil {
			return nil, refusal
		}
		if time.Since(warned) > time.Minute {
			warned = time.Now()
			log.Warn().Err(err).Msgf("waiting for the broker at %s", r.shown)
		}
		if err := pause(ctx, retryPause); err != nil {
			return nil, err
		}
	}
}

// refusal explains an error that waiting will not cure, or returns nil.
func (r *Remote) refusal(err error) error {
	text := strings.ToLower(err.Error())
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	switch {
	case errors.Is(err, nats.ErrAuthorization), strings.Contains(text, "authorization violation"), strings.Contains(text, "authentication expired"):
		return usage.Errorf("the broker at %s refused the token or credentials: give the right ones with --token or --creds", r.shown)
	case errors.Is(err, nats.ErrTokenAlreadySet), errors.Is(err, nats.ErrNkeysNotSupported):
		return usage.Errorf("the credentials for %s cannot be used (%w): check --creds and --token", r.shown, err)
	case errors.Is(err, nats.ErrSecureConnWanted):
		return usage.Errorf("the broker at %s does not offer TLS: turn it on there, or leave out the --tls flags", r.shown)
	case untrusted:
		return usage.Errorf("the broker at %s has a certificate that is not trusted (%w): name its authority with --tls-ca, and use the host name that it was made for", r.shown, err)
	case strings.Contains(text, "remote error: tls"), errors.Is(err, nats.ErrTLS) && !strings.Contains(text, "timeout"):
		return usage.Errorf("the broker at %s refused the TLS connection (%w): give a certificate that it trusts with --tls-cert and --tls-key", r.shown, err)
	}
	return nil
}

func connect(address, shown string, log zerolog.Logger, options ...nats.Option) (*Conn, error) {
	nc, err := nats.Connect(address, append([]nats.Option{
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
			log.Warn().Err(err).Msgf("lost the broker at %s; trying again until it is back", shown)
		}),
		nats.ReconnectHandler(func(*nats.Conn) { log.Info().Msgf("the broker at %s is back", shown) }),
	}, options...)...)
	if err != nil {
		return nil, err
	}
	js, err := jetstream.New(nc, jetstream.WithPublishAsyncTimeout(requestTimeout), jetstream.WithPublishAsyncMaxPending(maxPulls))
	if err != nil {
		nc.Close()
		return nil, err
	}
	return &Conn{URL: shown, nc: nc, js: js, log: log, storage: jetstream.FileStorage}, nil
}

func errorLogger(log zerolog.Logger, explain func(error) error) nats.Option {
	log = Sparingly(log)
	return nats.ErrorHandler(func(_ *nats.Conn, _ *nats.Subscription, err error) {
		log.Warn().Err(explain(err)).Msg("the broker reported an error")
	})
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
	_, err := c.js.AccountInfo(ctx)
	if errors.Is(err, jetstream.ErrJetStreamNotEnabled) || errors.Is(err, jetstream.ErrJetStreamNotEnabledForAccount) {
		return usage.Errorf("the broker at %s has no JetStream: start nats-server with -js", c.URL)
	}
	// Any other error may pass, and the outlet tries until it does.
	return nil
}

// listen passes the heartbeats on some subjects to handle, until stop is called.
func (c *Conn) listen(handle nats.MsgHandler, subjects ...string) (stop func(), err error) {
	var subscriptions []*nats.Subscription
	stop = func() {
		for _, subscription := range subscriptions {
			_ = subscription.Unsubscribe() // fails only on a closed connection
		}
	}
	for _, subject := range subjects {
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
