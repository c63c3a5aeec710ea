package web

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/influxql"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// callMargin is read on either side of a period, for the arrivals and departures of the ships in it.
const callMargin = 14 * 24 * time.Hour

// calls pieces one side's calls together from the states of its ships.
func (r *reading) calls(source string, period chart.Period) (calls []results.Call) {
	const columns = `"id", "state", "name", "berth", "load", "position_m", "length_m"`
	period = chart.Period{From: period.From.Add(-callMargin), To: period.To.Add(callMargin)}
	places := map[string]int{}
	for _, point := range r.newest(columns, "ship", source, period) {
		id, state := tsdb.UnescapeTag(influxql.Cell[string](point, 1)), influxql.Cell[string](point, 2)
		if !slices.Contains([]string{"waiting", "mooring", "alongside", "unmooring", "departed"}, state) { // It has not arrived.
			continue
		}
		if _, known := places[id]; !known {
			places[id], calls = len(calls), append(calls, results.Call{ID: id, Arrival: point.Time()})
		}
		c := &calls[places[id]]
		c.Name, c.Berth = cmp.Or(influxql.Cell[string](point, 3), c.Name), cmp.Or(influxql.Cell[string](point, 4), c.Berth)
		c.Load, c.Length = cmp.Or(influxql.Cell[float64](point, 5), c.Load), cmp.Or(influxql.Cell[float64](point, 7), c.Length)
		if influxql.Cell[any](point, 6) != nil {
			c.Position = new(influxql.Cell[float64](point, 6))
		}
		switch state {
		case "mooring", "alongside", "unmooring":
			c.Berthed = cmp.Or(c.Berthed, point.Time())
		case "departed":
			c.Departed = point.Time()
		}
	}
	// Of these, only the departure is in what was read.
	return slices.DeleteFunc(calls, func(c results.Call) bool { return c.Berthed.IsZero() && !c.Departed.IsZero() })
}
