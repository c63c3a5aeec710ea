package influxtest

import (
	"io"
	"net/http"
	"net/http/httptest"
	"net/http/httputil"
	"net/url"
	"strconv"
	"sync/atomic"
	"testing"
	"time"
)

// A Proxy stands on loopback before a server, and misbehaves to order.
type Proxy struct {
	URL string

	behaviour atomic.Pointer[Behaviour]
	requests  atomic.Int64
}

// A Behaviour deals with one request, which it may pass on to the server.
type Behaviour func(w http.ResponseWriter, r *http.Request, server http.Handler)

// NewProxy starts a proxy for the server at serverURL. It ends with the test.
func NewProxy(t testing.TB, serverURL string, behaviour Behaviour) *Proxy {
	t.Helper()
	address, err := url.Parse(serverURL)
	if err != nil {
		t.Fatal(err)
	}
	server := &httputil.ReverseProxy{
		Rewrite:      func(r *httputil.ProxyRequest) { r.SetURL(address) },
		Transport:    &http.Transport{DisableKeepAlives: true},
		ErrorHandler: func(w http.ResponseWriter, _ *http.Request, _ error) { w.WriteHeader(http.StatusBadGateway) },
	}
	p := &Proxy{}
	p.Set(behaviour)
	front := httptest.NewServer(http.HandlerFunc(func(w http.ResponseWriter, r *http.Request) {
		p.requests.Add(1)
		(*p.behaviour.Load())(w, r, server)
	}))
	t.Cleanup(func() {
		front.CloseClientConnections()
		front.Close()
	})
	p.URL = front.URL
	return p
}

// Set changes the behaviour for the requests still to come.
func (p *Proxy) Set(behaviour Behaviour) { p.behaviour.Store(&behaviour) }

// Requests returns how many requests have come.
func (p *Proxy) Requests() int64 { return p.requests.Load() }

// Pass hands the request to the server.
func Pass(w http.ResponseWriter, r *http.Request, server http.Handler) { server.ServeHTTP(w, r) }

// Down drops the connection without a word.
func Down(http.ResponseWriter, *http.Request, http.Handler) { panic(http.ErrAbortHandler) }

// Hang never answers.
func Hang(_ http.ResponseWriter, r *http.Request, _ http.Handler) {
	_, _ = io.Copy(io.Discard, r.Body) // until then the client's leaving goes unnoticed
	<-r.Context().Done()
}

// Slow lets the server act at once, and holds its answer back for delay.
func Slow(delay time.Duration) Behaviour {
	return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		answer := httptest.NewRecorder()
		server.ServeHTTP(answer, r)
		select {
		case <-time.After(delay):
			w.Header().Set("Content-Type", answer.Header().Get("Content-Type"))
			w.WriteHeader(answer.Code)
			_, _ = answer.Body.WriteTo(w)
		case <-r.Context().Done():
		}
	}
}

// Answer gives a status such as 429 or 503, with a Retry-After unless that is 0.
func Answer(status, retryAfterSeconds int) Behaviour {
	return func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		_, _ = io.Copy(io.Discard, r.Body) // or a client still sending would see a reset instead
		if retryAfterSeconds > 0 {
			w.Header().Set("Retry-After", strconv.Itoa(retryAfterSeconds))
		}
		w.WriteHeader(status)
	}
}

// Switch behaves as first for n requests, and as then from there on.
func Switch(n int64, first, then Behaviour) Behaviour {
	var seen atomic.Int64
	return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if seen.Add(1) <= n {
			first(w, r, server)
		} else {
			then(w, r, server)
		}
	}
}
