package web

import (
	"encoding/json"
	"net/http"
	"net/url"
	"os"
	"path/filepath"
	"strings"
	"testing"
	"time"

	"github.com/getkin/kin-openapi/openapi3"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/dev/browsertest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/dev/ownmodels"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

const scriptName = `<script>alert(1)</script>`

var twoShips = livetest.Hours(`[
	{"type": "announced", "call": "a", "name": "` + scriptName + `", "time": @0, "load": 400},
	{"type": "berthed", "call": "a", "time": @0, "berth": "north"}, {"type": "crane_down", "crane": 2, "time": @0},
	{"type": "announced", "call": "b", "name": "=1+1", "time": @0, "eta": @3}]`)

func serveLive(t testing.TB, s *scenario.Scenario, clock live.Clock) (shadow *livetest.Shadow, address, runs string) {
	t.Helper()
	shadow, server := livetest.Start(t, s, live.Options{Clock: clock}), newServer(t, Options{})
	server.AddLive(shadow.Shadow)
	return shadow, serve(t, server), server.options.Runs
}

func serveTwoShips(t *testing.T) (address, runs string) {
	t.Helper()
	_, address, runs = serveLive(t, livetest.Scenario(t, livetest.Terminal), live.EventClock)
	request(t, "POST", address+"/api/events?wait=true", twoShips).want(t, 200)
	return address, runs
}

func TestABadEventNamesItsFieldAndChangesNothing(t *testing.T) {
	address, _ := serveTwoShips(t)
	before := request(t, "GET", address+"/api/state", "").body
	for fields, key := range map[string]string{
		`"type": "arived", "call": "x", "time": @1`:                                  "type",
		`"type": "arrived", "time": @1`:                                              "call",
		`"type": "arrived", "call": 7, "time": @1`:                                   "call",
		`"type": "arrived", "call": "x\ny", "time": @1`:                              "call",
		`"type": "arrived", "call": "x"`:                                             "time",
		`"type": "arrived", "call": "x", "time": "noon"`:                             "time",
		`"type": "arrived", "call": "x", "time": @1, "command": ["sh"]`:              "command",
		`"type": "arrived", "call": "x", "time": @1, "berth": "north"`:               "berth",
		`"type": "berthed", "call": "x", "time": @1, "berth": "west"`:                "berth",
		`"type": "announced", "call": "x", "time": @1, "load": -1`:                   "load",
		`"type": "announced", "call": "x", "time": @1, "length_m": 401`:              "length_m",
		`"type": "announced", "call": "x", "time": @1, "columns": {"priority": "1"}`: "columns.priority",
		`"type": "eta_changed", "call": "x", "time": @1`:                             "eta",
		`"type": "progress", "call": "a", "time": @1`:                                "remaining",
		`"type": "crane_down", "crane": 3, "time": @1`:                               "crane",
	} {
		body := livetest.Hours(`[{"type": "departed", "call": "a", "time": @9}, {` + fields + `}]`)
		request(t, "POST", address+"/api/events", body).want(t, 400, `"field":"1.`+key+`"`)
	}
	request(t, "POST", address+"/api/events", "{").want(t, 400, "not JSON")
	request(t, "POST", address+"/api/events", "["+strings.Repeat("{},", 1000)+"{}]").want(t, 400, "the limit is 1000")
	request(t, "POST", address+"/events", `{"events": [{}]}`).want(t, 400, `"propertyPath":"$.events[0].eventUpdatedDateTime"`)
	request(t, "POST", address+"/events", `{"events": []}`, "API-Version: 1.0.0").want(t, 400, "API-Version")
	request(t, "POST", address+"/api/events", twoShips, "Origin: http://elsewhere.example").want(t, 403)
	if after := request(t, "GET", address+"/api/state", "").body; after != before {
		t.Errorf("the state was\n%s\nand is\n%s", before, after)
	}
}

func TestAWorkingTerminalTakesNoEventFromTheFutureAndNoPlayback(t *testing.T) {
	_, address, _ := serveLive(t, livetest.Scenario(t, livetest.Terminal), live.WallClock)
	arrives := func(in time.Duration) string {
		return `{"type": "arrived", "call": "a", "time": "` + time.Now().Add(in).Format(time.RFC3339) + `"}`
	}
	request(t, "POST", address+"/api/events", arrives(time.Hour)).want(t, 400, `"field":"time"`)
	request(t, "POST", address+"/api/events?wait=true", arrives(5*time.Minute)).want(t, 200)
	request(t, "GET", address+"/api/live", "").want(t, 200, `"departure":{"p10"`, `"troubles":[]`)
	if err := (playback.Client{URL: address}).Check(t.Context(), nil); err == nil || !strings.Contains(err.Error(), "--clock events") {
		t.Errorf("got %v", err)
	}
}

func TestAWhatIfCanSetNothingButItsChoices(t *testing.T) {
	address, runs := serveTwoShips(t)
	for body, key := range map[string]string{
		`{"policy": "rules:command=['sh']"}`:   "policy",
		`{"policy": "greedy"}`:                 "policy",
		`{"command": ["sh"]}`:                  "command",
		`{"set": {"calls.file": "other.csv"}}`: "set",
		`{"crane": 3, "crane_h": 1}`:           "crane",
		`{"crane": 1, "crane_h": 337}`:         "crane_h",
		`{"berth": "north"}`:                   "berth_h",
		`{"berth": "north.x", "berth_h": 1}`:   "berth",
		`{"call": "a", "call_h": 1}`:           "call",
	} {
		request(t, "POST", address+"/api/what-if", body).want(t, 400, `"field":"`+key+`"`)
	}
	request(t, "POST", address+"/api/what-if", `{}`).want(t, 400, "nothing is changed")
	request(t, "POST", address+"/api/what-if/"+url.PathEscape("../saved")+"/save", "").want(t, 404)
	if entries, err := os.ReadDir(runs); err != nil || len(entries) > 0 {
		t.Errorf("the runs folder has %v, %v", entries, err)
	}
}

func TestAWhatIfPageShowsDeclaredFigures(t *testing.T) {
	s := livetest.Scenario(t, livetest.Terminal+"\n[plugins.meter]\n"+ownmodels.Command("meter"))
	_, address, _ := serveLive(t, s, live.EventClock)
	events := livetest.Hours(`[{"type": "announced", "call": "a", "time": @0, "load": 400, "eta": @3}]`)
	request(t, "POST", address+"/api/events?wait=true", events).want(t, 200)
	var result struct{ ID string }
	if err := json.Unmarshal([]byte(request(t, "POST", address+"/api/what-if", `{"call": "a", "call_h": 2}`).want(t, 200).body), &result); err != nil {
		t.Fatal(err)
	}
	page := request(t, "GET", address+"/live/what-if?result="+result.ID, "")
	page.want(t, 200, "Hours &lt;to&gt; leave")
	page.want(t, 200, "+2.00 ± 0.00")
}

func TestTheLiveAnswersAreAsOpenAPIDescribesThem(t *testing.T) {
	address, _ := serveTwoShips(t)
	description, err := openapi3.NewLoader().LoadFromData(openAPI)
	if err != nil {
		t.Fatal(err)
	}
	check := func(method, path, query, body string) (answer map[string]any) {
		got := request(t, method, address+strings.ReplaceAll(path, "{id}", query)+"?id="+query, body).want(t, 200)
		schema := description.Paths.Value(path).GetOperation(method).Responses.Status(http.StatusOK).Value.Content.Get("application/json").Schema
		if err = json.Unmarshal([]byte(got.body), &answer); err == nil {
			err = schema.Value.VisitJSON(answer)
		}
		if err != nil {
			t.Errorf("%s: %v", path, err)
		}
		return answer
	}
	id, _ := check("POST", "/api/what-if", "", `{"policy": "planner"}`)["id"].(string)
	check("POST", "/api/what-if/{id}/save", id, "")
	check("POST", "/events", "", `{"events": [{"eventUpdatedDateTime": "2025-03-01T01:00:00Z"}]}`)
	check("POST", "/api/events", "", "\ufeff"+twoShips)
	request(t, "POST", address+"/api/events?wait=true", livetest.Hours(`{"type": "departed", "call": "a", "time": @9}`)).want(t, 200)
	for _, path := range []string{"/api/state", "/api/live", "/api/call"} {
		check("GET", path, "a", "")
	}
	request(t, "GET", address+"/live/forecast.csv", "").want(t, 200, "\nb,'=1+1,announced,north,")
}

func TestABrowserFollowsAPlayback(t *testing.T) {
	need.Slow(t)
	s := livetest.Example(t, "live-terminal", "calls.generate.weeks=1", "live.replications=9")
	events, err := playback.Simulated(t.Context(), s, playback.Period{})
	if err != nil {
		t.Fatal(err)
	}
	shadow, address, _ := serveLive(t, s, live.EventClock)
	b := browsertest.New(t)
	play := func(from, until int) string {
		if err := (playback.Player{Send: playback.Client{URL: address}.Send}).Play(t.Context(), events[from:until]); err != nil {
			t.Fatal(err)
		}
		return events[until-1].Time.In(s.Zone).Format("2 Jan 2006 15:04")
	}
	b.Open(address)
	b.WaitText(".blank", "No ship has been reported yet")
	b.WaitText(".clock", play(0, 20))
	b.WaitText(".clock", play(20, 60))
	view, _ := shadow.View()
	if rows := b.Count("#ships tbody tr"); rows < len(view.Forecast.Ships) || rows == 0 || b.Count("#scores tbody tr") != len(view.Scores) {
		t.Errorf("the page has %d ships, and the forecast %d", rows, len(view.Forecast.Ships))
	}
	b.Hover("#forecast-chart .chart .stay:not(.recorded)")
	b.WaitText("#details", "Leaves")

	b.Click("#pause")
	paused, later := b.Text(".clock"), play(60, 70)
	if b.Text(".clock") != paused {
		t.Error("the page changes while it is paused")
	}
	b.Click("#pause")
	b.WaitText(".clock", later)
}

func TestABrowserRunsAndSavesAWhatIf(t *testing.T) {
	need.Slow(t)
	address, runs := serveTwoShips(t)
	b := browsertest.New(t)
	b.Open(address + "/live")
	b.WaitText("#alarms", "Crane down")
	b.Click("#ships a[href$='=a']")
	b.WaitText("h1", scriptName)
	b.Open(address + "/live/what-if")
	b.Type("[name=crane]", "1")
	b.Click("#run")
	// Of 400, crane 2 is back to do 160 by 12:00, and both do the rest by 18:00. Else it is 80, and then 320 by 12:00.
	b.WaitText("#departures tbody tr", scriptName)
	b.WaitText("#departures tbody tr", "+6.0")
	b.Click("#save")
	b.WaitText("#saved", "quaytwin run")
	if saved, _ := filepath.Glob(filepath.Join(runs, "what-if-*", "scenario.toml")); len(saved) != 1 || b.Count("#content script") != 0 {
		t.Errorf("saved %v", saved)
	}
}
