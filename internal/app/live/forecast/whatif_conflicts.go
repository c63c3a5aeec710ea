package forecast

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const (
	// pinSlack is how late a ship may berth and still have kept its pin.
	pinSlack = time.Minute
	// nearM is the distance within which a ship on a continuous quay may be what keeps another out.
	// It is more than any usual gap between ships.
	nearM = 50.0
)

// A Conflict is something that a change asks of a call, and that the typical run does not give it.
type Conflict struct {
	Call string `json:"call"`
	// Kind is "past", "before_arrival", "closure", "overlap", "in_the_way", "missed" or "gangs".
	Kind string `json:"kind"`
	// With is the call that is in the way, if one is.
	With  string `json:"with,omitempty"`
	Words string `json:"words"`
}

// conflicts explains each pin that a forecast has not kept. Those of the terminal's own plan count
// only where the change has made them fail.
func (s *starts) conflicts(w *WhatIf) (found []Conflict) {
	for i, row := range w.After.planned {
		plan := s.calls[i].Plan
		isAsked := slices.ContainsFunc(w.Change.Pins, func(p Pin) bool { return p.Call == row.ID })
		switch {
		case isAsked && !plan.TimePinned:
			if closed, until := s.closedAt(w.Change, row, row.Arrival); closed != "" {
				found = append(found, Conflict{Call: row.ID, Kind: "closure", Words: fmt.Sprintf(
					"%s is pinned to a place that is closed when it arrives: %s takes no ship until %s. It berths %s.",
					s.label(row.ID), closed, s.day(until), s.day(row.Berthed))})
			}
		case !plan.TimePinned || row.Berthed.Sub(plan.Berthing) <= pinSlack:
		case isAsked || i < len(w.Before.planned) && row.Berthed.Sub(w.Before.planned[i].Berthed) > pinSlack:
			c := s.whyLate(w, i)
			c.Call, c.Words = row.ID, fmt.Sprintf("%s is pinned to %s, but %s. It berths %s, %.1f h later.",
				s.label(row.ID), s.day(plan.Berthing), c.Words, s.day(row.Berthed), row.Berthed.Sub(plan.Berthing).Hours())
			found = append(found, c)
		}
	}
	for _, load := range w.Change.Workloads {
		if ship := w.After.Ships[s.indexOf(load.Call)]; ship.Cranes > 0 && ship.Cranes < load.Gangs {
			found = append(found, Conflict{Call: ship.ID, Kind: "gangs", Words: fmt.Sprintf(
				"%s may have %d gangs, but starts with %d: the policy, other ships or the scenario's limit on cranes leave it no more.",
				s.label(ship.ID), load.Gangs, ship.Cranes)})
		}
	}
	return found
}

// whyLate finds what has kept ship i from its pinned time.
func (s *starts) whyLate(w *WhatIf, i int) Conflict {
	row, pinned := w.After.planned[i], s.calls[i].Plan.Berthing
	var early Conflict
	switch {
	case row.Arrival.After(times.Latest(pinned, s.seen.Now)):
		early, pinned = Conflict{Kind: "before_arrival", Words: "it is not expected to arrive until " + s.day(row.Arrival)}, row.Arrival
	case s.seen.Now.After(pinned):
		early, pinned = Conflict{Kind: "past", Words: "that time has passed"}, s.seen.Now
	}
	held := s.heldBy(w, i, pinned)
	switch {
	case early.Kind != "" && held.Kind != "":
		early.With, early.Words = held.With, early.Words+", and then "+held.Words
	case early.Kind == "" && held.Kind == "":
		return Conflict{Kind: "missed", Words: "its passage, the changeover, the port's rules or the policy keep it out"}
	}
	return cmp.Or(early, held)
}

// heldBy gives the closure or the ship that keeps ship i from its place after a time, whichever lasts longer.
func (s *starts) heldBy(w *WhatIf, i int, after time.Time) (c Conflict) {
	closed, until := s.closedAt(w.Change, w.After.planned[i], after)
	if closed != "" {
		c = Conflict{Kind: "closure", Words: fmt.Sprintf("%s takes no ship until %s", closed, s.day(until))}
	}
	j := lastInPlace(w.After.planned, i)
	if j < 0 || !w.After.planned[j].Departed.After(until) {
		return c
	}
	other := w.After.planned[j]
	if s.calls[j].Plan.TimePinned && s.ships[j].State != field.Alongside {
		return Conflict{Kind: "overlap", With: other.ID, Words: fmt.Sprintf("it overlaps the pin of %s, which lies there until %s", s.label(other.ID), s.day(other.Departed))}
	}
	return Conflict{Kind: "in_the_way", With: other.ID, Words: fmt.Sprintf("%s is in the way until %s", s.label(other.ID), s.day(other.Departed))}
}

// lastInPlace is the ship that last leaves ship i's place before that berths, or -1.
func lastInPlace(rows []results.Call, i int) int {
	row, last := rows[i], -1
	for j, other := range rows {
		shares := other.Berth == row.Berth
		if row.Position != nil && other.Position != nil {
			shares = overlaps(row, *other.Position-nearM, *other.Position+other.Length+nearM)
		}
		if j != i && shares && !other.Departed.After(row.Berthed) && (last < 0 || other.Departed.After(rows[last].Departed)) {
			last = j
		}
	}
	return last
}

func overlaps(row results.Call, fromM, toM float64) bool {
	return row.Position != nil && *row.Position < toM && fromM < *row.Position+row.Length
}

// closedAt names the part of a ship's place that a change has closed at a time, and says when it opens.
func (s *starts) closedAt(c Change, row results.Call, at time.Time) (what string, until time.Time) {
	until = at
	consider := func(applies bool, hours float64, name string) {
		if opens := s.seen.Now.Add(core.Hours(hours)); applies && opens.After(until) {
			what, until = name, opens
		}
	}
	consider(c.Berth != "" && c.Berth == row.Berth, c.BerthH, "berth "+c.Berth)
	for _, closed := range c.Closures {
		consider(overlaps(row, closed.FromM, closed.ToM), closed.Hours, fmt.Sprintf("the quay from %g to %g m", closed.FromM, closed.ToM))
	}
	return what, until
}
