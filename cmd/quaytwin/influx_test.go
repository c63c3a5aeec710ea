package main

import (
	"cmp"
	"encoding/csv"
	"net/http"
	"os"
	"path/filepath"
	"reflect"
	"slices"
	"strconv"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// eventually waits for another process. The limit only keeps a failure from being a hang.
func eventually(t *testing.T, what string, holds func() bool) {
	t.Helper()
	for deadline := time.Now().Add(time.Minute); !holds(); time.Sleep(10 * time.Millisecond) {
		if time.Now().After(deadline) {
			t.Fatalf("gave up waiting until %s", what)
		}
	}
}

// startPaused starts a run of tanjung-priok into dir/run, and returns when its policy has paused.
func startPaused(t *testing.T, dir string, command func(args ...string) *invocation) *invocation {
	t.Helper()
	run := command("run", "tanjung-priok", "--out", "run", "--set", `policy.quay.command=["faulty-plugin","pause"]`)
	if err := run.Start(); err != nil {
		t.Fatal(err)
	}
	eventually(t, "the policy pauses", func() bool { return exists(filepath.Join(dir, "paused")) })
	return run
}

func readSummary(t testing.TB, dir string) *results.Summary {
	t.Helper()
	summary, err := results.ReadSummary(dir)
	if err != nil {
		t.Fatal(err)
	}
	return summary
}

// expectDelivered checks that the server has exactly the points of a run folder, and returns them.
func expectDelivered(t *testing.T, server *influxtest.Server, dir string) []tsdb.Point {
	t.Helper()
	file, err := os.Open(filepath.Join(dir, results.TrajectoriesFile))
	if err != nil {
		t.Fatal(err)
	}
	defer file.Close()
	var written []tsdb.Point
	for point, err := range tsdb.Read(file) {
		if err != nil {
			t.Fatal(err)
		}
		written = append(written, point)
	}
	summary := readSummary(t, dir)
	stored := server.Points(influxtest.Bucket, summary.Run)
	for _, points := range [][]tsdb.Point{written, stored} {
		slices.SortFunc(points, func(a, b tsdb.Point) int {
			return cmp.Or(cmp.Compare(a.Time, b.Time), cmp.Compare(a.Kind, b.Kind), cmp.Compare(a.ID, b.ID), cmp.Compare(a.Source, b.Source))
		})
	}
	if len(written) == 0 || !reflect.DeepEqual(written, stored) {
		t.Fatalf("the folder has %d points and the server %d, and they are not the same", len(written), len(stored))
	}
	return stored
}

func TestHostileNamesArriveAsText(t *testing.T) {
	t.Parallel()
	server, dir := influxtest.New(t), t.TempDir()
	names := []string{`"; DROP DATABASE quaytwin --`, `back\slash\`, "a,b=c d", "two\nlines", "=SUM(A1)", "<script>", "海洋 🚢"}
	var calls strings.Builder
	rows := [][]string{{"id", "name", "arrival", "load"}}
	for i, name := range names {
		rows = append(rows, []string{name, name, "2025-03-01 08:00", strconv.Itoa(100 + i)})
	}
	if err := csv.NewWriter(&calls).WriteAll(rows); err != nil {
		t.Fatal(err)
	}
	writeFile(t, dir, "hostile.csv", calls.String())
	invoke(t, dir, "run", "tanjung-priok", "--set", "calls.file=hostile.csv", "--out", "run", "--influx", server.URL).expect(t, 0)

	nameOf := map[string]string{}
	for _, point := range expectDelivered(t, server, filepath.Join(dir, "run")) {
		if name, has := point.Field("name"); has {
			nameOf[point.ID] = name.Text
		}
	}
	for _, name := range names {
		if nameOf[name] != name {
			t.Errorf("ship %q came back named %q", name, nameOf[name])
		}
	}
}

func TestPushCompletesWhatARunCouldNotDeliver(t *testing.T) {
	t.Parallel()
	server := influxtest.New(t)
	for name, behaviour := range map[string]influxtest.Behaviour{
		"down": influxtest.Down,
		"slow": influxtest.Slow(2 * time.Second),
		"429":  influxtest.Answer(http.StatusTooManyRequests, 0),
		"503":  influxtest.Answer(http.StatusServiceUnavailable, 0),
	} {
		dir, proxy := t.TempDir(), influxtest.NewProxy(t, server.URL, behaviour)
		run := invoke(t, dir, "run", "tanjung-priok", "--in-process", "--out", "run", "--influx", proxy.URL, "--influx-patience", "300ms").expect(t, 1)
		if said := run.stderr.String(); !strings.Contains(said, "undelivered") || !strings.Contains(said, "quaytwin push run") {
			t.Errorf("%s: the run said %q", name, said)
		}
		if summary := readSummary(t, filepath.Join(dir, "run")); summary.Status != results.Complete {
			t.Errorf("%s: the simulation is %s", name, summary.Status)
		}
		for range 2 {
			invoke(t, dir, "push", "run", "--influx", server.URL).expect(t, 0)
			expectDelivered(t, server, filepath.Join(dir, "run"))
		}
	}
}

func TestPointsStreamLiveAndSurviveARestart(t *testing.T) {
	t.Parallel()
	server, dir := influxtest.New(t), t.TempDir()
	run := startPaused(t, dir, func(args ...string) *invocation {
		return invoke(t, dir, append(args, "--influx", server.URL, "--influx-patience", "2m", "--set", "plugin_timeout=2m")...)
	})
	id := readSummary(t, filepath.Join(dir, "run")).Run
	eventually(t, "points arrive in mid-run", func() bool { return len(server.Points(influxtest.Bucket, id)) > 0 })
	server.Stop()
	writeFile(t, dir, "resume", "")
	eventually(t, "the simulation finishes without the server", func() bool { return exists(filepath.Join(dir, "run", results.ReportFile)) })
	server.Start()
	run.expect(t, 0)
	expectDelivered(t, server, filepath.Join(dir, "run"))
}

func TestAWrongTargetIsReportedBeforeTheRun(t *testing.T) {
	t.Parallel()
	server, dir := influxtest.NewWithAuth(t), t.TempDir()
	for want, c := range map[string]struct{ token, bucket string }{
		"token":   {"someone:not-the-secret", influxtest.Bucket},
		"nowhere": {server.Token, "nowhere"},
	} {
		run := invoke(t, dir, "run", "tanjung-priok", "--influx", server.URL, "--bucket", c.bucket).with("INFLUX_TOKEN="+c.token).expect(t, 2)
		if said := run.stderr.String(); !strings.Contains(said, want) || strings.Contains(said, c.token) || exists(filepath.Join(dir, "runs")) {
			t.Errorf("the run said %q; want %q, no token and no folder", said, want)
		}
	}
}
