package planpage

import (
	"cmp"
	"fmt"
	"io"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

// WriteCranes writes the report of a crane allocation.
func WriteCranes(w io.Writer, problem *craneplan.Problem, period time.Duration, plan *results.CranesPlan) error {
	objective := "the greatest lateness of a ship, as a share of its window"
	if problem.Weights != nil {
		objective = "departures, cranes, travel, changes and idle neighbours, weighted"
	}
	facts := []report.Fact{
		{Label: "Ships", Value: report.Count(len(problem.Ships))},
		{Label: "Cranes", Value: report.Count(len(problem.Cranes))},
		{Label: "Time", Value: plan.Time},
		{Label: "Period", Value: chart.Amount(period.Minutes()) + " min"},
	}
	if plan.Cyclic {
		facts = append(facts, report.Fact{Label: "Cycle", Value: report.Count(problem.Periods) + " periods"})
	}
	if plan.Pieces != nil {
		facts = append(facts, report.Fact{Label: "Pieces", Value: report.Count(len(plan.Pieces))})
	}
	p := planPage(&plan.Plan, objective, facts...)
	if plan.Warnings != nil {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Warning, Title: "A late ship is in another's way", Text: strings.Join(plan.Warnings, "; ") + "."})
	}
	if plan.Found() {
		names := map[string]string{}
		for _, ship := range plan.Ships {
			names[ship.ID] = cmp.Or(ship.Name, ship.ID)
		}
		p.Sections = []report.Section{cranesChart(problem.QuayM, plan, names), cranesTerms(problem.Weights, plan.Terms), cranesShips(plan, names), cranesDuties(plan, names)}
	}
	return p.Write(w)
}

func cranesChart(quayM float64, plan *results.CranesPlan, names map[string]string) report.Section {
	bt := chart.BerthTime{
		Label: "Each ship's place and stay, and each crane's path", QuayM: quayM,
		Zone: plan.From.Location(), From: plan.From, To: plan.To, Cyclic: plan.Cyclic,
	}
	for _, ship := range plan.Ships {
		bt.Visits = append(bt.Visits, chart.Visit{
			Name: names[ship.ID], Berthed: ship.Arrival, Departed: ship.Departed,
			Details:   []string{fmt.Sprintf("Due %s; leaves %s", ownMoment(ship.Due), ownMoment(ship.Departed))},
			PositionM: ship.PositionM, LengthM: ship.LengthM, Window: chart.Period{From: ship.Arrival, To: ship.Due},
		})
		if !plan.Cyclic && ship.Due.After(bt.To) {
			bt.To = ship.Due
		}
	}
	for _, duty := range plan.Cranes {
		var path chart.CranePath
		for _, spell := range duty.Spells {
			leg := chart.Leg{Period: chart.Period{From: spell.Start, To: spell.End}, FromM: spell.PositionM, ToM: spell.PositionM}
			if spell.Ship != "" {
				leg.State, leg.Detail = chart.Working, names[spell.Ship]
			}
			path.Legs = append(path.Legs, leg)
		}
		bt.Cranes = append(bt.Cranes, path)
	}
	return report.Section{
		ID: "quay", Title: "The quay over time", Figure: bt.Figure(),
		Intro: "Each ship lies from its arrival until its last crane stops. Cranes move in no time, and no farther than they must.",
	}
}

func cranesTerms(weights *craneplan.Weights, terms *results.CraneTerms) report.Section {
	t := report.Table{Columns: []report.Column{report.ProseColumn("Measure"), report.NumberColumn("Amount"), report.NumberColumn("Weight")}}
	w := cmp.Or(weights, &craneplan.Weights{})
	add := func(measure string, amount, weight float64, unit string) {
		row := []string{measure, chart.Amount(amount), ""}
		if weight != 0 {
			row[2] = fmt.Sprintf("%.6g%s", weight, unit)
		}
		t.Rows = append(t.Rows, row)
	}
	add("Greatest relative tardiness", terms.Tardiness, 0, "")
	add("Periods early, over all ships", terms.EarlyPeriods, -w.Early, "")
	add("Periods late, over all ships", terms.LatePeriods, w.Early+w.Late, "")
	add("Most cranes at work", float64(terms.PeakCranes), w.Peak, "")
	add("Crane travel, m", terms.TravelM, w.Travel, " a quay length")
	if terms.Changes != nil {
		add("Starts and stops of a crane on a ship", float64(*terms.Changes), w.Change, "")
		add("Periods of a working crane beside an idle one", float64(*terms.Apart), w.Apart, "")
	}
	return report.Section{ID: "terms", Title: "Measures", Table: t.WithoutEmptyColumns()}
}

func cranesShips(plan *results.CranesPlan, names map[string]string) report.Section {
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Ship"), report.NumberColumn("Position, m"), report.TimeColumn("Arrival"), report.TimeColumn("Due"), report.TimeColumn("Departed"), report.NumberColumn("Relative tardiness"),
	}}
	for _, ship := range plan.Ships {
		t.Rows = append(t.Rows, []string{
			names[ship.ID], chart.Amount(ship.PositionM), ownMoment(ship.Arrival), ownMoment(ship.Due), ownMoment(ship.Departed), chart.Amount(ship.Tardiness),
		})
	}
	return report.Section{ID: "ships", Title: "Ships", Intro: "Each window is narrowed to whole periods.", Table: t}
}

func cranesDuties(plan *results.CranesPlan, names map[string]string) report.Section {
	t := report.Table{Columns: []report.Column{report.NameColumn("Crane"), report.NameColumn("Ship"), report.TimeColumn("Start"), report.TimeColumn("End"), report.NumberColumn("Position, m")}}
	for _, duty := range plan.Cranes {
		for _, spell := range duty.Spells {
			if spell.Ship != "" {
				t.Rows = append(t.Rows, []string{duty.Crane, names[spell.Ship], ownMoment(spell.Start), ownMoment(spell.End), chart.Amount(spell.PositionM)})
			}
		}
	}
	return report.Section{ID: "cranes", Title: "Each crane's work", Table: t}
}
