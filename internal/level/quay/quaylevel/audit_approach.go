package quaylevel

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// approach is what the audit knows of a ship's way to its berth.
type approach struct {
	options        []*pb.BerthOption
	ready, inbound bool
	ordered        core.Time
}

// A departure keeps the next ship from its place until clear.
type departure struct {
	*ship
	clear core.Time
}

func (a *Audit) noteDeparture(now core.Time, s *ship) {
	a.departures = slices.DeleteFunc(a.departures, func(d departure) bool { return d.clear <= now })
	if changeover := a.berths[s.berth].Changeover; changeover > 0 {
		a.departures = append(a.departures, departure{s, now + core.Time(changeover)})
	}
}

// checkApproach follows a message that the rest of the audit has accepted.
func (a *Audit) checkApproach(now core.Time, body any) error {
	var s *ship
	if about, is := body.(interface{ GetCall() string }); is {
		if s = a.ships[about.GetCall()]; s == nil {
			return nil
		}
	}
	switch body := body.(type) {
	case *pb.Quay:
		a.sendsReady = body.SendsReady
	case *pb.Gangs:
		a.shortOfGangs = int(body.OnDuty) < len(a.down)
	case *pb.BerthTerms:
		s.options = body.Options
	case *pb.Ready:
		s.ready = true
	case *pb.Berthed:
		if s.ordered, s.inbound = now, body.Inbound; !s.inbound {
			return a.checkDocking(now, s)
		}
	case *pb.Docked:
		if !s.inbound {
			return fmt.Errorf("ship %q docks, and is not inbound", s.Id)
		}
		s.inbound = false
		return a.checkDocking(now, s)
	case *pb.Moored:
		if s.inbound {
			return fmt.Errorf("ship %q is moored before it has reached its berth", s.Id)
		}
	}
	return nil
}

func (a *Audit) checkDocking(now core.Time, s *ship) error {
	if s.imposed {
		return nil
	}
	i := slices.IndexFunc(s.options, func(option *pb.BerthOption) bool { return option.Berth == s.berth })
	switch {
	case a.sendsReady && !s.ready:
		return fmt.Errorf("ship %q berths before it is ready", s.Id)
	case i < 0 && s.options != nil:
		return fmt.Errorf("ship %q is at berth %q, which it may not use", s.Id, s.berth)
	case i >= 0 && s.Underway == nil && int64(now-s.ordered) < s.options[i].Passage:
		return fmt.Errorf("ship %q is at its berth %v after the order, and its passage takes %v", s.Id, now.Sub(s.ordered), time.Duration(s.options[i].Passage))
	}
	for _, d := range a.departures {
		shared := min(d.position+d.LengthM, s.position+s.LengthM) - max(d.position, s.position)
		if d.berth == s.berth && now < d.clear && (!a.berths[s.berth].Continuous || shared > slack) {
			return fmt.Errorf("ship %q berths %v before the changeover after ship %q has ended", s.Id, d.clear.Sub(now), d.Id)
		}
	}
	return nil
}
