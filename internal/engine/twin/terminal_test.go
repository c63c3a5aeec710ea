package twin_test

import (
	"fmt"
	"math"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// stays writes each call as id@berth:from-to, in hours.
func stays(outcome *twin.Outcome) string {
	var all []string
	for _, c := range outcome.Calls {
		all = append(all, fmt.Sprintf("%s@%s:%.6g-%.6g", c.ID, c.Berth, twintest.Hour(c.Berthed), twintest.Hour(c.Departed)))
	}
	return strings.Join(all, " ")
}

const (
	twoShips = "id,arrival,load,length\na,2025-03-01 00:00,120,300\nb,2025-03-01 01:00,40,100\n"
	// Three ships wait while the first is worked.
	aQueue = `id,arrival,load,length,due,priority
a,2025-03-01 00:00,40,100,,1
b,2025-03-01 01:00,30,200,,2
c,2025-03-01 02:00,20,300,2025-03-02 12:00,1
d,2025-03-01 03:00,10,100,2025-03-02 00:00,3
`
	aQueueTerminal = "berth.count = 1\ncrane = {count = 1, rate_per_hour = 10}\n"
)

// Every case is worked out by hand.
func TestStays(t *testing.T) {
	for _, c := range []struct {
		name, settings, calls, want string
		craneHours                  float64
	}{
		{
			"cranes are shared again when a ship comes and goes",
			"berth.count = 2\ncrane = {count = 4, rate_per_hour = 10}",
			twoShips, "a@1:0-3.66667 b@2:1-4", 16,
		},
		{
			"mooring and unmooring hold the berth",
			"berth = {count = 1, mooring = '30m', unmooring_h = 'ship.length / 100'}\ncrane = {count = 4, rate_per_hour = 10}",
			twoShips, "a@1:0-6.5 b@1:6.5-9", 16,
		},
		{
			"a short berth goes to the first ship that fits, once it opens",
			"berth = {names = ['n', 's'], at.s = {length_m = 150, opens = 2025-03-01T02:00:00}}\ncrane = {count = 4, rate_per_hour = 10, max_cranes = 2}",
			twoShips, "a@n:0-6 b@s:2-4", 16,
		},
		{
			"a ship alongside stays through a closure, and the next waits",
			"berth = {count = 1, at.1.closed = [{from = 2025-03-01T02:00:00, until = 2025-03-01T05:00:00}]}\ncrane = {count = 4, rate_per_hour = 10}",
			twoShips, "a@1:0-3 b@1:5-6", 16,
		},
		{
			"interference and a slow berth",
			"berth.count = 2\ncrane = {count = 4, max_cranes = 2, rate_per_hour = '(berth.name == \"2\" ? 10 : 25) - 5 * (cranes - 1)'}",
			twoShips, "a@1:0-3 b@2:1-5", 14,
		},
		{
			"cranes lose time when they change ships",
			"berth.count = 1\ncrane = {count = 4, rate_per_hour = 10, move_time = '30m'}",
			twoShips, "a@1:0-3 b@1:3-4.5", 16,
		},
		{
			"a breakdown slows the work",
			"berth.count = 1\ncrane = {count = 4, rate_per_hour = 10, breakdowns = [{crane = 2, from = 2025-03-01T01:00:00, duration = '2h'}]}",
			twoShips, "a@1:0-3.5 b@1:3.5-4.5", 16,
		},
		{
			"work stops below the least cranes",
			"berth.count = 1\ncrane = {count = 2, min_cranes = 2, rate_per_hour = 20, breakdowns = [{crane = 2, from = 2025-03-01T01:00:00, duration = '2h'}]}",
			twoShips, "a@1:0-5 b@1:5-6", 8,
		},
		{
			"with one crane the second ship waits alongside",
			"berth.count = 2\ncrane = {count = 1, rate_per_hour = 40}",
			twoShips, "a@1:0-3 b@2:1-4", 4,
		},
		{
			"a ship without load only moors",
			"berth = {count = 1, mooring = '1h'}\ncrane = {count = 1, rate_per_hour = 40}",
			"id,arrival,load\na,2025-03-01 00:00,0\n", "a@1:0-1", 0,
		},
		{"first come", aQueueTerminal, aQueue, "a@1:0-4 b@1:4-7 c@1:7-9 d@1:9-10", 10},
		{"shortest work", aQueueTerminal + "policy.quay.use = 'shortest-work-first'", aQueue, "a@1:0-4 b@1:7-10 c@1:5-7 d@1:4-5", 10},
		{"largest vessel", aQueueTerminal + "policy.quay.use = 'largest-vessel-first'", aQueue, "a@1:0-4 b@1:6-9 c@1:4-6 d@1:9-10", 10},
		{"earliest due", aQueueTerminal + "policy.quay.use = 'earliest-due'", aQueue, "a@1:0-4 b@1:7-10 c@1:5-7 d@1:4-5", 10},
		{"a column of the log", aQueueTerminal + "policy.quay = {use = 'rules', order = '-ship.priority'}", aQueue, "a@1:0-4 b@1:5-8 c@1:8-10 d@1:4-5", 10},
		{
			"allow is asked again as time passes",
			"berth.count = 2\ncrane = {count = 4, max_cranes = 2, rate_per_hour = 10}\npolicy.quay = {use = 'rules', allow = 'ship.waited_h >= 2 && berth.name == \"2\"'}",
			twoShips, "a@2:2-8 b@2:8-10", 16,
		},
		{
			"cranes by a rule",
			"berth.count = 2\ncrane = {count = 4, rate_per_hour = 10}\npolicy.quay = {use = 'rules', cranes = '1'}",
			twoShips, "a@1:0-4 b@2:1-3", 16,
		},
	} {
		outcome := twintest.Run(t, c.settings, c.calls)
		if got, hours := stays(outcome), outcome.KPIs["crane_hours"]; got != c.want || math.Abs(hours-c.craneHours) > 1e-9 {
			t.Errorf("%s: got %s with %v crane-hours, want %s with %v", c.name, got, hours, c.want, c.craneHours)
		}
	}
}

func TestKPIs(t *testing.T) {
	kpis := twintest.Run(t, aQueueTerminal+`
		cost = {crane_hour = 100, ship_hour = 10}
		[kpis]
		long_waits = "count(calls, .wait_h > 4)"
		weighted = "sum(calls, .priority * .wait_h) / makespan_h"`, aQueue).KPIs
	// Shortest remaining work first ends a, d, c and b at hours 4, 5, 7 and 10: 20 hours in port.
	for key, want := range map[string]float64{
		"cost_total": 1240, "cost_bound": 1200, "turnaround_h_total": 24, "wait_h_mean": 3.5, "wait_h_max": 6, "late_h_total": 0,
		"berth_occupancy": 1, "crane_utilisation": 1, "makespan_h": 10, "long_waits": 2, "weighted": 2.9,
	} {
		if got, has := kpis[key]; !has || math.Abs(got-want) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, got, want)
		}
	}
}
