package quaylevel

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	pb "github.com/quaytwin/quaytwin/proto"
)

// stage is how far a call has come.
type stage int

const (
	announced stage = iota
	arrived
	berthed
	moored
	handled
)

func (s stage) String() string {
	return [...]string{"only announced", "waiting", "mooring", "being worked", "done"}[s]
}

type ship struct {
	*pb.Call
	stage     stage
	berth     string
	position  float64
	maxCranes int
	imposed   bool // its berthing is a record of the field, which may contradict itself

	// Its cranes and its load, as the audit has followed them.
	cranes    []string
	remaining float64
	handovers int
	revised   *int64 // its containers, where a yard has given it another number than its load
	perHour   float64
	since     core.Time
	// On a rail: the cranes that work, and for each hold that is begun, its crane.
	working []string
	begun   map[int32]string
	approach
}

// Audit follows each ship and crane. It uses nothing of package quay, on which the models are built.
type Audit struct {
	ships  map[string]*ship
	atQuay []*ship
	berths map[string]*pb.Berth
	down   map[string]bool  // has every crane as a key
	users  map[string]*ship // by crane; only its storage is kept between instants
	rail   *rail            // nil without one
	// byContainer says that loads are counted in handovers, and changed that the cranes must be looked at.
	byContainer, changed bool
	// shortOfGangs says that not every crane can work, and sendsReady that ships say when they are ready.
	shortOfGangs, sendsReady bool
	departures               []departure // those whose changeover has not ended
}

// Audit implements twin.Level.
func (Level) Audit([]twin.Audit) twin.Audit {
	return &Audit{ships: map[string]*ship{}, berths: map[string]*pb.Berth{}, down: map[string]bool{}, users: map[string]*ship{}}
}

// Close implements twin.Audit. It is for the books to name the ships that are still in port.
func (*Audit) Close() error { return nil }

// ByContainer reports whether ships' loads are counted in handovers.
func (a *Audit) ByContainer() bool { return a.byContainer }

// CountHandover takes a container off a ship's load, and reports whether that ship is moored.
func (a *Audit) CountHandover(id string) bool {
	s := a.ships[id]
	if s == nil || s.stage != moored {
		return false
	}
	s.handovers++
	return true
}

// Settled checks the cranes, which may pass from ship to ship in any order within an instant.
func (a *Audit) Settled(now core.Time) error {
	if !a.changed {
		return nil
	}
	a.changed = false
	user := a.users
	clear(user)
	for _, s := range a.atQuay {
		for _, crane := range s.cranes {
			down, exists := a.down[crane]
			switch {
			case !exists:
				return fmt.Errorf("ship %q has crane %q, which does not exist", s.Id, crane)
			case down:
				return fmt.Errorf("ship %q has crane %q, which is down", s.Id, crane)
			case user[crane] != nil:
				return fmt.Errorf("crane %q is used twice, by ships %q and %q", crane, user[crane].Id, s.Id)
			}
			user[crane] = s
		}
	}
	return a.checkRail(now)
}

// Check implements twin.Audit.
func (a *Audit) Check(now core.Time, body any) error {
	switch message := body.(type) {
	case *pb.Quay, *pb.Cranes, *pb.CraneMoved, *pb.HoldDone, *pb.CraneStatus, *pb.Announced, *pb.Arrived,
		*pb.Imposed, *pb.Berthed, *pb.Moored, *pb.Progress, *pb.Handled, *pb.Departed:
		a.changed = true
		return cmp.Or(a.check(now, body), a.checkApproach(now, body))
	case *pb.BerthTerms, *pb.Ready, *pb.Docked, *pb.Gangs:
		return a.checkApproach(now, body)
	case *pb.LoadRevised:
		return a.revise(message)
	}
	return nil
}

func (a *Audit) revise(r *pb.LoadRevised) error {
	s := a.ships[r.Call]
	if s == nil || s.stage != moored || !a.byContainer || r.Containers < int64(s.handovers) {
		return fmt.Errorf("ship %q is not being worked container by container, or has had more than %d handed over", r.Call, r.Containers)
	}
	s.revised = new(r.Containers)
	return nil
}

func (a *Audit) check(now core.Time, body any) error {
	switch body := body.(type) {
	case *pb.Quay:
		for _, berth := range body.Berths {
			a.berths[berth.Name] = berth
		}
	case *pb.Cranes:
		for _, name := range body.Names {
			a.down[name] = false
		}
		a.byContainer = body.ByContainer
		return a.layRail(now, body)
	case *pb.CraneMoved:
		return a.rail.move(now, body)
	case *pb.HoldDone:
		if s := a.ships[body.Call]; s != nil {
			delete(s.begun, body.Hold)
		}
	case *pb.CraneStatus:
		a.down[body.Crane] = body.Down
	case *pb.Announced:
		call := body.GetCall()
		a.ships[call.GetId()] = &ship{Call: call, remaining: call.GetLoad() - call.GetUnderway().GetDone(), maxCranes: int(call.GetMaxCranes())}
	case *pb.Arrived:
		return a.advance(body.Call, announced, nil)
	case *pb.Imposed:
		if s := a.ships[body.Call]; s != nil {
			s.imposed = true
		}
	case *pb.Berthed:
		return a.advance(body.Call, arrived, func(s *ship) error { return a.berth(now, s, body) })
	case *pb.Moored:
		return a.advance(body.Call, berthed, nil)
	case *pb.Progress:
		return a.progress(now, body)
	case *pb.Handled:
		return a.advance(body.Call, moored, func(s *ship) error { return a.account(s, now, 0, 0, nil) })
	case *pb.Departed:
		return a.advance(body.Call, handled, func(s *ship) error { return a.depart(now, s) })
	}
	return nil
}

// advance moves a ship on from the stage that it must be at.
func (a *Audit) advance(id string, from stage, check func(*ship) error) error {
	s := a.ships[id]
	switch {
	case s == nil:
		return fmt.Errorf("ship %q is neither expected nor in port", id)
	case s.stage != from:
		return fmt.Errorf("ship %q is %s, and would have to be %s", id, s.stage, from)
	}
	if s.stage++; check == nil {
		return nil
	}
	return check(s)
}

func (a *Audit) berth(now core.Time, s *ship, berthed *pb.Berthed) error {
	name, berth := berthed.Berth, a.berths[berthed.Berth]
	if berth == nil {
		return fmt.Errorf("ship %q takes berth %q, which does not exist", s.Id, name)
	}
	if berth.LengthM > 0 && s.LengthM > berth.LengthM {
		return fmt.Errorf("ship %q is %g m long, and berth %q is %g m", s.Id, s.LengthM, name, berth.LengthM)
	}
	if !s.imposed && slices.ContainsFunc(berth.Closed, func(p *pb.Period) bool { return p.Start <= int64(now) && int64(now) < p.End }) {
		return fmt.Errorf("ship %q takes berth %q, which is closed", s.Id, name)
	}
	s.position = berthed.GetPositionM()
	if berth.Continuous && (berthed.PositionM == nil || !(s.position >= -slack && s.position+s.LengthM <= berth.LengthM+slack)) {
		return fmt.Errorf("ship %q, of %g m, is at %g m, which is not within the quay", s.Id, s.LengthM, s.position)
	}
	clashes := func(other *ship) bool {
		apart := max(other.position-s.position-s.LengthM, s.position-other.position-other.LengthM)
		return other.berth == name && (!berth.Continuous || apart < berth.GapM-slack)
	}
	if i := slices.IndexFunc(a.atQuay, clashes); i >= 0 && !s.imposed {
		return fmt.Errorf("ships %q and %q are both at berth %q in the same place", a.atQuay[i].Id, s.Id, name)
	}
	s.berth, a.atQuay = name, append(a.atQuay, s)
	return nil
}

func (a *Audit) depart(now core.Time, s *ship) error {
	a.noteDeparture(now, s)
	a.atQuay = slices.DeleteFunc(a.atQuay, func(other *ship) bool { return other == s })
	delete(a.ships, s.Id)
	return nil
}

func (a *Audit) progress(now core.Time, p *pb.Progress) error {
	s, cranes := a.ships[p.Call], slices.Concat(p.Working, p.Waiting)
	switch {
	case s == nil || s.stage < berthed || s.stage > moored:
		return fmt.Errorf("ship %q is not at a berth with load to be handled", p.Call)
	case len(p.Working) > 0 && s.stage != moored:
		return fmt.Errorf("ship %q is worked before it is moored", s.Id)
	case !(p.PerHour >= 0) || math.IsInf(p.PerHour, 0) || (p.PerHour > 0 && len(p.Working) == 0):
		return fmt.Errorf("ship %q is worked at %g an hour by %d cranes", s.Id, p.PerHour, len(p.Working))
	case s.maxCranes > 0 && len(cranes) > s.maxCranes:
		return fmt.Errorf("ship %q has %d cranes, and %d fit", s.Id, len(cranes), s.maxCranes)
	}
	return errors.Join(a.account(s, now, p.Remaining, p.PerHour, cranes), a.followHolds(s, p))
}

// account checks that the load which a model says is left is what its own rates, or the
// handovers, have left.
func (a *Audit) account(s *ship, now core.Time, claimed, perHour float64, cranes []string) error {
	left := s.remaining - s.perHour*now.Sub(s.since).Hours()
	if s.revised != nil {
		left = float64(*s.revised - int64(s.handovers))
	} else if a.byContainer {
		boxes := math.Round(s.Load)
		left = s.Load * (boxes - float64(s.handovers)) / max(1, boxes)
	}
	// Times are rounded to a nanosecond, and sums to the last digit.
	tolerance := 1e-9*s.Load + s.perHour*1e-12
	if !(math.Abs(left-claimed) <= tolerance) {
		return fmt.Errorf("ship %q is said to have %g of its load left, and its cranes have left %g", s.Id, claimed, left)
	}
	s.remaining, s.perHour, s.since, s.cranes = claimed, perHour, now, cranes
	s.working = nil
	return nil
}
