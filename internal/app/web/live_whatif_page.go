package web

import (
	"net/http"
	"net/url"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A whatIfPage is the form, and under it a result where there is one.
type whatIfPage struct {
	terminalClock
	Terminal field.Terminal
	Policies []string
	Cranes   []int
	// Ships are those that can be delayed.
	Ships  []live.Call
	Change forecast.Change
	Error  string

	Result        *whatIf
	Rows          []shift
	Currency      string
	ForecastChart figure
}

// A shift is what a change does to one ship.
type shift struct {
	Name          string
	Before, After forecast.Ship
}

func (s shift) Hours() float64 {
	return s.After.Departure.Expected.Sub(s.Before.Departure.Expected).Hours()
}
func (s shift) Places() [2]string {
	return [2]string{placeName(s.Before.Berth, s.Before.PositionM), placeName(s.After.Berth, s.After.PositionM)}
}

func (l *livePages) whatIfPage(w http.ResponseWriter, r *http.Request) {
	id := r.URL.Query().Get("result")
	if id == "" {
		l.showWhatIf(w, r, whatIf{}, nil)
		return
	}
	result, refused := l.whatIfs.with(id, func(*whatIf) error { return nil })
	l.showWhatIf(w, r, result, refused)
}

func (l *livePages) submitWhatIf(w http.ResponseWriter, r *http.Request) {
	if err := r.ParseForm(); err != nil {
		l.failBody(w, r, err)
		return
	}
	result, refused := l.runWhatIf(r.Context(), chosen(r.PostForm))
	l.leadTo(w, r, result, refused)
}

// chosen reads the form, in which hours count only beside a choice.
func chosen(form url.Values) map[string]any {
	number := func(key string) any {
		if n, err := strconv.ParseFloat(form.Get(key), 64); err == nil {
			return n
		}
		return form.Get(key)
	}
	fields := map[string]any{"policy": form.Get("policy")}
	for key, value := range map[string]any{"crane": number("crane"), "berth": form.Get("berth"), "call": form.Get("call")} {
		if value != "" {
			fields[key], fields[key+"_h"] = value, number(key+"_h")
		}
	}
	return fields
}

func (l *livePages) submitSave(w http.ResponseWriter, r *http.Request) {
	result, refused := l.save(r.PathValue("id"))
	l.leadTo(w, r, result, refused)
}

func (l *livePages) leadTo(w http.ResponseWriter, r *http.Request, result whatIf, refused *refusal) {
	if refused != nil {
		l.showWhatIf(w, r, result, refused)
		return
	}
	http.Redirect(w, r, "/live/what-if?result="+url.QueryEscape(result.ID), http.StatusSeeOther)
}

func (l *livePages) showWhatIf(w http.ResponseWriter, r *http.Request, result whatIf, refused *refusal) {
	v, _ := l.shadow.View()
	p := &whatIfPage{terminalClock: terminalClock{l.shadow.Scenario.Zone}, Terminal: l.shadow.Terminal, Policies: l.shadow.Policies}
	p.Currency = l.shadow.Scenario.Cost.Currency
	for crane := range p.Terminal.Cranes {
		p.Cranes = append(p.Cranes, crane+1)
	}
	for _, c := range v.Calls {
		if c.Forecast != nil && c.State != field.Alongside {
			p.Ships = append(p.Ships, c)
		}
	}
	status := http.StatusOK
	if refused != nil {
		status, p.Error = refused.status, refused.Error
	} else if result.WhatIf != nil {
		p.show(&result, v, l.shadow.Scenario.Live.Horizon)
	}
	l.page(w, r, status, view{Title: "What if", Template: "what-if", Data: p, Styles: []string{"live.css"}, Scripts: []string{"what-if.js"}})
}

func (p *whatIfPage) show(result *whatIf, v *live.View, horizon time.Duration) {
	p.Result, p.Change = result, result.Change
	now := result.After.Made
	o := chart.Forecast{
		Label: "The forecast with the change, over that without it", Zone: p.Zone, Berths: p.Terminal.Berths, QuayM: p.Terminal.QuayM,
		From: now.Add(-horizon / 8), Now: now, To: now.Add(horizon * 11 / 8), ShadowName: "Without the change",
	}
	for i, after := range result.After.Ships {
		row := shift{v.Label(after.ID), result.Before.Ships[i], after}
		ship := forecastShipOf(after)
		ship.Name, ship.Shadow = row.Name, placeOf(row.Before)
		ship.Details = []string{"Leaves " + p.Day(after.Departure.Expected), "Without the change " + p.Day(row.Before.Departure.Expected), after.Reason}
		p.Rows, o.Ships = append(p.Rows, row), append(o.Ships, ship)
	}
	p.ForecastChart = figure{"The forecast with the change", o.Figure()}
}

// Mean writes a mean of a figure, which keeps its decimals even where that is a count.
func (*whatIfPage) Mean(figure results.Figure, value float64) string {
	figure.Count = false
	return figure.Format(value)
}

// Hours adds up what the change does to the ships' departures.
func (p *whatIfPage) Hours() (sum float64) {
	for _, row := range p.Rows {
		sum += row.Hours()
	}
	return sum
}
