// Package diff finds where two runs first part.
package diff

import (
	"errors"
	"iter"
	"maps"
	"reflect"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Result says how two runs differ. Each pair holds the first run's side, then the second's.
type Result struct {
	Format int               `json:"format"`
	Runs   [2]string         `json:"runs"`
	Status [2]results.Status `json:"status"`
	// Same says that the trajectories are equal, point for point.
	Same bool `json:"same"`
	// Time is the first instant at which they differ, and Changes is how they differ then.
	Time    time.Time `json:"time,omitzero"`
	Changes []Change  `json:"changes,omitempty"`
	// Decisions are the first orders that differ. One is nil where that run had no more.
	Decisions *[2]*results.Decision `json:"decisions,omitempty"`
	// KPIs are the figures that differ.
	KPIs map[string][2]float64 `json:"kpis,omitempty"`
	// Legend is that of the runs, as far as they have one.
	Legend results.Legend `json:"-"`
}

// Runs compares two run folders.
func Runs(dirs [2]string) (*Result, error) {
	a, errA := results.ReadSummary(dirs[0])
	b, errB := results.ReadSummary(dirs[1])
	if err := errors.Join(errA, errB); err != nil {
		return nil, err
	}
	r := &Result{
		Format: results.Format, Runs: [2]string{a.Run, b.Run}, Status: [2]results.Status{a.Status, b.Status},
		KPIs: map[string][2]float64{}, Legend: a.Or(b.Legend),
	}
	for key, value := range a.KPIs {
		if other, has := b.KPIs[key]; has && other != value {
			r.KPIs[key] = [2]float64{value, other}
		}
	}
	at, changes, err := firstChanges(dirs)
	if r.Same = len(changes) == 0; err != nil || r.Same {
		return r, err
	}
	zone, err := time.LoadLocation(a.Timezone)
	if err != nil {
		zone = time.UTC
	}
	r.Time, r.Changes = at.In(zone), changes
	r.Decisions = firstDecisions(dirs)
	return r, nil
}

// firstDecisions compares what was ordered and when, and not the reasons given.
func firstDecisions(dirs [2]string) *[2]*results.Decision {
	var next [2]func() (results.Decision, error, bool)
	for side, dir := range dirs {
		var stop func()
		next[side], stop = iter.Pull2(results.ReadDecisions(dir))
		defer stop()
	}
	for {
		a, b := nextOrder(next[0]), nextOrder(next[1])
		if a == nil && b == nil {
			return nil
		}
		if a == nil || b == nil || !sameOrder(a, b) {
			return &[2]*results.Decision{a, b}
		}
	}
}

func sameOrder(a, b *results.Decision) bool {
	return a.Time.Equal(b.Time) && a.Call == b.Call && a.Berth == b.Berth && reflect.DeepEqual(a.Position, b.Position) &&
		maps.Equal(a.Cranes, b.Cranes) && maps.EqualFunc(a.Named, b.Named, slices.Equal) && a.Hold == b.Hold && a.Crane == b.Crane &&
		slices.Equal(a.Stops, b.Stops) && reflect.DeepEqual(a.Flows, b.Flows)
}

// nextOrder skips remarks. A log that a killed run has left torn ends at the tear.
func nextOrder(next func() (results.Decision, error, bool)) *results.Decision {
	for {
		decision, err, ok := next()
		if !ok || err != nil {
			return nil
		}
		if decision.Order != "remark" {
			return &decision
		}
	}
}
