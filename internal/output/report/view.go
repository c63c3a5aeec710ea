package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// A View is the part of a result that a reader of the dashboard asks for.
type View struct {
	// From and Until narrow the charts and the lists of calls and decisions, where they are not zero.
	From, Until time.Time
	// Ship narrows those lists to a ship's name or a call's id, or else to the names that contain it.
	Ship string
}

// Zoomed reports whether the view narrows the period.
func (v View) Zoomed() bool { return !v.From.IsZero() || !v.Until.IsZero() }

// Within gives the period that the view shows of a whole one.
func (v View) Within(whole chart.Period) chart.Period {
	shown := chart.Period{From: cmp.Or(v.From, whole.From), To: cmp.Or(v.Until, whole.To)}
	switch {
	case shown.To.After(shown.From) && !shown.From.IsZero(), !v.Zoomed():
	case v.From.IsZero():
		shown.From = shown.To.Add(-time.Hour)
	default:
		shown.To = shown.From.Add(time.Hour)
	}
	return shown
}

// A Scope is a view, and how much of it a page has room for.
type Scope struct {
	View
	// MostDrawn and MostListed count calls.
	MostDrawn, MostListed, mostDecisions int
	// Strips is as in chart.BerthTime.
	Strips int
	// Advice follows a list that is cut short, and Narrow says how to get a chart of other calls.
	Advice, Narrow string
}

// InFile is the scope of report.html.
var InFile = Scope{MostDrawn: MaxRows, MostListed: MaxRows, mostDecisions: maxDecisions, Narrow: "--from and --until choose others"}

// OnScreen draws more and lists less than a file, since its reader can zoom and search.
func OnScreen(v View) Scope {
	s := Scope{
		View: v, MostDrawn: 3000, MostListed: 200, mostDecisions: 300,
		Advice: " Zoom in, or find a ship, to see others.", Narrow: "zoom in to see others",
	}
	if v.Zoomed() {
		s.Strips = 60
	}
	return s
}

// Settle fills in the open end of a view that has one.
func (s *Scope) Settle(whole chart.Period) {
	if s.Zoomed() {
		shown := s.Within(whole)
		s.From, s.Until = shown.From, shown.To
	}
}

// Holds reports whether a time is in a settled view.
func (s Scope) Holds(t time.Time) bool {
	return !s.Zoomed() || (!t.Before(s.From) && !t.After(s.Until))
}

// IsPast reports whether a point is after a settled view.
func (s Scope) IsPast(p tsdb.Point) bool { return s.Zoomed() && p.Time.In(time.UTC).After(s.Until) }

// InPort reports whether a ship is in port at some time of a settled view.
func (s Scope) InPort(c *results.Call) bool {
	return !s.Zoomed() || (!c.Arrival.IsZero() && c.Arrival.Before(s.Until) && (c.Departed.IsZero() || c.Departed.After(s.From)))
}

// Sought gives the test of a call's id for the view's ship. names are by id.
func (s Scope) Sought(names map[string]string) func(id string) bool {
	exact, partial := map[string]bool{}, map[string]bool{}
	for id, name := range names {
		name = Label(cmp.Or(name, "Call "+id))
		if id == s.Ship || strings.EqualFold(name, s.Ship) {
			exact[id] = true
		} else if strings.Contains(strings.ToLower(name), strings.ToLower(s.Ship)) {
			partial[id] = true
		}
	}
	return func(id string) bool { return s.Ship == "" || exact[id] || (len(exact) == 0 && partial[id]) }
}

// Listed is the function of that name, with the scope's advice.
func (s Scope) Listed(shown, total int, what, file string) []string {
	limits := Listed(shown, total, what, file)
	for i := range limits {
		limits[i] += s.Advice
	}
	return limits
}

// None says that a list is empty, and why if the view may be the cause.
func (s Scope) None(what, otherwise string) string {
	var where string
	if s.Ship != "" {
		where += " for “" + Label(s.Ship) + "”"
	}
	if s.Zoomed() {
		where += " in this period"
	}
	if where == "" {
		return otherwise
	}
	return "There are no " + what + where + "."
}

// Only copies the elements that pass a test.
func Only[E any](all []E, passes func(*E) bool) []E {
	return slices.DeleteFunc(slices.Clone(all), func(e E) bool { return !passes(&e) })
}
