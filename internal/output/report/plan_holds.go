package report

import (
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// WriteHoldsPlan writes the report of a plan of berthing and holds.
func WriteHoldsPlan(w io.Writer, problem *holdplan.Problem, plan *results.HoldsPlan) error {
	p := planPage(&plan.Plan, "hours in port, lateness and cranes, in ship-hours",
		fact{Label: "Ships", Value: count(len(problem.Ships))},
		fact{Label: "Cranes", Value: count(len(problem.Cranes))},
		fact{Label: "Section", Value: chart.Amount(problem.SectionM) + " m"},
		fact{Label: "Period", Value: chart.Amount(problem.Period.Minutes()) + " min"},
	)
	if plan.Violations != nil {
		p.Banners[0] = banner{bad, "This plan cannot be carried out", "The rules that it breaks are listed below."}
		broken := table{Columns: []column{{"Violation", proseCell}}}
		for _, violation := range plan.Violations {
			broken.Rows = append(broken.Rows, []string{violation})
		}
		p.Sections = append(p.Sections, section{ID: "violations", Title: "Violations", Table: broken})
	}
	p.Sections = append(p.Sections, holdsChart(problem, plan.Ships), holdsScores(problem, plan.Scores), holdsTable(plan.Ships))
	return p.write(w)
}

func holdsChart(problem *holdplan.Problem, ships []results.HoldsShip) section {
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
	return section{
		ID: "quay", Title: "The quay over time", Figure: bt.Figure(),
		Intro: "Between its holds, a crane stays where it is unless it must give way to another.",
	}
}

func holdsScores(problem *holdplan.Problem, scores []results.HoldsScore) section {
	t := table{Columns: []column{
		{"Method", nameCell}, {"Objective", numberCell}, {"In port", numberCell}, {"Lateness", numberCell}, {"Cranes", numberCell},
	}}
	for _, s := range scores {
		t.Rows = append(t.Rows, []string{s.Method, chart.Amount(s.Objective), chart.Amount(s.InPort), chart.Amount(s.Lateness), chart.Amount(s.Cranes)})
	}
	intro := "All in ship-hours. Lateness counts only for a ship that is late."
	if problem.Signed {
		intro = "All in ship-hours. Lateness is signed, so a ship that leaves early earns a reward."
	}
	return section{ID: "methods", Title: "Methods compared", Intro: intro, Table: t}
}

func holdsTable(ships []results.HoldsShip) section {
	t := table{Columns: []column{
		{"Ship", nameCell}, {"Position, m", numberCell}, {"Berthed", timeCell}, {"Departed", timeCell},
		{"Hold", numberCell}, {"Crane", numberCell}, {"Start", timeCell}, {"End", timeCell},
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
	return section{ID: "holds", Title: "Ships and holds", Table: t}
}

func holdsShipName(ship results.HoldsShip) string {
	if ship.Name == "" {
		return ship.ID
	}
	return ship.Name
}

// ownMoment writes a time in its own zone.
func ownMoment(t time.Time) string { return chart.Moment(t, t.Location()) }
