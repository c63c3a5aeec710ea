package quay

import (
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Rail is the cranes of a View that share a rail. Its slices are by crane, in their order on it.
type Rail struct {
	Names []string
	GapM  float64
	// MetresPerHour is 0 where cranes move in no time.
	MetresPerHour float64
	// ByContainer says that the cranes work container by container, and take no notice of holds.
	ByContainer bool
	// Positions are where the cranes are now.
	Positions []float64
	Down      []bool
	Holding   []Holding

	trips []Trip
}

// Holding is the hold that a crane is bound to. Its Ship is nil where there is none.
type Holding struct {
	Ship *Ship
	Hold int
	// Started says that work on it has begun, so that the crane keeps it even through a breakdown.
	Started bool
}

// A Trip is a crane's travel at a steady speed, or its standing still.
type Trip struct {
	From, To         float64
	Departs, Arrives core.Time
}

// At is the crane's position at a time.
func (t Trip) At(now core.Time) float64 {
	if now >= t.Arrives {
		return t.To
	}
	return t.From + (t.To-t.From)*float64(now-t.Departs)/float64(t.Arrives-t.Departs)
}

// HoldCentre is where a crane stands to work a hold of a ship that lies at position.
func HoldCentre(call *pb.Call, position float64, hold int) float64 {
	return position + call.LengthM*(float64(hold)+0.5)/float64(len(call.Holds))
}

// Range is where a crane can stand if the free cranes give way. Those that are down or bound to a
// hold do not, and that goes for the crane itself too.
func (r *Rail) Range(crane int, quayM float64) Stretch {
	within := Stretch{float64(crane) * r.GapM, quayM - float64(len(r.Names)-1-crane)*r.GapM}
	for other, holding := range r.Holding {
		stands := r.Positions[other]
		if !r.Down[other] {
			if holding.Ship == nil {
				continue
			}
			stands = HoldCentre(holding.Ship.Call, holding.Ship.Position, holding.Hold)
		}
		limit := stands + float64(crane-other)*r.GapM
		if other <= crane {
			within.From = max(within.From, limit)
		}
		if other >= crane {
			within.To = min(within.To, limit)
		}
	}
	return within
}

func newRail(cranes *pb.Cranes) *Rail {
	n := len(cranes.Names)
	if len(cranes.GetRail().GetPositionsM()) != n || n == 0 {
		return nil
	}
	r := &Rail{
		Names: cranes.Names, GapM: cranes.Rail.GapM, MetresPerHour: cranes.Rail.MetresPerHour, ByContainer: cranes.ByContainer,
		Positions: make([]float64, n), Down: make([]bool, n), Holding: make([]Holding, n),
	}
	for _, position := range cranes.Rail.PositionsM {
		r.trips = append(r.trips, Trip{To: position, Arrives: -core.Never})
	}
	return r
}

// index is -1 for an unknown crane, and without a rail.
func (r *Rail) index(name string) int {
	if r == nil {
		return -1
	}
	return slices.Index(r.Names, name)
}

func (r *Rail) note(move *pb.CraneMoved, now core.Time) {
	if i := r.index(move.Crane); i >= 0 {
		r.trips[i] = Trip{From: move.FromM, To: move.ToM, Departs: now, Arrives: core.Time(move.Arrives)}
	}
}

// moveTo brings positions and holds up to now.
func (r *Rail) moveTo(now core.Time) {
	if r == nil {
		return
	}
	for i, trip := range r.trips {
		r.Positions[i] = trip.At(now)
		if h := r.Holding[i]; h.Started {
			h.Ship.HoldsLeft[h.Hold] = h.Ship.holds[h.Hold].RemainingAt(now)
		}
	}
}

func (r *Rail) setDown(status *pb.CraneStatus) {
	if i := r.index(status.Crane); i >= 0 {
		if r.Down[i] = status.Down; status.Down && !r.Holding[i].Started {
			r.Holding[i] = Holding{}
		}
	}
}

func (r *Rail) progress(ship *Ship, p *pb.Progress, now core.Time) {
	if r == nil || len(p.HoldsRemaining) != len(ship.holds) || len(p.WorkingHolds) != len(p.Working) {
		return
	}
	copy(ship.HoldsLeft, p.HoldsRemaining)
	for hold, left := range p.HoldsRemaining {
		ship.holds[hold] = Work{Remaining: left, Since: now}
	}
	factor := func(crane int) float64 {
		if crane >= 0 && crane < len(ship.CraneFactors) {
			return ship.CraneFactors[crane]
		}
		return 1
	}
	total := 0.0
	for _, name := range p.Working {
		total += factor(r.index(name))
	}
	for w, hold := range p.WorkingHolds {
		if i := r.index(p.Working[w]); i >= 0 && hold >= 0 && int(hold) < len(ship.holds) {
			r.Holding[i] = Holding{Ship: ship, Hold: int(hold), Started: true}
			ship.holds[hold].PerHour = p.PerHour * factor(i) / total
		}
	}
}

func (r *Rail) holdDone(ship *Ship, done *pb.HoldDone) {
	if i := r.index(done.Crane); i >= 0 && done.Hold >= 0 && int(done.Hold) < len(ship.holds) {
		r.Holding[i], ship.holds[done.Hold], ship.HoldsLeft[done.Hold] = Holding{}, Work{}, 0
	}
}
