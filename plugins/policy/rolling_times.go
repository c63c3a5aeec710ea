package policy

import (
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// craneSupply is how many cranes are not yet planned for a ship, in steps over time. The last step,
// which has them all, never ends.
type craneSupply []supplyStep

type supplyStep struct {
	from   float64
	cranes int
}

// split makes sure that a step starts at a time, and gives its index.
func (c craneSupply) split(at float64) (craneSupply, int) {
	i := len(c) - 1
	for c[i].from > at {
		i--
	}
	if c[i].from == at {
		return c, i
	}
	return slices.Insert(c, i+1, supplyStep{at, c[i].cranes}), i + 1
}

// window gives the stay of a ship that berths at from or is alongside, and the cranes that it leaves.
func (p *rolling) window(ship *quay.Ship, from float64, free craneSupply) (stay, craneSupply) {
	terms, _ := ship.Terms(p.Berths[0])
	mooring, unmooring := time.Duration(terms.GetMooring()), time.Duration(terms.GetUnmooring())
	s := stay{ship: ship, from: from, moored: from + mooring.Hours(), position: ship.Position}
	if ship.Berth != nil {
		s.moored = max(0, p.hoursTo(ship.Berthed.Add(mooring)))
	}
	if ship.Moored {
		s.moored = 0
	}
	switch {
	case ship.Handled:
		s.to = p.hoursTo(ship.Work.Since.Add(unmooring))
	case ship.Berth != nil && ship.Berth.Stranded(ship): // No plan counts on a repair.
		s.to = p.settings.PositionHorizon.Hours()
	default:
		s.to, free = p.work(ship, s.moored, free)
		s.to += unmooring.Hours()
	}
	// However soon a ship should be gone, its place is taken until it is.
	s.to = max(s.to, from+soonestH)
	return s, free
}

// work gives a ship all the free cranes that it can use from a time on, and says when it is done.
func (p *rolling) work(ship *quay.Ship, from float64, free craneSupply) (done float64, left craneSupply) {
	left, i := slices.Clone(free).split(from)
	for load := ship.Work.RemainingAt(p.Now); ; i++ {
		cranes, end := min(left[i].cranes, ship.MaxCranes), math.Inf(1)
		if i+1 < len(left) {
			if end = left[i+1].from; cranes < ship.MinCranes {
				continue
			}
		}
		// In the last step a ship counts on its least cranes, though some may be down for now.
		pace := p.pace(ship, max(cranes, ship.MinCranes))
		if done = left[i].from + load/pace; done <= end {
			left, last := left.split(done)
			if last > i {
				left[i].cranes -= cranes
			}
			return done, left
		}
		load = max(0, load-float64(pace*(end-left[i].from)))
		left[i].cranes -= cranes
	}
}

// pace is the load that so many cranes handle in an hour. A crane model that gives no rates is
// taken to need an hour.
func (p *rolling) pace(ship *quay.Ship, cranes int) float64 {
	_, rates := ship.Terms(p.Berths[0])
	if len(rates) == 0 {
		return max(ship.Load, 1)
	}
	return rates[min(cranes-ship.MinCranes, len(rates)-1)]
}
