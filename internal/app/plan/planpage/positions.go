package planpage

import (
	"cmp"
	"fmt"
	"io"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// PositionsRows says what was planned, as labels and values.
func PositionsRows(plan *results.PositionsPlan) [][]string {
	ships, fixed := report.Count(len(plan.Ships)), 0
	for _, ship := range plan.Ships {
		if ship.Fixed {
			fixed++
		}
	}
	if fixed > 0 {
		ships += fmt.Sprintf(", %s of them fixed by position_m", report.Count(fixed))
	}
	rows := [][]string{
		{"Ships", ships}, {"Quay", chart.Amount(plan.QuayM) + " m"}, {"Utilisation", chart.Number(100*plan.Utilisation, 1) + "%"},
	}
	if plan.CycleH > 0 {
		rows = append(rows, []string{"Cycle", chart.Amount(plan.CycleH) + " h"})
	}
	if plan.LeftOut > 0 {
		rows = append(rows, []string{"Later calls left out", report.Count(plan.LeftOut)})
	}
	if plan.Transshipment > 0 {
		rows = append(rows, []string{"Transshipment", chart.Amount(plan.Transshipment)})
	}
	return rows
}

// WritePositions writes the report of the planner positions.
func WritePositions(w io.Writer, plan *results.PositionsPlan, zone *time.Location) error {
	var facts []report.Fact
	for _, row := range PositionsRows(plan) {
		facts = append(facts, report.Fact{Label: row[0], Value: row[1]})
	}
	p := planPage(&plan.Plan, "metres from preferred positions, weighted, and metres that containers are driven", facts...)
	switch {
	case plan.Found():
		p.Sections = []report.Section{positionsChart(plan, zone), {ID: "ships", Title: "Ships", Table: placingsTable(plan.Ships)}}
	case plan.Conflict != nil:
		inConflict := slices.DeleteFunc(slices.Clone(plan.Ships), func(ship results.Placing) bool { return !slices.Contains(plan.Conflict.Ships, ship.ID) })
		p.Sections = []report.Section{{
			ID: "conflict", Title: "Ships that conflict", Intro: "These cannot all lie at the quay, even with no other ship there.", Table: placingsTable(inConflict),
		}}
	}
	return p.Write(w)
}

const placingLayout = "Mon 2006-01-02 15:04"

func positionsChart(plan *results.PositionsPlan, zone *time.Location) report.Section {
	bt := chart.BerthTime{
		Label: "Where and when each ship lies at the quay", Zone: zone, QuayM: plan.QuayM,
		From: slices.MinFunc(plan.Ships, func(a, b results.Placing) int { return a.From.Compare(b.From) }).From,
		To:   slices.MaxFunc(plan.Ships, func(a, b results.Placing) int { return a.To.Compare(b.To) }).To,
	}
	intro := "Each rectangle is a ship: its length, by its time alongside."
	if plan.CycleH > 0 {
		bt.Cyclic, bt.To = true, bt.From.Add(time.Duration(plan.CycleH*float64(time.Hour)))
		intro += " The plan repeats, so a stay that runs off the right comes in again on the left."
	}
	for _, ship := range plan.Ships {
		at := float64(ship.PositionM)
		bt.Visits = append(bt.Visits, chart.Visit{
			PositionM: at, LengthM: ship.LengthM, PreferredM: ship.PreferredM,
			Name: cmp.Or(ship.Service, ship.Name, ship.ID), Berthed: ship.From, Departed: ship.To, Details: []string{
				fmt.Sprintf("Call %s, at %s to %s m", ship.ID, chart.Amount(at), chart.Amount(at+ship.LengthM)),
				ship.From.Format(placingLayout) + " to " + ship.To.Format(placingLayout),
			},
		})
	}
	return report.Section{ID: "quay", Title: "The quay over time", Intro: intro, Figure: bt.Figure()}
}

func placingsTable(ships []results.Placing) report.Table {
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Call"), report.NameColumn("Name"), report.NameColumn("Service"), report.TimeColumn("From"), report.TimeColumn("To"),
		report.NumberColumn("Length (m)"), report.NumberColumn("Position (m)"), report.NameColumn("Fixed"), report.NumberColumn("Preferred (m)"), report.NumberColumn("Cost"),
	}}
	for _, ship := range ships {
		var position, fixed, preferred, cost string
		if ship.PositionM.Known() {
			position, cost = chart.Amount(float64(ship.PositionM)), chart.Amount(float64(ship.Cost))
		}
		if ship.Fixed {
			fixed = "yes"
		}
		if ship.PreferredM != nil {
			preferred = chart.Amount(*ship.PreferredM)
		}
		t.Rows = append(t.Rows, []string{
			ship.ID, ship.Name, ship.Service, ship.From.Format(placingLayout), ship.To.Format(placingLayout),
			chart.Amount(ship.LengthM), position, fixed, preferred, cost,
		})
	}
	return t.WithoutEmptyColumns()
}
