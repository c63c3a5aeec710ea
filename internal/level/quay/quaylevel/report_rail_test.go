package quaylevel

import (
	"slices"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

func railHour(h float64) time.Time {
	return time.Date(2014, 1, 20, 0, 0, 0, 0, time.UTC).Add(core.Hours(h))
}

// adasStay is the report of a run in which one ship is in port for nine hours.
func adasStay(within report.Scope) *reportPart {
	r := report.NewRun(&results.Summary{QuayM: 600}, time.UTC, within)
	r.Start([]results.Call{{ID: "1", Name: "Ada", Arrival: railHour(0), Berthed: railHour(1), Departed: railHour(9)}}, nil)
	return &reportPart{r, newTraces(r)}
}

func (r *reportPart) sampleCrane(h float64, fields ...core.Field) {
	r.Add(tsdb.Point{Kind: "crane", ID: "1", Time: core.At(railHour(h)), Fields: fields})
}

func (r *reportPart) moveCrane(h, from, to float64, more ...core.Field) {
	r.sampleCrane(h, append(more, core.Float("position_m", from), core.Float("target_m", to))...)
}

func TestACranesPathFollowsItsPoints(t *testing.T) {
	r := adasStay(report.InFile)
	r.moveCrane(0, 0, 400)
	r.sampleCrane(0.5, core.Text("state", "moving"), core.Text("ship", "1"))
	r.moveCrane(1, 200, 150) // It turns back half way.
	r.moveCrane(2, 150, 150, core.Text("state", "working"))
	r.sampleCrane(5, core.Text("state", "down"), core.Text("ship", ""))
	leg := func(from, to, fromM, toM float64, state chart.CraneState, ship string) chart.Leg {
		return chart.Leg{Period: chart.Period{From: railHour(from), To: railHour(to)}, FromM: fromM, ToM: toM, State: state, Detail: ship}
	}
	want := []chart.Leg{
		leg(0, 1, 0, 200, chart.Idle, ""), leg(1, 2, 200, 150, chart.Idle, "Ada"),
		leg(2, 5, 150, 150, chart.Working, "Ada"), leg(5, 9, 150, 150, chart.Down, ""),
	}
	if got := r.traces.rail.paths(railHour(9), r.ShipName)[0].Legs; !slices.Equal(got, want) {
		t.Errorf("got  %v\nwant %v", got, want)
	}
}

func TestAViewStartsWithTheCranesWhereTheyThenAre(t *testing.T) {
	r := adasStay(report.OnScreen(report.View{From: railHour(3), Until: railHour(4)}))
	r.moveCrane(1, 100, 200)
	r.moveCrane(2, 200, 200)
	r.moveCrane(5, 200, 300)
	legs := r.traces.rail.paths(r.Drawn.To, r.ShipName)[0].Legs
	if len(legs) != 1 || !legs[0].From.Equal(railHour(3)) || !legs[0].To.Equal(railHour(4)) || legs[0].FromM != 200 || legs[0].ToM != 200 {
		t.Errorf("the legs are %+v, want it to stand at 200 m", legs)
	}
}
