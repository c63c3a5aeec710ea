package main

import (
	"encoding/json"
	"flag"
	"fmt"
	"net/http"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/watch/watchtest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

var exportDays = flag.Int("export-days", need.Sweep(2, 4), "the days of exports that are compared with events; 30 take minutes")

// awaitView asks a shadow for its view until one will do.
func awaitView(t *testing.T, url string, willDo func(live.View) bool) (view live.View) {
	t.Helper()
	for deadline := time.Now().Add(3 * time.Minute); time.Now().Before(deadline); time.Sleep(50 * time.Millisecond) {
		answer, err := http.Get(url + "/api/live")
		if view = (live.View{}); err == nil {
			err = json.NewDecoder(answer.Body).Decode(&view)
			_ = answer.Body.Close()
		}
		if err != nil {
			t.Fatal(err)
		}
		if willDo(view) {
			return view
		}
	}
	t.Fatalf("the view stays at %v, with %+v", view.Now, view.Sources)
	return view
}

func TestExportsWithKillsEndAsTheSameDaysOfEvents(t *testing.T) {
	t.Parallel()
	dir, moments := t.TempDir(), watchtest.Days(*exportDays)
	writeFile(t, dir, "port.toml", watchtest.Settings+"calls.file = 'log.csv'")
	writeFile(t, dir, "log.csv", watchtest.Log)
	told := livetest.Start(t, twintest.Load(t, watchtest.Settings, watchtest.Log), live.Options{Scratch: true})
	for i, m := range moments {
		if m.Torn != nil {
			watchtest.Write(t, filepath.Join(dir, fmt.Sprintf("export-%d-torn.csv", i)), *m.Torn, m.At.Add(-time.Minute))
		}
		watchtest.Write(t, filepath.Join(dir, fmt.Sprintf("export-%d.csv", i)), m.Export, m.At)
		if err := told.Send(t.Context(), m.Events); err != nil {
			t.Fatal(err)
		}
	}
	var got live.View
	for _, n := range []int{len(moments) / 3, len(moments) / 2, len(moments) - 1} {
		url, kill := startShadow(t, dir, "--live", "port.toml", "--watch", "export-*.csv")
		got = awaitView(t, url, func(v live.View) bool { return v.Forecast != nil && !v.Forecast.Made.Before(moments[n].At) })
		kill()
	}
	want, _ := told.View()
	t.Logf("%d exports, and %d kinds of score", len(moments), len(want.Scores))
	gotText, _ := json.Marshal([]any{got.Scores, got.Calls})
	wantText, _ := json.Marshal([]any{want.Scores, want.Calls})
	if string(gotText) != string(wantText) || len(want.Scores) < 7 {
		t.Errorf("got\n%s\nwant\n%s", gotText, wantText)
	}
}

func TestAShadowStartsWhateverStateItsOwnExportIsIn(t *testing.T) {
	t.Parallel()
	const whole = "id,eta,load\na,2025-03-01 06:00,\nb,2025-03-01 07:00,50\n"
	for _, first := range []string{whole, "id,et"} {
		dir := t.TempDir()
		writeFile(t, dir, "port.toml", livetest.Terminal+"calls.file = 'export.csv'")
		watchtest.Write(t, filepath.Join(dir, "export.csv"), first, twintest.Day)
		url, _ := startShadow(t, dir, "--live", "port.toml", "--watch", "./export.csv")
		watchtest.Write(t, filepath.Join(dir, "export.csv"), whole, twintest.Day)
		if view := awaitView(t, url, func(v live.View) bool { return len(v.Calls) == 2 && v.Forecast != nil }); len(view.Troubles) > 0 {
			t.Error(view.Troubles)
		}
	}
	if said := invoke(t, t.TempDir(), "serve", "--watch", "export.csv").expect(t, 2).stderr.String(); !strings.Contains(said, "add --live") {
		t.Error(said)
	}
}

func TestAShadowWhoseRulesReadFurtherColumnsRestartsOnAnEmptyExport(t *testing.T) {
	t.Parallel()
	const header = "id,service,eta,load,tempo\n"
	dir := t.TempDir()
	export := filepath.Join(dir, "export.csv")
	writeFile(t, dir, "port.toml", `berth.names = ["north"]
crane = {count = 1, rate_per_hour = "ship.tempo + ship.bonus"}
calls = {file = "export.csv", join = "services.csv"}`)
	writeFile(t, dir, "services.csv", "service,bonus\nAE1,5\n")
	watchtest.Write(t, export, header+"a,AE1,2025-03-01 06:00,50,20\n", twintest.Day)
	url, kill := startShadow(t, dir, "--live", "port.toml", "--watch", "export.csv")
	awaitView(t, url, func(v live.View) bool { return len(v.Calls) == 1 })
	kill()

	watchtest.Write(t, export, "", twintest.Day.Add(time.Minute))
	url, _ = startShadow(t, dir, "--live", "port.toml", "--watch", "export.csv")
	watchtest.Write(t, export, header+"a,AE1,2025-03-01 06:00,50,20\nb,AE1,2025-03-01 07:00,50,30\n", twintest.Day.Add(time.Hour))
	view := awaitView(t, url, func(v live.View) bool { return len(v.Calls) == 2 })
	if got := fmt.Sprint(view.Calls[1].Columns); got != "map[bonus:5 tempo:30]" || len(view.Troubles) > 0 {
		t.Error(got, view.Troubles)
	}
}
