package yardlevel

import (
	"cmp"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (r *reportPart) planSection() report.Section {
	s := report.Section{
		ID: "terminal", Title: "Terminal from above", Empty: "No block was recorded.",
		Intro: "Blocks are shaded by how full they are. It opens at the fullest moment that was sampled.",
	}
	frames, fullest := r.film.all()
	plan := chart.Plan{Label: "Plan of the terminal", Zone: r.Zone, QuayM: r.Summary.QuayM, First: fullest}
	yardM := 0.0
	for _, b := range r.film.blocks {
		if !(b.slots() > 0) { // A user's own model has not said where it lies.
			return s
		}
		plan.Blocks = append(plan.Blocks, chart.PlanBlock{
			Name: b.name, AlongM: b.alongM, InlandM: b.inlandM, LengthM: b.bays * yard.BayM, DepthM: b.rows * yard.RowM,
			Details: []string{fmt.Sprintf("%.0f bays, %.0f rows, %.0f tiers", b.bays, b.rows, b.tiers), "Area: " + b.area},
		})
		yardM = max(yardM, b.alongM+b.bays*yard.BayM)
	}
	if plan.QuayM == 0 && len(r.Summary.Berths) > 0 {
		r.layBerths(&plan, yardM)
		s.Intro += " Separate berths have no position, so they are drawn side by side, with the cranes that are at a ship."
	}
	for i, f := range frames {
		moment := r.moment(f, plan.Berths)
		if i == fullest {
			moment.Note += ", the fullest"
		}
		plan.Moments = append(plan.Moments, moment)
	}
	s.Figure = plan.Figure()
	return s
}

// layBerths shares the yard's width evenly among the berths, or more where a ship needs it.
func (r *reportPart) layBerths(plan *chart.Plan, yardM float64) {
	const shortestM, gap = 100, 1.1
	berthM := max(yardM/float64(len(r.Summary.Berths)), shortestM)
	for i := range r.calls {
		berthM = max(berthM, gap*r.calls[i].Length)
	}
	for _, name := range r.Summary.Berths {
		plan.Berths = append(plan.Berths, chart.Stretch{Name: quaylevel.BerthName(name), FromM: plan.QuayM, LengthM: berthM})
		plan.QuayM += berthM
	}
}

func (r *reportPart) moment(f frame, berths []chart.Stretch) chart.PlanMoment {
	m := chart.PlanMoment{Time: f.time, Full: f.full, Note: fmt.Sprintf("yard %.0f%% full", 100*f.occupancy)}
	for _, c := range f.yardCranes {
		if i, known := r.film.places[[2]string{"block", c.block}]; known {
			m.YardCranes = append(m.YardCranes, chart.PlanCrane{Block: i, AlongM: r.film.blocks[i].alongM + (c.at+0.5)*yard.BayM, Down: c.down})
		}
	}
	for _, c := range f.quayCranes {
		if c.placed {
			m.QuayCranes = append(m.QuayCranes, chart.PlanCrane{AlongM: c.at, Down: c.down})
		}
	}
	alongside := report.Only(r.calls, func(c *results.Call) bool {
		return !c.Berthed.IsZero() && !c.Berthed.After(f.time) && (c.Departed.IsZero() || c.Departed.After(f.time))
	})
	for i := range alongside {
		ship, shown := r.hull(alongside, i, berths)
		if !shown {
			continue
		}
		m.Ships = append(m.Ships, ship)
		// Cranes that have no position of their own are spread along their ship.
		cranes := report.Only(f.quayCranes, func(c *crane) bool { return !c.placed && c.ship == alongside[i].ID })
		for k, c := range cranes {
			m.QuayCranes = append(m.QuayCranes, chart.PlanCrane{AlongM: ship.FromM + ship.LengthM*float64(k+1)/float64(len(cranes)+1), Down: c.down})
		}
	}
	return m
}

// hull places one of the ships alongside: at its position, or else in its share of its berth.
func (r *reportPart) hull(alongside []results.Call, i int, berths []chart.Stretch) (_ chart.Stretch, shown bool) {
	c := &alongside[i]
	if len(berths) == 0 {
		return chart.Stretch{Name: r.ShipName(c.ID), FromM: *cmp.Or(c.Position, new(0.0)), LengthM: c.Length}, true
	}
	berth := slices.Index(r.Summary.Berths, c.Berth)
	if berth < 0 {
		return chart.Stretch{}, false
	}
	sharing := func(calls []results.Call) float64 {
		return float64(len(report.Only(calls, func(other *results.Call) bool { return other.Berth == c.Berth })))
	}
	shareM := berths[berth].LengthM / sharing(alongside)
	lengthM := min(cmp.Or(c.Length, shareM), 0.92*shareM)
	return chart.Stretch{Name: r.ShipName(c.ID), FromM: berths[berth].FromM + sharing(alongside[:i])*shareM + (shareM-lengthM)/2, LengthM: lengthM}, true
}
