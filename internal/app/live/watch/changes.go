package watch

import (
	"cmp"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"
	"unicode"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// changes are the events that bring the store up to an export.
type changes struct {
	*Watcher
	reading *reading
	// at is when the export was written.
	at      time.Time
	events  []field.Event
	remarks []string
}

func (c *changes) remark(format string, args ...any) {
	c.remarks = append(c.remarks, strings.ReplaceAll(fmt.Sprintf(format, args...), "\n", "; "))
}

// find goes through the rows, and then through those of the open ships that have none.
func (c *changes) find(ships []field.Ship) error {
	for _, bad := range c.reading.Bad {
		c.remark("%s:%d is left out: %s.", cmp.Or(bad.File, c.reading.File), bad.Line, bad.Reason)
	}
	entries := map[string]calllog.Entry{}
	for _, entry := range c.reading.Entries {
		// Of two rows with one id, a bad one puts the other in doubt, and an unwanted one does not.
		if other, repeats := entries[entry.ID]; !repeats || entry.Verdict == calllog.Bad || other.Verdict == calllog.Unwanted {
			entries[entry.ID] = entry
		}
	}
	var err error
	for _, call := range c.reading.Calls {
		if entry := entries[call.ID]; entry.Verdict == calllog.Sound {
			err = errors.Join(err, c.ofRow(call, entry))
		}
	}
	for _, ship := range ships {
		if entry, listed := entries[ship.ID]; !listed || entry.Verdict == calllog.Unwanted {
			err = errors.Join(err, c.ofAbsent(ship, listed))
		}
	}
	return err
}

// stamp is the time of a call's new events. It is later than that of its others, so that they stand
// even where two exports have one date.
func (c *changes) stamp(own []field.Event) time.Time {
	at := c.at
	for _, e := range own {
		at = times.Latest(at, e.Updated.Add(time.Nanosecond))
	}
	return at
}

func (c *changes) ofRow(call calllog.Call, entry calllog.Entry) error {
	own, err := c.shadow.EventsOf(call.ID, Source)
	if err != nil {
		return err
	}
	at, had := c.stamp(own), field.ShipOf(call.ID, own)
	call.Berth, call.Plan.Berth = c.knownBerth(call.Berth, entry), c.knownBerth(call.Plan.Berth, entry)
	events := stepsOf(call, own)
	if e, changed := news(c.announcement(call, entry, had), had); changed {
		e.Time = at
		events = append(events, e)
	}
	for i := range events {
		e := &events[i]
		e.Call, e.Source, e.Updated = call.ID, Source, at
		if err := c.shadow.Terminal.Check(*e, time.Time{}); err != nil {
			c.remark("%s:%d is left out: %v.", entry.File, entry.Line, err)
			return nil
		}
	}
	field.Sort(events)
	c.events = append(c.events, events...)
	return nil
}

// knownBerth spells a berth as the scenario does. It leaves out one that the scenario lacks,
// such as "TBA". The row's times still count.
func (c *changes) knownBerth(name string, entry calllog.Entry) string {
	if name == "" || slices.Contains(c.shadow.Terminal.Berths, name) {
		return name
	}
	if alike := slices.DeleteFunc(slices.Clone(c.shadow.Terminal.Berths), func(berth string) bool { return table.Fold(berth) != table.Fold(name) }); len(alike) == 1 {
		return alike[0]
	}
	quoted := fmt.Sprintf("the scenario has no berth %.80q", name)
	if c.shadow.Terminal.QuayM == 0 && !slices.ContainsFunc(c.remarks, func(remark string) bool { return strings.Contains(remark, quoted) }) {
		c.remark("%s:%d: %s, so the twin chooses one.", entry.File, entry.Line, quoted)
	}
	return ""
}

// stepsOf gives the events, corrections and retractions that make a call's steps those of its row.
func stepsOf(call calllog.Call, own []field.Event) (events []field.Event) {
	for _, step := range []field.Event{
		{Type: field.Arrived, Time: call.Arrival}, {Type: field.Berthed, Time: call.Berthed, Berth: call.Berth, PositionM: call.Position},
		{Type: field.WorkStarted, Time: call.WorkStarted}, {Type: field.WorkEnded, Time: call.WorkEnded}, {Type: field.Departed, Time: call.Departed},
	} {
		var had field.Event
		if i := slices.IndexFunc(own, func(e field.Event) bool { return e.Type == step.Type && !e.Retracted }); i >= 0 {
			had = field.Event{Type: step.Type, Time: own[i].Time, Berth: own[i].Berth, PositionM: own[i].PositionM}
		}
		switch {
		case step.Time.IsZero() && had.Type != "":
			had.Retracted = true
			events = append(events, had)
		case !step.Time.IsZero() && field.CompareVersions(step.InUTC(), had) != 0:
			events = append(events, step)
		}
	}
	return events
}

// ofAbsent deals with a ship whose row has dropped out, or is rejected by the filter. The second is
// the terminal's own word, and so calls off a ship at anchor too.
func (c *changes) ofAbsent(ship field.Ship, rejected bool) error {
	if ship.State == field.Gone || ship.State == field.CalledOff || !rejected && c.mayBeInBadRow(ship) {
		return nil
	}
	own, err := c.shadow.EventsOf(ship.ID, Source)
	switch at := c.stamp(own); {
	case len(own) == 0 || field.ShipOf(ship.ID, own).State == field.CalledOff: // it is known from another source
	case ship.State == field.Expected || rejected && ship.State == field.Waiting:
		c.events = append(c.events, field.Event{Type: field.Cancelled, Time: at, Updated: at, Call: ship.ID, Source: Source})
	default:
		c.remark("%s is no longer in the export, and is taken to be in port until its departure is reported.", ship.Label())
	}
	return err
}

// mayBeInBadRow looks for a ship's id or name in the bad rows, whose cells may be under the wrong headers.
func (c *changes) mayBeInBadRow(ship field.Ship) bool {
	words := func(text string) []string {
		return strings.FieldsFunc(text, func(r rune) bool { return !unicode.IsLetter(r) && !unicode.IsDigit(r) })
	}
	return slices.ContainsFunc(c.reading.Entries, func(entry calllog.Entry) bool {
		has := words(entry.Text)
		mentions := func(text string) bool {
			return text != "" && !slices.ContainsFunc(words(text), func(word string) bool { return !slices.Contains(has, word) })
		}
		return entry.Verdict == calllog.Bad && (mentions(ship.ID) || mentions(ship.Name))
	})
}
