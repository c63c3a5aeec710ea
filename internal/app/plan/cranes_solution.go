package plan

import (
	"fmt"
	"io"
	"math"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/app/plan/planpage"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/craneplan"
)

type cranesSolution struct {
	results.CranesPlan
	problem *cranesProblem
	// plan has no Starts or Gangs in discrete time.
	plan craneplan.ContinuousPlan
}

// describe puts the plan in the terms of the scenario.
func (s *cranesSolution) describe() {
	p, plan := s.problem, &s.plan
	s.Time, s.Minimised, s.Cyclic, s.From, s.To = p.keys.Time, p.keys.Objective, p.Cyclic, p.origin, p.at(float64(p.Periods))
	s.Ships, s.Cranes = []results.CranesShip{}, []results.CraneDuty{}
	if math.IsInf(float64(s.Objective), 1) {
		s.Reason = p.whyNoPlan(math.IsInf(float64(s.Bound), 1))
		return
	}
	t := plan.Terms
	s.To = p.at(plan.Times[len(plan.Times)-1])
	s.Terms = &results.CraneTerms{Tardiness: t.Tardiness, EarlyPeriods: t.Early, LatePeriods: t.Late, PeakCranes: t.Peak, TravelM: t.TravelM}
	if !p.keys.continuous() {
		s.Terms.Changes, s.Terms.Apart = &t.Changes, &t.Apart
	}
	for v, ship := range p.Ships {
		s.Ships = append(s.Ships, results.CranesShip{
			ID: p.calls[v].ID, Name: p.calls[v].Name, PositionM: ship.From, LengthM: p.calls[v].Length,
			Arrival: p.at(float64(ship.Arrival)), Due: p.at(float64(ship.Due)), Departed: p.at(plan.Departures[v]),
			Tardiness: max(plan.Departures[v]-float64(ship.Due), 0) / float64(ship.Due-ship.Arrival),
		})
	}
	for i, name := range p.names {
		s.Cranes = append(s.Cranes, results.CraneDuty{Crane: name, Spells: s.spells(i)})
	}
	for _, pair := range craneplan.Overlaps(&p.Problem, plan.Departures) {
		s.Warnings = append(s.Warnings, fmt.Sprintf("%s and %s would lie at the same place at once", p.labels[pair[0]], p.labels[pair[1]]))
	}
}

// spells joins up the times in which a crane does the same.
func (s *cranesSolution) spells(crane int) (spells []results.CraneSpell) {
	p, plan := s.problem, &s.plan
	for n, row := range plan.Ships {
		spell := results.CraneSpell{Start: p.at(plan.Times[n]), End: p.at(plan.Times[n+1]), PositionM: math.Round(plan.Positions[n][crane]*1e6) / 1e6}
		if v := row[crane]; v != craneplan.Idle {
			spell.Ship = p.calls[v].ID
		}
		if last := len(spells) - 1; last >= 0 && spells[last].Ship == spell.Ship && spells[last].PositionM == spell.PositionM {
			spells[last].End = spell.End
		} else {
			spells = append(spells, spell)
		}
	}
	return spells
}

func (s *cranesSolution) Verify() error {
	plan := s.plan
	if plan.Objective = float64(s.Objective); s.problem.keys.continuous() {
		return craneplan.VerifyContinuous(&s.problem.Problem, plan)
	}
	return craneplan.Verify(&s.problem.Problem, plan.Plan)
}

func (s *cranesSolution) Summary() [][]string {
	if s.Terms == nil {
		return nil
	}
	rows := [][]string{
		{"Greatest relative tardiness", chart.Amount(s.Terms.Tardiness)},
		{"Most cranes at work", strconv.Itoa(s.Terms.PeakCranes)},
		{"Crane travel", chart.Amount(s.Terms.TravelM) + " m"},
	}
	if s.Pieces != nil {
		rows = append(rows, []string{"Pieces", strconv.Itoa(len(s.Pieces))})
	}
	if s.Warnings != nil {
		rows = append(rows, []string{"Overlaps from lateness", strconv.Itoa(len(s.Warnings))})
	}
	return rows
}

func (s *cranesSolution) Report(w io.Writer) error {
	return planpage.WriteCranes(w, &s.problem.Problem, s.problem.keys.Period, &s.CranesPlan)
}
