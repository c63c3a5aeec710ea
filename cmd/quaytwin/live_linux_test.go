package main

import (
	"bufio"
	"encoding/json"
	"fmt"
	"io"
	"net/http"
	"path/filepath"
	"strings"
	"sync"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/dev/need"
)

// startShadow runs serve until kill is called or the test ends.
func startShadow(t *testing.T, dir string, args ...string) (url string, kill func()) {
	t.Helper()
	serve := invoke(t, dir, append([]string{"serve", "--addr", "127.0.0.1:0", "--clock", "events"}, args...)...)
	serve.Stdout = nil
	output, err := serve.StdoutPipe()
	if err == nil {
		err = serve.Start()
	}
	if err != nil {
		t.Fatal(err)
	}
	kill = sync.OnceFunc(func() {
		_ = serve.Process.Kill()
		_ = serve.Wait()
	})
	t.Cleanup(kill)
	for lines := bufio.NewScanner(output); lines.Scan(); {
		if url, found := strings.CutPrefix(lines.Text(), "The dashboard is at "); found {
			return url, kill
		}
	}
	kill()
	t.Fatalf("serve did not start: %s", &serve.stderr)
	return "", nil
}

func TestNoAcknowledgedEventIsLostToAKill(t *testing.T) {
	t.Parallel()
	dir, flags := t.TempDir(), []string{"--live", "live-terminal", "--set", "live.replications=9"}
	var acknowledged sync.Map
	for round := range 4 {
		url, kill := startShadow(t, dir, flags...)
		var senders sync.WaitGroup
		for sender := range 4 {
			senders.Go(func() {
				for n := 0; ; n++ {
					if sender == 0 && n == 3+5*round {
						kill() // while the other senders' events are on their way
					}
					id := fmt.Sprint(round, "-", sender, "-", n)
					answer, err := http.Post(url+"/api/events", "application/json", strings.NewReader(`{"type": "departed", "time": "2025-03-01", "call": "`+id+`"}`))
					if err != nil {
						return
					}
					if _ = answer.Body.Close(); answer.StatusCode == http.StatusOK {
						acknowledged.Store(id, true)
					}
				}
			})
		}
		senders.Wait()
	}
	url, _ := startShadow(t, dir, flags...)
	answer, err := http.Get(url + "/api/state")
	if err != nil {
		t.Fatal(err)
	}
	defer answer.Body.Close()
	var state field.Observed
	if body, _ := io.ReadAll(answer.Body); json.Unmarshal(body, &state) != nil || len(state.Ships) < 42 {
		t.Fatalf("the state is %s", body)
	}
	for _, ship := range state.Ships {
		acknowledged.Delete(ship.ID)
	}
	for id := range acknowledged.Range {
		t.Errorf("the event of %s is lost", id)
	}
}

func playBack(t *testing.T, dir, scenario string, period ...string) live.Score {
	t.Helper()
	url, _ := startShadow(t, dir, "--live", scenario)
	played := invoke(t, dir, append([]string{"playback", scenario, "--to", url, "--speed", "0", "--json"}, period...)...).expect(t, 0)
	var result struct{ Scores []live.Score }
	if err := json.Unmarshal(played.stdout.Bytes(), &result); err != nil || len(result.Scores) == 0 {
		t.Fatalf("%v: %s", err, &played.stdout)
	}
	t.Logf("%+v", result.Scores)
	return result.Scores[0]
}

func TestAPlaybackScoresEachCallOfItsPeriod(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	writeFile(t, dir, "port.toml", "calls.file = 'calls.csv'\nberth.count = 1\ncrane = {count = 1, rate_per_hour = 10}\nlive.adapt = false")
	writeFile(t, dir, "calls.csv", "arrival,load,berthed,departed\n2025-03-01 00:00,10,2025-03-01 00:00,2025-03-01 09:00\n"+
		"2025-03-02 00:00,20,2025-03-02 01:00,2025-03-02 04:00\n2025-03-03 00:00,50,2025-03-03 01:00,2025-03-03 04:00\n")
	if got, want := playBack(t, dir, "port.toml", "--from", "2025-03-02"), (live.Score{Of: "departure", Made: "berthing", N: 2, MAEH: 1.5, BiasH: 0.5}); got != want {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func TestSalvadorsBandsHoldFourDeparturesInFive(t *testing.T) {
	need.Slow(t)
	t.Parallel()
	dir, data := salvador(t)
	log := "calls.file=" + filepath.Join(data, "ProgramacaoDeNavios.csv")
	invoke(t, dir, "calibrate", "salvador.toml", "--set", log, "--until", "2025-01-01", "--by", "service", "--out", "fitted.toml").expect(t, 0)
	if score := playBack(t, dir, "fitted.toml", "--from", "2025-01-01"); score.N != 189 || score.MAEH > 5 || score.InBand < 0.75 || score.InBand > 0.85 {
		t.Errorf("%+v", score)
	}
}

func TestAShadowSaysWhenAFallbackHasMadeItsForecast(t *testing.T) {
	t.Parallel()
	url, _ := startShadow(t, t.TempDir(), "--live", "tanjung-priok", "--set", "live.replications=9", "--set", "plugin_restarts=0",
		"--set", `policy.quay={command=["faulty-plugin","die"], fallback="fcfs-dbqa"}`)
	var events []field.Event
	for n := range 20 { // enough ships for the policy to come to its fault
		events = append(events, field.Event{Type: field.Arrived, Call: fmt.Sprint(n), Time: time.Unix(0, 0)})
	}
	var said string
	err := playback.Client{URL: url, Warn: func(trouble string) { said = trouble }}.Send(t.Context(), events)
	if err != nil || !strings.Contains(said, "fcfs-dbqa decided from then on") {
		t.Errorf("%v: %q", err, said)
	}
}

func TestARenamedScenarioWarnsOfItsNewStore(t *testing.T) {
	t.Parallel()
	dir := t.TempDir()
	for _, start := range []struct{ name, want string }{{"East", ""}, {"West", "--store " + filepath.Join("runs", "live-east")}, {"East", ""}} {
		url, kill := startShadow(t, dir, "--runs", "runs", "--live", "five-vessels", "--set", "name="+start.name)
		answer, err := http.Get(url + "/live")
		if err != nil {
			t.Fatal(err)
		}
		page, _ := io.ReadAll(answer.Body)
		_ = answer.Body.Close()
		kill()
		if warns := strings.Contains(string(page), "empty store"); warns != (start.want != "") || !strings.Contains(string(page), start.want) {
			t.Errorf("as %s the page is\n%s", start.name, page)
		}
	}
}
