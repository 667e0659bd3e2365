// Package live serves the read-only live page of a sweep, and the Prometheus metrics of a
// sweep or a worker.
package live

import (
	"context"
	"errors"
	"io"
	"log"
	"net"
	"net/http"
	"net/netip"
	"strconv"
	"strings"
	"time"

	"github.com/curvesweep/curvesweep/internal/sys/usage"
)

const (
	loopbackHost = "127.0.0.1"
	// closeGrace is how long Close lets a scrape that has begun run on.
	closeGrace = 250 * time.Millisecond
)

// Server is a running HTTP server.
type Server struct {
	server *http.Server
	url    string
	served chan error
}

// URL is the server's address, without a final slash. For a server on all interfaces it is
// the loopback address.
func (s *Server) URL() string { return s.url }

// Close stops the server and frees its port. Call it once.
func (s *Server) Close() error {
	ctx, cancel := context.WithTimeout(context.Background(), closeGrace)
	defer cancel()
	err := s.server.Shutdown(ctx)
	if errors.Is(err, context.DeadlineExceeded) {
		err = s.server.Close()
	}
	if served := <-s.served; !errors.Is(served, http.ErrServerClosed) {
		return served
	}
	return err
}

func serve(addr string, routes http.Handler) (*Server, error) {
	host, port, err := splitAddress(addr)
	if err != nil {
		return nil, err
	}
	listener, err := net.Listen("tcp", net.JoinHostPort(host, port))
	if err != nil {
		return nil, usage.Errorf("--http %s: %w; give a free port on this machine, or port 0 to have one chosen", addr, err)
	}
	bound := listener.Addr().(*net.TCPAddr)
	if bound.IP.IsLoopback() {
		routes = refuseForeignHosts(host, routes)
	}
	if bound.IP.IsUnspecified() {
		host = loopbackHost
	}
	s := &Server{
		url:    "http://" + net.JoinHostPort(host, strconv.Itoa(bound.Port)),
		served: make(chan error, 1),
		server: &http.Server{
			Handler:           withSafeHeaders(routes),
			ReadHeaderTimeout: 5 * time.Second,
			ReadTimeout:       10 * time.Second,
			WriteTimeout:      30 * time.Second,
			IdleTimeout:       2 * time.Minute,
			MaxHeaderBytes:    64 << 10,
			// A client's mistakes must not break into the progress bar or the JSON log.
			ErrorLog: log.New(io.Discard, "", 0),
		},
	}
	go func() { s.served <- s.server.Serve(listener) }()
	return s, nil
}

// splitAddress reads HOST:PORT, :PORT or PORT. With no host, it is loopback.
func splitAddress(addr string) (host, port string, err error) {
	port = addr
	if strings.Contains(addr, ":") {
		host, port, err = net.SplitHostPort(addr)
	}
	if err == nil {
		_, err = strconv.ParseUint(port, 10, 16)
	}
	if err != nil {
		return "", "", usage.Errorf("--http %q is not an address: give a port from 0 to 65535, such as 8080, or HOST:PORT", addr)
	}
	if host == "" {
		host = loopbackHost
	}
	return host, port, nil
}

// refuseForeignHosts stops a web site from reading a loopback server by pointing its own name
// at 127.0.0.1. The port is not compared, because an SSH tunnel changes it.
func refuseForeignHosts(ownHost string, next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		host, _, err := net.SplitHostPort(r.Host)
		if err != nil {
			host = strings.Trim(r.Host, "[]")
		}
		ip, _ := netip.ParseAddr(host)
		if !ip.IsLoopback() && !strings.EqualFold(host, "localhost") && !strings.EqualFold(host, ownHost) {
			http.Error(w, "This server listens on loopback and answers only to localhost. "+
				"To reach it by another name, start it with --http 0.0.0.0:PORT.", http.StatusForbidden)
			return
		}
		next.ServeHTTP(w, r)
	})
}

func withSafeHeaders(next http.Handler) http.Handler {
	return http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		w.Header().Set("Cache-Control", "no-store")
		w.Header().Set("X-Content-Type-Options", "nosniff")
		next.ServeHTTP(w, r)
	})
}
