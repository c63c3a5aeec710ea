package forecast

import (
	"cmp"
	"errors"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"gonum.org/v1/gonum/floats"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
)

// mostEdits is how long each list of a Change may be.
const mostEdits = 100

// A Pin binds a ship to a place, to a time of berthing, or to both.
type Pin struct {
	Call      string    `json:"call"                 key:"call" need:"true" doc:"the id of the call"`
	Berth     string    `json:"berth,omitempty"      key:"berth"`
	PositionM *float64  `json:"position_m,omitempty" key:"position_m" min:"0" max:"100000"`
	Berthing  time.Time `json:"berthing,omitzero"    key:"berthing"`
}

// An AddedCall is one that the field has not announced. What it leaves out is as for the usual ship.
type AddedCall struct {
	ID      string    `json:"id"                 key:"id" need:"true" doc:"an id that no other call has"`
	Name    string    `json:"name,omitempty"     key:"name"`
	ETA     time.Time `json:"eta"                key:"eta" need:"true" doc:"the time at which it is expected"`
	Load    *float64  `json:"load,omitempty"     key:"load" min:"0" max:"100000"`
	LengthM float64   `json:"length_m,omitempty" key:"length_m" min:"1" max:"1000"`
}

// A Workload gives a call another whole load, or another limit to the cranes that work it at once.
type Workload struct {
	Call  string   `json:"call"            key:"call" need:"true" doc:"the id of the call"`
	Load  *float64 `json:"load,omitempty"  key:"load" min:"0" max:"100000"`
	Gangs int      `json:"gangs,omitempty" key:"gangs" min:"1"`
}

// refusals collects the mistakes in a change.
type refusals []error

func (r *refusals) add(wrong bool, key, format string, args ...any) {
	if wrong {
		*r = append(*r, mistake.In(key, format, args...))
	}
}

func keyOf(list string, i int, key string) string { return fmt.Sprintf("%s.%d.%s", list, i, key) }

// checkLists finds the mistakes that do not depend on the ships in port.
func (c Change) checkLists(t field.Terminal) error {
	var r refusals
	lengths := map[string]int{"pins": len(c.Pins), "added": len(c.Added), "workloads": len(c.Workloads), "closures": len(c.Closures)}
	for _, key := range slices.Sorted(maps.Keys(lengths)) {
		r.add(lengths[key] > mostEdits, key, "has %d, and the limit is %d", lengths[key], mostEdits)
	}
	if r != nil {
		return errors.Join(r...)
	}
	for i, p := range c.Pins {
		r.add(p.Berth == "" && p.PositionM == nil && p.Berthing.IsZero(), keyOf("pins", i, "berthing"), "give a place, a time or both")
		r.add(p.Berth != "" && t.QuayM > 0, keyOf("pins", i, "berth"), "a continuous quay has only positions")
		r.add(p.PositionM != nil && t.QuayM == 0, keyOf("pins", i, "position_m"), "the terminal has berths, and no positions")
		r.add(p.Berth != "" && !slices.Contains(t.Berths, p.Berth), keyOf("pins", i, "berth"), "there is no berth %.80q; %s", p.Berth, mistake.Hint(p.Berth, t.Berths))
		r.add(slices.ContainsFunc(c.Pins[:i], func(o Pin) bool { return o.Call == p.Call }), keyOf("pins", i, "call"), "%.80q is pinned twice", p.Call)
	}
	for i, a := range c.Added {
		announced := field.Event{Type: field.Announced, Call: a.ID, Name: a.Name, LengthM: a.LengthM}
		r = append(r, mistake.Under(fmt.Sprintf("added.%d", i), t.Check(announced, time.Time{})))
	}
	for i, w := range c.Workloads {
		r.add(w.Load == nil && w.Gangs == 0, keyOf("workloads", i, "load"), "give a load, a number of gangs or both")
		r.add(w.Gangs > t.Cranes, keyOf("workloads", i, "gangs"), "is %d, and the terminal has %d cranes", w.Gangs, t.Cranes)
		r.add(slices.ContainsFunc(c.Workloads[:i], func(o Workload) bool { return o.Call == w.Call }), keyOf("workloads", i, "call"), "%.80q is listed twice", w.Call)
	}
	for i, closed := range c.Closures {
		r.add(t.QuayM == 0, keyOf("closures", i, "from_m"), "only a continuous quay has stretches; take out a berth")
		r.add(closed.ToM <= closed.FromM, keyOf("closures", i, "to_m"), "must be beyond from_m")
		r.add(t.QuayM > 0 && closed.ToM > t.QuayM, keyOf("closures", i, "to_m"), "is beyond the end of the quay, at %g m", t.QuayM)
	}
	r.add(c.Gangs > t.Cranes, "gangs", "is %d, and the terminal has %d cranes", c.Gangs, t.Cranes)
	return errors.Join(r...)
}

func (s *starts) indexOf(id string) int {
	return slices.IndexFunc(s.ships, func(ship field.Ship) bool { return ship.ID == id })
}

// edited copies the starts, with a change's calls, loads and pins. The added calls come after the others.
func (s *starts) edited(change Change) (*starts, error) {
	e := *s
	e.ships, e.calls, e.work = slices.Clone(s.ships), slices.Clone(s.calls), make([][]work, len(s.ships))
	copy(e.work, s.work)
	if s.seen.Now.IsZero() {
		return nil, mistake.New("no event has set the clock yet, so there is nothing to change")
	}
	var r refusals
	for i, a := range change.Added {
		isTaken := e.indexOf(a.ID) >= 0 || strings.HasPrefix(a.ID, standInPrefix) ||
			slices.ContainsFunc(s.seen.Ships, func(ship field.Ship) bool { return ship.ID == a.ID })
		r.add(isTaken, keyOf("added", i, "id"), "another call has the id %q", a.ID)
		s.checkNear(&r, keyOf("added", i, "eta"), a.ETA)
		ship := field.Ship{ID: a.ID, State: field.Expected, Name: a.Name, ETA: a.ETA, Load: a.Load, LengthM: a.LengthM}
		e.ships, e.calls, e.work = append(e.ships, ship), append(e.calls, s.callOf(ship)), append(e.work, nil)
	}
	for i, w := range change.Workloads {
		at := e.indexOf(w.Call)
		if r.add(at < 0, keyOf("workloads", i, "call"), "no call %.80q is in port or due", w.Call); at >= 0 {
			e.setWorkload(at, w)
		}
	}
	for i, pin := range change.Pins {
		e.setPin(&r, i, pin)
	}
	delayed := e.indexOf(change.Call)
	r.add(change.Call != "" && (delayed < 0 || e.ships[delayed].State == field.Alongside), "call", "no call %.80q is at anchor or due", change.Call)
	r.add(len(e.ships) == 0, "", "no ship is in port or due, so there is nothing to change")
	return &e, errors.Join(r...)
}

func (s *starts) checkNear(r *refusals, key string, t time.Time) {
	r.add(!t.IsZero() && t.Sub(s.seen.Now).Abs() > farthest, key, "is more than %.0f days from now, which is %s", farthest.Hours()/24, s.day(s.seen.Now))
}

// setWorkload keeps what has been done on a ship alongside, so a load below that ends its work now.
func (s *starts) setWorkload(i int, w Workload) {
	call := &s.calls[i]
	call.MaxCranes = cmp.Or(w.Gangs, call.MaxCranes)
	if w.Load == nil {
		return
	}
	more := *w.Load - call.Load
	ship := s.ships[i]
	ship.Load, ship.Remaining = w.Load, nil
	call.Load, call.Holds = *w.Load, s.callOf(ship).Holds
	if floats.Sum(call.Holds) == 0 {
		call.Holds = nil
	}
	s.work[i] = slices.Clone(s.work[i])
	for k := range s.work[i] {
		estimate := &s.work[i][k]
		if estimate.left = max(estimate.left+more, 0); estimate.left > 0 {
			estimate.ended = time.Time{}
		} else if estimate.ended.IsZero() {
			estimate.ended = s.seen.Now
		}
	}
}

// setPin replaces the terminal's own plan for a ship, unless no policy could ever keep the pin.
func (s *starts) setPin(r *refusals, n int, pin Pin) {
	i := s.indexOf(pin.Call)
	if r.add(i < 0, keyOf("pins", n, "call"), "no call %.80q is at anchor or due", pin.Call); i < 0 {
		return
	}
	call, name := &s.calls[i], s.ships[i].Label()
	r.add(s.ships[i].State == field.Alongside, keyOf("pins", n, "call"), "%s is already alongside, so it cannot be moved", name)
	room := s.terminal.BerthM[pin.Berth]
	r.add(room > 0 && call.Length > room, keyOf("pins", n, "berth"), "%s is %.0f m long, and berth %s takes ships of up to %g m", name, call.Length, pin.Berth, room)
	if at := pin.PositionM; at != nil {
		r.add(*at+call.Length > s.terminal.QuayM, keyOf("pins", n, "position_m"),
			"%s is %.0f m long, so from %g m it would reach beyond the end of the quay, at %g m", name, call.Length, *at, s.terminal.QuayM)
	}
	s.checkNear(r, keyOf("pins", n, "berthing"), pin.Berthing)
	call.Plan = calllog.Plan{
		Berth: pin.Berth, Position: pin.PositionM, Berthing: pin.Berthing,
		BerthPinned: pin.Berth != "" || pin.PositionM != nil, TimePinned: !pin.Berthing.IsZero(),
	}
}
