package validate

import (
	"context"
	"errors"
	"maps"
	"os"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// fieldSeries gives the recorded values of each of the scenario's series.
func fieldSeries(ctx context.Context, s *scenario.Scenario, window Window, target *tsdb.Target) ([][]results.Step, error) {
	all := make([][]results.Step, len(s.Validate.Series))
	var failures []error
	for i, series := range s.Validate.Series {
		var err error
		switch {
		case len(series.File) > 0:
			all[i] = series.Steps
		case target == nil:
			err = mistake.In("measurement", "is read from InfluxDB; name the server with --influx")
		default:
			all[i], err = querySeries(ctx, *target, series, window)
		}
		failures = append(failures, mistake.Under(series.Key, err))
	}
	return all, errors.Join(failures...)
}

// scoreSeries compares each field series with its trajectory in the file at path. A series says
// nothing of the time after its last value, so that is left out.
func scoreSeries(v *results.Validation, series []scenario.Series, field [][]results.Step, path string) error {
	const layout = "2006-01-02 15:04"
	v.Series = map[string]results.Trajectory{}
	var failures []error
	for i, one := range series {
		twin, err := readTrajectory(path, one)
		first, last := field[i][0].At, field[i][len(field[i])-1].At
		score := Compare(twin, field[i], v.Start, times.Earliest(v.End, last))
		if zone := v.Start.Location(); err == nil && score.Hours == 0 {
			err = mistake.In("", "its values, from %s to %s, cover none of the scored period, from %s to %s",
				first.In(zone).Format(layout), last.In(zone).Format(layout), v.Start.Format(layout), v.End.Format(layout))
		}
		v.Series[one.Name] = score
		failures = append(failures, mistake.Under(one.Key, err))
	}
	return errors.Join(failures...)
}

// readTrajectory picks one numeric field of one entity out of the twin's trajectories. Which there
// are is known only after a run, since any plugin may add its own.
func readTrajectory(path string, want scenario.Series) ([]results.Step, error) {
	file, err := os.Open(path)
	if err != nil {
		return nil, err
	}
	defer file.Close()
	var steps []results.Step
	kinds, ids, fields := map[string]bool{}, map[string]bool{}, map[string]bool{}
	for point, err := range tsdb.Read(file) {
		if err != nil {
			return nil, err
		}
		if point.Source != results.SourceTwin {
			continue
		}
		if kinds[point.Kind] = true; point.Kind != want.Kind {
			continue
		}
		if ids[point.ID] = true; point.ID != want.ID {
			continue
		}
		for _, field := range point.Fields {
			value, isNumber := numberOf(field)
			if isNumber {
				fields[field.Key] = true
			}
			if isNumber && field.Key == want.Field {
				steps = append(steps, results.Step{At: point.Time.In(time.UTC), Value: value})
			}
		}
	}
	switch {
	case !kinds[want.Kind]:
		return nil, mistake.In("kind", "the twin has no trajectories of kind %q; %s", want.Kind, hint(want.Kind, kinds))
	case !ids[want.ID]:
		return nil, mistake.In("id", "the twin has no %s %q; %s", want.Kind, want.ID, hint(want.ID, ids))
	case !fields[want.Field]:
		return nil, mistake.In("field", "the twin's %s has no numeric field %q; %s", want.Kind, want.Field, hint(want.Field, fields))
	}
	return steps, nil
}

func hint(word string, known map[string]bool) string {
	const most = 20 // there may be an id for each of thousands of ships
	names := slices.Sorted(maps.Keys(known))
	if _, alike := mistake.Nearest(word, names); !alike && len(names) > most {
		names = append(names[:most], "…")
	}
	return mistake.Hint(word, names)
}

func numberOf(field core.Field) (value float64, isNumber bool) {
	switch {
	case field.Type == core.FloatField:
		return field.Float, true
	case field.Type == core.IntField:
		return float64(field.Int), true
	case field.Bool:
		return 1, true
	}
	return 0, field.Type == core.BoolField
}
