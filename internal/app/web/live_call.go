package web

import (
	"cmp"
	"encoding/json"
	"fmt"
	"log/slog"
	"maps"
	"net/http"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// history finds the call that a request names, or else refuses the request.
func (l *livePages) history(w http.ResponseWriter, r *http.Request) (history live.History, found bool) {
	var err error
	if id := r.URL.Query().Get("id"); !strings.ContainsFunc(id, unicode.IsControl) {
		history, err = l.shadow.History(id)
	}
	switch {
	case err != nil:
		slog.Error("reading a call", "error", err)
		l.fail(w, r, http.StatusInternalServerError, "The live store could not be read.")
	case len(history.Events) == 0:
		l.refuse(w, r, http.StatusNotFound, failure{Field: "id", Error: "No event has named this call."})
	}
	return history, err == nil && len(history.Events) > 0
}

func (l *livePages) callPage(w http.ResponseWriter, r *http.Request) {
	history, found := l.history(w, r)
	if !found {
		return
	}
	clock := terminalClock{l.shadow.Scenario.Zone}
	l.page(w, r, http.StatusOK, view{Title: history.Label(), Template: "live-call", Styles: []string{"live.css"}, Data: struct {
		live.History
		terminalClock
		Chart    figure
		Contents func(field.Event) string
	}{history, clock, figure{"The forecasts of the departure", forecastsChart(history, clock)}, contentsOf}})
}

// contentsOf writes what an event says beyond its type, time and call.
func contentsOf(e field.Event) string {
	var fields map[string]any
	text, _ := json.Marshal(e) // An event that has been read can be written, and read again.
	_ = json.Unmarshal(text, &fields)
	var parts []string
	for _, key := range slices.Sorted(maps.Keys(fields)) {
		if object, isObject := fields[key].(map[string]any); isObject {
			for _, inner := range slices.Sorted(maps.Keys(object)) {
				parts = append(parts, fmt.Sprintf("%s.%s: %v", key, inner, object[inner]))
			}
		} else if key != "type" && key != "time" && key != "call" {
			parts = append(parts, fmt.Sprintf("%s: %v", key, fields[key]))
		}
	}
	return strings.Join(parts, ", ")
}

// forecastsChart shows how the forecasts closed in on the truth, or on the latest of them.
func forecastsChart(h live.History, clock terminalClock) chart.Figure {
	if len(h.Forecasts) == 0 {
		return chart.Figure{}
	}
	first, last := h.Forecasts[0], h.Forecasts[len(h.Forecasts)-1]
	leaves, title := cmp.Or(h.Departed, last.Departure.Expected), "Less the latest (h)"
	if h.State == field.Gone {
		title = "Forecast − field (h)"
	}
	band := chart.Band{Name: "P10–P90", Colour: chart.Blue}
	line := chart.Line{Name: "Forecast departure", Colour: chart.Blue, Stepped: true}
	planned := chart.Dots{Name: "Planned departure", Colour: chart.Green}
	for _, f := range h.Forecasts {
		made := chart.Seconds(f.Made)
		if at := f.Plan.Departure; !at.IsZero() {
			planned.Dots = append(planned.Dots, chart.Dot{Point: chart.Point{X: made, Y: at.Sub(leaves).Hours()}, Details: []string{"Planned to leave " + clock.Day(at)}})
		}
		band.Ranges = append(band.Ranges, chart.Range{X: made, Low: f.Departure.P10.Sub(leaves).Hours(), High: f.Departure.P90.Sub(leaves).Hours()})
		line.Points = append(line.Points, chart.Point{X: made, Y: f.Departure.Expected.Sub(leaves).Hours()})
	}
	layers := []chart.Layer{band, line}
	if len(planned.Dots) > 0 {
		layers = append(layers, planned)
	}
	x := chart.TimeAxis(first.Made, cmp.Or(h.Departed, last.Made.Add(time.Hour)), clock.Zone)
	x.Title = "Forecast made (" + clock.Zone.String() + ")"
	return chart.XY{Label: "The forecasts of the ship's departure", X: x, Y: chart.Axis{Title: title}, Layers: layers}.Figure()
}

func (l *livePages) forecastCSV(w http.ResponseWriter, _ *http.Request) {
	v, _ := l.shadow.View()
	zone := l.shadow.Scenario.Zone
	w.Header().Set("Content-Type", "text/csv; charset=utf-8")
	w.Header().Set("Content-Disposition", `attachment; filename="forecast.csv"`)
	out := results.NewCSV(w, func(c *live.Call) []results.Cell {
		f := cmp.Or(c.Forecast, &forecast.Ship{})
		cells := []results.Cell{{Header: "id", Value: c.ID}, {Header: "name", Value: c.Name}, {Header: "state", Value: string(c.State)},
			{Header: "berth", Value: f.Berth}, {Header: "position_m", Value: &f.PositionM}, {Header: "cranes", Value: f.Cranes}}
		add := func(header string, t time.Time) {
			cells = append(cells, results.Cell{Header: header, Value: t.In(zone)})
		}
		add("made", f.Made)
		add("arrival", f.Arrival)
		add("berthing_p10", f.Berthing.P10)
		add("berthing", f.Berthing.Expected)
		add("berthing_p90", f.Berthing.P90)
		add("departure_p10", f.Departure.P10)
		add("departure", f.Departure.Expected)
		add("departure_p90", f.Departure.P90)
		return append(cells, results.Cell{Header: "reason", Value: f.Reason})
	})
	for i, c := range v.Calls {
		if c.Forecast != nil {
			_ = out.Write(&v.Calls[i]) // The reader may have gone.
		}
	}
	_ = out.Flush()
}
