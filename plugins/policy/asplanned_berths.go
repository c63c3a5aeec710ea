package policy

import (
	"cmp"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

const (
	// mostBooked bounds the time that a repair takes. It holds for the planned ships, and again for the others.
	mostBooked = 40
	// overstay is the least for which a ship that should have left is expected to stay on.
	overstay = 15 * time.Minute
)

// A booking is a ship's expected stay at a place.
type booking struct {
	ship     *quay.Ship
	berth    *quay.Berth
	position float64
	from, to core.Time
	passage  time.Duration
	// behind is the ship whose departure it waits for, if any.
	behind *quay.Ship
}

// leadAfter is the least time from another booking's end to this one's start. They may lie side by side if they do not meet.
func (b booking) leadAfter(other booking) (lead time.Duration, meets bool) {
	if b.berth != other.berth {
		return 0, false
	}
	apart := max(b.position-other.position-other.ship.LengthM, other.position-b.position-b.ship.LengthM) + quay.Tolerance
	if b.berth.Continuous && apart > 0 {
		return b.passage, apart < b.berth.GapM
	}
	return max(b.passage, time.Duration(b.berth.Changeover)), true
}

func (b booking) clashes(other booking) bool {
	after, meets := b.leadAfter(other)
	before, _ := other.leadAfter(b)
	return meets && b.from < other.to.Add(after) && other.from < b.to.Add(before)
}

// book gives the stays of the ships that have a berth, and then those of the others in their turns.
func (p *asPlanned) book() (booked []booking) {
	for _, berth := range p.Berths {
		for _, ship := range berth.Ships {
			booked = append(booked, p.stayUnderWay(ship))
		}
	}
	inTurn, others := p.turns()
	for i, ship := range inTurn {
		if b, found := p.repair(ship, booked, inTurn[i+1:]); found {
			booked = append(booked, b)
		}
	}
	for _, ship := range others {
		if b, found := p.anywhere(ship, booked); found {
			booked = append(booked, b)
		}
	}
	return booked
}

// turns gives the ships that have a turn, in its order, and the waiting ones that must find a gap.
// A ship that is far behind the plan has no turn until it is here.
func (p *asPlanned) turns() (inTurn, others []*quay.Ship) {
	for _, ship := range slices.Concat(p.Waiting, p.Expected) {
		switch turn := p.turnOf(ship); {
		case ship.Planned == nil && !ship.Arrived:
		case ship.Planned == nil && turn > p.Now:
			others = append(others, ship)
			p.reviewAt(turn)
		case ship.Arrived:
			inTurn = append(inTurn, ship)
		case p.readyAt(ship) < turn.Add(max(p.settings.Patience, 1)):
			inTurn = append(inTurn, ship)
			p.reviewAt(turn.Add(max(p.settings.Patience, 1)))
		}
	}
	slices.SortFunc(inTurn, func(a, b *quay.Ship) int {
		return cmp.Or(cmp.Compare(p.turnOf(a), p.turnOf(b)), cmp.Compare(a.Index, b.Index))
	})
	inTurn = inTurn[:min(len(inTurn), mostBooked)]
	rank := func(ship *quay.Ship) int {
		if ship.Planned.GetTimePinned() {
			return 0
		}
		return 1
	}
	slices.SortStableFunc(inTurn, func(a, b *quay.Ship) int { return rank(a) - rank(b) })
	return inTurn, others[:min(len(others), mostBooked)]
}

func (p *asPlanned) turnOf(ship *quay.Ship) core.Time {
	if planned, has := plannedBerthing(ship); has {
		return planned
	}
	if ship.Planned == nil {
		return ship.Arrival.Add(p.settings.FitWithin)
	}
	return core.Time(ship.Eta)
}

// readyAt is when a ship is expected to be able to set off.
func (p *asPlanned) readyAt(ship *quay.Ship) core.Time {
	switch {
	case ship.Arrived:
		return p.Now
	case ship.InPort:
		return max(p.Now, ship.ReadyAt(ship.Arrival))
	}
	return ship.ReadyAt(max(p.Now, core.Time(ship.Eta)))
}

// repair books a ship at its planned place, unless it is late there and another is better. Another
// place counts only if it leaves the later ships theirs.
func (p *asPlanned) repair(ship *quay.Ship, booked []booking, later []*quay.Ship) (booking, bool) {
	var own booking
	var found bool
	if berth, position := p.plannedPlace(ship); berth != nil {
		own, found = p.soonest(ship, berth, &position, booked)
		if ship.Planned.BerthPinned || found && own.from <= p.turnOf(ship).Add(p.settings.MoveGain) {
			return own, found
		}
	}
	var promised []booking
	for _, other := range later {
		if berth, position := p.plannedPlace(other); berth != nil {
			promised = append(promised, p.stayFrom(other, berth, position, p.earliest(other, berth)))
		}
	}
	harmless, exists := p.anywhere(ship, slices.Concat(booked, promised))
	if !found {
		own, found = p.anywhere(ship, booked)
		if exists && harmless.from <= own.from.Add(p.settings.MoveGain) && (harmless.from <= own.from || !ship.Planned.GetTimePinned()) {
			return harmless, true
		}
		return own, found
	}
	gain := own.from.Sub(harmless.from)
	if exists && (gain > p.settings.MoveGain || gain >= 0 && slices.ContainsFunc(promised, own.clashes)) {
		return harmless, true
	}
	return own, true
}

// anywhere finds the place at which a ship can berth soonest, and of those the one that it prefers.
func (p *asPlanned) anywhere(ship *quay.Ship, booked []booking) (best booking, found bool) {
	var liking float64
	for _, berth := range p.Berths {
		option, _ := ship.Terms(berth)
		if option == nil {
			continue
		}
		b, fits := p.soonest(ship, berth, nil, booked)
		if fits && (!found || b.from < best.from || b.from == best.from && option.Preference > liking) {
			best, liking, found = b, option.Preference, true
		}
	}
	return best, found
}

// earliest is when a ship could berth if no other were booked.
func (p *asPlanned) earliest(ship *quay.Ship, berth *quay.Berth) core.Time {
	option, _ := ship.Terms(berth)
	planned, _ := plannedBerthing(ship)
	from := max(planned, p.readyAt(ship).Add(time.Duration(option.GetPassage())))
	if !berth.Continuous {
		from = max(from, berth.ClearAt())
	}
	return from
}

// soonest finds a ship's first gap at a berth: at a position, or at any if that is nil.
func (p *asPlanned) soonest(ship *quay.Ship, berth *quay.Berth, position *float64, booked []booking) (booking, bool) {
	booked = slices.DeleteFunc(slices.Clone(booked), func(b booking) bool { return b.berth != berth })
	first := p.stayFrom(ship, berth, 0, p.earliest(ship, berth))
	starts := []booking{first}
	for _, other := range booked {
		for _, lead := range slices.Compact([]time.Duration{first.passage, max(first.passage, time.Duration(berth.Changeover))}) {
			if from := other.to.Add(lead); from > first.from {
				starts = append(starts, booking{from: from, behind: other.ship})
			}
		}
	}
	slices.SortStableFunc(starts, func(a, b booking) int { return cmp.Compare(a.from, b.from) })
	for _, start := range starts {
		opens := quay.OpenFrom(berth.Berth, start.from.Add(-first.passage))
		if opens == core.Never {
			break
		}
		b, fits := p.stayFrom(ship, berth, 0, opens.Add(first.passage)), true
		if b.behind = start.behind; position != nil {
			b.position = *position
		} else if berth.Continuous {
			b.position, fits = b.roomAmong(booked)
		}
		if fits && !slices.ContainsFunc(booked, b.clashes) {
			return b, true
		}
	}
	return booking{}, false
}

// roomAmong finds the position nearest the planned one that is free throughout a stay.
func (b booking) roomAmong(booked []booking) (position float64, found bool) {
	var taken []quay.Stretch
	for _, other := range booked {
		if b.position = other.position; b.clashes(other) {
			taken = append(taken, quay.Stretch{From: other.position, To: other.position + other.ship.LengthM})
		}
	}
	near := b.ship.Numbers[quay.PreferredColumn]
	if plan := b.ship.Planned; plan != nil && plan.PositionM != nil {
		near = *plan.PositionM
	}
	return b.berth.RoomBeside(taken, b.ship, near)
}

// stayFrom is a ship's stay if it berths at a time. One that is on time is trusted to keep to the plan
// if all its cranes could do that. Any other is expected to have its share of the cranes.
func (p *asPlanned) stayFrom(ship *quay.Ship, berth *quay.Berth, position float64, from core.Time) booking {
	option, _ := ship.Terms(berth)
	manoeuvres := time.Duration(option.GetMooring() + option.GetUnmooring())
	stay, departure := manoeuvres+p.workTime(ship, berth, p.Cranes), plannedDeparture(ship)
	if planned, has := plannedBerthing(ship); !has || from > planned.Add(time.Minute) {
		shared := manoeuvres + p.workTime(ship, berth, p.Cranes/max(2, len(p.Working)+1))
		if has && departure != nil {
			shared = min(shared, core.Time(*departure).Sub(planned))
		}
		stay = max(stay, shared)
	}
	return booking{
		ship: ship, berth: berth, position: position, passage: time.Duration(option.GetPassage()),
		from: from, to: max(from.Add(max(stay, 1)), quay.Since(departure, from)),
	}
}

// stayUnderWay is the stay of a ship that has its berth.
func (p *asPlanned) stayUnderWay(ship *quay.Ship) booking {
	option, _ := ship.Terms(ship.Berth)
	b := booking{ship: ship, berth: ship.Berth, position: ship.Position, from: min(ship.Berthed, p.Now)}
	unmooring, departure := time.Duration(option.GetUnmooring()), quay.Since(plannedDeparture(ship), -core.Never)
	done := ship.Work.Since
	if !ship.Handled {
		done = p.workStarts(ship).Add(p.workTime(ship, ship.Berth, p.Cranes))
		switch late := done.Add(unmooring).Sub(max(departure, p.Now)); {
		case ship.Work.PerHour > 0 && late > time.Minute:
			done = ship.Work.Done()
		case ship.Work.PerHour == 0 && late > 0: // or else the last of its work would be looked for again and again
			done = max(done, p.Now.Add(time.Minute))
		}
	}
	if b.to = max(done.Add(unmooring), departure); b.to <= p.Now { // the longer it has been held, the longer it may yet be
		b.to = p.Now.Add(max(min(overstay, p.settings.MoveGain), time.Minute, p.Now.Sub(b.to)))
	}
	return b
}

// workStarts is when cranes can next work on a ship that has its berth.
func (p *asPlanned) workStarts(ship *quay.Ship) core.Time {
	option, _ := ship.Terms(ship.Berth)
	switch mooring := time.Duration(option.GetMooring()); {
	case ship.Moored:
		return p.Now
	case ship.Inbound:
		return max(p.Now, ship.Berthed.Add(time.Duration(option.GetPassage()))).Add(mooring)
	default:
		return max(p.Now, ship.Berthed.Add(mooring))
	}
}

// workTime is how long the rest of a ship's work takes with so many cranes, or the nearest number that it can have.
func (p *asPlanned) workTime(ship *quay.Ship, berth *quay.Berth, cranes int) time.Duration {
	_, rates := ship.Terms(berth)
	if len(rates) == 0 {
		return 0
	}
	const longestH = 365 * 24 // keeps times inside the clock
	perHour := rates[max(0, min(cranes-ship.MinCranes, len(rates)-1))]
	return core.Hours(min(ship.Work.RemainingAt(p.Now)/max(perHour, 1e-9), longestH))
}
