package live

import (
	"cmp"
	"context"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/live/field"
	"github.com/quaytwin/quaytwin/internal/app/live/store"
	"github.com/quaytwin/quaytwin/internal/input/influxql"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/tsdb"
)

const (
	// InfluxDB does not say when a point was written, so late and rewritten points are found by reading
	// again: those of recentSpan every pollEvery, and all of them every readAllEvery.
	pollEvery, readAllEvery = 5 * time.Second, time.Hour
	maxEventBytes           = 256 << 20
)

// An EventReader takes the field's events from a measurement of InfluxDB. It is for one goroutine.
type EventReader struct {
	shadow      *Shadow
	reader      influxql.Reader
	measurement string

	// readAll is when the whole measurement was last read, and newest the time of its latest usable point.
	readAll, newest time.Time
	// bad are the points that are not events, in order of time.
	bad []eventPoint
}

// EventReader gives a reader of a measurement in the bucket to which the shadow sends its points. It must have one.
func (s *Shadow) EventReader(measurement string) *EventReader {
	target := s.options.Influx
	return &EventReader{shadow: s, measurement: measurement, reader: influxql.Reader{
		URL: target.URL, Bucket: target.Bucket, Token: target.Token, Patience: cmp.Or(target.Patience, tsdb.DefaultPatience), MaxBytes: maxEventBytes,
	}}
}

// Run polls until ctx ends.
func (r *EventReader) Run(ctx context.Context) {
	for ctx.Err() == nil {
		r.Poll(ctx)
		select {
		case <-ctx.Done():
		case <-time.After(pollEvery):
		}
	}
}

// Poll takes the points that are new or rewritten, and reports the source's state to the shadow.
func (r *EventReader) Poll(ctx context.Context) {
	err := r.read(ctx)
	source := Source{Name: "InfluxDB measurement " + r.measurement, AsOf: r.newest}
	switch {
	case ctx.Err() != nil:
		return
	case err != nil:
		source.Trouble = err.Error()
	case len(r.bad) > 0:
		last := r.bad[len(r.bad)-1]
		source.Trouble = fmt.Sprintf("Points that are left out: %d. The latest is at %s: %.500s",
			len(r.bad), last.time.Format(time.RFC3339Nano), strings.ReplaceAll(last.err.Error(), "\n", "; "))
	case r.newest.IsZero():
		source.Trouble = fmt.Sprintf("The bucket %q has no point in this measurement.", r.reader.Bucket)
	}
	r.shadow.ReportSource(source)
}

func (r *EventReader) read(ctx context.Context) error {
	var from time.Time
	if !r.newest.IsZero() && time.Since(r.readAll) < readAllEvery {
		from = times.Earliest(r.newest, time.Now()).Add(-recentSpan)
	}
	var points []eventPoint
	query := influxql.Query{Statement: "SELECT * FROM " + influxql.Name(r.measurement), Rest: "GROUP BY *", Period: influxql.Period{From: from}}
	for piece, err := range r.reader.Pieces(ctx, query) {
		if err != nil {
			return err
		}
		for _, series := range piece {
			for _, row := range series.Values {
				points = append(points, eventPointOf(r.measurement, series, row))
			}
		}
	}
	slices.SortStableFunc(points, func(a, b eventPoint) int { return a.time.Compare(b.time) })
	r.bad = slices.DeleteFunc(r.bad, func(p eventPoint) bool { return !p.time.Before(from) })
	for batch := range slices.Chunk(points, field.MostEvents) {
		if err := cmp.Or(ctx.Err(), r.take(batch)); err != nil {
			return fmt.Errorf("the events could not be stored: %w", err)
		}
	}
	if from.IsZero() {
		r.readAll = time.Now()
	}
	return nil
}

// A takenPoint is what the store keeps of a point, so that it is taken once only.
type takenPoint struct {
	Sum   string      `json:"sum"`
	Event field.Event `json:"event"`
}

func (r *EventReader) take(points []eventPoint) error {
	s, latest, newest := r.shadow, r.shadow.Latest(), r.newest
	changed := map[string][2]takenPoint{} // before and after, by the point's key
	err := s.store.View(func(tx store.Tx) error {
		for _, p := range points {
			var before takenPoint
			if err := tx.Point(p.key, &before); err != nil {
				return err
			}
			if after := (takenPoint{Sum: p.sum()}); after.Sum != before.Sum {
				if after.Event, p.err = p.event(s.Terminal, latest); p.err != nil {
					r.bad = append(r.bad, p)
					continue
				}
				changed[p.key] = [2]takenPoint{before, after}
			}
			newest = times.Latest(newest, p.time)
		}
		return nil
	})
	if err == nil && len(changed) > 0 {
		_, err = s.take(func(tx store.Tx, in *pendingChange) error {
			for _, key := range slices.Sorted(maps.Keys(changed)) {
				if err := in.rewrite(tx, key, changed[key][0].Event, changed[key][1]); err != nil {
					return err
				}
			}
			return nil
		})
	}
	if err == nil {
		r.newest = newest
	}
	return err
}

// rewrite puts a point's event in the place of the one that the point held before, if any.
func (in *pendingChange) rewrite(tx store.Tx, key string, before field.Event, after takenPoint) error {
	switch e := &after.Event; {
	case before.Type == "":
	case !store.AreVersions(before, *e): // it now tells of something else, so the old event never was
		effect, err := tx.Remove(before)
		if err != nil {
			return err
		}
		in.note(before, effect)
	case !e.Updated.After(before.Updated): // it is a correction, and must outrank what it corrects
		e.Updated = times.Latest(time.Now().UTC(), before.Updated.Add(time.Nanosecond))
	}
	if err := in.add(tx, after.Event); err != nil {
		return err
	}
	return tx.SetPoint(key, after)
}
