package policy

import (
	"cmp"
	"fmt"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// explanation puts a plan in the words of a berth planner.
type explanation struct {
	*planner
	plan berthplan.Plan
	// saving is against berthing the same ships as they come.
	saving float64
}

func nameOf(ship *quay.Ship) string { return cmp.Or(ship.Name, "ship "+ship.Id) }

func (e explanation) gain() string {
	if e.saving < 0.01*e.shipHour {
		return ""
	}
	return fmt.Sprintf("; the plan saves %.0f over taking the ships as they come", e.saving)
}

func (e explanation) berthing(i int) string {
	ship := e.ships[i]
	reason := "waited " + hours(e.Now.Sub(ship.Arrival))
	if limit := e.longestWaitH(ship); limit > 0 && e.Now.Sub(ship.Arrival).Hours() >= limit {
		reason += ", which reaches the longest wait"
	}
	reason += "; planned to leave " + e.clock(e.plan.Visits[i].Departed)
	for _, other := range e.Waiting {
		j := slices.Index(e.ships, other)
		if other.Arrival >= ship.Arrival || (j >= 0 && e.plan.Visits[j].Now()) {
			continue
		}
		reason += "; goes before " + nameOf(other) + ", " + e.contrast(ship, other, e.places[e.plan.Visits[i].Berth].Berth)
		if j >= 0 {
			reason += " and is planned to berth " + e.clock(e.plan.Visits[j].Berthed)
		}
		break
	}
	return reason + e.gain()
}

// contrast says what is against the ship that came first.
func (e explanation) contrast(ship, passed *quay.Ship, berth *quay.Berth) string {
	ours, theirs := e.known[ship], e.known[passed]
	switch {
	case !berth.Takes(passed):
		return "which does not fit this berth"
	case theirs.hourCost < ours.hourCost:
		return "which has a lower priority"
	case theirs.craneHours > ours.craneHours:
		return fmt.Sprintf("which needs %.0f crane-hours against %.0f", theirs.craneHours, ours.craneHours)
	case ship.Due != nil && (passed.Due == nil || *passed.Due > *ship.Due):
		return "which is due later"
	}
	return "which fits in better later"
}

func (e explanation) cranes() string {
	var leaving []string
	for _, ship := range e.Working {
		i := slices.Index(e.ships, ship)
		leaving = append(leaving, nameOf(ship)+" "+e.clock(e.plan.Visits[i].Departed))
	}
	return "for these departures: " + strings.Join(leaving, ", ") + e.gain()
}

// remarkOnHolds says, once for each cause, why a ship waits while a berth that it fits is free.
func (e explanation) remarkOnHolds(out *core.Output) {
	for i, ship := range e.ships {
		berth := e.freeBerthFor(ship)
		if ship.Berth != nil || !ship.Arrived || berth == nil {
			continue
		}
		cause := "the cranes are better used on other ships first"
		if ship.NoEntry.OutsideFrom(e.Now) > e.Now {
			cause = "it must wait for the tide or the light, and needs no berth until then"
		}
		hasChoice := slices.ContainsFunc(e.Berths, func(b *quay.Berth) bool { return b != berth && b.Takes(ship) })
		for j, other := range e.ships {
			if visit := e.plan.Visits[j]; !hasChoice && !other.Arrived && visit.Berthed < e.plan.Visits[i].Berthed && e.places[visit.Berth].Berth == berth {
				cause = fmt.Sprintf("berth %s is kept for %s, which is expected %s", berth.Name, nameOf(other), e.clock(e.hoursTo(core.Time(other.Eta))))
				break
			}
		}
		if known := e.known[ship]; known.lastRemark != cause {
			known.lastRemark = cause
			sdk.Send(out, &pb.Remark{Call: ship.Id, Reason: "stays at anchor until about " + e.clock(e.plan.Visits[i].Berthed) + ": " + cause})
		}
	}
}
