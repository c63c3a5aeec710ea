package main

import (
	"encoding/json"
	"io"
	"net/http"
	"os"
	"regexp"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/dev/influxtest"
)

func fetch(t *testing.T, url string) string {
	t.Helper()
	answer, err := http.Get(url)
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	body, err := io.ReadAll(answer.Body)
	if err != nil || answer.StatusCode != http.StatusOK {
		t.Fatalf("%s: %s, %v: %s", url, answer.Status, err, body)
	}
	return string(body)
}

// Alfa takes 1 + 10 h and Bravo 1 + 2 h, so they are in port for 11 and 12 h, and take 24 crane-hours.
func TestWhatFormat1HasStoredStillOpens(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	if err := os.CopyFS(dir, os.DirFS("testdata/format-1")); err != nil {
		t.Fatal(err)
	}
	for _, scenario := range []string{"scenario", "run/inputs", "validation/inputs"} {
		if summary := invoke(t, dir, "run", scenario, "--in-process", "--json").expect(t, 0).stdout.String(); !strings.Contains(summary, `"cost_total": 2540,`) {
			t.Errorf("%s gives %s", scenario, summary)
		}
	}
	invoke(t, dir, "run", "scenario", "--in-process", "--set", "crane.count=4", "--out", "other").expect(t, 0)
	if differences := invoke(t, dir, "diff", "run", "other").expect(t, 3).stdout.String(); !strings.Contains(differences, "2,540") {
		t.Errorf("the stored run differs from another so: %s", differences)
	}
	server := influxtest.New(t)
	for _, folder := range []string{"run", "validation", "study", "live"} {
		invoke(t, dir, "push", folder, "--influx", server.URL).expect(t, 0)
	}

	url, _ := startShadow(t, dir, "--runs", ".", "--live", "scenario", "--store", "live")
	for folder, want := range map[string]string{"run": "Bravo", "validation": "Bravo", "study": "2,540"} {
		link := regexp.MustCompile(`(?s)href="(/results/\w+)"[^>]*>(?:[^/]|/[^t])*?>` + folder + `<`).FindStringSubmatch(fetch(t, url+"/results"))
		if link == nil {
			t.Fatalf("%s is not listed", folder)
		}
		if page := fetch(t, url+link[1]); !strings.Contains(page, want) || strings.Contains(page, "could not be read") || strings.Contains(page, "cannot be drawn") {
			t.Errorf("the page of %s is %s", folder, page)
		}
	}
	checkStoredShadow(t, url)
}

// Alfa was to leave at 11:00 and left at 12:00. Bravo berthed then, and has one crane for its 4 h of work.
func checkStoredShadow(t *testing.T, url string) {
	noon, client := time.Date(2025, time.March, 1, 11, 0, 0, 0, time.UTC), playback.Client{URL: url}
	if err := client.Send(t.Context(), []field.Event{{Type: field.Tick, Time: noon}}); err != nil {
		t.Fatal(err)
	}
	view, err := client.View(t.Context())
	if err != nil || len(view.Calls) != 2 || len(view.Scores) == 0 || len(view.Alarms) != 1 || len(view.Troubles) > 0 {
		t.Fatalf("%+v, %v", view, err)
	}
	if !view.Calls[0].Departed.Equal(noon) || view.Scores[0].BiasH != -1 || !view.Forecast.Ships[0].Departure.Expected.Equal(noon.Add(5*time.Hour)) {
		t.Errorf("%+v\n%+v", view, view.Forecast)
	}
	var alfa live.History
	if err := json.Unmarshal([]byte(fetch(t, url+"/api/call?id=a")), &alfa); err != nil || len(alfa.Events) != 3 || len(alfa.Forecasts) == 0 {
		t.Errorf("%+v, %v", alfa, err)
	}
}
