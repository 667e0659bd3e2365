package queue

import (
	"context"
	"crypto/tls"
	"errors"
	"fmt"
	"io"
	"net"
	"regexp"
	"slices"
	"strings"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/nats-io/nats.go/jetstream"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// The server's errors, by what can be done about them.
var (
	// overLimit is a limit of the account or of the server, which a smaller stream may be within.
	overLimit = []server.ErrorIdentifier{
		server.JSAccountResourcesExceededErr, server.JSMemoryResourcesExceededErr, server.JSStorageResourcesExceededErr,
		server.JSStreamMaxStreamBytesExceeded, server.JSMaximumStreamsLimitErr, server.JSNoLimitsErr,
	}
	// unplaced is a lack of servers that are up and have room.
	unplaced = []server.ErrorIdentifier{server.JSClusterNoPeersErrF, server.JSInsufficientResourcesErr, server.JSStreamReplicasNotSupportedErr}
	// storeFull answers a message for which there is no room.
	storeFull = []server.ErrorIdentifier{server.JSAccountResourcesExceededErr, server.JSInsufficientResourcesErr, server.JSStreamStoreFailedF}
)

func hasCode(err error, codes ...server.ErrorIdentifier) bool {
	refusal, ok := errors.AsType[*jetstream.APIError](err)
	return ok && slices.Contains(codes, server.ErrorIdentifier(refusal.ErrorCode))
}

// plain is an error without the client's prefixes and numbers.
func plain(err error) string {
	if refusal, ok := errors.AsType[*jetstream.APIError](err); ok {
		return refusal.Description
	}
	if errors.Is(err, context.DeadlineExceeded) {
		return "no answer"
	}
	return strings.TrimPrefix(err.Error(), "nats: ")
}

// name is the broker, for messages.
func (c *Conn) name() string {
	if c.URL == "" {
		return "the embedded broker"
	}
	return "the broker at " + c.URL
}

// adviseOnSetup explains why a queue could not be made. What waiting will not cure is a usage error.
func (c *Conn) adviseOnSetup(ctx context.Context, own sweepName, err error) error {
	if !hasCode(err, overLimit...) && !hasCode(err, server.JSMaximumConsumersLimitErr, server.JSStreamInvalidConfigF) {
		return c.advise(err)
	}
	others := c.sweeps(ctx)
	if delete(others, own); len(others) > 0 {
		return fmt.Errorf("%s has no room for another sweep (%s): wait for one of the %d there to end, or raise its limits", c.name(), plain(err), len(others))
	}
	return usage.Errorf("%s does not allow a sweep (%s). One needs 1 stream, 2 consumers, and %d KiB of memory or file storage: "+
		"raise max_streams, max_consumers, max_mem or max_file, or delete streams that you do not need", c.name(), plain(err), leastCapacity>>10)
}

// advise explains a failed request, which may succeed later.
func (c *Conn) advise(err error) error {
	advice := "see its log, and check that JetStream is on and, in a cluster, that most servers are up"
	if hasCode(err, storeFull...) {
		advice = "its store is full, so make room there or raise max_mem or max_file"
	}
	return fmt.Errorf("%s failed a request (%s): %s", c.name(), plain(err), advice)
}

var deniedSubject = regexp.MustCompile(`(?i)(publish|subscription) (?:to|with reply of) "([^"]+)"`)

// denial explains an error by which the broker withholds something that sweeps need, or returns nil.
// needed tells the subjects that this side cannot do without.
func (c *Conn) denial(err error, needed func(subject string) bool) error {
	if errors.Is(err, nats.ErrMaxSubscriptionsExceeded) {
		return usage.Errorf("%s allows too few subscriptions: raise max_subscriptions to 8 more than a worker's slots, or use fewer slots", c.name())
	}
	match := deniedSubject.FindStringSubmatch(err.Error())
	if !errors.Is(err, nats.ErrPermissionViolation) || match == nil || !needed(match[2]) {
		return nil
	}
	verb := "publish"
	if !strings.EqualFold(match[1], verb) {
		verb = "subscribe"
	}
	return usage.Errorf("%s does not permit this user to %s to %s: allow it to publish to curvesweep.>, _INBOX.>, $JS.API.> and $JS.ACK.>, "+
		"and to subscribe to curvesweep.> and _INBOX.>", c.name(), verb, match[2])
}

// A coordinator can do without tidying up after others, and a worker needs no more of the API than its pulls.
func coordinatorNeeds(subject string) bool {
	return !strings.HasSuffix(subject, ".STREAM.LIST") && !strings.HasSuffix(subject, ".API.INFO")
}

func workerNeeds(subject string) bool {
	return !strings.Contains(subject, ".API.") || strings.Contains(subject, ".MSG.NEXT.")
}

// refusal explains an error of connecting that waiting will not cure, or returns nil.
func (r *Remote) refusal(err error) error {
	text := strings.ToLower(err.Error())
	_, untrusted := errors.AsType[*tls.CertificateVerificationError](err)
	_, cut := errors.AsType[net.Error](err)
	cut = cut || errors.Is(err, io.EOF) || errors.Is(err, io.ErrUnexpectedEOF)
	switch {
	case errors.Is(err, nats.ErrAuthorization), strings.Contains(text, "authorization violation"), strings.Contains(text, "authentication expired"):
		return usage.Errorf("the broker at %s refused the token or credentials: give the right ones with --token or --creds", r.shown)
	case errors.Is(err, nats.ErrTokenAlreadySet), errors.Is(err, nats.ErrNkeysNotSupported):
		return usage.Errorf("the credentials for %s cannot be used (%w): check --creds and --token", r.shown, err)
	case errors.Is(err, nats.ErrSecureConnWanted):
		return usage.Errorf("the broker at %s does not offer TLS: turn it on there, or leave out the --tls flags", r.shown)
	case untrusted:
		return usage.Errorf("the broker at %s has a certificate that is not trusted (%w): name its authority with --tls-ca, and use the host name that it was made for", r.shown, err)
	// A broker that refuses a certificate says so. A handshake that is merely cut is the network's doing.
	case strings.Contains(text, "remote error: tls"), errors.Is(err, nats.ErrTLS) && !cut:
		return usage.Errorf("the broker at %s refused the TLS connection (%w): give a certificate that it trusts with --tls-cert and --tls-key", r.shown, err)
	}
	return nil
}
