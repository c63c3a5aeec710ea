package validate

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// forecastCalls gives each call's times as forecast at its arrival, and its stay as forecast at its berthing.
func forecastCalls(h *playback.Hindcast, field []calllog.Call, zone *time.Location) (calls []results.Call) {
	for _, c := range field {
		first, has := h.AtArrival[c.ID]
		if !has {
			continue
		}
		call := results.Call{
			ID: c.ID, Name: c.Name, Service: c.Service, Load: c.Load, Length: c.Length, Berth: first.Berth, Position: first.PositionM,
			Arrival: c.Arrival, Berthed: first.Berthing.Expected.In(zone), Departed: first.Departure.Expected.In(zone),
			Forecast: &results.CallForecast{Wait: hoursFrom(c.Arrival, first.Berthing), Turnaround: hoursFrom(c.Arrival, first.Departure)},
		}
		call.Forecast.Stay = results.Band{P10: results.Unknown(), Expected: results.Unknown(), P90: results.Unknown()}
		if second, has := h.AtBerthing[c.ID]; has {
			call.Forecast.Stay = hoursFrom(c.Berthed, second.Departure)
		}
		calls = append(calls, call)
	}
	return calls
}

func hoursFrom(start time.Time, band forecast.Band) results.Band {
	hours := func(t time.Time) results.Number { return results.Number(t.Sub(start).Hours()) }
	return results.Band{P10: hours(band.P10), Expected: hours(band.Expected), P90: hours(band.P90)}
}

// scoreForecasts adds the bands' scores, and the naive predictors that know as much as the shadow did.
func scoreForecasts(v *results.Validation, all []results.Pair, learnt *forecast.Learnt) {
	v.Forecast = &results.ForecastScores{Pace: results.Unknown(), DelayH: results.Unknown()}
	if learnt != nil {
		v.Forecast.Pace, v.Forecast.DelayH = results.Number(learnt.Pace.Factor), results.Number(learnt.Delays.MedianH)
	}
	waits, stays, departures := runningPredictors(all)
	score := func(q *results.Quantity, measure results.Measure, running []predictor, bandOf func(*results.CallForecast) results.Band) {
		// One that was fitted on the scored calls knows their future.
		q.Naive = append(slices.DeleteFunc(q.Naive, func(n results.Naive) bool { return n.InSample }), try(running, measure, v.Pairs)...)
		var n, held, width float64
		for _, p := range v.Pairs {
			if p.Off(measure).Known() {
				band := bandOf(p.Twin.Forecast)
				if n, width = n+1, width+float64(band.P90-band.P10); band.Holds(measure(&p.Field)) {
					held++
				}
			}
		}
		q.InBand, q.BandH = new(results.Number(held/n)), new(results.Number(width/n))
	}
	score(&v.Wait, wait, waits, func(f *results.CallForecast) results.Band { return f.Wait })
	score(&v.Stay, stay, stays, func(f *results.CallForecast) results.Band { return f.Stay })
	score(&v.Departure, departure, departures, func(f *results.CallForecast) results.Band { return f.Turnaround })
}
