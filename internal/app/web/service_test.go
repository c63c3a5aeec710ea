package web

import (
	"archive/tar"
	"compress/gzip"
	"encoding/json"
	"errors"
	"io"
	"os"
	"os/exec"
	"path/filepath"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/tsdb"
)

// accepts runs a checker, which must pass. It gives what that printed.
func accepts(t *testing.T, input, program string, args ...string) string {
	t.Helper()
	command := exec.CommandContext(t.Context(), need.Program(t, program), args...)
	command.Stdin = strings.NewReader(input)
	output, err := command.CombinedOutput()
	if err != nil {
		t.Errorf("%s %v: %v\n%s", program, args, err, output)
	}
	return string(output)
}

// guideFile gives the block of the service guide that has a title.
func guideFile(t *testing.T, title string) string {
	t.Helper()
	guide, err := os.ReadFile(filepath.Join(need.Repository(), "docs", "guides", "service.md"))
	noError(t, err)
	_, rest, found := strings.Cut(string(guide), `title="`+title+"\"\n")
	if !found {
		t.Fatalf("the guide has no %s", title)
	}
	text, _, _ := strings.Cut(rest, "```")
	return text
}

func TestWithoutAShadowHealthIsOpenAndMetricsNeedTheToken(t *testing.T) {
	address := serve(t, newServer(t, Options{Token: testToken}))
	request(t, "GET", address+"/healthz", "").want(t, 200, `"ok"`)
	request(t, "GET", address+"/metrics", "").want(t, 401)
	metrics := request(t, "GET", address+"/metrics", "", "Authorization: Bearer "+testToken).want(t, 200, "quaytwin_build_info{")
	accepts(t, metrics.body, "promtool", "check", "metrics")
}

func TestTheMetricsTellOfTheShadowAndServeTheGuidesRules(t *testing.T) {
	influx := influxtest.NewProxy(t, "", influxtest.Down)
	s := livetest.Scenario(t, livetest.Terminal+`live.alarms = [{name = 'Crane "down" \ }', when = "terminal.cranes_down > 0", severity = "critical"},
		{name = "Each", when = "ship.load >= 0"}, {name = "Never", when = "terminal.waiting > 9"}]`)
	dir := t.TempDir()
	shadow, err := live.Open(t.Context(), s, live.Options{Dir: dir, Clock: live.EventClock, Influx: &tsdb.Target{URL: influx.URL, Bucket: "b"}})
	noError(t, err)
	server := newServer(t, Options{})
	server.AddLive(shadow)
	address := serve(t, server)
	request(t, "GET", address+"/metrics", "").want(t, 200, "quaytwin_event_age_seconds +Inf\n")
	request(t, "POST", address+"/api/events", twoShips).want(t, 200)
	request(t, "POST", address+"/api/events", livetest.Hours(`{"type": "tick", "time": @2}`)).want(t, 200)
	shadow.ReportSource(live.Source{Name: "a\n\"b\xff", AsOf: time.Now().Add(-1000 * time.Hour), Trouble: "torn"})
	shadow.Refresh(t.Context())
	points, err := os.ReadFile(filepath.Join(dir, "trajectories.lp"))
	noError(t, err)
	metrics := request(t, "GET", address+"/metrics", "").want(t, 200,
		"quaytwin_event_age_seconds 7200\n", `quaytwin_source_age_seconds{source="a\n\"b�"} 3.600`, `b�"} 1`+"\n",
		`quaytwin_alarms{alarm="Crane \"down\" \\ }",severity="critical"} 1`, `{alarm="Each",severity="warning"} 2`, `{alarm="Never",severity="warning"} 0`,
		"quaytwin_forecast_duration_seconds_count 1\n", "quaytwin_forecast_failures_total 0\n", `quaytwin_ships{state="alongside"} 1`,
		"quaytwin_influx_undelivered_points "+asText(t, strings.Count(string(points), "\n"))+"\n").body
	if strings.Contains(metrics, "alert(1)") {
		t.Error("a ship's name is in the metrics")
	}
	rules := guideFile(t, "quaytwin-rules.yml")
	for _, name := range regexp.MustCompile(`quaytwin_\w+`).FindAllString(rules, -1) {
		if !strings.Contains(metrics, "# TYPE "+name+" ") {
			t.Errorf("the guide's rules read %s, which is not served", name)
		}
	}

	request(t, "GET", address+"/healthz", "").want(t, 200)
	noError(t, shadow.Close())
	request(t, "POST", address+"/api/events", twoShips).want(t, 503)
	request(t, "GET", address+"/healthz", "").want(t, 503)

	accepts(t, metrics, "promtool", "check", "metrics")
	putFile(t, dir, "quaytwin-rules.yml", rules)
	putFile(t, dir, "quaytwin-token", testToken)
	putFile(t, dir, "prometheus.yml", strings.ReplaceAll(guideFile(t, "prometheus.yml"), "/etc/prometheus", dir))
	if said := accepts(t, "", "promtool", "check", "config", filepath.Join(dir, "prometheus.yml")); !strings.Contains(said, "5 rules found") {
		t.Errorf("promtool did not check the rules: %s", said)
	}
}

func asText(t *testing.T, value any) string {
	t.Helper()
	text, err := json.Marshal(value)
	noError(t, err)
	return string(text)
}

func TestSystemdAcceptsTheGuidesUnit(t *testing.T) {
	program, err := os.Executable() // the checker wants the program to exist
	noError(t, err)
	dir := t.TempDir()
	putFile(t, dir, "quaytwin.service", strings.ReplaceAll(guideFile(t, "quaytwin.service"), "/usr/local/bin/quaytwin", program))
	// It only warns of a key or a value that it does not know.
	if said := accepts(t, "", "systemd-analyze", "verify", filepath.Join(dir, "quaytwin.service")); strings.Contains(said, "quaytwin.service") {
		t.Error(said)
	}
}

func unpack(t *testing.T, archive string) (dir string) {
	t.Helper()
	zipped, err := gzip.NewReader(strings.NewReader(archive))
	noError(t, err)
	dir = t.TempDir()
	for files := tar.NewReader(zipped); ; {
		header, err := files.Next()
		if errors.Is(err, io.EOF) {
			return dir
		}
		noError(t, err)
		data, err := io.ReadAll(files)
		noError(t, err)
		putFile(t, dir, header.Name, string(data))
	}
}

func TestABackupOpensWithTheSameStateWhileEventsCome(t *testing.T) {
	s := livetest.Scenario(t, livetest.Terminal)
	shadow, address, _ := serveLive(t, s, live.EventClock)
	request(t, "POST", address+"/api/events?wait=true", twoShips).want(t, 200)
	before := shadow.Tell(`"type": "departed", "call": "a", "time": @9`)
	restored := livetest.Start(t, s, live.Options{Dir: unpack(t, request(t, "GET", address+"/api/backup", "").want(t, 200).body)})
	after, err := restored.Await(t.Context())
	noError(t, err)
	state := func(v *live.View) string { return asText(t, []any{v.Run, v.Calls, v.Outages, v.Scores, v.Alarms}) }
	if state(after) != state(before) || len(after.Scores) == 0 {
		t.Errorf("the copy has\n%s\nand the store\n%s", state(after), state(before))
	}

	const ships = 30
	sent := make(chan error, 1)
	events := shadow.Events(`"type": "cancelled", "call": "x", "time": @9`)
	go func() {
		var err error
		for i := 0; i < ships && err == nil; i++ {
			events[0].Call += "x"
			_, err = shadow.Accept(events)
		}
		sent <- err
	}()
	for range 4 {
		dir := unpack(t, request(t, "GET", address+"/api/backup", "").want(t, 200).body)
		points, err := os.ReadFile(filepath.Join(dir, "trajectories.lp"))
		noError(t, err)
		calls := len(livetest.Start(t, s, live.Options{Dir: dir}).Observed().Ships) - 2
		if got := strings.Count(string(points), `state="cancelled"`); got != calls {
			t.Errorf("a copy has %d cancelled calls, and the points of %d", calls, got)
		}
	}
	noError(t, <-sent)
}
