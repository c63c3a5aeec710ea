package live

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"sync"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/forecast"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
)

// Run forecasts after each change and feeds InfluxDB, until ctx ends. Changes that come during a
// forecast share the next one. The error is that of points which were not delivered.
func (s *Shadow) Run(ctx context.Context) (err error) {
	var feeding sync.WaitGroup
	if s.options.Influx != nil {
		feeding.Go(func() {
			if err = core.Catch(func() error { return s.feed(ctx) }); ctx.Err() == nil {
				s.reportInflux(err)
			}
		})
	}
	for ctx.Err() == nil {
		s.refresh(ctx)
		select {
		case <-ctx.Done():
		case <-s.stale:
		case <-time.After(s.Scenario.Live.Refresh):
		}
	}
	feeding.Wait()
	return err
}

// refresh makes a forecast and a view. What goes wrong, a panic too, is shown in the view, and tried
// again next time. The events are stored, so a panic that ended the server would end it at every restart.
func (s *Shadow) refresh(ctx context.Context) {
	s.mu.Lock()
	changes := s.changes
	select {
	case <-s.stale: // this forecast has those changes
	default:
	}
	s.mu.Unlock()

	redoErr := core.Catch(func() error { return s.redoRounds(ctx) })
	if redoErr != nil {
		redoErr = fmt.Errorf("a retracted event still counts in the scores: %w", redoErr)
	}
	round, seen, experience := s.beginRound()
	started := time.Now()
	made, experience, err := s.forecast(ctx, round.Number, seen, experience)
	took := time.Since(started)
	if ctx.Err() != nil {
		return
	}

	s.mu.Lock()
	defer s.mu.Unlock()
	if !seen.Now.IsZero() {
		s.forecasts.add(took, err)
	}
	view := new(*s.view) // in case no new one can be made
	view.Troubles = []string{}
	settleErr := core.Catch(func() (err error) {
		view, err = s.finishRound(round, made, experience)
		return err
	})
	if err = errors.Join(redoErr, err, settleErr); err != nil {
		view.Troubles = append(view.Troubles, err.Error())
	}
	view.changes, view.Version = changes, s.view.Version+1
	s.view = view
	close(s.replaced)
	s.replaced = make(chan struct{})
}

// beginRound gives the state to forecast from. Events that come from now on belong to the next round.
func (s *Shadow) beginRound() (store.Round, field.Observed, forecast.Experience) {
	s.mu.Lock()
	defer s.mu.Unlock()
	round := store.Round{Number: s.notes.Round, Now: s.now(), Ticked: s.notes.Ticked}
	s.notes.Round++
	return round, s.observed(round.Now), s.experience
}

// forecast gives a round's forecast, which is nil where there is no time yet, and the experience after it.
func (s *Shadow) forecast(ctx context.Context, round uint64, seen field.Observed, before forecast.Experience) (
	made *forecast.Forecast, _ forecast.Experience, err error,
) {
	if seen.Now.IsZero() {
		return nil, before, nil
	}
	experience := s.seeing(before, seen)
	err = core.Catch(func() (err error) {
		made, err = s.forecaster.Make(ctx, seen, experience)
		return err
	})
	if err != nil {
		return nil, experience, fmt.Errorf("there is no new forecast: %w", err)
	}
	notePlans(made, seen)
	return made, experience.After(made, round), nil
}

// finishRound keeps what is new in a forecast, which may be nil, scores the calls that have changed, checks
// the alarms, and closes the calls that are past.
func (s *Shadow) finishRound(round store.Round, made *forecast.Forecast, experience forecast.Experience) (view *View, err error) {
	now := s.now() // events may have come during the forecast, and moved the clock
	var alarmErr error
	err = s.transact(func(tx store.Tx) error {
		round.Alarms, round.Serial = s.notes.Alarms, tx.LastSerial()
		if err := errors.Join(s.scoreAll(tx), s.keep(tx, made), s.scoreAll(tx), s.closePast(tx, now, &round), s.remember(tx, experience)); err != nil {
			return err
		}
		view, alarmErr = s.viewWithAlarms(now, made, s.view)
		hadEvents := s.changes != s.view.changes || s.view.Version == 0
		if !hadEvents && tx.LastSerial() == round.Serial && len(round.Closed) == 0 && len(round.Alarms) == len(view.Alarms) {
			return nil // there is nothing to undo
		}
		return tx.AddRound(round)
	})
	if err != nil {
		return s.buildView(now, s.view.Forecast), err
	}
	return view, alarmErr
}

// viewWithAlarms builds the next view and checks its alarms. If made is nil, it keeps the forecast of
// the view before.
func (s *Shadow) viewWithAlarms(now time.Time, made *forecast.Forecast, before *View) (view *View, err error) {
	if now.IsZero() { // no event has come, or all have been retracted
		s.notes.Alarms = nil
		return s.buildView(now, nil), nil
	}
	view = s.buildView(now, cmp.Or(made, before.Forecast))
	view.Alarms, err = s.checkAlarms(view)
	s.notes.Alarms = view.Alarms
	s.points.terminal(view, before, s.Terminal.Berths, s.rules.Names())
	return view, err
}

// transact lets change alter both the shadow and its store, or neither if it fails.
func (s *Shadow) transact(change func(store.Tx) error) error {
	calls, outages, notes, experience := s.calls, s.outages, s.notes, s.experience
	s.calls = make(map[string]*call, len(calls))
	for id, c := range calls {
		s.calls[id] = new(*c)
	}
	err := s.store.Update(func(tx store.Tx) error {
		if err := core.Catch(func() error { return change(tx) }); err != nil {
			return err
		}
		return errors.Join(s.points.flush(), tx.SetNote(notesName, s.notes))
	})
	if err != nil {
		s.points.drop()
		s.calls, s.outages, s.notes, s.experience = calls, outages, notes, experience
		return fmt.Errorf("the live store cannot be written: %w", err)
	}
	return nil
}

func (s *Shadow) keep(tx store.Tx, made *forecast.Forecast) error {
	if made == nil {
		return nil
	}
	if s.Scenario.Live.Adapt {
		s.notes.Totals.adapt(made)
	}
	for _, f := range made.Ships {
		c := s.calls[f.ID]
		if c == nil || !c.worthKeeping(f) || isContradicted(f, c.Ship) {
			continue
		}
		if err := tx.Keep(f); err != nil {
			return err
		}
		hadTwin := c.atArrival != nil
		c.note(f)
		c.scored = c.scored && c.State == f.State // or else its ship has moved on during the forecast
		s.points.forecast(c.Ship, f)
		if !hadTwin && c.atArrival != nil {
			s.points.twinShip(c.Ship, f)
		}
	}
	return nil
}

func (s *Shadow) closePast(tx store.Tx, now time.Time, round *store.Round) error {
	for id, c := range s.calls {
		if !isOpen(c.Ship, now) {
			delete(s.calls, id)
			round.Closed = append(round.Closed, id)
			if err := tx.MarkClosed(id); err != nil {
				return err
			}
		}
	}
	return nil
}

// Refresh makes one forecast, for a shadow whose Run is not called.
func (s *Shadow) Refresh(ctx context.Context) *View {
	s.refresh(ctx)
	view, _ := s.View()
	return view
}

// View gives the latest view, and a channel that is closed when there is a newer one.
func (s *Shadow) View() (*View, <-chan struct{}) {
	s.mu.Lock()
	defer s.mu.Unlock()
	return s.view, s.replaced
}

// Await waits for a view that has every event accepted so far.
func (s *Shadow) Await(ctx context.Context) (*View, error) {
	s.mu.Lock()
	wanted := s.changes
	s.mu.Unlock()
	for {
		view, replaced := s.View()
		if view.changes >= wanted && view.Version > 0 {
			return view, nil
		}
		select {
		case <-replaced:
		case <-ctx.Done():
			return nil, context.Cause(ctx)
		}
	}
}
