package policy

import (
	"cmp"
	"context"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/holdplan"
)

// horizon gives the ships alongside and the first of the others, in the order of the call log.
// A ship that has missed its ETA is left out until it comes, so that nothing is kept for it.
// So is one that has no place until a crane is repaired. Those for which a place is kept are always in it.
func (p *holds) horizon() []*quay.Ship {
	v := &p.view
	coming := slices.DeleteFunc(slices.Clone(v.Expected), func(ship *quay.Ship) bool { return core.Time(ship.Eta) <= v.Now })
	slices.SortStableFunc(coming, func(a, b *quay.Ship) int { return cmp.Compare(a.Eta, b.Eta) })
	ships := slices.Clone(v.Berths[0].Ships)
	var alongside *holdplan.Problem
	if v.Reach() != nil {
		alongside = p.problem(ships)
	}
	canBerth := func(ship *quay.Ship) bool {
		return alongside == nil || alongside.CanBerth(new(p.shipNow(alongside, ship)))
	}
	for _, ship := range slices.Concat(v.Waiting, coming) {
		if len(ships) == len(v.Berths[0].Ships)+p.settings.Horizon {
			break
		}
		if canBerth(ship) {
			ships = append(ships, ship)
		}
	}
	for _, r := range v.Reservations() {
		if !slices.Contains(ships, r.Ship) && canBerth(r.Ship) {
			ships = append(ships, r.Ship)
		}
	}
	slices.SortFunc(ships, func(a, b *quay.Ship) int { return cmp.Compare(a.Index, b.Index) })
	return ships
}

func (p *holds) replan(ships []*quay.Ship) *holdsPlan {
	problem := p.problem(ships)
	stays, _, _ := holdplan.Search{Seed: p.seed, Effort: p.settings.Effort}.Run(context.Background(), problem)
	return newHoldsPlan(&p.view, problem, ships, stays)
}

// problem states the terminal as it is now, which becomes period 0.
func (p *holds) problem(ships []*quay.Ship) *holdplan.Problem {
	problem := *p.terminal
	problem.Origin, problem.Cranes = p.view.Now.In(time.UTC), slices.Clone(problem.Cranes)
	for _, ship := range ships {
		problem.Ships = append(problem.Ships, p.shipNow(&problem, ship))
	}
	for q := range problem.Cranes {
		problem.Cranes[q].Busy, problem.Cranes[q].Down = p.commitment(&problem, ships, q), p.view.Rail.Down[q]
	}
	return &problem
}

// expectedAt is a ship's arrival, or until then its ETA.
func expectedAt(ship *quay.Ship) core.Time {
	if ship.Arrived {
		return ship.Arrival
	}
	return core.Time(ship.Eta)
}

// shipNow is what remains to be planned of a ship.
func (p *holds) shipNow(problem *holdplan.Problem, ship *quay.Ship) holdplan.Ship {
	v := &p.view
	planned := p.settings.Ship(problem, ship, v.Berths[0], expectedAt(ship).In(time.UTC))
	if ship.Berth == nil {
		p.addPins(problem, &planned, ship)
		return planned
	}
	planned.Alongside, planned.PositionM, planned.Mooring = true, ship.Position, problem.Whole(p.mooringLeft(ship))
	if option, _ := ship.Terms(ship.Berth); ship.Handled {
		planned.Unmooring = problem.Whole(time.Duration(option.Unmooring) - v.Now.Sub(ship.Work.Since))
	}
	for hold := range planned.Holds {
		if !needsCrane(v, ship, hold) {
			planned.Holds[hold] = nil
		}
	}
	return planned
}

func (p *holds) mooringLeft(ship *quay.Ship) time.Duration {
	if ship.Moored {
		return 0
	}
	option, _ := ship.Terms(ship.Berth)
	return max(0, time.Duration(option.Mooring)-p.view.Now.Sub(ship.Berthed))
}

// commitment says for how long a crane is expected to be kept by a repair and by its hold.
func (p *holds) commitment(problem *holdplan.Problem, ships []*quay.Ship, q int) *holdplan.Commitment {
	rail := p.view.Rail
	post, kept := keptPost(rail, q)
	if !kept {
		return nil
	}
	var wait time.Duration
	if rail.Down[q] {
		wait = p.settings.Repair
	}
	busy := &holdplan.Commitment{FromM: post.FromM, ToM: post.ToM, Ship: holdplan.NoShip}
	if h := rail.Holding[q]; h.Ship != nil {
		if rail.MetresPerHour > 0 {
			wait += core.Hours(math.Abs(post.FromM-rail.Positions[q]) / rail.MetresPerHour)
		}
		wait = max(wait, p.mooringLeft(h.Ship)) + holdplan.WorkTime(h.Ship, h.Ship.Berth, h.Hold, q)
		busy.Ship = slices.Index(ships, h.Ship)
	}
	busy.Until = max(1, problem.Whole(wait))
	return busy
}

// keptPost is the place of a crane that cannot give way: its hold, or where it has broken down.
func keptPost(rail *quay.Rail, q int) (post holdplan.Post, kept bool) {
	at, h := rail.Positions[q], rail.Holding[q]
	if h.Ship != nil {
		at = quay.HoldCentre(h.Ship.Call, h.Ship.Position, h.Hold)
	}
	return holdplan.Post{Crane: q, FromM: at, ToM: at}, h.Ship != nil || rail.Down[q]
}
