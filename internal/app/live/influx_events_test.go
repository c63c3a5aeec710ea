package live_test

import (
	"fmt"
	"io"
	"net/http"
	"os"
	"path/filepath"
	"strings"
	"sync/atomic"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/tsdb"
)

func atHour(hour int) time.Time {
	at, _ := time.Parse(time.RFC3339, twintest.At(float64(hour)))
	return at
}

func TestEventsFromInfluxDBGiveTheStateOfThoseThatArePosted(t *testing.T) {
	t.Parallel()
	const measurement = `field "events"; it's`
	server, s, dir := influxtest.New(t), livetest.Scenario(t, livetest.Terminal), t.TempDir()
	write := func(hour int, rest string) {
		path := filepath.Join(t.TempDir(), "point.lp")
		line := fmt.Sprintf("%s,%s %d\n", strings.ReplaceAll(measurement, " ", `\ `), livetest.Hours(rest), atHour(hour).UnixNano())
		if err := os.WriteFile(path, []byte(line), 0o600); err != nil {
			t.Fatal(err)
		}
		if _, err := tsdb.Push(t.Context(), server.Target(), path); err != nil {
			t.Fatal(err)
		}
	}
	proxy := influxtest.NewProxy(t, server.URL, influxtest.Pass)
	options := live.Options{Dir: dir, Influx: &tsdb.Target{URL: proxy.URL, Bucket: influxtest.Bucket}}
	shadow := livetest.Start(t, s, options)
	reader := shadow.EventReader(measurement)
	poll := func(trouble string) {
		t.Helper()
		reader.Poll(t.Context())
		if got := shadow.Status().Sources[0].Trouble; !strings.Contains(got, trouble) || (got == "") != (trouble == "") {
			t.Fatalf("the trouble is %q, want %q", got, trouble)
		}
	}
	poll("has no point")
	write(0, `call=a,host=x type="announced",name="O'Hara \"II\"",load=400i,columns.priority=2,plan.berth="north",plan.departure=@9`)
	write(2, `call=a type="berthed",berth="south"`)
	write(3, `crane=2 type="crane_down"`)
	write(4, `call=b type="berthed",berth="west"`)
	write(5, `call=a type="departed"`)
	poll(`left out: 1. The latest is at ` + twintest.At(4) + `: berth: there is no berth "west"`)
	write(1, `call=a type="arrived"`)                    // late
	write(2, `call=a berth="north"`)                     // rewritten, to a value that would lose a tie
	write(4, `call=b berth="south"`)                     // mended
	write(5, `call=a type="progress",remaining=100`)     // rewritten as another event
	write(3, `crane=2 type="crane_down",retracted=true`) // taken back
	poll("")

	posted := start(t, "")
	posted.Tell(`"type": "announced", "call": "a", "time": @0, "name": "O'Hara \"II\"", "load": 400, "columns": {"priority": 2}, "plan": {"berth": "north", "departure": @9}`,
		`"type": "arrived", "call": "a", "time": @1`, `"type": "berthed", "call": "a", "time": @2, "berth": "north"`,
		`"type": "berthed", "call": "b", "time": @4, "berth": "south"`, `"type": "progress", "call": "a", "time": @5, "remaining": 100`)
	if got, want := asJSON(t, shadow.Observed()), asJSON(t, posted.Observed()); got != want {
		t.Errorf("got\n%s\nwant\n%s", got, want)
	}

	before, _ := shadow.History("a")
	shadow.Stop()
	shadow = livetest.Start(t, s, options)
	reader = shadow.EventReader(measurement)
	poll("")
	if after, _ := shadow.History("a"); asJSON(t, after.Events) != asJSON(t, before.Events) {
		t.Errorf("a restart changed the events to %v", after.Events)
	}
	proxy.Set(influxtest.Down)
	defer proxy.Set(influxtest.Pass)
	if poll("does not answer"); !shadow.Status().Sources[0].AsOf.Equal(atHour(5)) {
		t.Errorf("the source is %v", shadow.Status().Sources)
	}
}

func TestARestartSendsInfluxDBOnlyWhatItLacks(t *testing.T) {
	t.Parallel()
	server, s, dir := influxtest.New(t), livetest.Scenario(t, livetest.Terminal), t.TempDir()
	server.CreateBucket("other", 0)
	var sent atomic.Int64
	proxy := influxtest.NewProxy(t, server.URL, func(w http.ResponseWriter, r *http.Request, next http.Handler) {
		body, _ := io.ReadAll(r.Body)
		sent.Add(int64(strings.Count(string(body), ",run=")))
		r.Body = io.NopCloser(strings.NewReader(string(body)))
		next.ServeHTTP(w, r)
	})
	had := 0
	for hour, step := range []struct {
		what, bucket, before string
		all                  bool
	}{
		{"a new store", influxtest.Bucket, "", true},
		{"a restart", influxtest.Bucket, "", false},
		{"a measurement that was dropped", influxtest.Bucket, `DROP MEASUREMENT "ship"`, true},
		{"another bucket", "other", "", true},
		{"the first bucket, which lacks the last start's points", influxtest.Bucket, "", true},
		{"another restart", influxtest.Bucket, "", false},
		{"a bucket that was emptied", influxtest.Bucket, `DELETE FROM /.*/`, true},
	} {
		if sent.Store(0); step.before != "" {
			server.Query(step.bucket, step.before)
		}
		shadow := livetest.Start(t, s, live.Options{Dir: dir, Influx: &tsdb.Target{URL: proxy.URL, Bucket: step.bucket}})
		shadow.Tell(fmt.Sprintf(`"type": "arrived", "call": "c%d", "time": @%d`, hour, hour))
		shadow.Stop()
		file, err := os.ReadFile(filepath.Join(dir, "trajectories.lp"))
		has := strings.Count(string(file), "\n")
		if step.all {
			had = 0
		}
		if err != nil || int(sent.Load()) != has-had || shadow.Status().Undelivered != 0 {
			t.Errorf("%s: %d points were sent and %d are undelivered, want %d of %d sent; %v", step.what, sent.Load(), shadow.Status().Undelivered, has-had, has, err)
		}
		had = has
	}
}
