package holdplan

import (
	"errors"
	"fmt"
	"math"
	"strconv"
	"strings"
)

// missedPinCost is the cost to the searches of each period by which a ship misses its pinned time.
// It outweighs all else, and still leaves them a plan to give where pins conflict.
const missedPinCost = 1e12

// timePinned reports whether the ship must berth at its release.
func (s *Ship) timePinned() bool { return s.PinnedBerthing != nil && !s.Alongside }

// pinCost is what the searches charge for berthing in a period.
func (s *Ship) pinCost(berths int) float64 {
	if !s.timePinned() {
		return 0
	}
	return float64(missedPinCost * float64(berths-s.release()))
}

// CheckPins names the pins that plainly cannot be kept: a position at which a ship cannot be worked,
// and two ships that need the same stretch of quay at once. A problem with a position of the first
// kind must not be searched.
func (p *Problem) CheckPins() (faults []error) {
	for i := range p.Ships {
		ship := &p.Ships[i]
		if at := ship.PinnedM; at != nil && !ship.Alongside && p.places(ship) == nil {
			why := "the cranes do not reach all its holds"
			if !p.withinQuay(ship, *at) {
				why = fmt.Sprintf("its %g m are not within the quay of %g m", ship.LengthM, p.QuayM)
			}
			faults = append(faults, fmt.Errorf("ship %q is pinned at %g m, where %s; move its pin or take it off", ship.ID, *at, why))
			continue
		}
		for j := range i {
			if other := &p.Ships[j]; p.pinsCollide(other, ship) {
				faults = append(faults, fmt.Errorf("ships %q and %q are pinned so that both need the same stretch of quay at %s; move a pin or take it off",
					other.ID, ship.ID, p.Time(float64(max(other.release(), ship.release()))).Format("2006-01-02 15:04")))
			}
		}
	}
	return faults
}

// pinsCollide reports whether two ships with pinned times meet, however fast they are worked and
// wherever they may lie.
func (p *Problem) pinsCollide(a, b *Ship) bool {
	if !a.timePinned() || !b.timePinned() || a.release() >= b.release()+b.shortestStay() || b.release() >= a.release()+a.shortestStay() {
		return false
	}
	forA, forB := p.places(a), p.places(b)
	return forA != nil && forB != nil &&
		p.Overlap(a, forA[0].positionM, b, forB[len(forB)-1].positionM) && p.Overlap(a, forA[len(forA)-1].positionM, b, forB[0].positionM)
}

// MissedPins names the ships that a plan berths after their pinned times, or is nil if it has none.
func (p *Problem) MissedPins(plan Plan) error {
	var missed []string
	for i := range p.Ships {
		if ship := &p.Ships[i]; ship.pinCost(plan[i].Berths) > 0 {
			missed = append(missed, "ship "+strconv.Quote(ship.ID))
		}
	}
	if missed == nil {
		return nil
	}
	return fmt.Errorf("no plan was found that keeps every pinned time: other pinned ships leave no room for %s; move a pin or take it off",
		strings.Join(missed, ", "))
}

// ErrPinBetweenSections says that the MILP, which shares the quay out by section, cannot state a problem.
var ErrPinBetweenSections = errors.New("the MILP needs every pinned position at the start of a section; change plan.section_m")

func (p *Problem) pinnedBetweenSections() bool {
	for i := range p.Ships {
		if at := p.Ships[i].PinnedM; at != nil && math.Abs(math.Remainder(*at, p.SectionM)) > tolerance {
			return true
		}
	}
	return false
}
