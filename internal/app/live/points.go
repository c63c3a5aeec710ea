package live

import (
	"cmp"
	"slices"
	"strconv"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// forEachChangedTime calls write for each changed time and each later event, with the number of
// events up to that time. The old time of a corrected event is among them: the versions of InfluxDB
// share no way to delete a point, so it is overwritten with the state that really held then.
func forEachChangedTime(events []field.Event, changed []time.Time, write func(at time.Time, count int)) {
	from, moments := times.Earliest(changed...), slices.Clone(changed)
	for _, e := range events {
		if e.Time.After(from) {
			moments = append(moments, e.Time)
		}
	}
	slices.SortFunc(moments, time.Time.Compare)
	count := 0
	for _, at := range slices.CompactFunc(moments, time.Time.Equal) {
		for count < len(events) && !events[count].Time.After(at) {
			count++
		}
		write(at, count)
	}
}

func (p *points) fieldShip(id string, events []field.Event, changed []time.Time) {
	ship, taken := field.ShipOf(id, nil), 0
	forEachChangedTime(events, changed, func(at time.Time, count int) {
		for ; taken < count; taken++ {
			ship.Take(events[taken])
		}
		fields := []core.Field{core.Text("state", string(ship.State)), core.Text("name", ship.Name), core.Text("berth", ship.Berth)}
		if ship.Load != nil {
			fields = append(fields, core.Float("load", *ship.Load))
		}
		if ship.Load != nil && ship.Reported.Equal(at) {
			fields = append(fields, core.Float("remaining", ship.Left(*ship.Load)))
		}
		if ship.PositionM != nil {
			fields = append(fields, core.Float("position_m", *ship.PositionM), core.Float("length_m", ship.LengthM))
		}
		p.add(results.SourceField, at, "ship", id, fields...)
	})
}

func (p *points) fieldCrane(crane int, events []field.Event, changed []time.Time) {
	forEachChangedTime(events, changed, func(at time.Time, count int) {
		state := "up"
		if len(field.Observed{Outages: field.OutagesOf(events[:count])}.Down()) > 0 {
			state = "down"
		}
		p.add(results.SourceField, at, "crane", strconv.Itoa(crane), core.Text("state", state))
	})
}

// twinShip is the call as the twin expects it at its arrival.
func (p *points) twinShip(ship field.Ship, f forecast.Ship) {
	add := func(at time.Time, state field.State, berth string) {
		p.add(results.SourceTwin, at, "ship", ship.ID,
			core.Text("state", string(state)), core.Text("name", ship.Name), core.Text("berth", berth), core.Float("load", f.Load))
	}
	if f.Berthing.Expected.After(f.Arrival) {
		add(f.Arrival, field.Waiting, "")
	}
	add(f.Berthing.Expected, field.Alongside, f.Berth)
	add(f.Departure.Expected, field.Gone, f.Berth)
}

func (p *points) forecast(ship field.Ship, f forecast.Ship) {
	ms := func(key string, t time.Time) core.Field { return core.Int(key, t.UnixMilli()) }
	p.add(sourceForecast, f.Made, "forecast", f.ID,
		core.Text("name", ship.Name), core.Text("state", string(f.State)), core.Text("berth", f.Berth), core.Int("cranes", int64(f.Cranes)),
		ms("berthing_p10_ms", f.Berthing.P10), ms("berthing_ms", f.Berthing.Expected), ms("berthing_p90_ms", f.Berthing.P90),
		ms("departure_p10_ms", f.Departure.P10), ms("departure_ms", f.Departure.Expected), ms("departure_p90_ms", f.Departure.P90))
}

// score is dated by the last forecast for the call, which a corrected departure does not move.
func (p *points) score(ship field.Ship, at time.Time, own tallies) {
	fields := []core.Field{core.Text("name", ship.Name)}
	for _, kind := range [][2]string{{"berthing", "arrival"}, {"departure", "berthing"}} {
		if t := own[kind[0]+" "+kind[1]]; t.N > 0 {
			fields = append(fields, core.Float(kind[0]+"_error_h", float64(t.Signed)/3600), core.Int(kind[0]+"_in_band", t.inBand()))
		}
	}
	if len(fields) > 1 && ship.State == field.Gone {
		p.add(sourceForecast, at, "score", ship.ID, fields...)
	}
}

// terminal writes the queues, berths and alarms as they are known now, where they have changed.
func (p *points) terminal(now, before *View, berths, alarms []string) {
	type reading struct {
		source string
		core.Sample
	}
	read := func(v *View) (all []reading) {
		add := func(source, kind, id string, fields ...core.Field) {
			all = append(all, reading{source, core.Sample{Kind: kind, ID: id, Fields: fields}})
		}
		inField, inTwin := v.Queues(v.Now)
		add(results.SourceField, "queue", "anchorage", inField.fields()...)
		add(results.SourceTwin, "queue", "anchorage", inTwin.fields()...)
		for _, berth := range berths {
			ships := v.at(berth)
			add(results.SourceField, "berth", berth, core.Int("occupied", int64(len(ships))), core.Text("ship", strings.Join(ships, ", ")))
		}
		for _, name := range alarms {
			ships := v.alarmed(name)
			add(results.SourceTwin, "alarm", name, core.Int("active", int64(len(ships))), core.Text("ships", strings.Join(ships[:min(len(ships), 20)], ", ")))
		}
		return all
	}
	// A point each hour, changed or not, gives a chart of any recent period something to start from.
	afresh := before.Version == 0 || !now.Now.Truncate(time.Hour).Equal(before.Now.Truncate(time.Hour))
	earlier := read(before)
	for i, r := range read(now) {
		if afresh || !slices.Equal(r.Fields, earlier[i].Fields) {
			p.add(r.source, now.Now, r.Kind, r.ID, r.Fields...)
		}
	}
}

func (q Queue) fields() []core.Field {
	return []core.Field{core.Int("waiting", int64(q.Waiting)), core.Int("alongside", int64(q.Alongside))}
}

// at lists the ids of the ships at a berth.
func (v *View) at(berth string) (ids []string) {
	for _, c := range v.Calls {
		if c.State == field.Alongside && cmp.Or(c.Berth, cmp.Or(c.Forecast, &forecast.Ship{}).Berth) == berth {
			ids = append(ids, c.ID)
		}
	}
	return ids
}

// alarmed lists the ships for which an alarm holds. One of the terminal as a whole has an empty name.
func (v *View) alarmed(name string) (ships []string) {
	for _, a := range v.Alarms {
		if a.Name == name {
			ships = append(ships, v.Label(a.Call))
		}
	}
	return ships
}
