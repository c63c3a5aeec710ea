package planpage

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// WriteHolds writes the report of a plan of berthing and holds.
func WriteHolds(w io.Writer, problem *holdplan.Problem, plan *results.HoldsPlan) error {
	p := planPage(&plan.Plan, "hours in port, lateness and cranes, in ship-hours",
		report.Fact{Label: "Ships", Value: report.Count(len(problem.Ships))},
		report.Fact{Label: "Cranes", Value: report.Count(len(problem.Cranes))},
		report.Fact{Label: "Section", Value: chart.Amount(problem.SectionM) + " m"},
		report.Fact{Label: "Period", Value: chart.Amount(problem.Period.Minutes()) + " min"},
	)
	if plan.Violations != nil {
		p.Banners[0] = report.Banner{Tone: report.Bad, Title: "This plan cannot be carried out", Text: "The rules that it breaks are listed below."}
		broken := report.Table{Columns: []report.Column{report.ProseColumn("Violation")}}
		for _, violation := range plan.Violations {
			broken.Rows = append(broken.Rows, []string{violation})
		}
		p.Sections = append(p.Sections, report.Section{ID: "violations", Title: "Violations", Table: broken})
	}
	p.Sections = append(p.Sections, holdsChart(problem, plan.Ships), holdsScores(problem, plan.Scores), holdsTable(plan.Ships))
	return p.Write(w)
}

func holdsChart(problem *holdplan.Problem, ships []results.HoldsShip) report.Section {
	bt := chart.BerthTime{
		Label: "Each ship's place and stay, and each crane's path over the holds", QuayM: problem.QuayM,
		Zone: problem.Origin.Location(), From: problem.Origin, To: problem.Origin.Add(problem.Period),
	}
	legs := map[string][]chart.Leg{}
	for i, ship := range ships {
		drawn := chart.Visit{
			Name: holdsShipName(ship), Arrival: ship.Arrival, Berthed: ship.Berthed, Departed: ship.Departed,
			PositionM: ship.PositionM, LengthM: ship.LengthM, Holds: make([]chart.Period, len(problem.Ships[i].Holds)),
		}
		drawn.Details = []string{fmt.Sprintf("At %s m from %s to %s", chart.Amount(ship.PositionM), ownMoment(ship.Berthed), ownMoment(ship.Departed))}
		for _, job := range ship.Holds {
			drawn.Holds[job.Hold-1] = chart.Period{From: job.Start, To: job.End}
			legs[job.Crane] = append(legs[job.Crane], chart.Leg{
				Period: drawn.Holds[job.Hold-1], FromM: job.PositionM, ToM: job.PositionM, State: chart.Working,
				Detail: fmt.Sprintf("Hold %d of %s", job.Hold, drawn.Name),
			})
		}
		if bt.Visits = append(bt.Visits, drawn); ship.Departed.After(bt.To) {
			bt.To = ship.Departed
		}
	}
	bt.Cranes = holdsCranePaths(problem, legs)
	return report.Section{
		ID: "quay", Title: "The quay over time", Figure: bt.Figure(),
		Intro: "Between its holds, a crane stays where it is unless it must give way to another.",
	}
}

func holdsScores(problem *holdplan.Problem, scores []results.HoldsScore) report.Section {
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Method"), report.NumberColumn("Objective"), report.NumberColumn("In port"), report.NumberColumn("Lateness"), report.NumberColumn("Cranes"),
	}}
	for _, s := range scores {
		t.Rows = append(t.Rows, []string{s.Method, chart.Amount(s.Objective), chart.Amount(s.InPort), chart.Amount(s.Lateness), chart.Amount(s.Cranes)})
	}
	intro := "All in ship-hours. Lateness counts only for a ship that is late."
	if problem.Signed {
		intro = "All in ship-hours. Lateness is signed, so a ship that leaves early earns a reward."
	}
	return report.Section{ID: "methods", Title: "Methods compared", Intro: intro, Table: t}
}

func holdsTable(ships []results.HoldsShip) report.Section {
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Ship"), report.NumberColumn("Position, m"), report.TimeColumn("Berthed"), report.TimeColumn("Departed"),
		report.NumberColumn("Hold"), report.NumberColumn("Crane"), report.TimeColumn("Start"), report.TimeColumn("End"),
	}}
	for _, ship := range ships {
		stay := []string{holdsShipName(ship), chart.Amount(ship.PositionM), ownMoment(ship.Berthed), ownMoment(ship.Departed)}
		for _, job := range ship.Holds {
			t.Rows = append(t.Rows, slices.Concat(stay, []string{strconv.Itoa(job.Hold), job.Crane, ownMoment(job.Start), ownMoment(job.End)}))
			stay = make([]string, len(stay))
		}
		if len(ship.Holds) == 0 {
			t.Rows = append(t.Rows, append(stay, "", "", "", ""))
		}
	}
	return report.Section{ID: "holds", Title: "Ships and holds", Table: t}
}

func holdsShipName(ship results.HoldsShip) string {
	if ship.Name == "" {
		return ship.ID
	}
	return ship.Name
}

// ownMoment writes a time in its own zone.
func ownMoment(t time.Time) string { return chart.Moment(t, t.Location()) }
