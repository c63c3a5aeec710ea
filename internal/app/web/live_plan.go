package web

import (
	"cmp"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/app/live"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/output/chart"
)

// HasPlans reports whether the terminal has a plan of its own for any ship that has yet to leave.
func (b *board) HasPlans() bool {
	return slices.ContainsFunc(b.Ahead, func(c live.Call) bool { return c.Plan != field.Plan{} })
}

// PlanScores lists the kinds of forecast that have been held against the plan.
func (b *board) PlanScores() []live.Score {
	return slices.DeleteFunc(slices.Clone(b.Scores), func(s live.Score) bool { return s.AgainstPlan.N == 0 })
}

// Better names the side with the lower mean error, as the page rounds it.
func (*board) Better(s live.PlanScore) string {
	switch {
	case chart.Number(s.Twin.MAEH, 2) == chart.Number(s.Plan.MAEH, 2):
		return "Neither"
	case s.Twin.MAEH < s.Plan.MAEH:
		return "The twin"
	}
	return "The plan"
}

// PlanPlace says where a plan has its ship, or nothing.
func (terminalClock) PlanPlace(p field.Plan) string { return placeName(p.Berth, p.PositionM) }

// PlanText writes a whole plan, or nothing where there is none.
func (c terminalClock) PlanText(p field.Plan) string {
	parts := []string{c.PlanPlace(p)}
	if !p.Berthing.IsZero() {
		parts = append(parts, "from "+c.Day(p.Berthing))
	}
	if !p.Departure.IsZero() {
		parts = append(parts, "until "+c.Day(p.Departure))
	}
	if p.Pinned != "" {
		parts = append(parts, "(pinned: "+p.Pinned+")")
	}
	return strings.TrimSpace(strings.Join(parts, " "))
}

// plannedPlace puts a plan on the chart. One that names no place is drawn where the ship is.
func plannedPlace(c live.Call, ship chart.Place) chart.Place {
	p := c.Plan
	if p.Berthing.IsZero() && p.Departure.IsZero() {
		return chart.Place{}
	}
	return chart.Place{
		Period: chart.Period{From: cmp.Or(p.Berthing, p.Departure), To: cmp.Or(p.Departure, p.Berthing)},
		Berth:  cmp.Or(p.Berth, ship.Berth), PositionM: *cmp.Or(p.PositionM, &ship.PositionM), LengthM: cmp.Or(ship.LengthM, c.LengthM),
	}
}
