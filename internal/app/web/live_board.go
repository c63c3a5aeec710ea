package web

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/alarm"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// mostAdvice is how many of the policy's coming decisions the page shows.
const mostAdvice = 8

// A board is what the live page shows of a view.
type board struct {
	*live.View
	terminalClock
	Name, Note string
	Horizon    time.Duration
	Cranes     int

	InField, InTwin live.Queue
	Down            []field.Outage
	Ahead           []live.Call
	AlarmGroups     [][]alarm.Alarm
	Advice          []advice
	// Headline is the score of the departures forecast at berthing, once there is one.
	Headline *live.Score

	ForecastChart, QueueChart, ErrorChart figure
}

// A figure is a chart as the template of that name takes it.
type figure struct {
	Title  string
	Figure chart.Figure
}

// An advice is a decision of the policy, in words.
type advice struct {
	Time         time.Time
	What, Reason string
}

func boardOf(v *live.View, shadow *live.Shadow) *board {
	s := shadow.Scenario
	b := &board{View: v, terminalClock: terminalClock{s.Zone}, Name: s.Name, Note: s.Note, Horizon: s.Live.Horizon, Cranes: shadow.Terminal.Cranes}
	b.InField, b.InTwin = v.Queues(v.Now)
	b.Down = field.Observed{Outages: v.Outages}.Down()
	b.Ahead = slices.DeleteFunc(slices.Clone(v.Calls), func(c live.Call) bool { return !c.IsAhead() })
	order := []field.State{field.Alongside, field.Waiting, field.Expected}
	slices.SortStableFunc(b.Ahead, func(x, y live.Call) int { return slices.Index(order, x.State) - slices.Index(order, y.State) })
	for i, a := range v.Alarms {
		if i == 0 || a.Name != v.Alarms[i-1].Name {
			b.AlarmGroups = append(b.AlarmGroups, nil)
		}
		b.AlarmGroups[len(b.AlarmGroups)-1] = append(b.AlarmGroups[len(b.AlarmGroups)-1], a)
	}
	if i := slices.IndexFunc(v.Scores, func(s live.Score) bool { return s.Of == "departure" && s.Made == "berthing" }); i >= 0 {
		b.Headline = &v.Scores[i]
	}
	if v.Forecast != nil {
		for _, d := range v.Forecast.Decisions[:min(len(v.Forecast.Decisions), mostAdvice)] {
			b.Advice = append(b.Advice, advice{d.Time, b.inWords(d), d.Reason})
		}
	}
	if len(v.Calls) > 0 {
		b.ForecastChart = figure{"Field and forecast", b.forecastChart(shadow.Terminal)}
		b.QueueChart = figure{"Ships in port", b.queueChart()}
		b.ErrorChart = figure{"Error of the forecasts", b.errorChart()}
	}
	return b
}

func (b *board) inWords(d results.Decision) string {
	switch d.Order {
	case "berth":
		return b.Label(d.Call) + " to " + placeName(d.Berth, d.Position)
	case "hold":
		return fmt.Sprintf("Crane %s to hold %d of %s", d.Crane, d.Hold, b.Label(d.Call))
	case "cranes":
		var shares []string
		for _, id := range slices.Sorted(maps.Keys(d.Cranes)) {
			shares = append(shares, fmt.Sprintf("%d on %s", d.Cranes[id], b.Label(id)))
		}
		return "Cranes: " + cmp.Or(strings.Join(shares, ", "), "none at work")
	}
	return b.Label(d.Call)
}

// Place says where a ship lies or is to lie.
func (*board) Place(c live.Call) string {
	f := cmp.Or(c.Forecast, c.AtBerthing, &forecast.Ship{})
	return placeName(cmp.Or(c.Berth, f.Berth), cmp.Or(c.PositionM, f.PositionM))
}

func placeName(berth string, positionM *float64) string {
	if positionM != nil {
		return chart.Number(*positionM, 0) + " m"
	}
	return berth
}

// IsAlarmed reports whether any alarm holds for a call.
func (b *board) IsAlarmed(id string) bool {
	return slices.ContainsFunc(b.Alarms, func(a alarm.Alarm) bool { return a.Call == id })
}

// Sample gives a time some hours from now, for the example of an event.
func (b *board) Sample(hours time.Duration) string {
	return cmp.Or(b.Now, time.Now()).Add(hours * time.Hour).In(b.Zone).Format("2006-01-02T15:04Z07:00")
}

// InService counts the cranes that are not down.
func (b *board) InService() int { return b.Cranes - len(b.Down) }

// A terminalClock writes times and spans as the terminal's staff read them.
type terminalClock struct{ Zone *time.Location }

// Day writes a time of this week.
func (c terminalClock) Day(t time.Time) string {
	if t.IsZero() {
		return "–"
	}
	return t.In(c.Zone).Format("Mon 2, 15:04")
}

// Range writes a band, or nothing where it has no width.
func (c terminalClock) Range(b forecast.Band) string {
	if b.P90.Sub(b.P10) < time.Minute {
		return ""
	}
	short := func(t time.Time) string {
		if t, expected := t.In(c.Zone), b.Expected.In(c.Zone); t.YearDay() != expected.YearDay() {
			return t.Format("Mon 15:04")
		}
		return t.In(c.Zone).Format("15:04")
	}
	return short(b.P10) + " – " + short(b.P90)
}

// Signed writes a difference with its sign.
func (terminalClock) Signed(v float64, decimals int) string {
	text := chart.Number(v, decimals)
	if v > 0 && strings.Trim(text, "0.") != "" {
		return "+" + text
	}
	return text
}

// Percent writes a share.
func (terminalClock) Percent(share float64) string { return chart.Number(100*share, 0) }
