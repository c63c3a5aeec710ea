package forecast

import (
	"errors"
	"log/slog"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/roles"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
)

const (
	// allKnown is a notice long enough for every ship to be announced when a run begins.
	allKnown = 365 * 24 * time.Hour
	// farthest is how far from now an outage matters. Senders write "for good" as a date in 2099.
	farthest = 60 * 24 * time.Hour
)

// models are a terminal twice: with its random spread and breakdowns, and without.
type models struct{ random, typical *scenario.Scenario }

// modelsOf gives the terminal with its observed outages, its learnt pace and a change.
func (s *starts) modelsOf(change Change) (m models, err error) {
	d, now := s.scenario.Document.Clone(), s.seen.Now
	for _, outage := range s.seen.Outages {
		ends := outage.Ended
		if ends.IsZero() {
			if ends = outage.Until; !ends.After(now) {
				ends = now.Add(s.scenario.Live.Repair)
			}
		}
		from, ends := times.Latest(outage.From, now.Add(-farthest)), times.Earliest(ends, now.Add(farthest))
		if ends.After(from) && outage.Crane <= s.terminal.Cranes {
			if err := s.stopCrane(d, outage.Crane, from, ends.Sub(from)); err != nil {
				s.warnOfOutages.Do(func() { slog.Warn("forecasts leave out the cranes that are down", "cause", err) })
			}
		}
	}
	if change.Crane > 0 {
		if err := s.stopCrane(d, change.Crane, now, core.Hours(change.CraneH)); err != nil {
			return m, mistake.In("crane", "cannot be taken out: %v", err)
		}
	}
	if change.Berth != "" {
		if err := s.closeBerth(d, change.Berth, now, now.Add(core.Hours(change.BerthH))); err != nil {
			return m, mistake.In("berth", "cannot be closed: %v", err)
		}
	}
	failures := []error{d.Set("", "calls.notice", allKnown.String()), d.Set("", "typical", false), s.setPace(d)}
	if err := errors.Join(s.holdStandIns(d, change.Closures), setGangs(d, change.Gangs)); err != nil {
		return m, err
	}
	if change.Policy != "" {
		_, err := d.UsePolicy("policy", change.Policy)
		failures = append(failures, err)
	}
	m.random, err = s.variant(d)
	d = d.Clone()
	failures = append(failures, err, d.Set("", "typical", true))
	for _, setting := range s.crane.All(roles.RandomBreakdowns) {
		failures = append(failures, d.Set("", setting.Key, nil))
	}
	m.typical, err = s.variant(d)
	return m, errors.Join(append(failures, err)...)
}

// stopCrane adds an outage to the crane model's settings.
func (f *Forecaster) stopCrane(d *scenario.Document, crane int, from time.Time, lasts time.Duration) error {
	return addItem(d, f.crane, roles.OutageCrane, map[string]any{
		roles.OutageCrane: int64(crane), roles.OutageFrom: from.Format(time.RFC3339Nano), roles.OutageDuration: lasts.String(),
	})
}

// closeBerth adds a closure to the berth model's settings.
func (f *Forecaster) closeBerth(d *scenario.Document, name string, from, until time.Time) error {
	return addItem(d, f.berth, roles.ClosureBerth, map[string]any{
		roles.ClosureBerth: name, roles.ClosureFrom: from.Format(time.RFC3339Nano), roles.ClosureUntil: until.Format(time.RFC3339Nano),
	})
}

// addItem sets the whole of the model's key that holds the list, because a berth's name may hold a dot.
func addItem(d *scenario.Document, model roles.Model, nameRole string, values map[string]any) error {
	table, _ := d.Get(model.Table).(map[string]any)
	key, value, err := model.Append(table, values, nameRole)
	if err != nil {
		return err
	}
	return d.Set("", key, value)
}
