package yardlevel

import (
	"math"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

func day(n float64) time.Time {
	return time.Date(2025, 3, 1, 0, 0, 0, 0, time.UTC).Add(core.Hours(24 * n))
}

// tenDays are, by day, the messages of a run. The yard holds 1, 3, 4, 3, 1 and 0 TEU from days 0, 2, 4, 6, 8 and 10.
var tenDays = map[int][]any{
	0: {&pb.QuayCycles{Ready: []int64{0}}, smallYard, lies(&pb.Container{Id: 1, Since: int64(core.At(day(-1)))}, 0, 0)},
	1: append(placed(&pb.Container{Id: 2, Forty: true, FromShip: "S", ToShip: "T"}, -1), &pb.YardCount{ShipLiftsHeld: 1}),
	2: {&pb.SlotOrder{Container: 2, Pile: 4}, move(2, fromShip, 4, 0), &pb.Rolled{Container: 2}, &pb.YardCount{}},
	3: {&pb.Rolled{Container: 2, ToShip: "U"}},
	4: append(placed(&pb.Container{Id: 3, ToShip: "U"}, 0), move(3, fromLand, 0, 1)),
	5: append([]any{&pb.TruckInside{Visit: 1, Brings: 4}}, placed(twenty(4), -1)...),
	6: {&pb.SlotOrder{Container: 3, Pile: -1}, move(3, setAside, 0, 1), move(1, toLand, 0, 0), move(3, putBack, 0, 0)},
	7: {move(4, fromLand, -1, 0)},
	8: {move(2, loaded, 4, 0)}, 10: {move(3, loaded, 0, 0)},
}

func keepBooks(t *testing.T, s *scenario.Scenario, kept calllog.Kept) (kpis map[string]float64, warnings string) {
	s.Start, s.Zone, kpis = day(0), time.UTC, map[string]float64{}
	b, outcome := Level{}.Books(twin.Run{Scenario: s, Kept: kept}, nil), &twin.Outcome{}
	for n := range 11 {
		var out core.Output
		for _, body := range tenDays[n] {
			out.Messages = append(out.Messages, core.Message{Body: body})
		}
		if now := core.At(day(float64(n))); b.Stepped(now, &out) != nil || b.Settled(now) != nil {
			t.Fatal("the books failed")
		}
	}
	if err := b.Close(outcome, true); err != nil {
		t.Fatal(err)
	}
	b.AddKPIs(kpis)
	return kpis, strings.Join(outcome.Warnings, "\n")
}

func wantFigures(t *testing.T, got, want map[string]float64) {
	t.Helper()
	for key, value := range want {
		if have, has := got[key]; !has || math.Abs(have-value) > 1e-9 {
			t.Errorf("%s is %v, want %v", key, have, value)
		}
	}
}

func TestTheFiguresOfTenDays(t *testing.T) {
	kpis, warnings := keepBooks(t, &scenario.Scenario{Log: &calllog.Log{}}, calllog.Kept{})
	wantFigures(t, kpis, map[string]float64{
		"yard_occupancy": 2.4 / 24, "yard_occupancy_peak": 4.0 / 24, "yard_containers_mean": 1.8, "rehandles_per_pickup": 1.0 / 3,
		"dwell_days_mean": 19.0 / 3, "dwell_days_import": 7, "dwell_days_export": 6, "dwell_days_transshipment": 6,
		"containers_rolled": 1, "containers_overflowed": 1, "yard_full_discharge_h": 24, "yard_full_trucks_h": 48,
		"yard_crane_moves_per_hour": 7.0 / 240 / 3,
	})
	for _, want := range []string{"full for 72 h", "on 2 Mar 2025 00:00, with 4%", "1 went to the overflow", "missed their ship"} {
		if !strings.Contains(warnings, want) {
			t.Errorf("the warnings lack %q: %s", want, warnings)
		}
	}
}

func TestTheFiguresLeaveOutTheWarmUpAndTheRunOut(t *testing.T) {
	s := &scenario.Scenario{Log: &calllog.Log{Calls: []calllog.Call{{Arrival: day(1)}, {Arrival: day(7)}, {Arrival: day(9)}}}}
	s.WarmUpCalls = 1
	kpis, _ := keepBooks(t, s, calllog.Kept{First: 1, Next: 2})
	wantFigures(t, kpis, map[string]float64{
		"yard_occupancy": 2.0 / 24, "yard_occupancy_peak": 3.0 / 24, "yard_pickups": 1, "rehandles_per_pickup": 0, "dwell_days_mean": 6,
		"containers_rolled": 0, "yard_full_trucks_h": 0,
	})
	if _, has := kpis["dwell_days_export"]; has {
		t.Error("no export left in the period, and there is a mean of their dwell")
	}
}
