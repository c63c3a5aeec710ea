package tsdb_test

import (
	"fmt"
	"net/http"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func TestPointsThatInfluxDB3HidesAreUndelivered(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	// Two points a minute for 100 hours, of which the last 24 are kept. None is within an hour of the edge.
	var lines strings.Builder
	kept, hidden := 0, 0
	for age := 100 * time.Hour; age > 0; age -= time.Minute {
		switch {
		case age > 25*time.Hour:
			hidden += 2
		case age < 23*time.Hour:
			kept += 2
		default:
			continue
		}
		fmt.Fprintf(&lines, "queue,id=a,run=it's\\ old waiting=1i %d\nship\\ log,id=b load=1 %[1]d\n", time.Now().Add(-age).UnixNano())
	}
	path := writeFile(t, []byte(lines.String()))
	for _, minor := range []int{6, 10} {
		delivery, err := tsdb.Push(t.Context(), server.AsThree(influxtest.Three{Minor: minor, Retention: 24 * time.Hour}), path)
		wantError(t, err, tsdb.ErrRefused, "no query shows", `retention of bucket "quaytwin"`)
		wantDelivery(t, delivery, kept, hidden)
	}

	// The remedy is a new bucket, which InfluxDB 3 creates.
	fresh := server.AsThree(influxtest.Three{Minor: 10})
	fresh.Bucket = "fresh"
	must(t, tsdb.Check(t.Context(), fresh))
	feed := tsdb.Follow(t.Context(), fresh, path)
	delivery, err := feed.Finish()
	must(t, err)
	must(t, feed.Unchecked())
	wantDelivery(t, delivery, kept+hidden, 0)
}

func TestAPointThatCannotBeReadBackIsDeliveredUnchecked(t *testing.T) {
	for says, trouble := range map[string]influxtest.Behaviour{
		"INFLUX_TOKEN":    influxtest.Answer(http.StatusForbidden, 0),
		"503":             influxtest.Answer(http.StatusServiceUnavailable, 0),
		"does not answer": influxtest.Down,
	} {
		server := standIn(t, influxtest.Switch(1, accept, trouble))
		feed := tsdb.Follow(t.Context(), target(server.URL, ample), writeFile(t, []byte("a n=1 1\n")))
		delivery, err := feed.Finish()
		must(t, err)
		wantDelivery(t, delivery, 1, 0)
		if why := feed.Unchecked(); why == nil || !strings.Contains(why.Error(), says) {
			t.Errorf("got %v, want %s", why, says)
		}
	}
}

func TestAPointThatIsShownLateIsDelivered(t *testing.T) {
	nothingYet := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) { fmt.Fprint(w, `{"results":[{}]}`) }
	shown := func(w http.ResponseWriter, _ *http.Request, _ http.Handler) {
		fmt.Fprint(w, `{"results":[{"series":[{"values":[[1,1]]}]}]}`)
	}
	server := standIn(t, influxtest.Switch(1, accept, influxtest.Switch(1, nothingYet, shown)))
	delivery, err := tsdb.Push(t.Context(), target(server.URL, ample), writeFile(t, []byte("a n=1 1\na n=2 2\n")))
	must(t, err)
	wantDelivery(t, delivery, 2, 0)
	if server.Requests() != 3 {
		t.Errorf("made %d requests, want a write and two queries", server.Requests())
	}
}
