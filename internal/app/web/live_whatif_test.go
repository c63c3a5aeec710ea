package web

import (
	"encoding/json"
	"fmt"
	"math"
	"net/url"
	"os"
	"slices"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// At both terminals a ship is worked at 40 an hour, whatever the others do, and an hour in port costs 100.
const (
	plannedWork = "crane = {count = 8, rate_per_hour = 20, max_cranes = 2}\ncost = {crane_hour = 0, ship_hour = 100}\n" +
		"live = {replications = 9, adapt = false, eta_error_h = '0'}\n"
	threeBerths = plannedWork + "berth = {names = ['north', 'south', 'short'], at.short.length_m = 150}\n"
	longQuay    = plannedWork + "berth = {use = 'continuous', length_m = 600}\n"
)

// serveThreeShips has a alongside until hour 10 with a load of 400, and b and c due at 3 and 20 for 5 hours each. All are 200 m long.
func serveThreeShips(t *testing.T, terminal string) (address string) {
	t.Helper()
	place := `"berth": "north"`
	if strings.Contains(terminal, "continuous") {
		place = `"position_m": 0`
	}
	_, address, _ = serveLive(t, livetest.Scenario(t, terminal), live.EventClock)
	request(t, "POST", address+"/api/events?wait=true", livetest.Hours(`[
		{"type": "announced", "call": "a", "name": "Alba, \"I\"", "time": @0, "load": 400}, {"type": "berthed", "call": "a", "time": @0, `+place+`},
		{"type": "announced", "call": "b", "name": "`+scriptName+`", "time": @0, "eta": @3, "load": 200},
		{"type": "announced", "call": "-007", "name": "=1+1", "time": @0, "eta": @20, "load": 200}]`)).want(t, 200)
	return address
}

func askWhatIf(t *testing.T, address, change string) (result whatIf) {
	t.Helper()
	noError(t, json.Unmarshal([]byte(request(t, "POST", address+"/api/what-if", livetest.Hours(change)).want(t, 200).body), &result))
	return result
}

func staysOf(f *forecast.Forecast) string {
	var stays []string
	for _, s := range f.Ships {
		stays = append(stays, fmt.Sprintf("%s %g-%g", placeName(s.Berth, s.PositionM), twintest.Hour(s.Berthing.Expected), twintest.Hour(s.Departure.Expected)))
	}
	return strings.Join(stays, ", ")
}

func TestTheTwinPlansAroundAWhatIfsChanges(t *testing.T) {
	addresses := map[string]string{}
	const shifts = threeBerths + "shifts.week = [{gangs = 8}]"
	for _, c := range []struct {
		terminal, change, stays string
		hours                   float64
		conflict                string
	}{
		{threeBerths, `{"pins": [{"call": "b", "berth": "north"}]}`, "north 0-10, north 10-15, north 20-25", 7, ""},
		{threeBerths, `{"pins": [{"call": "b", "berth": "north", "berthing": @18}]}`, "north 0-10, north 18-23, south 20-25", 15, ""},
		{threeBerths, `{"added": [{"id": "d", "eta": @4, "load": 80}]}`, "north 0-10, south 3-8, north 20-25, south 8-10", 6, ""},
		{threeBerths, `{"workloads": [{"call": "a", "load": 480}, {"call": "b", "gangs": 1}]}`, "north 0-12, south 3-13, north 20-25", 7, ""},
		{shifts, `{"gangs": 1, "call": "b", "call_h": 37}`, "north 0-20, north 40-50, north 20-30", 57, ""},
		{longQuay, `{"closures": [{"from_m": 250, "to_m": 600, "hours": 6}]}`, "0 m 0-10, 200 m 6-11, 0 m 20-25", 3, ""},
		{threeBerths, `{"pins": [{"call": "b", "berth": "north", "berthing": @4}]}`, "north 0-10, north 10-15, north 20-25", 7,
			`in_the_way a: Alba, "I" is in the way until Sat 1 Mar 10:00`},
		{threeBerths, `{"pins": [{"call": "b", "berth": "south", "berthing": @2}]}`, "north 0-10, south 3-8, north 20-25", 0,
			"before_arrival : not expected to arrive until Sat 1 Mar 03:00"},
		{threeBerths, `{"pins": [{"call": "b", "berth": "south", "berthing": @18}, {"call": "-007", "berth": "south", "berthing": @21}]}`,
			"north 0-10, south 18-23, south 23-28", 18, "overlap b: 2.0 h later"},
		{threeBerths, `{"berth": "south", "berth_h": 6, "pins": [{"call": "b", "berth": "south", "berthing": @4}]}`,
			"north 0-10, south 6-11, north 20-25", 3, "closure : berth south takes no ship until Sat 1 Mar 06:00"},
		{longQuay, `{"closures": [{"from_m": 500, "to_m": 600, "hours": 6}], "pins": [{"call": "b", "position_m": 350, "berthing": @4}]}`,
			"0 m 0-10, 350 m 6-11, 0 m 20-25", 3, "closure : the quay from 500 to 600 m takes no ship until Sat 1 Mar 06:00"},
	} {
		if addresses[c.terminal] == "" {
			addresses[c.terminal] = serveThreeShips(t, c.terminal)
		}
		w := askWhatIf(t, addresses[c.terminal], c.change)
		if got := staysOf(w.After); got != c.stays || math.Abs(w.CostDifference-100*c.hours) > 1e-3 {
			t.Errorf("%s: got %s and a cost of %+g, want %s and %+g", c.change, got, w.CostDifference, c.stays, 100*c.hours)
		}
		kind, words, _ := strings.Cut(c.conflict, ": ")
		if len(w.Conflicts) != min(len(kind), 1) || slices.ContainsFunc(w.Conflicts, func(got forecast.Conflict) bool {
			return got.Kind+" "+got.With != kind || !strings.Contains(got.Words, words)
		}) {
			t.Errorf("%s: the conflicts are %+v, want %q", c.change, w.Conflicts, c.conflict)
		}
	}
}

func TestAWhatIfRefusesWhatCouldNeverBe(t *testing.T) {
	for terminal, cases := range map[string]map[string]string{
		threeBerths: {
			`{"pins": [{"call": "b", "berth": "short"}]}`:                            "is 200 m long, and berth short takes ships of up to 150 m",
			`{"pins": [{"call": "a", "berth": "south"}]}`:                            "is already alongside",
			`{"pins": [{"call": "z", "berth": "south"}]}`:                            "pins.0.call: no call",
			`{"pins": [{"call": "b", "berthing": "2125-01-01 00:00"}]}`:              "more than 60 days",
			`{"pins": [{"call": "b", "command": ["sh"]}]}`:                           "unknown key",
			`{"pins": [` + strings.Repeat(`{"call": "b"},`, 100) + `{"call": "b"}]}`: "the limit is 100",
			`{"added": [{"id": "a", "eta": @4}]}`:                                    "another call has the id",
			`{"added": [{"id": "d", "name": "x\ny", "eta": @4}]}`:                    "added.0.name",
			`{"closures": [{"to_m": 100, "hours": 1}]}`:                              "only a continuous quay",
			`{"gangs": 2}`: "no [shifts]",
		},
		longQuay: {
			`{"pins": [{"call": "b", "position_m": 401}]}`: "beyond the end of the quay",
			`{"closures": [{"to_m": 601, "hours": 1}]}`:    "beyond the end of the quay",
		},
	} {
		address := serveThreeShips(t, terminal)
		for change, want := range cases {
			request(t, "POST", address+"/api/what-if", livetest.Hours(change)).want(t, 400, want)
		}
	}
}

// runPlan runs a plan with the flags that the page gives, and lists each call with its stay.
func runPlan(t *testing.T, terminal, plan string) (calls []string) {
	t.Helper()
	t.Chdir(t.TempDir())
	noError(t, os.WriteFile("plan.csv", []byte(plan), 0o600))
	d := twintest.OpenWith(t, terminal+"calls = {file = 'export.csv', columns.load = 'Moves'}\n", nil)
	flags := strings.Fields(strings.ReplaceAll(forecast.PlanFlags, "'", ""))
	for flag := range slices.Chunk(flags, 2) {
		if flag[0] == "--policy" {
			flag[1] = "policy.quay.use=" + flag[1]
		}
		noError(t, d.Apply(scenario.Overrides{Sets: flag[1:]}))
	}
	s, err := twin.Load(t.Context(), d)
	noError(t, err)
	outcome, err := twin.Simulate(t.Context(), s, twin.InProcess, twin.Watchers{})
	noError(t, err)
	for _, c := range outcome.Calls {
		calls = append(calls, fmt.Sprintf("%s|%s|%s %g-%g", c.ID, c.Name, placeName(c.Berth, c.Position), twintest.Hour(c.Berthed), twintest.Hour(c.Departed)))
	}
	slices.Sort(calls)
	return calls
}

func TestAsPlannedRunsAWhatIfsPlanAndTheRecordStaysAsItWas(t *testing.T) {
	for terminal, c := range map[string]struct{ change, a, b, c, d string }{
		threeBerths: {`"pins": [{"call": "b", "berth": "north", "berthing": @18}], "berth": "south", "berth_h": 6`, "north", "north", "south", "south"},
		longQuay:    {`"pins": [{"call": "b", "position_m": 0, "berthing": @18}], "closures": [{"from_m": 200, "to_m": 600, "hours": 6}]`, "0 m", "0 m", "200 m", "200 m"},
	} {
		address := serveThreeShips(t, terminal)
		record := func() (all string) {
			for _, path := range []string{"/api/state", "/api/live", "/api/call?id=b", "/live/forecast.csv"} {
				all += request(t, "GET", address+path, "").want(t, 200).body
			}
			return all
		}
		before := record()
		w := askWhatIf(t, address, `{"added": [{"id": "d", "name": "@d", "eta": @4}], "workloads": [{"call": "a", "load": 480}], `+c.change+`}`)
		plan := request(t, "GET", address+"/live/what-if/"+w.ID+"/plan.csv", "").want(t, 200, "\n'-007,'=1+1,", ",'@d,", ",both\n").body
		want := []string{"-007|=1+1|" + c.c + " 20-25", `a|Alba, "I"|` + c.a + " 0-12", "b|" + scriptName + "|" + c.b + " 18-23", "d|@d|" + c.d + " 6-8"}
		if got := runPlan(t, terminal, plan); !slices.Equal(got, want) {
			t.Errorf("as-planned gives %q, want %q, from\n%s", got, want, plan)
		}
		if again := askWhatIf(t, address, `{"crane": 8, "crane_h": 1}`); record() != before || staysOf(again.Before) != staysOf(w.Before) {
			t.Errorf("the record was\n%s\nand is\n%s", before, record())
		}
	}
}

func TestFormsBuildUpAWhatIfAndTakeItBack(t *testing.T) {
	address := serveThreeShips(t, longQuay)
	page := getPage(t, address+"/live/what-if")
	submit := func(status int, fields string, want ...string) {
		t.Helper()
		_, rest, _ := strings.Cut(page.body, `name="changes" value="`)
		changes, _, _ := strings.Cut(rest, `"`)
		fields += "&changes=" + url.QueryEscape(strings.ReplaceAll(changes, "&#34;", `"`))
		page = request(t, "POST", address+"/live/what-if", fields, "Content-Type: application/x-www-form-urlencoded").want(t, status)
		if status == 303 {
			page = getPage(t, address+page.header.Get("Location")).want(t, 200)
		}
		if got := page.texts(t, "changes", "span"); !slices.Equal(got, want) {
			t.Fatalf("after %s the changes are %q, want %q", fields, got, want)
		}
	}
	const added, closed, crane = "7 also calls, due Sat 1 Mar 04:00", "the quay from 0 to 50 m takes no ship for 2 h", "crane 1 is out for 3 h"
	submit(303, "add=added&added.name=7&added.eta=2025-03-01T04:00&added.load=", added)
	submit(303, "add=pins&pins.call=added-1&pins.position_m=400&pins.berthing=", added, "7 is pinned to 400 m")
	submit(303, "add=pins&pins.call=added-1&pins.position_m=0", added, "7 is pinned to 0 m")
	submit(400, "add=pins&pins.call=added-1&pins.position_m=500", added, "7 is pinned to 0 m")
	submit(303, "add=closures&closures.from_m=0&closures.to_m=50&closures.hours=2", closed, added, "7 is pinned to 0 m")
	submit(303, "undo=added.0", closed)
	submit(303, "policy=&crane=1&crane_h=3&call=&call_h=6", crane, closed)
	submit(303, "undo=closures.0", crane)
	submit(303, "undo=crane")
}
