package quay

import (
	"time"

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
	case !s.state.Arrived:
		return 0
	case s.state.Berth != nil:
		return s.state.Berthed.Sub(s.state.Arrival)
	}
	return s.view.Now.Sub(s.state.Arrival)
}

// Remaining is the load that is still to be handled.
func (s Ship) Remaining() float64 { return s.state.Work.RemainingAt(s.view.Now) }

// CraneLimits gives the fewest and the most cranes that can work on it.
func (s Ship) CraneLimits() (least, most int) { return s.state.MinCranes, s.state.MaxCranes }
