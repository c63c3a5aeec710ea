package quaylevel

import (
	"errors"
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// slack is the error in metres that rounding may leave.
const slack = 1e-3

// rail follows the cranes along it.
type rail struct {
	*pb.Rail
	names []string
	trips []trip
}

type trip struct {
	from, to         float64
	departs, arrives core.Time
}

func (t trip) at(now core.Time) float64 {
	if now >= t.arrives {
		return t.to
	}
	return t.to + (t.from-t.to)*t.arrives.Sub(now).Hours()/t.arrives.Sub(t.departs).Hours()
}

func (a *Audit) layRail(now core.Time, cranes *pb.Cranes) error {
	if cranes.Rail == nil {
		return nil
	}
	if len(cranes.Rail.PositionsM) != len(cranes.Names) {
		return errors.New("the rail does not have a position for each crane")
	}
	a.rail = &rail{Rail: cranes.Rail, names: cranes.Names}
	for _, position := range cranes.Rail.PositionsM {
		a.rail.trips = append(a.rail.trips, trip{position, position, now, now})
	}
	return nil
}

func (r *rail) move(now core.Time, m *pb.CraneMoved) error {
	if r == nil || !slices.Contains(r.names, m.Crane) {
		return fmt.Errorf("crane %q is not on a rail", m.Crane)
	}
	t := &r.trips[slices.Index(r.names, m.Crane)]
	reach := r.MetresPerHour * core.Time(m.Arrives).Sub(now).Hours()
	switch {
	case !(math.Abs(t.at(now)-m.FromM) <= slack):
		return fmt.Errorf("crane %q sets off from %g m, and is at %g m", m.Crane, m.FromM, t.at(now))
	case r.MetresPerHour > 0 && !(math.Abs(m.ToM-m.FromM) <= reach+slack):
		return fmt.Errorf("crane %q travels faster than it can", m.Crane)
	}
	*t = trip{m.FromM, m.ToM, now, core.Time(m.Arrives)}
	return nil
}

// followHolds checks that a hold, once begun, keeps its crane and is worked unless that is down or may lack a gang.
func (a *Audit) followHolds(s *ship, p *pb.Progress) error {
	s.working = p.Working
	if a.rail == nil || a.byContainer || len(s.Holds) == 0 {
		return nil
	}
	if len(p.WorkingHolds) != len(p.Working) {
		return fmt.Errorf("ship %q has holds, and a crane works at none of them", s.Id)
	}
	if s.begun == nil {
		s.begun = map[int32]string{}
	}
	for i, hold := range p.WorkingHolds {
		if crane, begun := s.begun[hold]; begun && crane != p.Working[i] {
			return fmt.Errorf("hold %d of ship %q passes from crane %q to %q", hold+1, s.Id, crane, p.Working[i])
		}
		s.begun[hold] = p.Working[i]
	}
	for _, hold := range slices.Sorted(maps.Keys(s.begun)) {
		if !slices.Contains(p.WorkingHolds, hold) && !a.down[s.begun[hold]] && !a.shortOfGangs {
			return fmt.Errorf("work on hold %d of ship %q is broken off", hold+1, s.Id)
		}
	}
	return nil
}

// checkRail looks at the cranes now and where they are going. They travel in straight lines at
// one speed, so nothing else can go wrong until one of them starts anew.
func (a *Audit) checkRail(now core.Time) error {
	r := a.rail
	if r == nil {
		return nil
	}
	for i, t := range r.trips {
		if i > 0 && min(t.at(now)-r.trips[i-1].at(now), t.to-r.trips[i-1].to) < r.GapM-slack {
			return fmt.Errorf("cranes %q and %q are out of order or too close", r.names[i-1], r.names[i])
		}
		if a.down[r.names[i]] && math.Abs(t.to-t.at(now)) > slack {
			return fmt.Errorf("crane %q travels while it is down", r.names[i])
		}
	}
	for _, s := range a.atQuay {
		for _, crane := range s.working {
			t := r.trips[slices.Index(r.names, crane)]
			if from, to := s.workplace(crane); t.arrives > now || t.to < from-slack || t.to > to+slack {
				return fmt.Errorf("crane %q works ship %q without standing there", crane, s.Id)
			}
		}
	}
	return nil
}

// workplace is the stretch of the crane's hold, or of the whole ship.
func (s *ship) workplace(crane string) (from, to float64) {
	for hold, holder := range s.begun {
		if length := s.LengthM / float64(len(s.Holds)); holder == crane {
			return s.position + float64(hold)*length, s.position + float64(hold+1)*length
		}
	}
	return s.position, s.position + s.LengthM
}
