package queue

import (
	"crypto/tls"
	"crypto/x509"
	"net/url"
	"os"
	"strings"

	"github.com/nats-io/nats.go"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// Access is what a broker asks of its clients. All but Token are paths of files.
type Access struct {
	Token string `group:"Access" placeholder:"TEXT" help:"The broker's token. CURVESWEEP_TOKEN keeps it out of the process list."`
	Creds string `group:"Access" placeholder:"FILE" help:"A NATS credentials file, or a user's nkey seed."`
	CA    string `group:"Access" placeholder:"FILE" name:"tls-ca" help:"The authority that signed the other side's certificate."`
	Cert  string `group:"Access" placeholder:"FILE" name:"tls-cert" help:"This side's certificate."`
	Key   string `group:"Access" placeholder:"FILE" name:"tls-key" help:"The key of that certificate."`
}

func (a Access) clientOptions() ([]nats.Option, error) {
	var options []nats.Option
	if a.Token != "" {
		options = append(options, nats.Token(a.Token))
	}
	if a.Creds != "" {
		login, err := credsOption(a.Creds)
		if err != nil {
			return nil, err
		}
		options = append(options, login)
	}
	certificates, authorities, err := a.loadTLS()
	if certificates != nil || authorities != nil {
		options = append(options, nats.Secure(&tls.Config{Certificates: certificates, RootCAs: authorities, MinVersion: tls.VersionTLS12}))
	}
	return options, err
}

// loadTLS returns nil for whichever was not given.
func (a Access) loadTLS() (own []tls.Certificate, authorities *x509.CertPool, err error) {
	if (a.Cert == "") != (a.Key == "") {
		return nil, nil, usage.Errorf("--tls-cert and --tls-key go together: give both or neither")
	}
	if a.Cert != "" {
		pair, err := tls.LoadX509KeyPair(a.Cert, a.Key)
		if err != nil {
			return nil, nil, usage.Errorf("--tls-cert and --tls-key: %w: give a PEM certificate and its key", err)
		}
		own = []tls.Certificate{pair}
	}
	if a.CA != "" {
		pem, err := os.ReadFile(a.CA)
		if err != nil {
			return nil, nil, usage.Errorf("--tls-ca: %w: give the path of a PEM certificate", err)
		}
		if authorities = x509.NewCertPool(); !authorities.AppendCertsFromPEM(pem) {
			return nil, nil, usage.Errorf("--tls-ca: %s holds no certificate: give one in PEM form", a.CA)
		}
	}
	return own, authorities, nil
}

// publicURL checks a comma-separated list of brokers, and returns it without any user, password or
// token, for logs. Its error does not repeat the list, for the same reason.
func publicURL(list string) (string, error) {
	var shown []string
	addresses := strings.Split(list, ",")
	for i, address := range addresses {
		// A comma in a secret would make its first half look like a host.
		halved := i > 0 && strings.Contains(address, "@") && !strings.Contains(address, "://") && !strings.Contains(addresses[i-1], "@")
		if address = strings.TrimSpace(address); !strings.Contains(address, "://") {
			address = "nats://" + address
		}
		parsed, err := url.Parse(address)
		known := err == nil && map[string]bool{"nats": true, "tls": true, "ws": true, "wss": true}[parsed.Scheme]
		if !known || halved || parsed.Hostname() == "" || strings.Contains(parsed.Path+parsed.RawQuery+parsed.Fragment, "@") {
			return "", usage.Errorf("--nats is not a broker's address: write it as nats://HOST:PORT, and give a token with --token")
		}
		shown = append(shown, parsed.Scheme+"://"+parsed.Host)
	}
	return strings.Join(shown, ","), nil
}
