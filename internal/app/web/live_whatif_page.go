package web

import (
	"cmp"
	"encoding/json"
	"net/http"
	"net/url"
	"regexp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A whatIfPage is the chart and the forms, and a result where there is one.
type whatIfPage struct {
	terminalClock
	Terminal  field.Terminal
	Policies  []string
	Cranes    []int
	HasShifts bool
	Now       time.Time

	// Change is what the next step goes on from. Changes is the same as JSON.
	Change  forecast.Change
	Changes string
	Items   []forecast.Item
	// Error says why a step was refused, and Typed has what its form held.
	Error string
	Typed url.Values

	Result        *whatIf
	Rows          []shift
	Currency      string
	ForecastChart figure
	// Scenario and PlanFlags make the command that runs a downloaded plan.
	Scenario, PlanFlags string
}

// A shift is what a change does to one ship. Before is zero for an added call, and where there is no result.
type shift struct {
	Name          string
	Before, After forecast.Ship
	Pin           forecast.Pin
}

func (s shift) IsAdded() bool   { return s.Before.ID == "" }
func (s shift) IsMovable() bool { return s.After.State != field.Alongside }

func (s shift) Hours() float64 {
	return s.After.Departure.Expected.Sub(s.Before.Departure.Expected).Hours()
}

func (s shift) BerthingHours() float64 {
	return s.After.Berthing.Expected.Sub(s.Before.Berthing.Expected).Hours()
}

func (s shift) Places() [2]string {
	return [2]string{cmp.Or(placeName(s.Before.Berth, s.Before.PositionM), "–"), placeName(s.After.Berth, s.After.PositionM)}
}

func (l *livePages) whatIfPage(w http.ResponseWriter, r *http.Request) {
	var result whatIf
	var refused *refusal
	var change forecast.Change
	if id := r.URL.Query().Get("result"); id != "" {
		if result, refused = l.whatIfs.find(id); refused == nil {
			change = result.Change
		}
	}
	l.showWhatIf(w, r, result, change, refused)
}

// placeInList begins the key of a mistake in a list, as in "pins.3.berth". The page has no use for it.
var placeInList = regexp.MustCompile(`(?m)^[a-z]+\.\d+\.`)

func (l *livePages) showWhatIf(w http.ResponseWriter, r *http.Request, result whatIf, change forecast.Change, refused *refusal) {
	v, _ := l.shadow.View()
	s := l.shadow.Scenario
	changes, _ := json.Marshal(change) // it holds only finite numbers, texts and times
	p := &whatIfPage{
		terminalClock: terminalClock{s.Zone}, Terminal: l.shadow.Terminal, Policies: l.shadow.Policies, HasShifts: s.Document.Get("shifts") != nil,
		Change: change, Changes: string(changes), Items: change.Items(v.Label, s.Zone), Typed: r.PostForm, Now: v.Now,
		Currency: s.Cost.Currency, Scenario: s.Document.File, PlanFlags: forecast.PlanFlags,
	}
	for crane := range p.Terminal.Cranes {
		p.Cranes = append(p.Cranes, crane+1)
	}
	status := http.StatusOK
	if refused != nil {
		status, p.Error = refused.status, placeInList.ReplaceAllString(refused.Error, "")
	}
	if result.WhatIf != nil {
		p.Result = &result
	}
	p.listShips(v)
	p.draw(s.Live.Horizon)
	l.page(w, r, status, view{Title: "What if", Template: "what-if", Data: p, Styles: []string{"live.css", "what-if.css"}, Scripts: []string{"what-if.js"}})
}

// listShips takes the ships of the result, or else those of the present forecast.
func (p *whatIfPage) listShips(v *live.View) {
	if p.Result == nil {
		for _, c := range v.Calls {
			if c.Forecast != nil {
				p.Rows = append(p.Rows, shift{Name: c.Label(), After: *c.Forecast})
			}
		}
		return
	}
	p.Now = p.Result.After.Made
	before, change := p.Result.Before.Ships, p.Result.Change
	for i, after := range p.Result.After.Ships {
		row := shift{After: after}
		if i < len(before) {
			row.Name, row.Before = v.Label(after.ID), before[i]
		} else {
			row.Name = change.Added[i-len(before)].Label()
		}
		if at := slices.IndexFunc(change.Pins, func(pin forecast.Pin) bool { return pin.Call == after.ID }); at >= 0 {
			row.Pin = change.Pins[at]
		}
		p.Rows = append(p.Rows, row)
	}
}

func (p *whatIfPage) draw(horizon time.Duration) {
	o := chart.Forecast{
		Label: "The forecast, in which ships can be moved", Zone: p.Zone, Berths: p.Terminal.Berths, QuayM: p.Terminal.QuayM,
		From: p.Now.Add(-horizon / 8), Now: p.Now, To: p.Now.Add(horizon * 11 / 8), ShadowName: "Without the changes",
	}
	var conflicts []forecast.Conflict
	if p.Result != nil {
		conflicts, o.Closed = p.Result.Conflicts, closedPlaces(p.Result.Change, p.Now)
	}
	for i, row := range p.Rows {
		ship := forecastShipOf(row.After)
		ship.Name, ship.Details = row.Name, []string{"Berths " + p.Day(ship.From), "Leaves " + p.Day(ship.To)}
		if !row.IsAdded() {
			ship.Shadow = placeOf(row.Before)
			ship.Details = append(ship.Details, "Without the changes "+p.Day(row.Before.Departure.Expected))
		}
		ship.Details = append(ship.Details, row.After.Reason)
		if row.IsMovable() {
			ship.Handle = &chart.Handle{Key: i, Pinned: row.Pin.Call != ""}
			ship.Handle.Conflicting = slices.ContainsFunc(conflicts, func(c forecast.Conflict) bool { return c.Call == row.After.ID })
		}
		if row.Pin.Call != "" || p.Result != nil && row.IsAdded() { // what the planner has placed stays in sight
			o.To = times.Latest(o.To, ship.To.Add(time.Hour))
		}
		o.Ships = append(o.Ships, ship)
	}
	slices.SortStableFunc(o.Ships, func(a, b chart.ForecastShip) int { return a.Arrival.Compare(b.Arrival) })
	if len(o.Ships) > 0 {
		p.ForecastChart = figure{"The forecast", o.Figure()}
	}
}

func closedPlaces(c forecast.Change, now time.Time) (places []chart.Place) {
	lasting := func(hours float64) chart.Period { return chart.Period{From: now, To: now.Add(core.Hours(hours))} }
	if c.Berth != "" {
		places = append(places, chart.Place{Period: lasting(c.BerthH), Berth: c.Berth})
	}
	for _, closed := range c.Closures {
		places = append(places, chart.Place{Period: lasting(closed.Hours), PositionM: closed.FromM, LengthM: closed.ToM - closed.FromM})
	}
	return places
}

// Local writes a time as a form's field takes it.
func (p *whatIfPage) Local(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return t.In(p.Zone).Format("2006-01-02T15:04")
}

// Offset is the terminal's from UTC now, in seconds.
func (p *whatIfPage) Offset() int {
	_, offset := p.Now.In(p.Zone).Zone()
	return offset
}

// Mean writes a mean of a figure, which keeps its decimals even where that is a count.
func (*whatIfPage) Mean(figure results.Figure, value float64) string {
	figure.Count = false
	return figure.Format(value)
}

// Hours adds up what the change does to the departures of the ships that come anyway.
func (p *whatIfPage) Hours() (sum float64) {
	for _, row := range p.Rows {
		if !row.IsAdded() {
			sum += row.Hours()
		}
	}
	return sum
}
