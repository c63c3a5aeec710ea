// Package web is the dashboard: the pages and the HTTP interface of quaytwin serve.
//
// Every request passes the guard, and then goes to one entry of the table of routes, which
// openapi.yaml describes. Pages are made on the server, from templates/, and static/ adds to them.
package web

import (
	"context"
	"errors"
	"log/slog"
	"net"
	"net/http"
	"time"

	"github.com/prometheus/client_golang/prometheus"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/tsdb"
)

// DefaultAddr is where the dashboard listens unless it is told otherwise.
const DefaultAddr = "127.0.0.1:8080"

// Options say what a dashboard shows, and to whom.
type Options struct {
	// Runs is the folder of results. It need not exist yet.
	Runs string
	// Addr is the HOST:PORT to listen on.
	Addr string
	// Hosts are further names under which the dashboard may be reached.
	Hosts []string
	// Token, unless it is empty, is asked of every client.
	Token string
	// Influx, unless it is nil, is read for more runs.
	Influx *tsdb.Target
	// InfluxZone names the time zone of those runs, which InfluxDB does not keep. Empty is UTC.
	InfluxZone string
}

// A Server is a dashboard.
type Server struct {
	options  Options
	routes   []route
	mux      *http.ServeMux
	rates    *rates
	index    *index
	influx   *influx
	registry *prometheus.Registry
	// live is nil without a shadow.
	live *live.Shadow
	// drawing has an element for each heavy page that is being made.
	drawing chan struct{}
}

// New makes a dashboard, which does not listen yet.
func New(o Options) (*Server, error) {
	stored, err := newInflux(o)
	if err := errors.Join(checkToken(o.Token), checkHosts(o.Hosts), checkRuns(o.Runs), err); err != nil {
		return nil, err
	}
	s := &Server{
		options: o, mux: http.NewServeMux(), rates: newRates(), drawing: make(chan struct{}, maxDrawing),
		index: &index{runs: o.Runs}, influx: stored, registry: newRegistry(),
	}
	s.mux.HandleFunc(unknown, s.notFound)
	s.extend(s.table()...)
	return s, nil
}

// Listen opens the address, and gives the URL under which it is reached.
func (s *Server) Listen() (_ net.Listener, url string, _ error) {
	addr, err := net.ResolveTCPAddr("tcp", s.options.Addr)
	if err != nil {
		return nil, "", mistake.At("--addr", 0, "%v; write it like %s", err, DefaultAddr)
	}
	if !addr.IP.IsLoopback() && s.options.Token == "" {
		return nil, "", mistake.At("--addr", 0, "other machines could reach %q; set %s to a secret of %d characters or more, or listen on %s",
			s.options.Addr, TokenVariable, minTokenLength, DefaultAddr)
	}
	listener, err := net.ListenTCP("tcp", addr)
	if err != nil {
		return nil, "", mistake.At("--addr", 0, "%v; choose another address, or port 0 for any free port", err)
	}
	shown := *listener.Addr().(*net.TCPAddr)
	if shown.IP.IsUnspecified() {
		shown.IP = net.IPv4(127, 0, 0, 1)
	}
	return listener, "http://" + shown.String(), nil
}

// Serve answers requests until ctx ends, which also ends their contexts.
func (s *Server) Serve(ctx context.Context, listener net.Listener) error {
	server := &http.Server{
		Handler: s, BaseContext: func(net.Listener) context.Context { return ctx },
		ReadHeaderTimeout: 10 * time.Second, ReadTimeout: 30 * time.Second, WriteTimeout: writeTimeout, IdleTimeout: 2 * time.Minute,
		MaxHeaderBytes: maxHeaderBytes, ErrorLog: slog.NewLogLogger(slog.Default().Handler(), slog.LevelWarn),
	}
	failed := make(chan error, 1)
	go func() { failed <- server.Serve(listener) }()
	select {
	case err := <-failed:
		return err
	case <-ctx.Done():
	}
	// Browsers open spare connections, for which Shutdown alone would wait.
	grace, cancel := context.WithTimeout(context.Background(), 2*time.Second)
	defer cancel()
	_ = server.Shutdown(grace)
	return server.Close()
}
