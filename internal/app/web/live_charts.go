package web

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// How far back the forecast chart reaches, and the charts under it.
const forecastPast, recentPast = 24 * time.Hour, 6 * 24 * time.Hour

func (b *board) forecastChart(terminal field.Terminal) chart.Figure {
	o := chart.Forecast{
		Label: "Ships at their berths in the field, and as forecast", Zone: b.Zone, Berths: terminal.Berths, QuayM: terminal.QuayM,
		From: b.Now.Add(-forecastPast), Now: b.Now, To: b.Now.Add(b.Horizon), ShadowName: "The twin, from the ship's arrival", PlanName: "The terminal's plan",
	}
	for _, c := range b.Calls {
		if (c.Berths().IsZero() && c.Plan == field.Plan{}) || c.State == field.CalledOff {
			continue
		}
		ship := chart.ForecastShip{Arrival: c.Arrived}
		if c.Forecast != nil {
			ship = forecastShipOf(*c.Forecast)
		} else {
			ship.Place = placeOf(*cmp.Or(c.AtBerthing, &forecast.Ship{LengthM: c.LengthM}))
		}
		ship.Name, ship.Details, ship.Alarmed = c.Label(), b.details(c), b.IsAlarmed(c.ID)
		ship.Period = chart.Period{From: c.Berths(), To: cmp.Or(c.Leaves(), b.Now)}
		if slices.Contains(terminal.Berths, c.Berth) {
			ship.Berth = c.Berth
		}
		if c.PositionM != nil {
			ship.PositionM = *c.PositionM
		}
		if c.Twin != nil {
			ship.Shadow = placeOf(*c.Twin)
		}
		ship.Plan = plannedPlace(c, ship.Place)
		o.Ships = append(o.Ships, ship)
	}
	return o.Figure()
}

func forecastShipOf(f forecast.Ship) chart.ForecastShip {
	return chart.ForecastShip{
		Arrival: f.Arrival, Place: placeOf(f),
		Berthing: chart.Period{From: f.Berthing.P10, To: f.Berthing.P90}, Departure: chart.Period{From: f.Departure.P10, To: f.Departure.P90},
	}
}

func placeOf(f forecast.Ship) chart.Place {
	return chart.Place{
		Period: chart.Period{From: f.Berthing.Expected, To: f.Departure.Expected},
		Berth:  f.Berth, PositionM: *cmp.Or(f.PositionM, new(0.0)), LengthM: f.LengthM,
	}
}

func (b *board) details(c live.Call) (lines []string) {
	f := cmp.Or(c.Forecast, &forecast.Ship{})
	step := func(past, future string, seen time.Time, band forecast.Band) {
		switch span := b.Range(band); {
		case !seen.IsZero():
			lines = append(lines, past+" "+b.Day(seen))
		case span != "":
			lines = append(lines, fmt.Sprintf("%s %s (%s)", future, b.Day(band.Expected), span))
		default:
			lines = append(lines, future+" "+b.Day(band.Expected))
		}
	}
	step("Arrived", "Arrives", c.Arrived, forecast.Band{Expected: cmp.Or(f.Arrival, c.ETA)})
	step("Berthed", "Berths", c.Berthed, f.Berthing)
	step("Left", "Leaves", c.Departed, f.Departure)
	if c.Twin != nil {
		lines = append(lines, fmt.Sprintf("In the twin: %s, %s to %s",
			placeName(c.Twin.Berth, c.Twin.PositionM), b.Day(c.Twin.Berthing.Expected), b.Day(c.Twin.Departure.Expected)))
	}
	if plan := b.PlanText(c.Plan); plan != "" {
		lines = append(lines, "In the terminal's plan: "+plan)
	}
	if f.Reason != "" {
		lines = append(lines, f.Reason)
	}
	return lines
}

func (b *board) recently() chart.Axis {
	from := b.Now.Add(-time.Hour)
	for _, c := range b.Calls {
		if !c.Arrived.IsZero() && c.Arrived.Before(from) {
			from = c.Arrived
		}
	}
	return chart.TimeAxis(times.Latest(from, b.Now.Add(-recentPast)), b.Now, b.Zone)
}

func (b *board) queueChart() chart.Figure {
	const samples = 240
	x := b.recently()
	inField := chart.Line{Name: "In the field", Colour: chart.Vermilion, Stepped: true}
	inTwin := chart.Line{Name: "In the twin", Colour: chart.Blue, Stepped: true, Dashed: true}
	add := func(line *chart.Line, at float64, q live.Queue) {
		if ships := float64(q.Waiting + q.Alongside); len(line.Points) == 0 || line.Points[len(line.Points)-1].Y != ships {
			line.Points = append(line.Points, chart.Point{X: at, Y: ships})
		}
	}
	for i := range samples + 1 {
		at := x.Min + (x.Max-x.Min)*float64(i)/samples
		field, twin := b.Queues(time.UnixMilli(int64(at*1000) + 1))
		add(&inField, at, field)
		add(&inTwin, at, twin)
	}
	return chart.XY{
		Label: "Ships in port, in the field and in the twin", X: x, Y: chart.Axis{Title: "Ships in port", Whole: true},
		Layers: []chart.Layer{inField, inTwin}, Height: 130,
	}.Figure()
}

func (b *board) errorChart() chart.Figure {
	x := b.recently()
	inside := chart.Dots{Name: "Left within its band", Colour: chart.Blue}
	outside := chart.Dots{Name: "Left outside it", Colour: chart.Vermilion, Hollow: true}
	for _, c := range b.Calls {
		if c.State != field.Gone || c.AtBerthing == nil || chart.Seconds(c.Departed) < x.Min {
			continue
		}
		layer, band := &outside, c.AtBerthing.Departure
		if band.Holds(c.Departed) {
			layer = &inside
		}
		layer.Dots = append(layer.Dots, chart.Dot{
			Point:   chart.Point{X: chart.Seconds(c.Departed), Y: -c.DepartureDriftH()},
			Details: []string{c.Label(), "Left " + b.Day(c.Departed), fmt.Sprintf("Forecast %s (%s)", b.Day(band.Expected), b.Range(band))},
		})
	}
	return chart.XY{
		Label: "The error of each departure as forecast at berthing", X: x, Y: chart.Axis{Title: "Forecast − field (h)"},
		Layers: []chart.Layer{inside, outside}, Height: 130,
	}.Figure()
}
