package report

import (
	"cmp"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A Page is the content of a report as the dashboard shows it, for the parts of Templates.
type Page struct {
	page
	// Zone is nil where nothing is drawn over time. Else the charts show Shown, of Whole.
	Zone         *time.Location
	Whole, Shown chart.Period
	// HasShips says that View.Ship has something to search.
	HasShips bool
}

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

// A scope is a view, and how much of it a page has room for.
type scope struct {
	View
	// These count the calls that are drawn, the calls that are listed, and the decisions.
	mostDrawn, mostListed, mostDecisions int
	// strips is as in chart.BerthTime.
	strips int
	// advice follows a list that is cut short, and narrow says how to get a chart of other calls.
	advice, narrow string
}

// inFile is the scope of report.html.
var inFile = scope{mostDrawn: maxCalls, mostListed: maxCalls, mostDecisions: maxDecisions, narrow: "--from and --until choose others"}

// onScreen draws more and lists less than a file, since its reader can zoom and search.
func onScreen(v View) scope {
	s := scope{
		View: v, mostDrawn: 3000, mostListed: 200, mostDecisions: 300,
		advice: " Zoom in, or find a ship, to see others.", narrow: "zoom in to see others",
	}
	if v.Zoomed() {
		s.strips = 60
	}
	return s
}

// settle fills in the open end of a view that has one.
func (s *scope) settle(whole chart.Period) {
	if s.Zoomed() {
		shown := s.Within(whole)
		s.From, s.Until = shown.From, shown.To
	}
}

// holds reports whether a time is in a settled view.
func (s scope) holds(t time.Time) bool {
	return !s.Zoomed() || (!t.Before(s.From) && !t.After(s.Until))
}

// inPort reports whether a ship is in port at some time of a settled view.
func (s scope) inPort(c *results.Call) bool {
	return !s.Zoomed() || (!c.Arrival.IsZero() && c.Arrival.Before(s.Until) && (c.Departed.IsZero() || c.Departed.After(s.From)))
}

// sought gives the test of a call's id for the view's ship. names are by id.
func (s scope) sought(names map[string]string) func(id string) bool {
	exact, partial := map[string]bool{}, map[string]bool{}
	for id, name := range names {
		name = label(cmp.Or(name, "Call "+id))
		if id == s.Ship || strings.EqualFold(name, s.Ship) {
			exact[id] = true
		} else if strings.Contains(strings.ToLower(name), strings.ToLower(s.Ship)) {
			partial[id] = true
		}
	}
	return func(id string) bool { return s.Ship == "" || exact[id] || (len(exact) == 0 && partial[id]) }
}

// listed is the function of that name, with the scope's advice.
func (s scope) listed(shown, total int, what, file string) []string {
	limits := listed(shown, total, what, file)
	for i := range limits {
		limits[i] += s.advice
	}
	return limits
}

// none says that a list is empty, and why if the view may be the cause.
func (s scope) none(what, otherwise string) string {
	var where string
	if s.Ship != "" {
		where += " for “" + label(s.Ship) + "”"
	}
	if s.Zoomed() {
		where += " in this period"
	}
	if where == "" {
		return otherwise
	}
	return "There are no " + what + where + "."
}

// only copies the elements that pass a test.
func only[E any](all []E, passes func(*E) bool) []E {
	return slices.DeleteFunc(slices.Clone(all), func(e E) bool { return !passes(&e) })
}
