package validate

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"maps"
	"net/http"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/influxql"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// querySeries reads a field series from InfluxDB.
func querySeries(ctx context.Context, target tsdb.Target, series scenario.Series, window Window) ([]results.Step, error) {
	// This vets the URL and the token, in words that give neither away.
	if err := tsdb.Check(ctx, target); errors.Is(err, tsdb.ErrRefused) {
		return nil, mistake.In("measurement", "%v", err)
	} else if err != nil {
		return nil, fmt.Errorf("reading the series %s: %w", series.Name, err)
	}
	reader := influxql.Reader{
		URL: target.URL, Bucket: cmp.Or(series.Bucket, target.Bucket), Token: target.Token,
		Patience: cmp.Or(target.Patience, tsdb.DefaultPatience), MaxBytes: table.MaxBytes,
	}
	found, err := readAround(ctx, reader, series, window)
	if err != nil {
		return nil, queryMistake(err)
	}
	steps, err := stepsOf(found)
	if err == nil && len(steps) == 0 {
		err = mistake.In("measurement", "bucket %q has no field %q in measurement %q with these tags", reader.Bucket, series.Value, series.Measurement)
	}
	return steps, err
}

// readAround reads the values in the window and the nearest on either side, which say what held at
// its edges. Grouping by every tag shows when the given tags match several series.
func readAround(ctx context.Context, reader influxql.Reader, series scenario.Series, window Window) (found []influxql.Series, err error) {
	var tags []string
	for _, key := range slices.Sorted(maps.Keys(series.Tags)) {
		tags = append(tags, influxql.Name(key)+"::tag = "+influxql.Text(series.Tags[key]))
	}
	query := func(period influxql.Period, limit string) influxql.Query {
		statement := "SELECT " + influxql.Name(series.Value) + "::field FROM " + influxql.Name(series.Measurement)
		return influxql.Query{Statement: statement, Where: tags, Period: period, Rest: "GROUP BY * " + limit}
	}
	if !window.From.IsZero() {
		before := query(influxql.Period{Until: window.From}, "ORDER BY time DESC LIMIT 1")
		before.NewestFirst = true
		if found, err = reader.First(ctx, before); err != nil {
			return nil, err
		}
	}
	for piece, err := range reader.Pieces(ctx, query(influxql.Period(window), "")) {
		if err != nil {
			return nil, err
		}
		found = append(found, piece...)
	}
	if window.Until.IsZero() {
		return found, nil
	}
	after, err := reader.First(ctx, query(influxql.Period{From: window.Until}, "LIMIT 1"))
	return append(found, after...), err
}

// queryMistake makes bad input of the failures that trying again will not mend.
func queryMistake(err error) error {
	if errors.Is(err, influxql.ErrCut) || errors.Is(err, influxql.ErrFileLimit) {
		return mistake.In("measurement", "%v", err)
	}
	if refusal, refused := errors.AsType[*influxql.RefusalError](err); refused {
		switch refusal.Status {
		case http.StatusUnauthorized, http.StatusForbidden:
			return mistake.In("measurement", "%v", err)
		case http.StatusOK, http.StatusBadRequest:
			return mistake.In("measurement", "InfluxDB rejects the query: %.300s", refusal.Reason)
		}
	}
	return err
}

func stepsOf(found []influxql.Series) (steps []results.Step, err error) {
	for _, series := range found {
		if !maps.Equal(found[0].Tags, series.Tags) {
			return nil, mistake.In("tags", "match several series, such as %v and %v; add the tags that choose one", found[0].Tags, series.Tags)
		}
		for _, row := range series.Values {
			step := results.Step{At: row.Time()}
			switch value := influxql.Cell[any](row, 1).(type) {
			case nil:
				continue
			case float64:
				step.Value = value
			case bool:
				if value {
					step.Value = 1
				}
			default:
				return nil, mistake.In("value", "holds %.40q, which is not a number", value)
			}
			steps = append(steps, step)
		}
	}
	return steps, nil
}
