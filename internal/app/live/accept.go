package live

import (
	"errors"
	"maps"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// clockSlack is how far a sender's clock may be ahead of ours.
const clockSlack = 10 * time.Minute

// Latest is the latest time that an event may have, or zero where there is no limit.
func (s *Shadow) Latest() time.Time {
	if s.options.Clock == EventClock {
		return time.Time{}
	}
	return time.Now().Add(clockSlack)
}

// A pendingChange is what a batch of events changes, until the store has it.
type pendingChange struct {
	notes    notes
	outcomes []store.Outcome
	// The times of the events that are new or replaced, by call and by crane.
	callTimes  map[string][]time.Time
	craneTimes map[int][]time.Time
	retracted  []store.Version

	calls   map[string]*call
	outages map[int][]field.Outage
}

// Accept takes events that have been checked, all or none. They are on disk when it returns.
func (s *Shadow) Accept(events []field.Event) ([]store.Outcome, error) {
	return s.take(func(tx store.Tx, in *pendingChange) error {
		for _, e := range events {
			if err := in.add(tx, e.InUTC()); err != nil {
				return err
			}
		}
		return nil
	})
}

// take lets change add and remove events, and then brings the calls and cranes up to date.
func (s *Shadow) take(change func(store.Tx, *pendingChange) error) ([]store.Outcome, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	defer s.points.drop()
	in := pendingChange{
		notes: s.notes, outcomes: []store.Outcome{}, callTimes: map[string][]time.Time{}, craneTimes: map[int][]time.Time{},
		calls: map[string]*call{}, outages: map[int][]field.Outage{},
	}
	err := s.store.Update(func(tx store.Tx) error {
		if err := change(tx, &in); err != nil {
			return err
		}
		if err := errors.Join(in.noteRetractions(tx), s.reloadChanged(tx, &in)); err != nil {
			return err
		}
		// Write the points before the events are stored. In the other order, a crash between the two
		// would lose the points: the sender's retry would count as a repeat, which writes none.
		if err := s.points.flush(); err != nil {
			return err
		}
		in.notes.Latest = times.Latest(in.notes.Heard, in.notes.Ticked)
		return tx.SetNote(notesName, in.notes)
	})
	if err != nil {
		return nil, err
	}
	if len(in.calls)+len(in.outages) > 0 || (s.options.Clock == EventClock && in.notes.Latest.After(s.notes.Latest)) {
		s.changes++
		s.wake()
	}
	s.notes, s.retractions = in.notes, s.retractions+uint64(len(in.retracted))
	maps.Copy(s.calls, in.calls)
	maps.Copy(s.outages, in.outages)
	return in.outcomes, nil
}

func (in *pendingChange) add(tx store.Tx, e field.Event) error {
	if e.Type == field.Tick {
		in.outcomes = append(in.outcomes, store.Added)
		if !e.Retracted {
			in.notes.Ticked = times.Latest(in.notes.Ticked, e.Time)
		}
		return nil
	}
	effect, err := tx.Add(store.Version{Event: e, Round: in.notes.Round})
	in.outcomes = append(in.outcomes, effect.Outcome)
	if effect.Believed {
		in.notes.Heard = times.Latest(in.notes.Heard, e.Time)
	}
	in.note(e, effect)
	return err
}

func (in *pendingChange) note(e field.Event, effect store.Effect) {
	in.retracted = append(in.retracted, effect.Retracted...)
	switch {
	case len(effect.Times) == 0:
	case e.Crane > 0:
		in.craneTimes[e.Crane] = append(in.craneTimes[e.Crane], effect.Times...)
	default:
		in.callTimes[e.Call] = append(in.callTimes[e.Call], effect.Times...)
	}
}

// noteRetractions marks the rounds that knew of a retracted event to be made again, and finds the
// latest event anew if that was one.
func (in *pendingChange) noteRetractions(tx store.Tx) (err error) {
	wasLatest := false
	for _, v := range in.retracted {
		if round := max(v.Round, firstRound); in.notes.RedoFrom == 0 || round < in.notes.RedoFrom {
			in.notes.RedoFrom = round
		}
		wasLatest = wasLatest || !v.Time.Before(in.notes.Heard)
	}
	if wasLatest {
		in.notes.Heard, err = tx.Heard(in.notes.Round)
	}
	return err
}

// reloadChanged rebuilds each call and crane that has changed from all its events.
func (s *Shadow) reloadChanged(tx store.Tx, in *pendingChange) error {
	for _, id := range slices.Sorted(maps.Keys(in.callTimes)) {
		c, events, err := loadCall(tx, id)
		if err == nil {
			err = tx.MarkOpen(id)
		}
		if err != nil {
			return err
		}
		in.calls[id] = c
		s.points.fieldShip(id, events, in.callTimes[id])
	}
	for _, crane := range slices.Sorted(maps.Keys(in.craneTimes)) {
		changed := in.craneTimes[crane]
		events, err := tx.CraneEvents(crane, times.Earliest(changed...).Add(-recentSpan))
		if err != nil {
			return err
		}
		in.outages[crane] = field.OutagesOf(events)
		s.points.fieldCrane(crane, events, changed)
	}
	return nil
}

func (s *Shadow) wake() {
	select {
	case s.stale <- struct{}{}:
	default:
	}
}
