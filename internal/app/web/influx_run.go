package web

import (
	"cmp"
	"context"
	"errors"
	"fmt"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/app/validate/validationpage"
	"github.com/quaytwin/quaytwin/internal/input/influxql"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// maxRows bounds each query of a page, however long the run.
const maxRows = 20_000

// A reading is the queries of one page. After the first error they give nothing.
type reading struct {
	ctx context.Context
	*influx
	validationpage.Stored
	err error
}

func (x *influx) page(ctx context.Context, run string, asked report.View) (*report.Page, error) {
	ctx, cancel := context.WithTimeout(ctx, x.patience())
	defer cancel()
	r := &reading{ctx: ctx, influx: x, Stored: validationpage.Stored{Run: run, Zone: x.zone}}
	// Forecasts are left out: they are of one moment, and would be drawn over each other.
	either := r.query(`"waiting"`, "queue", influxql.Period{}, results.SourceTwin, results.SourceField)
	first, last := r.rows(either, 1), r.last(either, 1)
	if len(first) == 0 || len(last) == 0 {
		return nil, cmp.Or(r.err, errors.New("InfluxDB no longer has its points"))
	}
	r.Whole = chart.Period{From: first[0].Time(), To: last[0].Time().Add(time.Minute)}
	shown := asked.Within(r.Whole)
	r.Twin, r.Field = r.calls(results.SourceTwin, shown), r.calls(results.SourceField, shown)
	for _, s := range []struct{ title, field string }{{"Ships alongside", "alongside"}, {"Ships waiting", "waiting"}} {
		r.Series = append(r.Series, validationpage.StoredSeries{
			Title: s.title, Unit: "Ships", Twin: r.steps(s.field, results.SourceTwin, shown), Field: r.steps(s.field, results.SourceField, shown),
		})
	}
	if !r.Cut.After(shown.From) || !r.Cut.Before(shown.To) {
		r.Cut = time.Time{}
	}
	return r.Page(asked), r.err
}

// query selects columns from the points that the run has from any of the sources.
func (r *reading) query(columns, kind string, period influxql.Period, sources ...string) influxql.Query {
	var from []string
	for _, source := range sources {
		from = append(from, `"source" = `+influxql.Text(source))
	}
	return influxql.Query{
		Statement: "SELECT " + columns + " FROM " + influxql.Name(kind), Period: period,
		Where: []string{`"run" = ` + influxql.Text(tsdb.EscapeTag(r.Run)), "(" + strings.Join(from, " OR ") + ")"},
	}
}

// rows gives up to limit rows, in the query's order.
func (r *reading) rows(query influxql.Query, limit int) (rows []influxql.Row) {
	if r.err != nil {
		return nil
	}
	query.Rest += fmt.Sprint(" LIMIT ", limit)
	for piece, err := range r.reader(r.patience()).Pieces(r.ctx, query) {
		if rows, r.err = append(rows, rowsOf(piece)...), err; len(rows) >= limit {
			return rows[:limit]
		}
	}
	return rows
}

// last gives up to limit of a query's last rows, in order of time.
func (r *reading) last(query influxql.Query, limit int) []influxql.Row {
	query.Rest, query.NewestFirst = "ORDER BY time DESC", true
	rows := r.rows(query, limit)
	slices.Reverse(rows)
	return rows
}

// newest gives one source's last rows of a period, and notes where it has had to cut.
func (r *reading) newest(columns, kind, source string, period chart.Period) []influxql.Row {
	rows := r.last(r.query(columns, kind, influxql.Period{From: period.From, Until: period.To.Add(time.Nanosecond)}, source), maxRows)
	if len(rows) == maxRows && rows[0].Time().After(r.Cut) {
		r.Cut = rows[0].Time()
	}
	return rows
}

// steps reads a count of the queue, from the value that held at the period's start.
func (r *reading) steps(field, source string, period chart.Period) (steps []results.Step) {
	column := influxql.Name(field)
	before := r.last(r.query(column, "queue", influxql.Period{From: r.Whole.From, Until: period.From}, source), 1)
	for _, point := range append(before, r.newest(column, "queue", source, period)...) {
		steps = append(steps, results.Step{At: point.Time(), Value: influxql.Cell[float64](point, 1)})
	}
	if n := len(steps); n > 0 && steps[n-1].At.Before(r.Whole.To) {
		steps = append(steps, results.Step{At: r.Whole.To, Value: steps[n-1].Value})
	}
	return steps
}
