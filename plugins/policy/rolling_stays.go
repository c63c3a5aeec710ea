package policy

import (
	"context"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/positions"
)

// A stay is a ship's time window and position in a re-plan. Times are hours from now.
type stay struct {
	ship *quay.Ship
	// Work can start at moored.
	from, moored, to float64
	position         float64
}

func (s stay) meets(other stay) bool { return s.from < other.to && other.from < s.to }

// planStays gives the ships alongside, and then those that can berth within the horizon.
//
// The thesis is handed its time windows. Here the ships take theirs in order of due time, each the
// earliest for which positions can be found, and as long as its work takes with the cranes left.
func (p *rolling) planStays() []stay {
	var stays []stay
	free := craneSupply{{cranes: max(p.Cranes, 1)}}
	for _, ship := range p.Berths[0].Ships {
		var s stay
		s, free = p.window(ship, 0, free)
		stays = append(stays, s)
	}
	for _, ship := range p.horizon(mostUnberthed, p.dueInHorizon) {
		if math.IsInf(p.dueInHorizon(ship), 1) {
			break
		}
		for _, from := range p.chances(ship, stays) {
			s, left := p.window(ship, from, free)
			if more, fits := p.fit(stays, s); fits {
				stays, free = more, left
				break
			}
		}
	}
	p.place(stays)
	return stays
}

// fixedPosition is nil for a ship that the plan may put anywhere.
func (p *rolling) fixedPosition(ship *quay.Ship) *float64 {
	if ship.Berth != nil {
		return &ship.Position // equation 4.2
	}
	if position, pinned := quay.PinnedPosition(ship.Call); pinned {
		return &position
	}
	if i := reservationOf(&p.View, ship); i >= 0 {
		return new(p.Reservations()[i].From)
	}
	return nil
}

// dueInHorizon is dueIn for a ship that comes within the horizon, and +Inf for any other. Those that
// are pinned to a time come before all the rest.
func (p *rolling) dueInHorizon(ship *quay.Ship) float64 {
	if p.expectedIn(ship) >= p.settings.PositionHorizon.Hours() {
		return math.Inf(1)
	}
	if i := reservationOf(&p.View, ship); i >= 0 {
		const longAgoH = -1e9
		return longAgoH + float64(i)
	}
	return p.dueIn(ship)
}

// dueIn is the hours until a ship should leave: without a due time, as soon as it could have.
func (p *rolling) dueIn(ship *quay.Ship) float64 {
	if ship.Due != nil {
		return p.hoursTo(core.Time(*ship.Due))
	}
	return p.expectedIn(ship) + ship.Load/p.pace(ship, ship.MaxCranes)
}

// chances are the times within the horizon at which a ship might berth: when it comes, or another leaves.
func (p *rolling) chances(ship *quay.Ship, stays []stay) []float64 {
	times := []float64{max(0, p.expectedIn(ship))}
	for _, s := range stays {
		if s.to > times[0] && s.to < p.settings.PositionHorizon.Hours() {
			times = append(times, s.to)
		}
	}
	slices.Sort(times)
	return slices.Compact(times)
}

// fit adds a stay where there is room, or else where the ships that are not alongside can make some.
func (p *rolling) fit(stays []stay, s stay) (_ []stay, fits bool) {
	var taken []quay.Stretch
	for _, other := range stays {
		if s.meets(other) {
			taken = append(taken, quay.Stretch{From: other.position, To: other.position + other.ship.LengthM})
		}
	}
	s.position, fits = p.Berths[0].RoomBeside(taken, s.ship, s.ship.Numbers[quay.PreferredColumn])
	if fixed := p.fixedPosition(s.ship); fixed != nil {
		s.position, fits = *fixed, quay.FitsAt(p.Berths[0].LengthM, p.Berths[0].GapM, taken, s.ship.LengthM, *fixed)
	}
	more := append(slices.Clone(stays), s)
	return more, fits || p.place(more)
}

// place gives the stays the best positions that the search finds, and reports whether it found any.
// The search knows nothing of cranes, so while one is down the stays keep the places that fit gave them.
func (p *rolling) place(stays []stay) bool {
	if p.Reach() != nil {
		return false
	}
	problem := positions.Problem{QuayM: p.Berths[0].LengthM, GapM: p.Berths[0].GapM}
	for _, s := range stays {
		// A long ship costs more for each metre from its place (section 4.2.2). One with no place
		// is drawn weakly to the start of the quay, which keeps the free metres together.
		preferred, has := s.ship.Numbers[quay.PreferredColumn]
		ship := positions.Ship{LengthM: s.ship.LengthM, From: s.from, To: s.to, PreferredM: preferred, Weight: s.ship.LengthM}
		if !has {
			ship.Weight /= 100
		}
		ship.Fixed = p.fixedPosition(s.ship)
		problem.Ships = append(problem.Ships, ship)
	}
	plan := positions.Solve(context.Background(), problem, p.settings.Effort)
	for i, position := range plan.Positions {
		stays[i].position = position
	}
	return plan.Positions != nil
}
