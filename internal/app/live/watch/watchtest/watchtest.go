// Package watchtest generates a terminal's days twice over: as the exports of its system, and as the
// events that the system could have sent. Each action of a clerk makes both, so neither comes from
// comparing exports.
package watchtest

import (
	"fmt"
	"math/rand/v2"
	"os"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// Settings are a scenario that reads the exports, but for calls.file. Log is a call log for it.
const (
	Settings = `name = "Generated"
berth.names = ["north", "south"]
crane = {count = 4, rate_per_hour = "20"}
calls.columns = {id = "Visit", name = "Vessel", arrival = "ATA", berthed = "ATB", departed = "ATD", berth = "Quay", load = "Moves"}
calls.where = 'row["Steps"] != "cancelled"'
live = {replications = 9, horizon = "2h", eta_error_h = "normal(0, 1)", actual = 'number(row["Steps"]) >= {arrival: 1, berthed: 2, departed: 3}[column]'}
`
	header = "Visit,Vessel,Steps,ATA,ATB,ATD,Quay,Moves\n"
	Log    = header + "V,Usual,0,2025-01-01 00:00,,,,300\n"

	every = 15 * time.Minute
)

// A Moment is one export, and the events since the one before.
type Moment struct {
	At     time.Time
	Export string
	// Torn, unless it is nil, is what a writer that failed has left a minute earlier.
	Torn   *string
	Events []field.Event
}

var steps = [3]field.Type{field.Arrived, field.Berthed, field.Departed}

// A visit is a row in the terminal's system.
type visit struct {
	id, berth string
	load      float64
	// Of its three steps, the first done are shown as recorded, and the others as estimated.
	truth, estimated, recorded [3]time.Time
	done                       int
	announced, hidden, dropped bool
}

// Days gives a moment for every 15 minutes.
func Days(days int) (moments []Moment) {
	random := rand.New(rand.NewPCG(1, 2))
	minutes := func(least, most int) time.Duration { return time.Duration(least+random.IntN(most-least)) * time.Minute }
	var visits []*visit
	for i := range 3 * (days + 2) {
		v := &visit{id: fmt.Sprint("V", i), berth: []string{"north", "south"}[i%2], load: float64(200 + random.IntN(200))}
		at := twintest.Day.Add(time.Duration(i) * 8 * time.Hour)
		v.estimated = [3]time.Time{at.Add(2 * time.Hour), at.Add(3 * time.Hour), at.Add(10 * time.Hour)}
		v.truth = [3]time.Time{at.Add(minutes(60, 200)), at.Add(minutes(230, 300)), at.Add(minutes(540, 780))}
		visits = append(visits, v)
	}
	for n := range days * 96 {
		m := Moment{At: twintest.Day.Add(time.Duration(n) * every), Export: header}
		for _, v := range visits {
			if v.truth[0].Sub(m.At) < 48*time.Hour && m.At.Sub(v.truth[2]) < 6*time.Hour { // the rolling window
				m.Events = append(m.Events, v.act(m.At, random)...)
				m.Export += v.row()
			}
		}
		if n > 0 && random.IntN(8) == 0 {
			cut := random.IntN(len(m.Export))
			if random.IntN(2) == 0 || m.Export[max(cut-1, 0)] == '\n' { // at the end of a line, in the first third
				cut = strings.LastIndexByte(m.Export[:cut/3], '\n') + 1
			}
			m.Torn = new(m.Export[:cut])
		}
		m.Events = append(m.Events, field.Event{Type: field.Tick, Time: m.At})
		moments = append(moments, m)
	}
	return moments
}

// act is what a clerk does to a visit in a quarter of an hour.
func (v *visit) act(now time.Time, random *rand.Rand) []field.Event {
	event := func(e field.Event) []field.Event {
		e.Call, e.Updated = v.id, now
		return []field.Event{e}
	}
	announce := func() []field.Event {
		return event(field.Event{Type: field.Announced, Time: now, Name: "Ship " + v.id, ETA: v.estimated[0], Load: new(v.load),
			Plan: &field.Plan{Berth: v.berth, Berthing: v.estimated[1], Departure: v.estimated[2]}})
	}
	step := func(i int, retracted bool) []field.Event {
		return event(field.Event{Type: steps[i], Time: v.recorded[i], Retracted: retracted, Berth: map[int]string{1: v.berth}[i]})
	}
	luck, isNear := random.IntN(400), v.truth[0].Sub(now) < 20*time.Hour
	switch {
	case !v.announced, v.hidden && luck < 8 && now.Before(v.truth[0]):
		v.announced, v.hidden = true, false
		return announce()
	case v.hidden:
		return nil
	case v.done < 3 && !v.truth[v.done].After(now):
		v.recorded[v.done] = v.truth[v.done].Add(-time.Duration(random.IntN(2)*25) * time.Minute) // half are wrong at first
		v.done++
		return step(v.done-1, false)
	case v.done > 0 && luck < 60 && !v.recorded[v.done-1].Equal(v.truth[v.done-1]):
		v.recorded[v.done-1] = v.truth[v.done-1]
		return step(v.done-1, false)
	case v.done > 0 && luck >= 392: // emptied, and filled in again next time
		v.done--
		return step(v.done, true)
	case v.done == 0 && luck < 8:
		for i := range v.estimated {
			v.estimated[i] = v.estimated[i].Add(20 * time.Minute)
		}
		return announce()
	case v.done == 0 && luck < 12:
		v.load += 10
		return announce()
	case v.done == 0 && luck < 14 && isNear:
		v.hidden, v.dropped = true, luck == 12
		return event(field.Event{Type: field.Cancelled, Time: now})
	}
	return nil
}

func (v *visit) row() string {
	status, shown := fmt.Sprint(v.done), v.estimated
	if v.hidden && v.dropped {
		return ""
	} else if v.hidden {
		status = "cancelled"
	}
	copy(shown[:], v.recorded[:v.done])
	const layout = "2006-01-02 15:04"
	return fmt.Sprintf("%s,Ship %[1]s,%s,%s,%s,%s,%s,%g\n", v.id, status, shown[0].Format(layout), shown[1].Format(layout), shown[2].Format(layout), v.berth, v.load)
}

// Write writes a file as of some time.
func Write(t testing.TB, path, text string, at time.Time) {
	t.Helper()
	err := os.WriteFile(path, []byte(text), 0o644)
	if err == nil {
		err = os.Chtimes(path, at, at)
	}
	if err != nil {
		t.Fatal(err)
	}
}
