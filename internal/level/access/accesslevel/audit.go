package accesslevel

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	pb "github.com/quaytwin/quaytwin/proto"
)

// audit holds each passage to the rules and the tables that the access model has announced.
type audit struct {
	rules  *pb.Access // nil in a run without one
	closed bool
	ships  map[string]*ship
	// recent are the passages whose ship or pilot is still under way, and the last one.
	recent []passage
}

type ship struct {
	terms   *pb.AccessTerms
	asked   *pb.PassageRequest
	sailed  *passage // until the ship has docked or left
	imposed bool
}

type passage struct {
	*pb.PassageRequest
	starts, ends int64
}

// Audit implements twin.Level.
func (Level) Audit([]twin.Audit) twin.Audit { return &audit{ships: map[string]*ship{}} }

func (*audit) Settled(core.Time) error { return nil }
func (*audit) Close() error            { return nil }

func (a *audit) ship(id string) *ship {
	if a.ships[id] == nil {
		a.ships[id] = &ship{}
	}
	return a.ships[id]
}

func (a *audit) Check(now core.Time, body any) error {
	if rules, is := body.(*pb.Access); is {
		a.rules = rules
	}
	if a.rules == nil {
		return nil
	}
	switch body := body.(type) {
	case *pb.AccessStatus:
		a.closed = body.Closed
	case *pb.AccessTerms:
		a.ship(body.Call).terms = body
	case *pb.Imposed:
		a.ship(body.Call).imposed = true
	case *pb.PassageRequest:
		a.ship(body.Call).asked = body
	case *pb.PassageGranted:
		return a.sail(int64(now), body.Call)
	case *pb.Berthed:
		if !body.Inbound && !a.ship(body.Call).imposed {
			return fmt.Errorf("ship %q berths without a passage; with [access], the berth model must send a PassageRequest and wait", body.Call)
		}
	case *pb.Docked:
		s := a.ship(body.Call)
		if s.sailed == nil || s.sailed.ends > int64(now) {
			return fmt.Errorf("ship %q docks before it has made its passage", body.Call)
		}
		s.sailed = nil
	case *pb.Departed:
		s := a.ships[body.Call]
		if delete(a.ships, body.Call); s != nil && (s.sailed == nil || s.sailed.starts != int64(now)) {
			return fmt.Errorf("ship %q leaves at another time than that of a passage", body.Call)
		}
	}
	return nil
}

func (a *audit) sail(now int64, id string) error {
	s := a.ship(id)
	if s.asked == nil {
		return fmt.Errorf("ship %q is granted a passage that it has not asked for", id)
	}
	barred := s.terms.GetNoEntry()
	if s.asked.Outbound {
		barred = s.terms.GetNoExit()
	}
	piloted := 0
	for _, other := range a.recent {
		if other.ends+a.rules.PilotReturn > now {
			piloted++
		}
		if a.rules.OneWay && other.ends > now && other.Outbound != s.asked.Outbound {
			return fmt.Errorf("ships %q and %q meet in a one-way channel", other.Call, id)
		}
		if now-other.starts < a.rules.Headway {
			return fmt.Errorf("ship %q sets off within the headway of ship %q", id, other.Call)
		}
	}
	switch {
	case a.closed:
		return fmt.Errorf("ship %q sets off while the port is closed", id)
	case slices.ContainsFunc(barred, func(p *pb.Period) bool { return p.Start <= now && now < p.End }):
		return fmt.Errorf("ship %q sets off without the water or the light that it needs", id)
	case a.rules.Pilots > 0 && piloted >= int(a.rules.Pilots):
		return fmt.Errorf("ship %q sets off while all %d pilots are taken", id, a.rules.Pilots)
	}
	s.sailed, s.asked = &passage{s.asked, now, now + s.asked.Lasts}, nil
	a.recent = append(slices.DeleteFunc(a.recent, func(p passage) bool { return p.ends+a.rules.PilotReturn <= now }), *s.sailed)
	return nil
}
