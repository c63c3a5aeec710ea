package tsdb_test

import (
	"errors"
	"net/http"
	"net/http/httptest"
	"os"
	"path/filepath"
	"reflect"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/tsdb"
)

const (
	// Tests that must succeed have ample patience, so that a loaded machine cannot fail them.
	ample = 2 * time.Minute
	brief = 300 * time.Millisecond
	// threeBatches is two full batches and a part of a third.
	threeBatches = 10_500
)

// voyage is a run's points, with a text that spans lines so that batches must be cut with care.
func voyage(n int) []tsdb.Point {
	points := make([]tsdb.Point, n)
	for i := range points {
		points[i] = tsdb.Point{Kind: "ship", ID: strconv.Itoa(i % 10), Fields: []core.Field{
			core.Text("name", "two\nlines"), core.Float("remaining", float64(i)/3),
		}}
	}
	return points
}

func writeFile(t *testing.T, content []byte) string {
	t.Helper()
	path := filepath.Join(t.TempDir(), "trajectories.lp")
	must(t, os.WriteFile(path, content, 0o600))
	return path
}

func appendFile(t *testing.T, path string, content []byte) {
	t.Helper()
	file, err := os.OpenFile(path, os.O_APPEND|os.O_WRONLY, 0)
	must(t, err)
	_, err = file.Write(content)
	must(t, errors.Join(err, file.Close()))
}

func target(url string, patience time.Duration) tsdb.Target {
	return tsdb.Target{URL: url, Bucket: influxtest.Bucket, Patience: patience}
}

func wantDelivery(t *testing.T, got tsdb.Delivery, delivered, undelivered int) {
	t.Helper()
	if want := (tsdb.Delivery{Delivered: int64(delivered), Undelivered: int64(undelivered)}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func wantError(t *testing.T, err, cause error, words ...string) {
	t.Helper()
	if !errors.Is(err, cause) {
		t.Fatalf("got %v, want %v", err, cause)
	}
	for _, word := range words {
		if !strings.Contains(err.Error(), word) {
			t.Errorf("%q is not in: %v", word, err)
		}
	}
}

// wantStored compares the server's copy of a run with the points that were recorded.
func wantStored(t *testing.T, server *influxtest.Server, want []tsdb.Point) {
	t.Helper()
	got := server.Points(influxtest.Bucket, want[0].Run)
	for i := range min(len(got), len(want)) {
		if !reflect.DeepEqual(got[i], want[i]) {
			t.Fatalf("point %d is\n%#v, want\n%#v", i, got[i], want[i])
		}
	}
	if len(got) != len(want) {
		t.Fatalf("the server has %d points, want %d", len(got), len(want))
	}
}

func pushAll(t *testing.T, server *influxtest.Server, to tsdb.Target, path string, want []tsdb.Point) {
	t.Helper()
	delivery, err := tsdb.Push(t.Context(), to, path)
	must(t, err)
	wantDelivery(t, delivery, len(want), 0)
	wantStored(t, server, want)
}

func await(t *testing.T, condition func() bool) {
	t.Helper()
	for deadline := time.Now().Add(ample); !condition(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatal("waited in vain")
		}
	}
}

func TestHostileTextComesBackFromTheServerIntact(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	var points []tsdb.Point
	for _, text := range hostile {
		for _, text := range []string{text, "a" + text, text + "z"} {
			points = append(points, tsdb.Point{Kind: "ship", ID: text, Fields: []core.Field{core.Text("name", text)}})
		}
	}
	for seed := range 500 {
		points = append(points, hostilePoint.Example(seed))
	}
	long := core.Text("name", strings.Repeat("\\\"\n", 100_000))
	points = append(points, tsdb.Point{Kind: "ship", ID: strings.Repeat("x", 60_000), Fields: []core.Field{long}})
	path := writeFile(t, record(t, "it's a \"run\", \n\\", points))
	pushAll(t, server, target(server.URL, ample), path, points)

	server.Stop()
	server.Start()
	wantStored(t, server, points)
}

func TestFollowSendsPointsAsTheyComeAndOutlastsARestart(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	proxy := influxtest.NewProxy(t, server.URL, influxtest.Pass)
	points := voyage(threeBatches)
	first, file := record(t, "live", points[:100]), record(t, "live", points)
	// The file ends within the timestamp of point 101, which would parse as a date in 1970.
	torn := len(record(t, "live", points[:101])) - 5
	path := writeFile(t, first)
	feed := tsdb.Follow(t.Context(), target(proxy.URL, ample), path)
	appendFile(t, path, file[len(first):torn])
	await(t, func() bool { return len(server.Points(influxtest.Bucket, "live")) >= 100 })

	server.Stop()
	before := proxy.Requests()
	appendFile(t, path, file[torn:])
	await(t, func() bool { return proxy.Requests() > before+1 })
	server.Start()

	delivery, err := feed.Finish()
	must(t, err)
	wantDelivery(t, delivery, len(points), 0)
	wantStored(t, server, points)
}

func TestPushRidesOutTrouble(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	loseAnswer := func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		server.ServeHTTP(httptest.NewRecorder(), r)
		influxtest.Down(w, r, server)
	}
	twice := func(trouble influxtest.Behaviour) influxtest.Behaviour {
		return influxtest.Switch(1, influxtest.Pass, influxtest.Switch(2, trouble, influxtest.Pass))
	}
	for name, behaviour := range map[string]influxtest.Behaviour{
		"down":        twice(influxtest.Down),
		"answer lost": twice(loseAnswer),
		"slow":        influxtest.Slow(100 * time.Millisecond),
		"429":         twice(influxtest.Answer(http.StatusTooManyRequests, 0)),
		"503":         twice(influxtest.Answer(http.StatusServiceUnavailable, 0)),
		"413":         limitBody(100_000),
	} {
		points := voyage(threeBatches)
		proxy := influxtest.NewProxy(t, server.URL, behaviour)
		pushAll(t, server, target(proxy.URL, ample), writeFile(t, record(t, name, points)), points)
	}
}

func limitBody(most int64) influxtest.Behaviour {
	return func(w http.ResponseWriter, r *http.Request, server http.Handler) {
		if r.ContentLength > most {
			influxtest.Answer(http.StatusRequestEntityTooLarge, 0)(w, r, server)
		} else {
			server.ServeHTTP(w, r)
		}
	}
}

func TestFinishGivesUpAndPushCompletes(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	for says, trouble := range map[string]influxtest.Behaviour{
		"cannot be reached":         influxtest.Down,
		"did not answer":            influxtest.Slow(ample),
		"503 Service Unavailable":   influxtest.Answer(http.StatusServiceUnavailable, 0),
		"asks for a wait of 1h0m0s": influxtest.Answer(http.StatusTooManyRequests, 3600),
	} {
		points := voyage(1000)
		first, file := record(t, says, points[:100]), record(t, says, points)
		path := writeFile(t, first)
		proxy := influxtest.NewProxy(t, server.URL, influxtest.Pass)
		pushAll(t, server, target(proxy.URL, ample), path, points[:100])

		proxy.Set(trouble)
		before := proxy.Requests()
		feed := tsdb.Follow(t.Context(), target(proxy.URL, time.Second), path)
		await(t, func() bool { return proxy.Requests() > before })
		appendFile(t, path, file[len(first):])
		delivery, err := feed.Finish()
		wantError(t, err, tsdb.ErrUnreachable, "gave up after 1s without progress", says)
		wantDelivery(t, delivery, 0, len(points))

		pushAll(t, server, target(server.URL, ample), path, points)
	}
}

func TestOldDatesAreDroppedWithTheRemedy(t *testing.T) {
	server := influxtest.New(t)
	server.CreateBucket("week", 7*24*time.Hour)
	file := record(t, "old", voyage(threeBatches))
	file = append(file, "ship,id=1,run=old,source=twin remaining=1 "+strconv.FormatInt(time.Now().UnixNano(), 10)+"\n"...)
	delivery, err := tsdb.Push(t.Context(), tsdb.Target{URL: server.URL, Bucket: "week", Patience: ample}, writeFile(t, file))
	wantError(t, err, tsdb.ErrRefused, `older than the retention of bucket "week"`, "DURATION INF")
	wantDelivery(t, delivery, 1, threeBatches)
	if stored := server.Points("week", "old"); len(stored) != 1 {
		t.Errorf("the server has %d points, want the recent one", len(stored))
	}

	server.Query("week", "ALTER RETENTION POLICY autogen ON week DURATION INF")
	delivery, err = tsdb.Push(t.Context(), tsdb.Target{URL: server.URL, Bucket: "week", Patience: ample}, writeFile(t, file))
	must(t, err)
	wantDelivery(t, delivery, threeBatches+1, 0)
}

func TestPushTakesAnyLineProtocol(t *testing.T) {
	server := influxtest.New(t)
	push := func(url, content string) (tsdb.Delivery, error) {
		return tsdb.Push(t.Context(), target(url, ample), writeFile(t, []byte(content)))
	}
	delivery, err := push(server.URL, "# a=\"\n\nstudy,policy=\"a cost=2,best=T 1\nstudy cost=3 2\nstudy cost=100 3")
	wantError(t, err, tsdb.ErrTorn, "trajectories.lp: line 5")
	wantDelivery(t, delivery, 2, 1)
	if sum := server.Query(influxtest.Bucket, "SELECT sum(cost) FROM study")[0].Values[0][1]; sum != 5.0 {
		t.Errorf("the costs add up to %v, want 5", sum)
	}

	delivery, err = push(server.URL, "study cost=\"high\" 4\n")
	wantError(t, err, tsdb.ErrRefused, "field type conflict", "--bucket")
	wantDelivery(t, delivery, 0, 1)

	strict := influxtest.NewProxy(t, server.URL, limitBody(100))
	delivery, err = push(strict.URL, "a n=1 1\na text=\""+strings.Repeat("x", 100)+"\" 2\na n=3 3\n")
	wantError(t, err, tsdb.ErrRefused, "too large")
	wantDelivery(t, delivery, 2, 1)

	_, err = tsdb.Push(t.Context(), server.Target(), filepath.Join(t.TempDir(), "absent.lp"))
	wantError(t, err, os.ErrNotExist)
}
