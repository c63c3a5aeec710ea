package yardlevel

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// drawn gives the sections of a yard that is 40% full for some hours, and 90% in the one at index peak.
func drawn(summary results.Summary, calls []results.Call, blocks, hours, peak int) map[string]report.Section {
	summary.Components = []results.Component{{Name: "yard"}}
	r := Level{}.Report(report.NewRun(&summary, time.UTC, report.InFile)).(*reportPart)
	r.calls = calls
	for hour := range hours {
		now, full := core.At(day(0).Add(time.Duration(hour)*time.Hour)), core.Float("occupancy", 0.4)
		if hour == peak {
			full.Float = 0.9
		}
		r.Add(tsdb.Point{Kind: "yard", ID: "total", Time: now, Fields: []core.Field{full, core.Int("pickups", 8), core.Int("rehandles", 2)}})
		r.Add(tsdb.Point{Kind: "crane", ID: "1", Time: now, Fields: []core.Field{core.Text("state", "working"), core.Text("ship", "a")}})
		for i := range blocks {
			name, fields := fmt.Sprint("B", i), []core.Field{full}
			if hour == 0 {
				fields = append(fields, core.Int("bays", 40), core.Int("rows", 6), core.Int("tiers", 5),
					core.Float("along_m", float64(i%5*280)), core.Float("inland_m", float64(60+i/5*30)))
			}
			r.Add(tsdb.Point{Kind: "block", ID: name, Time: now, Fields: fields})
			r.Add(tsdb.Point{Kind: "yard_crane", ID: name, Time: now, Fields: []core.Field{core.Text("block", name), core.Int("bay", int64(hour%40))}})
		}
	}
	sections := map[string]report.Section{}
	for _, s := range r.Charts() {
		sections[s.ID] = s
	}
	return sections
}

func TestAYearOfALargeYardStaysSmallAndKeepsItsFullestHour(t *testing.T) {
	sections := drawn(results.Summary{}, nil, 80, 8760, 4001)
	plan := string(sections["terminal"].Figure.Panels[0].SVG)
	if moments := strings.Count(plan, `class="moment`); len(plan) > 800_000 || moments < 50 {
		t.Errorf("the plan has %d bytes and %d moments", len(plan), moments)
	}
	_, shown, _ := strings.Cut(plan, `class="moment shown"`)
	if shown, _, _ = strings.Cut(shown, "\n"); !strings.Contains(shown, "14 Aug 2025 17:00 · yard 90% full") || !strings.Contains(shown, "full-4") {
		t.Errorf("it opens with %.200s", shown)
	}
	if dots := string(sections["rehandles"].Figure.Panels[0].SVG); !strings.Contains(dots, "40% full\n0.25 rehandles per pickup") {
		t.Errorf("the rehandles are %s", dots)
	}
}

func TestAShipAndItsCraneAreDrawnWhileItIsAlongside(t *testing.T) {
	calls := []results.Call{{ID: "a", Berth: "2", Length: 200, Position: new(50.0), Berthed: day(0.1), Departed: day(0.2)}} // 02:24 to 04:48
	for _, quay := range []results.Summary{{Berths: []string{"1", "2"}}, {QuayM: 400}} {
		moments := strings.Split(string(drawn(quay, calls, 2, 6, 0)["terminal"].Figure.Panels[0].SVG), `class="moment`)[1:]
		for hour, moment := range moments {
			want := hour == 3 || hour == 4
			if strings.Contains(moment, "Call a") != want || strings.Contains(moment, "gantry green") != want || len(moments) != 6 {
				t.Errorf("hour %d of %d is %s", hour, len(moments), moment)
			}
		}
	}
}
