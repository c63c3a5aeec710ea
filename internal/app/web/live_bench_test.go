package web

import (
	"encoding/json"
	"io"
	"net/http"
	"runtime"
	"slices"
	"strconv"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/playback"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
)

// tenLargeTerminals has 100 calls a day. Each reports its progress every hour.
const tenLargeTerminals = `calls.generate = {count = 1, gap_h = 1, load = 1500}
berth = {count = 100, mooring = "1h", spread = 0.1}
crane = {count = 300, rate_per_hour = 28, max_cranes = 3, spread = 0.1}
live.replications = 9`

// dayOf gives the events of one day. All days are alike, so that only the length of the history differs.
func dayOf(day int) (events []field.Event) {
	const callsADay, stayH = 100, 19
	from := twintest.Day.AddDate(0, 0, day)
	for n := (day - 1) * callsADay; n < (day+3)*callsADay; n++ {
		arrives := twintest.Day.Add(time.Duration(n) * 24 * time.Hour / callsADay)
		add := func(hours int, e field.Event) {
			if e.Call, e.Time = strconv.Itoa(n), arrives.Add(time.Duration(hours)*time.Hour); !e.Time.Before(from) && e.Time.Before(from.AddDate(0, 0, 1)) {
				events = append(events, e)
			}
		}
		add(-48, field.Event{Type: field.Announced, Name: "Generated", ETA: arrives.Add(-time.Hour), Load: new(1500.0)})
		add(-12, field.Event{Type: field.ETAChanged, ETA: arrives})
		add(0, field.Event{Type: field.Arrived})
		add(0, field.Event{Type: field.Berthed, Berth: strconv.Itoa((n+callsADay)%callsADay + 1)})
		for hour := 1; hour < stayH; hour++ {
			add(hour, field.Event{Type: field.Progress, Done: new(float64(hour-1) * 84)})
		}
		add(stayH, field.Event{Type: field.Departed})
	}
	events = append(events, field.Event{Type: field.CraneDown, Crane: 1, Time: from}, field.Event{Type: field.CraneUp, Crane: 1, Time: from.Add(time.Hour)})
	field.Sort(events)
	return events
}

// BenchmarkLiveYear posts a year of events while 20 pages are open, in batches of 1,000. After
// the first week and at the end it measures the heap, and the time from an event to its forecast.
func BenchmarkLiveYear(b *testing.B) {
	document := twintest.OpenWith(b, tenLargeTerminals, nil)
	s, err := document.Load()
	if err != nil {
		b.Fatal(err)
	}
	shadow, address, _ := serveLive(b, s, live.EventClock)
	for range 20 {
		go func() {
			page, err := http.Get(address + "/live/updates")
			if err != nil {
				b.Error(err)
				return
			}
			defer page.Body.Close()
			_, _ = io.Copy(io.Discard, page.Body)
		}()
	}
	client, sent := playback.Client{URL: address}, 0
	send := func(events []field.Event) float64 {
		began := time.Now()
		if err := client.Send(b.Context(), events); err != nil {
			b.Fatal(err)
		}
		sent += len(events)
		return time.Since(began).Seconds()
	}
	measure := func(last []field.Event, when string) {
		var times []float64
		for event := range slices.Chunk(last, 1) {
			times = append(times, send(event))
		}
		var memory runtime.MemStats
		time.Sleep(2 * updatePause)
		runtime.GC()
		runtime.GC() // the first only moves what pools hold
		runtime.ReadMemStats(&memory)
		if view, _ := shadow.View(); len(view.Troubles) > 0 || len(view.Forecast.Ships) < 250 {
			b.Fatal(view.Troubles, len(view.Forecast.Ships))
		}
		slices.Sort(times)
		b.ReportMetric(times[len(times)/2], "s/forecast-"+when)
		b.ReportMetric(float64(memory.HeapAlloc)/1e6, "MB-"+when)
	}
	for day := range 365 {
		events, when := dayOf(day), map[int]string{7: "week", 364: "year"}[day]
		early := len(events)
		if when != "" {
			early -= 15
		}
		for batch := range slices.Chunk(events[:early], field.MostEvents) {
			body, _ := json.Marshal(batch)
			request(b, "POST", address+"/api/events", string(body)).want(b, 200)
			sent += len(batch)
		}
		if when != "" {
			send(events[early-1 : early]) // a repeat, to let the forecasts catch up
			measure(events[early:], when)
		}
	}
	b.ReportMetric(float64(sent), "events")
}
