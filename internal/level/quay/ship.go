package quay

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/calendar"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Ship is a call in a View.
type Ship struct {
	*pb.Call
	MinCranes, MaxCranes int

	Arrival, Berthed core.Time // each is set once it has happened
	// Turn counts the ships that have arrived, up to this one.
	Turn  int
	Berth *Berth
	// Position is where it lies at a continuous berth.
	Position float64
	// CraneFactors has each crane's rate as a multiple of the average; nil where they are alike.
	CraneFactors []float64
	// CraneNames are the cranes that it has now, and HoldsLeft is the load now in each hold.
	CraneNames []string
	HoldsLeft  []float64
	Cranes     int // as last ordered
	// Ready cranes work on it. Unready ones move or stand by, and the last of them Joined it then.
	Ready, Unready int
	Joined         core.Time
	// Work has its last change as Since, which is the end of the work once it is Handled.
	Work Work
	// InPort is set at its arrival, and Arrived once it is ready to come in too.
	InPort, Arrived, Moored, Handled bool
	// Inbound says that its berth is kept for it. Berthed is then when it was ordered there.
	Inbound bool
	// NoEntry and NoExit are when tide or darkness keeps it from setting off.
	NoEntry, NoExit calendar.Periods

	options    []*pb.BerthOption
	rates      []*pb.Rates
	named      []string // as last ordered
	holds      []Work
	readyAfter time.Duration
	window     core.Time
}

// ReadyAt is when the ship is expected to be ready, if it arrives at a time.
func (s *Ship) ReadyAt(arrival core.Time) core.Time { return max(arrival.Add(s.readyAfter), s.window) }

// FreeBerths gives the berths that take a ship now: the preferred ones first, and of those the ones that are clear soonest.
func (v *View) FreeBerths(ship *Ship) (free []*Berth) {
	for _, berth := range v.Berths {
		if berth.Takes(ship) {
			free = append(free, berth)
		}
	}
	slices.SortStableFunc(free, func(a, b *Berth) int {
		atA, atB := ship.options[ship.optionAt(a)], ship.options[ship.optionAt(b)]
		docks := func(berth *Berth, option *pb.BerthOption) core.Time {
			return max(berth.ClearAt(), v.Now.Add(time.Duration(option.Passage)))
		}
		return cmp.Or(cmp.Compare(atB.Preference, atA.Preference), cmp.Compare(docks(a, atA), docks(b, atB)))
	})
	return free
}

// Fits reports whether the ship can lie at a berth.
func (s *Ship) Fits(berth *Berth) bool { return s.optionAt(berth) >= 0 }

// Terms gives the ship's manoeuvres at a berth, and the load handled in an hour there by MinCranes
// and more. Both are nil where it does not fit, and the rates where the crane model gave none.
func (s *Ship) Terms(berth *Berth) (*pb.BerthOption, []float64) {
	i := s.optionAt(berth)
	switch {
	case i < 0:
		return nil, nil
	case len(s.rates) == 0:
		return s.options[i], nil
	}
	return s.options[i], s.rates[min(i, len(s.rates)-1)].PerHour
}

func (s *Ship) optionAt(berth *Berth) int {
	return slices.IndexFunc(s.options, func(option *pb.BerthOption) bool { return option.Berth == berth.Name })
}

// LeastCraneHours is the fewest crane-hours in which a load can be handled at the given rates,
// whose first entries are for minCranes.
func LeastCraneHours(load float64, minCranes int, rates []*pb.Rates) float64 {
	best := 0.0
	for _, atBerth := range rates {
		for extra, perHour := range atBerth.PerHour {
			best = max(best, perHour/float64(minCranes+extra))
		}
	}
	if best == 0 {
		return math.Inf(1)
	}
	return load / best
}

// CraneHoursLeft is the ship's remaining work at its best rate per crane.
func (s *Ship) CraneHoursLeft(now core.Time) float64 {
	return LeastCraneHours(s.Work.RemainingAt(now), s.MinCranes, s.rates)
}
