package validationpage

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Stored is what has been read of a run that has no folder, and is only in InfluxDB.
type Stored struct {
	Run   string
	Zone  *time.Location
	Whole chart.Period
	// Twin and Field are each side's calls, in order of arrival.
	Twin, Field []results.Call
	Series      []StoredSeries
	// Cut, unless it is zero, is the time before which there were too many points to read them all.
	Cut time.Time
}

// A StoredSeries is one trajectory on both sides, of which either may be empty.
type StoredSeries struct {
	Title, Unit string
	Twin, Field []results.Step
}

// Page sets the twin against the field, as far as there is a field.
func (s Stored) Page(view report.View) *report.Page {
	shown := view.Within(s.Whole)
	if !s.Cut.IsZero() {
		shown.From = s.Cut
	}
	within := report.OnScreen(report.View{From: shown.From, Until: shown.To, Ship: view.Ship})
	summary := s.quay()
	v := newValidation(&results.Validation{Pairs: s.pairs()}, summary, s.Zone, within)
	p := &report.Page{
		Zone: s.Zone, Whole: s.Whole, Shown: shown, HasShips: len(s.Twin) > 0,
		Kind: "Run in InfluxDB", Title: s.Run,
		Facts: []report.Fact{{Label: "Period", Value: v.moment(s.Whole.From) + " – " + v.moment(s.Whole.To)}, {Label: "Time zone", Value: s.Zone.String()}},
	}
	var list report.Section
	if len(v.Pairs) > 0 {
		p.Sections, list = []report.Section{v.berthSection(), v.driftSection()}, v.worstSection()
		list.Intro = "The largest errors of stay, wait or departure."
	} else {
		r := report.NewRun(summary, s.Zone, within)
		r.Start(s.Twin, nil)
		berths, calls := quaylevel.CallSections(r)
		p.Sections, list = []report.Section{berths}, calls
		list.Table = list.Table.Without("Crane-hours", "Cost")
		if list.Limits != nil { // There is no file to refer to.
			list.Limits = []string{fmt.Sprintf("The first %s of %s calls are listed.%s", report.Count(len(list.Table.Rows)), report.Count(len(r.Found)), within.Advice)}
		}
	}
	for i, series := range s.Series {
		one := report.Section{
			ID: fmt.Sprint("series-", i), Title: report.Label(series.Title), Intro: "As InfluxDB has it.", Empty: "Nothing was recorded in this period.",
		}
		p.Sections = append(p.Sections, v.sides(one, chart.Axis{Title: series.Unit, Whole: true}, series.Twin, series.Field))
	}
	if p.Sections = append(p.Sections, list); !s.Cut.IsZero() {
		p.Banners = []report.Banner{{Tone: report.Neutral, Title: "The period starts at " + v.moment(s.Cut),
			Text: "One page reads only so many points, and these are the newest. Choose Earlier for what came before."}}
	}
	return p
}

// quay works out from the calls what a summary would say of the quay.
func (s Stored) quay() *results.Summary {
	var summary results.Summary
	for _, c := range s.Twin {
		if c.Position != nil {
			summary.QuayM = max(summary.QuayM, *c.Position+c.Length)
		}
		if c.Berth != "" && len(summary.Berths) < maxLanes && !slices.Contains(summary.Berths, c.Berth) {
			summary.Berths = append(summary.Berths, c.Berth)
		}
	}
	if slices.Sort(summary.Berths); slices.Contains(summary.Berths, "1") { // They are counted, and 9 comes before 10.
		slices.SortFunc(summary.Berths, report.ByID)
	}
	return &summary
}

func (s Stored) pairs() (pairs []results.Pair) {
	played := map[string]results.Call{}
	for _, c := range s.Twin {
		played[c.ID] = c
	}
	for _, field := range s.Field {
		if twin, found := played[field.ID]; found {
			twin.Arrival = field.Arrival // as in any pair
			pairs = append(pairs, results.Pair{Twin: twin, Field: field})
		}
	}
	return pairs
}
