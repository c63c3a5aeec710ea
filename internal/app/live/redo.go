package live

import (
	"context"
	"errors"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

// mostRedone limits the work of a redo. If more rounds than this are outdated, only those in which a
// ship's state changed are made again.
const mostRedone = 200

// A redo replaces the rounds that knew of an event which has since been retracted. Such an event
// has moved the forecasts of every ship, and through them the alarms, the scores and the bands.
type redo struct {
	// undone are the rounds as they were recorded, and ids the calls that were open in any of them.
	undone []store.Round
	ids    []string
	steps  []redoStep
	// experience is that from before the first step, and then from after the last that has been made.
	experience forecast.Experience
	// retractions is the shadow's count when the redo was planned.
	retractions uint64
}

// A redoStep is a round as it would have been without the retracted events.
type redoStep struct {
	store.Round
	heard   time.Time
	ships   map[string]field.Ship
	outages map[int][]field.Outage
	seen    field.Observed
	made    *forecast.Forecast
}

// redoRounds makes again the rounds that a retraction has outdated, if there are any.
func (s *Shadow) redoRounds(ctx context.Context) error {
	r, err := s.planRedo()
	if r == nil || err != nil {
		return err
	}
	for i := range r.steps {
		// A round whose forecast fails keeps none, as it would have at the time.
		step := &r.steps[i]
		if step.made, r.experience, _ = s.forecast(ctx, step.Number, step.seen, r.experience); ctx.Err() != nil {
			return context.Cause(ctx)
		}
	}
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.transact(func(tx store.Tx) error {
		if s.retractions == r.retractions {
			s.notes.RedoFrom = 0
		}
		if len(r.undone) == 0 {
			return nil
		}
		return errors.Join(s.applyRedo(tx, r), s.remember(tx, r.experience))
	})
}

func (s *Shadow) planRedo() (*redo, error) {
	s.mu.Lock()
	defer s.mu.Unlock()
	if s.notes.RedoFrom == 0 {
		return nil, nil
	}
	r := &redo{ids: slices.Collect(maps.Keys(s.calls)), retractions: s.retractions}
	return r, s.store.View(func(tx store.Tx) (err error) {
		if r.undone, err = tx.RoundsFrom(s.notes.RedoFrom); err != nil || len(r.undone) == 0 {
			return err
		}
		for _, round := range r.undone {
			r.ids = append(r.ids, round.Closed...)
		}
		r.ids = slices.Compact(slices.Sorted(slices.Values(r.ids)))
		r.experience = s.experience.Before(r.undone[0].Number, r.ids)
		r.steps, err = s.redoSteps(tx, r)
		return err
	})
}

func (s *Shadow) redoSteps(tx store.Tx, r *redo) (steps []redoStep, err error) {
	past, err := s.readPast(tx, r.ids, r.undone[0].Number)
	if err != nil {
		return nil, err
	}
	differ := func(a, b field.Observed) bool { return !reflect.DeepEqual(a, b) }
	if len(r.undone) > mostRedone {
		differ = func(a, b field.Observed) bool {
			return !slices.EqualFunc(a.Ships, b.Ships, func(a, b field.Ship) bool { return a.ID == b.ID && a.State == b.State })
		}
	}
	var last field.Observed
	for _, round := range r.undone {
		step := past.in(round)
		if s.options.Clock == EventClock {
			step.Now = times.Latest(step.heard, round.Ticked)
		}
		if step.seen = observe(step.Now, step.ships, step.outages); !step.Now.IsZero() && differ(last, step.seen) {
			steps, last = append(steps, step), step.seen
		}
	}
	return steps, nil
}

// terminalPast is the events of some calls and of all cranes, less the retracted ones.
type terminalPast struct {
	calls  map[string]store.Past
	cranes map[int]store.Past
	// heard is the time of the latest event in the first round that is made again.
	heard time.Time
}

func (s *Shadow) readPast(tx store.Tx, ids []string, round uint64) (p terminalPast, err error) {
	p.calls, p.cranes = map[string]store.Past{}, map[int]store.Past{}
	for _, id := range ids {
		if p.calls[id], err = tx.CallPast(id); err != nil {
			return p, err
		}
	}
	for crane := 1; crane <= s.Terminal.Cranes; crane++ {
		if p.cranes[crane], err = tx.CranePast(crane); err != nil {
			return p, err
		}
	}
	p.heard, err = tx.Heard(round)
	return p, err
}

func (p terminalPast) in(round store.Round) redoStep {
	step := redoStep{Round: round, heard: p.heard, ships: map[string]field.Ship{}, outages: map[int][]field.Outage{}}
	for id, past := range p.calls {
		events, heard := past.KnownIn(round.Number)
		step.ships[id], step.heard = field.ShipOf(id, events), times.Latest(step.heard, heard)
	}
	for crane, past := range p.cranes {
		events, heard := past.KnownIn(round.Number)
		step.outages[crane], step.heard = field.OutagesOf(events), times.Latest(step.heard, heard)
	}
	return step
}

// applyRedo takes the shadow back to before the first round, through the steps, and on to the
// present. The calls that were closed meanwhile are left open, for the next round to judge.
func (s *Shadow) applyRedo(tx store.Tx, r *redo) error {
	ids, heard := slices.Concat(r.ids, slices.Collect(maps.Keys(s.calls))), s.notes.Heard
	err := tx.DropRounds(len(r.undone))
	for _, id := range r.ids {
		err = errors.Join(err, tx.DropForecasts(id, r.undone[0].Serial), tx.MarkOpen(id))
	}
	if err != nil {
		return err
	}
	s.calls, s.notes.Alarms = map[string]*call{}, r.undone[0].Alarms
	view := &View{}
	for _, step := range r.steps {
		if view, err = s.applyStep(tx, step, view); err != nil {
			return err
		}
	}
	s.notes.Heard = heard
	return s.loadPresent(tx, ids)
}

func (s *Shadow) applyStep(tx store.Tx, step redoStep, before *View) (view *View, err error) {
	for id, ship := range step.ships {
		if c := s.calls[id]; c == nil || !reflect.DeepEqual(c.Ship, ship) {
			if s.calls[id], err = withForecasts(tx, ship); err != nil {
				return nil, err
			}
		}
	}
	s.outages, s.notes.Heard = step.outages, step.heard
	step.Alarms, step.Serial, step.Closed = s.notes.Alarms, tx.LastSerial(), nil
	if err := errors.Join(tx.AddRound(step.Round), s.scoreAll(tx), s.keep(tx, step.made)); err != nil {
		return nil, err
	}
	view, _ = s.viewWithAlarms(step.Now, step.made, before) // a rule that still fails is shown by the next round
	return view, nil
}
