package queue

import (
	"crypto/rand"
	"crypto/tls"
	"errors"
	"fmt"
	"net"
	"os"
	"path/filepath"
	"strconv"
	"time"

	"github.com/nats-io/nats-server/v2/server"
	"github.com/nats-io/nats.go"
	"github.com/rs/zerolog"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

// An Embedded is a nats-server to run inside this process, with options that have been checked.
type Embedded struct {
	// MadeToken is the token that was made because the address demands one and none was given.
	MadeToken string

	options server.Options
	server  *server.Server
}

// NewEmbedded prepares a broker that listens on HOST:PORT, or opens no port if listen is empty.
func NewEmbedded(listen string, access Access) (*Embedded, error) {
	e := &Embedded{options: server.Options{
		JetStream: true, NoSigs: true, DontListen: true, Host: "127.0.0.1",
		// The defaults come from the machine's size, and only the window of tasks is ever held.
		JetStreamMaxMemory: 1 << 40, JetStreamMaxStore: 1 << 40,
	}}
	if listen == "" {
		return e, nil
	}
	if access.Creds != "" {
		return nil, usage.Errorf("--creds is for a broker of your own, named by --nats: with --listen, use --token")
	}
	address, err := probe(listen)
	if err != nil {
		return nil, usage.Errorf("--listen %s: %w: give a free address of this machine, such as 0.0.0.0:4222", listen, err)
	}
	o := &e.options
	o.DontListen, o.Host, o.Port, o.Authorization = false, "0.0.0.0", address.Port, access.Token
	if address.IP != nil {
		o.Host = address.IP.String()
	}
	if o.Port == 0 {
		o.Port = server.RANDOM_PORT
	}
	if access.Token == "" && !address.IP.IsLoopback() {
		e.MadeToken = rand.Text()
		o.Authorization = e.MadeToken
	}
	return e, e.useTLS(access)
}

// probe finds out early whether an address can be listened on, while the error is still the user's.
func probe(listen string) (*net.TCPAddr, error) {
	address, err := net.ResolveTCPAddr("tcp", listen)
	if err != nil {
		return nil, err
	}
	listener, err := net.ListenTCP("tcp", address)
	if err != nil {
		return nil, err
	}
	return address, listener.Close()
}

func (e *Embedded) useTLS(access Access) error {
	own, authorities, err := access.loadTLS()
	switch {
	case err != nil:
		return err
	case own == nil && authorities != nil:
		return usage.Errorf("--listen with --tls-ca needs the broker's own certificate: add --tls-cert and --tls-key")
	case own != nil:
		e.options.TLSConfig = &tls.Config{Certificates: own, ClientCAs: authorities, MinVersion: tls.VersionTLS12}
		e.options.TLSTimeout = requestTimeout.Seconds()
		if authorities != nil {
			e.options.TLSConfig.ClientAuth = tls.RequireAndVerifyClientCert
		}
	}
	return nil
}

// Start runs the broker with dir as its scratch folder, which it empties first. The server does not
// lock that folder, so the caller must have it to itself.
func (e *Embedded) Start(dir string, log zerolog.Logger) error {
	removeScratch(dir)
	e.options.StoreDir = dir
	var err error
	if e.server, err = server.NewServer(e.options.Clone()); err != nil {
		return fmt.Errorf("starting the embedded broker: %w", err)
	}
	// Start returns no error: it tells only its logger.
	logger := &serverLogger{log: Sparingly(log), fatal: make(chan error, 1)}
	e.server.SetLogger(logger, false, false)
	e.server.Start()
	select {
	case err = <-logger.fatal:
	default:
		if !e.options.DontListen && !e.server.ReadyForConnections(time.Minute) {
			err = errors.New("it did not get ready")
		}
	}
	if err != nil {
		e.Stop()
		return fmt.Errorf("starting the embedded broker: %w", err)
	}
	return nil
}

// URL is where other machines find the broker, or empty if it has no port.
func (e *Embedded) URL() string {
	address, ok := e.server.Addr().(*net.TCPAddr)
	if !ok {
		return ""
	}
	scheme, host := "nats://", address.IP.String()
	if e.options.TLSConfig != nil {
		scheme = "tls://"
	}
	if name, err := os.Hostname(); err == nil && address.IP.IsUnspecified() {
		host = name
	}
	return scheme + net.JoinHostPort(host, strconv.Itoa(address.Port))
}

// Connect connects through a pipe, with no socket.
func (e *Embedded) Connect(log zerolog.Logger) (*Conn, error) {
	pipe := Remote{options: []nats.Option{nats.InProcessServer(e.server), nats.Token(e.options.Authorization), nats.Timeout(time.Minute)}}
	c, err := pipe.dial(log)
	if err != nil {
		return nil, fmt.Errorf("connecting to the embedded broker: %w", err)
	}
	return c, nil
}

// Stop ends the broker and removes its folder.
func (e *Embedded) Stop() {
	e.server.Shutdown()
	e.server.WaitForShutdown()
	removeScratch(e.options.StoreDir)
}

// removeScratch removes what it can. The streams are in memory, so what is left, as when a virus scanner
// has it open, harms no sweep. os.RemoveAll uses a call that wine lacks.
func removeScratch(path string) {
	if os.Remove(path) == nil {
		return
	}
	entries, _ := os.ReadDir(path)
	for _, entry := range entries {
		if child := filepath.Join(path, entry.Name()); entry.IsDir() {
			removeScratch(child)
		} else {
			_ = os.Remove(child)
		}
	}
	_ = os.Remove(path)
}

type serverLogger struct {
	log   zerolog.Logger
	fatal chan error
}

func (l *serverLogger) Fatalf(format string, args ...any) {
	select {
	case l.fatal <- fmt.Errorf(format, args...):
	default:
	}
}

func (l *serverLogger) Errorf(format string, args ...any) {
	l.log.Warn().Msgf("broker: "+format, args...)
}

func (*serverLogger) Warnf(string, ...any)   {}
func (*serverLogger) Noticef(string, ...any) {}
func (*serverLogger) Debugf(string, ...any)  {}
func (*serverLogger) Tracef(string, ...any)  {}
