package policy

import (
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
	"github.com/quaytwin/quaytwin/sdk"
)

// soonestH is the least time in which something that is overdue is still expected.
const soonestH = 0.25

// predictive is what the predictive policies share: it puts their view of the terminal to a planner as
// a problem, and carries out the first move of the plan.
type predictive struct {
	quay.View
	zone                *time.Location
	random              *rand.Rand
	craneHour, shipHour float64

	// The places and ships of the last problem, in its order.
	places []place
	ships  []*quay.Ship
	review core.Time // when to plan again if nothing happens
}

func (o *predictive) start(setup core.Setup) {
	common := sdk.Common(setup)
	o.zone, o.random, o.review = sdk.Zone(setup), core.Stream(setup.Seed, "search", setup.Name), core.Never
	// Where ships' time is free, nothing would make a plan serve them.
	o.craneHour, o.shipHour = common.CraneHourCost, max(common.ShipHourCost, 1e-6*(1+common.CraneHourCost))
}

// step plans anew at every event, and again for as long as a plan berths ships and leaves berths
// free for others that were outside its horizon.
func (o *predictive) step(in core.Input, out *core.Output, decide func(*core.Output) error) error {
	if err := o.Update(in); err != nil {
		return err
	}
	for due := o.BerthOnTime(out) || o.News || in.Now >= o.review; due; {
		o.review = core.Never
		waiting := len(o.Waiting)
		if len(o.Working) == 0 && !o.berthIsWanted() {
			break
		}
		if err := decide(out); err != nil {
			return err
		}
		due = len(o.Waiting) < waiting && slices.ContainsFunc(o.Waiting, func(ship *quay.Ship) bool {
			return o.freeBerthFor(ship) != nil && !slices.Contains(o.ships, ship)
		})
	}
	out.WakeAt(min(o.review, o.NextLapse()))
	return nil
}

func (o *predictive) freeBerthFor(ship *quay.Ship) *quay.Berth {
	for _, berth := range o.Berths {
		if berth.Takes(ship) {
			return berth
		}
	}
	return nil
}

func (o *predictive) berthIsWanted() bool {
	return slices.ContainsFunc(o.Waiting, func(ship *quay.Ship) bool { return o.freeBerthFor(ship) != nil })
}

func (o *predictive) hoursTo(t core.Time) float64 {
	if t == core.Never {
		return math.Inf(1)
	}
	return t.Sub(o.Now).Hours()
}

// expectedIn is the hours until a ship is here and ready, or minus those since it arrived. One that
// is overdue is taken to need as long again.
func (o *predictive) expectedIn(ship *quay.Ship) float64 {
	if ship.Arrived {
		return o.hoursTo(ship.Arrival)
	}
	arrival := core.Time(ship.Eta)
	if ship.InPort {
		arrival = ship.Arrival
	}
	if ready := o.hoursTo(ship.ReadyAt(arrival)); ready > 0 {
		return ready
	}
	return max(soonestH, -o.hoursTo(ship.ReadyAt(arrival)))
}

// horizon picks up to n ships that have no berth yet, in the given order. It leaves out those whose
// every berth has closed for good, and those that have no place until a crane is repaired.
func (o *predictive) horizon(n int, order func(*quay.Ship) float64) []*quay.Ship {
	type ranked struct {
		ship *quay.Ship
		key  float64
	}
	n = max(0, min(n, berthplan.MostShips-len(o.Working)))
	var first []ranked
	for _, ships := range [][]*quay.Ship{o.Waiting, o.Expected} {
		for _, ship := range ships {
			key := order(ship)
			place := len(first)
			for place > 0 && key < first[place-1].key {
				place--
			}
			if place < n && o.canBeServed(ship) {
				first = slices.Insert(first[:min(len(first), n-1)], place, ranked{ship, key})
			}
		}
	}
	ships := make([]*quay.Ship, len(first))
	for i, r := range first {
		ships[i] = r.ship
	}
	return ships
}

func (o *predictive) canBeServed(ship *quay.Ship) bool {
	return slices.ContainsFunc(o.Berths, func(b *quay.Berth) bool {
		return ship.Fits(b) && quay.OpenFrom(b.Berth, o.Now) != core.Never && b.TakesBeforeRepair(ship)
	})
}

// carryOut gives the orders that a plan has for now.
func (o *predictive) carryOut(out *core.Output, plan berthplan.Plan, berthReason func(ship int) string, craneReason func() string) {
	for i, ship := range o.ships {
		switch visit := plan.Visits[i]; {
		case ship.Berth != nil || !visit.Now():
		case o.RunsIntoPin(ship, o.places[visit.Berth].Berth, visit.PositionM): // one that the plan did not have
			plan.Review = min(plan.Review, soonestH)
		default:
			o.OrderBerthAt(out, ship, o.places[visit.Berth].Berth, visit.PositionM, berthReason(i))
		}
	}
	counts, left := make([]int, len(o.Working)), o.Cranes
	for w, ship := range o.Working {
		if n := min(plan.Splits[0].Cranes[slices.Index(o.ships, ship)], left); n >= ship.MinCranes {
			counts[w], left = n, left-n
		}
	}
	if counts = o.WithinReach(counts); o.CranesDiffer(counts) {
		o.OrderCranes(out, counts, craneReason())
	}
	o.review = o.Now.Add(max(core.Hours(plan.Review), time.Millisecond))
	if o.berthIsWanted() { // it may be held for a ship that does not come
		for _, ship := range o.ships {
			if !ship.Arrived {
				o.review = min(o.review, o.Now.Add(core.Hours(o.expectedIn(ship))))
			}
		}
	}
}

// clock writes a time so many hours from now in a reason.
func (o *predictive) clock(hours float64) string {
	if math.IsInf(hours, 0) {
		return "a time not yet known"
	}
	return o.Now.Add(core.Hours(hours)).In(o.zone).Format("2 Jan 15:04")
}
