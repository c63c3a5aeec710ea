package web

import (
	"fmt"
	"hash/maphash"
	"net/http"
	"net/netip"
	"sync"
	"time"

	"golang.org/x/time/rate"
)

// The limits, which docs/reference/results.md and openapi.yaml state.
const (
	maxBodyBytes   = 1 << 20
	maxHeaderBytes = 64 << 10
	// These are requests of one client.
	requestsPerSecond, requestBurst = 200, 400
	// maxDrawing heavy pages are made at once, and one more waits for drawingPatience.
	maxDrawing      = 4
	drawingPatience = 15 * time.Second
	// writeTimeout is for a whole answer, or for each event of a stream.
	writeTimeout = 2 * time.Minute
)

var (
	tooManyRequests = fmt.Sprintf("Too many requests: a client may make %d a second, and %d at once.", requestsPerSecond, requestBurst)
	bodyTooLarge    = fmt.Sprintf("The body is over %d MiB. Send it in parts.", maxBodyBytes>>20)
)

// rates has a fixed count of limiters, so that no count of clients adds to its memory. The rare
// two that meet in one share it, and the random seed keeps anyone from choosing whom they meet.
type rates struct {
	seed     maphash.Seed
	limiters [4096]*rate.Limiter
}

func newRates() *rates {
	r := &rates{seed: maphash.MakeSeed()}
	for i := range r.limiters {
		r.limiters[i] = rate.NewLimiter(requestsPerSecond, requestBurst)
	}
	return r
}

func (r *rates) allow(remote string) bool {
	client, _ := netip.ParseAddrPort(remote)
	return r.limiters[maphash.Comparable(r.seed, client.Addr())%uint64(len(r.limiters))].Allow()
}

// heavy marks a handler that reads whole files or draws charts. Only a few such run at once.
func (s *Server) heavy(handle http.HandlerFunc) http.HandlerFunc {
	return func(w http.ResponseWriter, r *http.Request) {
		select {
		case s.drawing <- struct{}{}:
			done := sync.OnceFunc(func() { <-s.drawing })
			defer done()
			handle(drawn{w, done}, r)
		case <-time.After(drawingPatience):
			w.Header().Set("Retry-After", "5")
			s.fail(w, r, http.StatusServiceUnavailable, "The dashboard is busy drawing other pages. Try again in a moment.")
		case <-r.Context().Done():
		}
	}
}

// drawn gives up a page's turn once it is made, so that a slow reader holds no one up.
type drawn struct {
	http.ResponseWriter
	done func()
}

func (d drawn) Write(p []byte) (int, error) {
	d.done()
	return d.ResponseWriter.Write(p)
}

func (d drawn) Unwrap() http.ResponseWriter { return d.ResponseWriter }
