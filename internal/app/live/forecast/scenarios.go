package forecast

import (
	"errors"
	"maps"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/live/field"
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

// modelsOf gives the terminal with its observed outages and a change.
func (f *Forecaster) modelsOf(seen field.Observed, change Change) (m models, err error) {
	d, now := f.scenario.Document.Clone(), seen.Now
	var stops []any
	for _, outage := range seen.Outages {
		ends := outage.Ended
		if ends.IsZero() {
			if ends = outage.Until; !ends.After(now) {
				ends = now.Add(f.scenario.Live.Repair)
			}
		}
		from, ends := times.Latest(outage.From, now.Add(-farthest)), times.Earliest(ends, now.Add(farthest))
		if ends.After(from) && outage.Crane <= f.terminal.Cranes {
			stops = append(stops, breakdown(outage.Crane, from, ends.Sub(from)))
		}
	}
	if change.Crane > 0 {
		stops = append(stops, breakdown(change.Crane, now, core.Hours(change.CraneH)))
	}
	failures := []error{d.Set("", "calls.notice", allKnown.String()), d.Set("", "typical", false)}
	if len(stops) > 0 {
		failures = append(failures, d.Set("", "crane.breakdowns", extended(d.Get("crane.breakdowns"), stops...)))
	}
	if change.Berth != "" {
		failures = append(failures, closeBerth(d, change.Berth, now, now.Add(core.Hours(change.BerthH))))
	}
	if change.Policy != "" {
		_, err := d.UsePolicy("policy", change.Policy)
		failures = append(failures, err)
	}
	m.random, err = f.scenario.Variant(d)
	d = d.Clone()
	failures = append(failures, err, d.Set("", "typical", true), d.Set("", "crane.time_between_breakdowns", nil), d.Set("", "crane.time_to_repair", nil))
	m.typical, err = f.scenario.Variant(d)
	return m, errors.Join(append(failures, err)...)
}

func breakdown(crane int, from time.Time, lasts time.Duration) map[string]any {
	return map[string]any{"crane": int64(crane), "from": from.Format(time.RFC3339Nano), "duration": lasts.String()}
}

// closeBerth sets the whole of berth.at, because a berth's name may hold a dot.
func closeBerth(d *scenario.Document, name string, from, until time.Time) error {
	berths := tableOf(d.Get("berth.at"))
	berth := tableOf(berths[name])
	berth["closed"] = extended(berth["closed"], map[string]any{"from": from.Format(time.RFC3339Nano), "until": until.Format(time.RFC3339Nano)})
	berths[name] = berth
	return d.Set("", "berth.at", berths)
}

func tableOf(value any) map[string]any {
	given, _ := value.(map[string]any)
	table := map[string]any{}
	maps.Copy(table, given)
	return table
}

// extended adds items to a setting that is a list, one item, or not there.
func extended(setting any, items ...any) []any {
	list, isList := setting.([]any)
	if !isList && setting != nil {
		list = []any{setting}
	}
	return append(list, items...)
}
