package policy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/berthplan"
	pb "github.com/quaytwin/quaytwin/proto"
)

// problem has the ships at work, then those of the horizon, and any that pins add to it.
func (o *predictive) problem(horizon []*quay.Ship) (*berthplan.Problem, error) {
	if len(o.Working) > berthplan.MostShips {
		return nil, fmt.Errorf("%d ships are at berths, and it can plan for %d", len(o.Working), berthplan.MostShips)
	}
	horizon = o.withPinned(horizon)
	o.ships = slices.Concat(o.Working, horizon)
	p := &berthplan.Problem{Cranes: max(1, o.Cranes), CraneHour: o.craneHour, Ships: make([]berthplan.Ship, len(o.ships))}
	o.layOut(horizon)
	for _, place := range o.places {
		p.Berths = append(p.Berths, o.berth(place))
		if place.Continuous {
			p.QuayM, p.GapM, p.Reach = place.LengthM, place.GapM, place.Reach
		}
	}
	for i, ship := range o.ships {
		s := &p.Ships[i]
		*s = berthplan.Ship{
			ID: ship.Id, Arrival: o.expectedIn(ship), Load: ship.Work.RemainingAt(o.Now), Min: ship.MinCranes, Max: ship.MaxCranes,
			HourCost: o.shipHour, Due: math.Inf(1), BerthBy: math.Inf(1), At: make([]berthplan.Terms, len(o.places)),
			LengthM: ship.LengthM, PreferredM: ship.Numbers[quay.PreferredColumn],
		}
		for b, place := range o.places {
			option, perHour := ship.Terms(place.Berth)
			if option != nil && len(perHour) != s.Max-s.Min+1 {
				return nil, fmt.Errorf("the crane model has sent no CraneTerms with rates for %s, so there is nothing to plan with", quay.Label(ship.Call))
			}
			s.At[b] = berthplan.Terms{MooringH: inHours(option.GetMooring()), UnmooringH: inHours(option.GetUnmooring()), PerHour: perHour}
			s.At[b].PassageH, s.At[b].Preference = inHours(option.GetPassage()), option.GetPreference()
			if place.ship == ship {
				s.Alongside = o.alongside(ship, b)
			}
		}
		if ship.Berth == nil && o.HasPins() {
			o.addPins(s, ship)
		}
		if p.Reach != nil {
			s.Hull = o.Rail.Hull(ship)
		}
		if o.Rail != nil && !o.Rail.ByContainer && len(ship.HoldsLeft) > 0 {
			limitByHolds(s, ship)
		}
		// A ship that needs more cranes than are in service is planned for after their repair.
		p.Cranes = max(p.Cranes, s.Min)
	}
	return p, nil
}

// limitByHolds narrows a ship's cranes to those that cannot be taken off their holds, and to as many
// as it takes to finish the rest by the time that one crane finishes the fullest hold.
func limitByHolds(s *berthplan.Ship, ship *quay.Ship) {
	least := max(s.Min, min(ship.Ready, s.Max))
	useful := math.Ceil(s.Load/max(slices.Max(ship.HoldsLeft), math.SmallestNonzeroFloat32) - 1e-9)
	most := max(least, int(min(float64(s.Max), max(useful, float64(ship.Ready+ship.Unready)))))
	for b, terms := range s.At {
		if terms.PerHour != nil {
			s.At[b].PerHour = terms.PerHour[least-s.Min : most-s.Min+1]
		}
	}
	s.Min, s.Max = least, most
}

// A place is room for one ship at a berth, and the ship that is there.
type place struct {
	*quay.Berth
	ship *quay.Ship
	// extra marks one that is there only because a berthing was imposed at a berth that was taken.
	extra bool
}

// layOut gives each berth its place, and a continuous one as many as could be filled.
func (o *predictive) layOut(horizon []*quay.Ship) {
	o.places = o.places[:0]
	var further []place
	for _, berth := range o.Berths {
		var here []place
		for i, ship := range berth.Ships {
			here = append(here, place{Berth: berth, ship: ship, extra: i > 0 && !berth.Continuous})
		}
		empty := 1 - len(here)
		if berth.Continuous && len(horizon) > 0 {
			shortest := slices.MinFunc(horizon, func(a, b *quay.Ship) int { return cmp.Compare(a.LengthM, b.LengthM) })
			empty = min(len(horizon), int(berth.LengthM/shortest.LengthM))
		}
		here = append(here, slices.Repeat([]place{{Berth: berth}}, max(0, empty))...)
		o.places, further = append(o.places, here[0]), append(further, here[1:]...)
	}
	o.places = append(o.places, further...)
}

func inHours(nanoseconds int64) float64 { return time.Duration(nanoseconds).Hours() }

func (o *predictive) berth(at place) berthplan.Berth {
	b := berthplan.Berth{LengthM: at.LengthM, Closed: o.periods(at.Closed), ChangeoverH: inHours(at.Changeover)}
	if at.extra {
		b.Closed = berthplan.Periods{{0, math.Inf(1)}}
	}
	if b.Free = -b.ChangeoverH; at.ClearAt() > o.Now && !at.Continuous {
		b.Free = o.hoursTo(at.Left)
	}
	if ship := at.ship; ship != nil {
		b.Taken = quay.Stretch{From: ship.Position, To: ship.Position + ship.LengthM}
		if option, _ := ship.Terms(at.Berth); ship.Handled {
			b.Free = o.stillTakes(ship.Work.Since, option.GetUnmooring())
			if held, until := ship.NoExit.At(o.Now.Add(core.Hours(b.Free))); held {
				b.Free = o.hoursTo(until)
			}
		}
	}
	return b
}

// periods gives those that have not ended, in hours from now.
func (o *predictive) periods(all []*pb.Period) (periods berthplan.Periods) {
	for _, p := range all {
		if p.End > int64(o.Now) {
			periods = append(periods, [2]float64{o.hoursTo(max(core.Time(p.Start), o.Now)), o.hoursTo(core.Time(p.End))})
		}
	}
	slices.SortFunc(periods, func(x, y [2]float64) int { return cmp.Compare(x[0], y[0]) })
	return periods
}

// stillTakes is the hours left of a manoeuvre that is under way.
func (o *predictive) stillTakes(began core.Time, planned int64) float64 {
	if left := o.hoursTo(began.Add(time.Duration(planned))); left > 0 {
		return left
	}
	return soonestH
}

func (o *predictive) alongside(ship *quay.Ship, place int) *berthplan.Alongside {
	a := &berthplan.Alongside{Berth: place, Cranes: ship.Ready + ship.Unready, Ready: ship.Ready}
	a.ReadyAt = max(0, o.hoursTo(ship.Joined.Add(o.MoveTime)))
	if option, _ := ship.Terms(ship.Berth); ship.Inbound {
		passage := option.GetPassage()
		docks := max(ship.Berthed.Add(time.Duration(passage)), ship.Berth.ClearAt()) // ClearAt may be too far back to subtract from
		setsOff := ship.NoEntry.OutsideFrom(docks.Add(-time.Duration(passage)))
		a.WorkFrom = o.stillTakes(setsOff, passage) + inHours(option.GetMooring())
	} else if !ship.Moored && option.GetMooring() > 0 {
		a.WorkFrom = o.stillTakes(ship.Berthed, option.Mooring)
	}
	return a
}
