package web

import (
	"fmt"
	"net/http"
	"net/url"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
)

const (
	shortestView = time.Minute
	// These years lie within what a trajectory's clock, and the length of a period, can hold.
	firstYear, lastYear = 1960, 2200
	// minuteLayout is that of a browser's field for a date and time.
	minuteLayout = "2006-01-02T15:04"
)

// viewOf reads the period and the ship that a request asks for, or else refuses it.
func (s *Server) viewOf(w http.ResponseWriter, r *http.Request, zone *time.Location) (_ report.View, ok bool) {
	query := r.URL.Query()
	from, fromOK := parseTime(query.Get("from"), zone)
	until, untilOK := parseTime(query.Get("until"), zone)
	want := fmt.Sprintf("must be a time from the year %d to %d, written like 2025-03-01T06:00", firstYear, lastYear)
	switch {
	case !fromOK:
		s.refuse(w, r, http.StatusBadRequest, failure{want, "from"})
	case !untilOK:
		s.refuse(w, r, http.StatusBadRequest, failure{want, "until"})
	case !until.IsZero() && until.Sub(from) < shortestView:
		s.refuse(w, r, http.StatusBadRequest, failure{"must be a minute or more after from", "until"})
	default:
		return report.View{From: from, Until: until, Ship: strings.TrimSpace(query.Get("ship"))}, true
	}
	return report.View{}, false
}

// parseTime reads a time without an offset in the terminal's zone. No text gives the zero time.
func parseTime(text string, zone *time.Location) (_ time.Time, ok bool) {
	for _, layout := range []string{time.RFC3339, minuteLayout + ":05", minuteLayout, time.DateOnly} {
		if t, err := time.ParseInLocation(layout, text, zone); err == nil {
			return t, t.Year() >= firstYear && t.Year() <= lastYear
		}
	}
	return time.Time{}, text == ""
}

// A zoom is the controls that narrow a page. They are links and forms, and so work without a script.
type zoom struct {
	Path  string
	Steps []step
	// From and Until fill the fields.
	From, Until, Ship string
	Zoomed            bool
	// KeptByPeriod and KeptByShip are the parameters that each form passes on.
	KeptByPeriod, KeptByShip url.Values
}

// A step is a button with its key. It has no URL where it would change nothing.
type step struct{ Text, Key, URL string }

func newZoom(address *url.URL, p *report.Page, asked report.View) *zoom {
	keeping := func(names ...string) url.Values {
		kept := url.Values{}
		for _, name := range append(names, "run", "view") {
			if query := address.Query(); query.Get(name) != "" {
				kept[name] = query[name]
			}
		}
		return kept
	}
	to := func(possible bool, from time.Time, length time.Duration) string {
		if !possible {
			return ""
		}
		query := keeping("ship")
		if period, isPart := placed(from, length, p.Whole); isPart {
			query.Set("from", formatTime(period.From, p.Zone))
			query.Set("until", formatTime(period.To, p.Zone))
		}
		return withQuery(address.Path, query)
	}
	from, length := p.Shown.From, p.Shown.To.Sub(p.Shown.From)
	return &zoom{
		Path: address.Path, Ship: asked.Ship, Zoomed: asked.Zoomed(), KeptByPeriod: keeping("ship"), KeptByShip: keeping("from", "until"),
		From: from.In(p.Zone).Format(minuteLayout), Until: p.Shown.To.In(p.Zone).Format(minuteLayout),
		Steps: []step{
			{"Earlier", "[", to(from.After(p.Whole.From), from.Add(-length/2), length)},
			{"Later", "]", to(p.Shown.To.Before(p.Whole.To), from.Add(length/2), length)},
			{"Zoom in", "+", to(length >= 4*shortestView, from.Add(length/3), min(length, p.Whole.To.Sub(p.Whole.From))/3)},
			{"Zoom out", "-", to(asked.Zoomed(), from.Add(-length), 3*min(length, p.Whole.To.Sub(p.Whole.From)))},
			{"All", "0", to(asked.Zoomed(), p.Whole.From, p.Whole.To.Sub(p.Whole.From))},
		},
	}
}

// placed moves a period into the whole one, and takes it outwards to whole minutes.
func placed(from time.Time, length time.Duration, whole chart.Period) (_ chart.Period, isPart bool) {
	if length >= whole.To.Sub(whole.From) {
		return whole, false
	}
	if last := whole.To.Add(-length); from.After(last) {
		from = last
	} else if from.Before(whole.From) {
		from = whole.From
	}
	return chart.Period{From: from.Truncate(time.Minute), To: from.Add(length + time.Minute - 1).Truncate(time.Minute)}, true
}

// formatTime adds the offset only in the hour that comes twice, when the clocks go back.
func formatTime(t time.Time, zone *time.Location) string {
	text := t.In(zone).Format(minuteLayout)
	if read, _ := parseTime(text, zone); !read.Equal(t) {
		return t.In(zone).Format(time.RFC3339)
	}
	return text
}
