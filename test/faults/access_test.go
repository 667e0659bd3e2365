//go:build unix

package faults

import (
	"bufio"
	"fmt"
	"io"
	"os"
	"slices"
	"strings"
	"sync/atomic"
	"testing"

	"github.com/nats-io/jwt/v2"
	"github.com/nats-io/nkeys"

	"github.com/curvesweep/curvesweep/test/rig"
)

const secret = "s3cr3tOfTheFleet"

// keepsSecret requires that a secret is in no output of the processes, and in no file of the sweep.
func (s *sweep) keepsSecret(secret string, processes ...*rig.Process) {
	s.t.Helper()
	for _, p := range append(processes, coordinator(s.t, "status", s.dir, "--json").Exits(0)) {
		p.Never(secret)
	}
	for name, content := range rig.ReadAll(s.t, s.dir) {
		if strings.Contains(content, secret) {
			s.t.Errorf("%s holds the secret", name)
		}
	}
}

func TestBrokersThatAskWhoComes(t *testing.T) {
	t.Parallel()
	pki, operator := newPKI(t), newOperator(t)
	serverTLS := fmt.Sprintf("cert_file: %q, key_file: %q, ca_file: %q, timeout: 60", pki.cert, pki.key, pki.ca)
	for name, c := range map[string]struct {
		config string
		// userinfo goes into the URL.
		userinfo, wrongUserinfo string
		right, wrong            []string
		refusal, secret         string
	}{
		"token": {
			config: fmt.Sprintf("authorization {token: %q, timeout: 60}", secret), secret: secret,
			right: []string{"--token", secret}, wrong: []string{"--token", secret + "x"}, refusal: "refused the token",
		},
		"password in the URL": {
			config: fmt.Sprintf("authorization {user: ann, password: %q, timeout: 60}", secret), secret: secret,
			userinfo: "ann:" + secret + "@", wrongUserinfo: "bob:" + secret + "@", refusal: "refused the token or credentials",
		},
		"creds": {
			config: operator.config, secret: operator.seed,
			right: []string{"--creds", operator.creds}, wrong: []string{"--creds", newOperator(t).creds}, refusal: "refused the token or credentials",
		},
		"TLS": {
			config: "tls {" + serverTLS + "}", secret: pki.secret,
			right: []string{"--tls-ca", pki.ca}, wrong: []string{"--tls-ca", newPKI(t).ca}, refusal: "not trusted",
		},
		"mutual TLS": {
			config: "tls {verify: true, " + serverTLS + "}", secret: pki.secret,
			right: pki.flags(), wrong: []string{"--tls-ca", pki.ca}, refusal: "--tls-cert",
		},
	} {
		t.Run(name, func(t *testing.T) {
			t.Parallel()
			b := startBroker(t, c.config)
			url, wrongURL := "nats://"+c.userinfo+b.address, "nats://"+c.wrongUserinfo+b.address
			s := newSweep(t)
			refused := s.start(append([]string{"--nats", wrongURL}, c.wrong...)...).Exits(2, c.refusal)
			if _, err := os.Stat(s.dir); err == nil {
				t.Error("a refused run made its folder")
			}
			run := s.start(append([]string{"--nats", url}, c.right...)...)
			run.Await("waiting for a worker")
			stranger := startWorker(t, wrongURL, c.wrong...).Exits(2, c.refusal)
			w := startWorker(t, url, c.right...)
			run.Exits(0)
			s.matches(calm(t))
			s.keepsSecret(c.secret, refused, run, stranger, w)
		})
	}
}

func TestAnOpenAddressDemandsAToken(t *testing.T) {
	t.Parallel()
	s := newSweep(t, "--listen", "0.0.0.0:0", "--local-workers", "0")
	run := s.start()
	printed := run.Await(`worker --nats nats://\S+:(\d+) --token (\w{20,})\n`)
	url, token := "nats://127.0.0.1:"+printed[1], printed[2]
	run.Await("waiting for a worker")
	startWorker(t, url).Exits(2, "refused the token")
	startWorker(t, url, "--token", "wrong").Exits(2, "refused the token")
	w := startWorker(t, url, "--token", token)
	run.Exits(0)
	s.matches(calm(t))
	if s.keepsSecret(token, w); strings.Contains(run.Stderr.String(), token) {
		t.Error("the token is in the log")
	}
}

func TestTheEmbeddedBrokerWithMutualTLS(t *testing.T) {
	t.Parallel()
	pki, address := newPKI(t), rig.FreeAddress(t)
	access := append(pki.flags(), "--token", secret)
	s := newSweep(t, slices.Concat([]string{"--listen", address, "--local-workers", "0"}, access)...)
	killed := s.start()
	killed.Await("worker --nats tls://" + address + " --token TOKEN")
	stranger := startWorker(t, address, "--tls-ca", pki.ca, "--token", secret).Exits(2, "--tls-cert")
	killed.Kill()

	w := startWorker(t, "tls://"+address, access...)
	run := s.start().Exits(0)
	s.matches(calm(t))
	s.keepsSecret(secret, killed, stranger, w, run)
}

func TestWorkersOutliveTheEmbeddedBroker(t *testing.T) {
	t.Parallel()
	address := rig.FreeAddress(t)
	s := newSweep(t, "--listen", address, "--local-workers", "0")
	w := startWorker(t, address, "--token", secret)
	first := s.start(append([]string{"--token", secret}, endless...)...)
	s.awaitStored(1)
	first.Kill()

	// The worker says why it is kept out, and goes on trying.
	second := s.start("--token", "another")
	w.Await("refused the token")
	second.Kill()
	s.start("--token", secret).Exits(0)
	s.matches(calm(t))
	s.keepsSecret(secret, w)
}

func TestABrokerWithoutJetStreamIsNamed(t *testing.T) {
	t.Parallel()
	b := newBroker(t)
	b.config = "jetstream: disabled"
	newSweep(t).start("--nats", b.start().url).Exits(2, "no JetStream.*-js")
}

func TestASeedIsNeverSent(t *testing.T) {
	t.Parallel()
	user, err := nkeys.CreateUser()
	must(t, err)
	seed, err := user.Seed()
	must(t, err)
	public, err := user.PublicKey()
	must(t, err)
	decorated, err := jwt.DecorateSeed(seed)
	must(t, err)
	b := startBroker(t, fmt.Sprintf("authorization {timeout: 60, users [{nkey: %s}]}", public))
	l := startLink(t, b.address, func(client io.Writer, broker io.Reader) { _, _ = io.Copy(client, broker) })

	s := newSweep(t, "--nats", l.url)
	asToken := s.start("--token", string(seed)).Exits(2, "private nkey seed.*--creds")
	inURL := startWorker(t, "nats://"+string(seed)+"@"+strings.TrimPrefix(l.url, "nats://")).Exits(2, "private nkey seed")
	w := startWorker(t, l.url, "--creds", writeFile(t, "decorated.nk", string(decorated)))
	run := s.start("--creds", writeFile(t, "bare.nk", string(seed))).Exits(0)
	s.matches(calm(t))
	s.keepsSecret(string(seed), asToken, inURL, w, run)
	if sent := l.sent.String(); strings.Contains(sent, string(seed)) || !strings.Contains(sent, public) {
		t.Errorf("the broker should get the public key alone, and got:\n%.600s", sent)
	}
}

func TestAHandshakeThatIsCutIsTriedAgain(t *testing.T) {
	t.Parallel()
	pki := newPKI(t)
	b := startBroker(t, fmt.Sprintf("tls {cert_file: %q, key_file: %q, timeout: 60}", pki.cert, pki.key))
	var connections atomic.Int64
	l := startLink(t, b.address, func(client io.Writer, broker io.Reader) {
		greeted := bufio.NewReader(broker)
		greeting, _ := greeted.ReadBytes('\n')
		_, _ = client.Write(greeting)
		// Each connection gets further into the handshake, until one gets through it.
		if n := connections.Add(1); n <= 4 {
			_, _ = io.CopyN(client, greeted, 100*(n-1))
		} else {
			_, _ = io.Copy(client, greeted)
		}
	})
	s := newSweep(t, "--nats", b.url, "--tls-ca", pki.ca)
	w := startWorker(t, l.url, "--tls-ca", pki.ca)
	w.Await("ready for tasks")
	s.start().Exits(0)
	w.Never("certificate")
}
