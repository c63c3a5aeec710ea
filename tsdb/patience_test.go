package tsdb_test

import (
	"context"
	"errors"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

// standIn is a server that only behaves: it passes nothing on.
func standIn(t *testing.T, behaviour influxtest.Behaviour) *influxtest.Proxy {
	t.Helper()
	return influxtest.NewProxy(t, "", behaviour)
}

var accept = influxtest.Answer(http.StatusNoContent, 0)

func threeBatchFile(t *testing.T) string {
	t.Helper()
	return writeFile(t, []byte(strings.Repeat("a n=1 1\n", threeBatches)))
}

func TestProgressRenewsPatience(t *testing.T) {
	t.Parallel()
	const patience, batches = 2 * time.Second, 12
	server := standIn(t, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
		time.Sleep(patience / (batches - 2))
		accept(w, r, nil)
	})
	path := writeFile(t, []byte(strings.Repeat("a n=1 1\n", batches*5000)))
	delivery, err := tsdb.Push(t.Context(), target(server.URL, patience), path)
	must(t, err)
	wantDelivery(t, delivery, batches*5000, 0)
}

func TestAHungRequestIsTriedAgain(t *testing.T) {
	server := standIn(t, influxtest.Hang)
	feed := tsdb.Follow(t.Context(), target(server.URL, brief), threeBatchFile(t))
	await(t, func() bool { return server.Requests() > 1 })
	delivery, err := feed.Finish()
	wantError(t, err, tsdb.ErrUnreachable, "did not answer within 300ms")
	wantDelivery(t, delivery, 0, threeBatches)
}

func TestRetryAfterIsHeeded(t *testing.T) {
	for _, wait := range []string{"3600", time.Now().Add(time.Hour).UTC().Format(http.TimeFormat)} {
		server := standIn(t, func(w http.ResponseWriter, r *http.Request, _ http.Handler) {
			w.Header().Set("Retry-After", wait)
			influxtest.Answer(http.StatusServiceUnavailable, 0)(w, r, nil)
		})
		_, err := tsdb.Push(t.Context(), target(server.URL, brief), threeBatchFile(t))
		wantError(t, err, tsdb.ErrUnreachable)
		if server.Requests() > 1 {
			t.Errorf("made %d requests after Retry-After: %s", server.Requests(), wait)
		}
	}
}

func TestAnInterruptEndsTheFeed(t *testing.T) {
	for _, trouble := range []influxtest.Behaviour{influxtest.Hang, influxtest.Answer(http.StatusTooManyRequests, 3600)} {
		server := standIn(t, influxtest.Switch(1, accept, trouble))
		ctx, interrupt := context.WithCancelCause(t.Context())
		feed := tsdb.Follow(ctx, target(server.URL, time.Hour), threeBatchFile(t))
		await(t, func() bool { return server.Requests() == 2 })
		ctrlC := errors.New("interrupted")
		interrupt(ctrlC)
		delivery, err := feed.Finish()
		wantError(t, err, ctrlC)
		wantDelivery(t, delivery, 5000, threeBatches-5000)
	}
}

func TestARefusalInMidFeedIsNotRetried(t *testing.T) {
	server := standIn(t, influxtest.Switch(2, accept, influxtest.Answer(http.StatusUnauthorized, 0)))
	delivery, err := tsdb.Push(t.Context(), target(server.URL, ample), threeBatchFile(t))
	wantError(t, err, tsdb.ErrRefused, "INFLUX_TOKEN")
	wantDelivery(t, delivery, 10_000, threeBatches-10_000)
	if server.Requests() != 3 {
		t.Errorf("made %d requests, want 3", server.Requests())
	}
}
