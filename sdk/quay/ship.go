package quay

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
)

// A Ship is a call, which may not be changed, and how far it has come. Ships come from a
// [Terminal], stay up to date, and can be compared and used as keys.
type Ship struct {
	*pb.Call
	state *quay.Ship
	view  *quay.View
}

// Waited is its time at the anchorage so far.
func (s Ship) Waited() time.Duration {
	switch {
	case !s.state.InPort:
		return 0
	case s.state.Berth != nil && !s.state.Inbound:
		return s.state.Berthed.Sub(s.state.Arrival)
	}
	return s.view.Now.Sub(s.state.Arrival)
}

// Remaining is the load that is still to be handled.
func (s Ship) Remaining() float64 { return s.state.Work.RemainingAt(s.view.Now) }

// CraneLimits gives the fewest and the most cranes that can work on it.
func (s Ship) CraneLimits() (least, most int) { return s.state.MinCranes, s.state.MaxCranes }

// ShipsAhead counts the ships at the anchorage that arrived before it.
func (s Ship) ShipsAhead() int {
	if !s.state.Arrived {
		return len(s.view.Waiting)
	}
	return s.view.Ahead(s.state)
}

// Place gives its berth, or "" until it has one, and its position there if that is continuous.
func (s Ship) Place() (berth string, positionM float64) {
	if s.state.Berth == nil {
		return "", 0
	}
	return s.state.Berth.Name, s.state.Position
}

// Inbound reports whether it has a berth and has yet to get there. ShareCranes gives it none until then.
func (s Ship) Inbound() bool { return s.state.Inbound }

// NextEntry is the first time, from t on, at which tide and daylight let it leave the anchorage.
// They are known a week ahead or more.
func (s Ship) NextEntry(t core.Time) core.Time { return s.state.NoEntry.OutsideFrom(t) }

// NextExit is NextEntry for leaving its berth.
func (s Ship) NextExit(t core.Time) core.Time { return s.state.NoExit.OutsideFrom(t) }

// Moored reports whether it has moored, so that cranes can work on it.
func (s Ship) Moored() bool { return s.state.Moored }

// CraneNames names the cranes that work on it or are on their way to it.
func (s Ship) CraneNames() []string { return slices.Clone(s.state.CraneNames) }

// PerHour is the load that its cranes now handle in an hour.
func (s Ship) PerHour() float64 { return s.state.Work.PerHour }

// Terms are what a ship can expect at a berth.
type Terms struct {
	// Mooring lasts from berthing until work can start, and Unmooring from the end of work until departure.
	Mooring, Unmooring time.Duration
	// PerHour is the load handled in an hour, by the number of cranes. It has each number within the
	// ship's CraneLimits, unless the crane model gives no rates.
	PerHour map[int]float64
	// Passage is the time from the anchorage to this berth.
	Passage time.Duration
}

// Terms gives what it can expect at a berth, free or not, and whether it fits there at all.
func (s Ship) Terms(berth string) (terms Terms, fits bool) {
	b := s.view.BerthNamed(berth)
	if b == nil || !s.state.Fits(b) {
		return Terms{}, false
	}
	option, rates := s.state.Terms(b)
	terms = Terms{Mooring: time.Duration(option.Mooring), Unmooring: time.Duration(option.Unmooring), PerHour: map[int]float64{}}
	terms.Passage = time.Duration(option.Passage)
	for extra, perHour := range rates {
		terms.PerHour[s.state.MinCranes+extra] = perHour
	}
	return terms, true
}

func (s Ship) isWaiting() bool { return s.state.Arrived && s.state.Berth == nil }
