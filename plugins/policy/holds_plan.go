package policy

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// A holdsPlan is a plan that is being carried out, with what it took for granted.
type holdsPlan struct {
	*holdplan.Problem
	// By ship of the problem.
	ships    []*quay.Ship
	stays    holdplan.Plan
	arrivals []core.Time
	berthed  []bool // before the plan was made, or by its order

	jobs []holdJob // in order of their start; those that were under way come first
	down []bool
}

type holdJob struct {
	ship *quay.Ship
	hold int
	holdplan.Post
	start, end int
}

func newHoldsPlan(v *quay.View, problem *holdplan.Problem, ships []*quay.Ship, stays holdplan.Plan) *holdsPlan {
	p := &holdsPlan{Problem: problem, ships: ships, stays: stays, down: slices.Clone(v.Rail.Down)}
	for q, h := range v.Rail.Holding {
		if post, _ := keptPost(v.Rail, q); h.Ship != nil {
			p.jobs = append(p.jobs, holdJob{h.Ship, h.Hold, post, 0, problem.Cranes[q].Busy.Until})
		}
	}
	for i, ship := range ships {
		p.arrivals, p.berthed = append(p.arrivals, expectedAt(ship)), append(p.berthed, ship.Berth != nil)
		for k, job := range stays[i].Jobs {
			if planned := &problem.Ships[i]; planned.Holds[k] != nil {
				p.jobs = append(p.jobs, holdJob{ship, k, planned.PostAt(stays[i].PositionM, k, job.Crane), job.Start, job.End})
			}
		}
	}
	slices.SortStableFunc(p.jobs, func(a, b holdJob) int { return a.start - b.start })
	return p
}

func (p *holdsPlan) at(period int) core.Time { return core.At(p.Time(float64(period))) }

// outdated says why the plan no longer holds for the ships of the horizon, or nothing if it does.
func (p *holdsPlan) outdated(v *quay.View, horizon []*quay.Ship) (cause string) {
	if p == nil {
		return "there was none"
	}
	for q, down := range v.Rail.Down {
		if down && !p.down[q] {
			return "crane " + v.Rail.Names[q] + " has broken down"
		} else if !down && p.down[q] {
			return "crane " + v.Rail.Names[q] + " is repaired"
		}
	}
	for i, ship := range p.ships {
		if change := p.changeOf(i, v.Now, horizon); change != "" {
			return quay.Label(ship.Call) + " " + change
		}
	}
	for _, ship := range horizon {
		if !slices.Contains(p.ships, ship) {
			return quay.Label(ship.Call) + " was not in the last one"
		}
	}
	if p.nextOverrun(v) <= v.Now {
		return "work or a repair has run over by a period"
	}
	return ""
}

// changeOf says what the plan's i-th ship has done that the plan did not expect, if anything.
func (p *holdsPlan) changeOf(i int, now core.Time, horizon []*quay.Ship) string {
	switch ship := p.ships[i]; {
	case expectedAt(ship) < p.arrivals[i]:
		return "has come early"
	case expectedAt(ship) > p.arrivals[i], ship.Berth == nil && !slices.Contains(horizon, ship) && p.arrivals[i] <= now:
		return "is late"
	case ship.Berth != nil && !p.berthed[i]:
		return "has berthed without an order"
	case ship.Berth != nil && !p.Ships[i].Alongside && p.HoldsOutOfReach(&p.Ships[i], ship.Position) > 0:
		return "has berthed with a hold that must wait for a repair"
	}
	return ""
}

// nextOverrun is when the first of the jobs and repairs that are not done will be a period behind.
func (p *holdsPlan) nextOverrun(v *quay.View) core.Time {
	next := core.Never
	for _, job := range p.jobs {
		if job.ship.HoldsLeft[job.hold] > 0 {
			next = min(next, p.at(job.end+1))
		}
	}
	for q, down := range v.Rail.Down {
		if down {
			next = min(next, p.at(p.Cranes[q].Busy.Until+1))
		}
	}
	return next
}

// nextReview is when the plan may become outdated without a message to say so.
func (p *holdsPlan) nextReview(v *quay.View) core.Time {
	next := p.nextOverrun(v)
	for _, arrival := range p.arrivals {
		if arrival > v.Now {
			next = min(next, arrival)
		}
	}
	return next
}

// berthShips berths each waiting ship whose place is free, and not meant for another ship first.
func (p *holdsPlan) berthShips(v *quay.View, out *core.Output) {
	berth := v.Berths[0]
	for i, ship := range p.ships {
		if !ship.Arrived || ship.Berth != nil || !berth.Open || reservationOf(v, ship) >= 0 { // BerthOnTime has the last kind
			continue
		}
		stay, free := p.stays[i], true
		for j, other := range p.ships {
			first := other.Berth == nil && p.stays[j].Berths < stay.Berths || slices.Contains(berth.Ships, other)
			free = free && !(first && p.Overlap(&p.Ships[i], stay.PositionM, &p.Ships[j], p.stays[j].PositionM))
		}
		if free {
			p.berthed[i] = true
			v.OrderBerthAt(out, ship, berth, stay.PositionM,
				fmt.Sprintf("its place in the plan is free; waited %s, and should leave in %s", hours(v.Now.Sub(ship.Arrival)), hours(p.at(stay.Departs).Sub(v.Now))))
		}
	}
}

// waitsForRepair reports whether a broken crane is in a job's way, or broken ones take up all the room
// on its ship. No other job waits for such a one.
func (p *holdsPlan) waitsForRepair(rail *quay.Rail, job holdJob) bool {
	return !p.InReach(job.Post) || slices.Contains(rail.Down, true) && rail.Hull(job.ship).MaxCranes == 0
}

// startHolds sends each crane that can go to its next hold without being in the way of an earlier job.
func (p *holdsPlan) startHolds(v *quay.View, out *core.Output) {
	var ahead []holdJob
	for q, h := range v.Rail.Holding {
		if post, kept := keptPost(v.Rail, q); kept {
			ahead = append(ahead, holdJob{ship: h.Ship, Post: post})
		}
	}
	for _, job := range p.jobs {
		if !needsCrane(v, job.ship, job.hold) || p.waitsForRepair(v.Rail, job) {
			continue
		}
		free, fellows := job.ship.Berth != nil, 0
		for _, other := range ahead {
			if free = free && !p.Clash(job.Post, other.Post); other.ship == job.ship {
				fellows++
			}
		}
		if free && fellows < job.ship.MaxCranes {
			v.OrderHold(out, job.ship, job.hold, job.Crane, "the crane's next hold in the plan; should be done in "+hours(p.at(job.end).Sub(v.Now)))
		}
		ahead = append(ahead, job)
	}
}
