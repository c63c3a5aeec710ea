package berth

import (
	"errors"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/dist"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// approachSettings are what comes between a ship's arrival and its berthing, besides the queue.
type approachSettings struct {
	Passage    time.Duration `key:"passage" role:"passage" doc:"the time from the anchorage to the berth, which is kept for the ship meanwhile"`
	PassageH   string        `key:"passage_h" role:"passage" type:"formula" doc:"in place of passage: hours; an expression can read ship and berth"`
	Changeover time.Duration `key:"changeover" role:"changeover" doc:"the least time from one ship's departure to the next one's berthing in its place"`
	ReadyH     string        `key:"ready_h" role:"readiness" type:"formula" doc:"the hours after its arrival before a ship is ready to come in; an expression can read ship"`
	DelayH     string        `key:"delay_h" role:"random_delay" type:"formula" doc:"the distribution of further hours before it is ready, which no policy knows ahead"`
	WindowH    string        `key:"window_h" role:"window" type:"formula" doc:"a ship does not come in sooner than so many hours after its ETA, or before it if negative; an expression can read ship"`
}

// The causes for which the berth model holds a ship.
const (
	forReadiness  = "readiness"
	forWindow     = "window"
	forChangeover = "changeover"
	forPassage    = "passage"
)

type shipEnv struct {
	Ship rules.Ship `expr:"ship"`
}

// approach has nil for what is not set.
type approach struct {
	passage       manoeuvre
	ready, window *rules.Program[shipEnv, float64]
	delay         dist.Dist
	seed          uint64
	sendsReady    bool
}

func (s *approachSettings) readApproach(setup core.Setup) (approach, error) {
	a, mistakes := approach{seed: setup.Seed, sendsReady: s.ReadyH+s.WindowH+s.DelayH != ""}, make([]error, 4)
	a.passage, mistakes[0] = newManoeuvre(setup, "passage", s.Passage, s.PassageH)
	if s.ReadyH != "" {
		a.ready, mistakes[1] = rules.Setting[shipEnv, float64]("ready_h", s.ReadyH, sdk.Common(setup))
	}
	if s.WindowH != "" {
		a.window, mistakes[2] = rules.Setting[shipEnv, float64]("window_h", s.WindowH, sdk.Common(setup))
	}
	if s.DelayH != "" {
		delay, err := dist.Parse(s.DelayH)
		if err == nil {
			delay, err = dist.NonNegative(delay)
		}
		if err != nil {
			mistakes[3] = sdk.Mistake("delay_h", "%v", err)
		} else if a.delay = delay; sdk.Common(setup).Typical {
			a.delay = dist.Constant(delay.Quantile(0.5))
		}
	}
	return a, errors.Join(mistakes...)
}

// addReadiness puts in a ship's terms when it is expected to be ready, and draws its further delay.
func (m *manoeuvres) addReadiness(terms *pb.BerthTerms, call *pb.Call) (delay time.Duration, err error) {
	hours := func(key string, rule *rules.Program[shipEnv, float64], least float64) time.Duration {
		h, runErr := rule.Run(&shipEnv{rules.ShipOf(call, m.zone)})
		if runErr != nil {
			err = sdk.Mistake(key, "fails for %s: %v", quay.Label(call), runErr)
		} else if h < least || h > longestManoeuvreH {
			err = sdk.Mistake(key, "is %g hours for %s; it must be from %g to %d", h, quay.Label(call), least, longestManoeuvreH)
		}
		return core.Hours(h)
	}
	if m.ready != nil {
		terms.ReadyAfter = int64(hours("ready_h", m.ready, 0))
	}
	if m.window != nil {
		terms.Window = new(call.Eta + int64(hours("window_h", m.window, -longestManoeuvreH)))
	}
	if m.delay != nil {
		delay = core.Hours(min(dist.Draw(m.delay, core.Stream(m.seed, "readiness", call.Id)), longestManoeuvreH))
	}
	return delay, err
}

// readyAt is when a ship that has arrived can set off.
func (s *ship) readyAt() core.Time { return max(s.prepared, s.window) }

// hold says why a ship is kept, unless that has been said.
func (s *ship) hold(cause string, out *core.Output) {
	if cause != s.heldFor {
		s.heldFor = cause
		sdk.Send(out, &pb.Held{Call: s.Id, Cause: cause})
	}
}

// releaseReady tells the policy of the ships that have become ready.
func (f *fleet) releaseReady(now core.Time, out *core.Output) {
	f.unready = slices.DeleteFunc(f.unready, func(s *ship) bool {
		switch {
		case now < s.prepared:
			s.hold(forReadiness, out)
			out.WakeAt(s.prepared)
		case now < s.window:
			s.hold(forWindow, out)
			out.WakeAt(s.window)
		default:
			s.hold("", out)
			sdk.Send(out, &pb.Ready{Call: s.Id})
			return true
		}
		out.Busy = true
		return false
	})
}

// order gives a ship a berth. It berths at once if nothing is in its way, and is otherwise inbound.
func (f *fleet) order(now core.Time, s *ship, b *berth, out *core.Output) {
	passage, left := time.Duration(s.option(b.Name).Passage), b.lastLeft(s)
	s.setsOff = max(s.readyAt(), s.pinnedStart(passage), left.Add(max(0, time.Duration(b.Changeover)-passage)))
	if s.Underway == nil || now > f.began || f.needsLeave { // or else it may have set off before the run began
		s.setsOff = max(s.setsOff, now)
	}
	f.take(s, b, f.needsLeave || s.setsOff.Add(passage) > now, now, out)
}

// bringIn moves an inbound ship on.
func (f *fleet) bringIn(now core.Time, s *ship, out *core.Output) {
	passage := s.option(s.berth.Name).Passage
	switch docks := s.setsOff.Add(time.Duration(passage)); {
	case now < s.readyAt(): // releaseReady has it
	case now < s.setsOff:
		cause := forChangeover
		if s.setsOff == s.pinnedStart(time.Duration(passage)) {
			cause = forWindow
		}
		s.hold(cause, out)
		out.WakeAt(s.setsOff)
		out.Busy = true
	case !f.hasLeave(s, &pb.PassageRequest{Call: s.Id, Lasts: passage}, out):
	case now < docks:
		s.hold(forPassage, out)
		out.WakeAt(docks)
		out.Busy = true
	default:
		s.heldFor, s.asked, s.granted = "", false, false
		f.dock(now, s, out)
		sdk.Send(out, &pb.Docked{Call: s.Id})
	}
}

// hasLeave reports whether a ship may sail. Where there is an access model, it asks that once.
func (f *fleet) hasLeave(s *ship, request *pb.PassageRequest, out *core.Output) bool {
	if f.needsLeave && !s.asked {
		s.asked = true
		s.hold("", out)
		sdk.Send(out, request)
	}
	return !f.needsLeave || s.granted
}
