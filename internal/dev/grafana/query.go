package grafana

import (
	"fmt"
	"strings"

	"github.com/grafana/grafana-foundation-sdk/go/cog"
	"github.com/grafana/grafana-foundation-sdk/go/cog/variants"
)

// Conditions on time. Grafana puts its time range in the place of the macros.
const (
	ever        = "time >= 0"
	inRange     = "$timeFilter"
	beforeRange = "time < ${__from}ms"
	byRangeEnd  = "time <= ${__to}ms"
)

// chosen holds where a tag has the value of a variable. It is a regular expression because no other
// of Grafana's formats escapes both the delimiter and the backslash.
func chosen(tag, variable string) string {
	return fmt.Sprintf(`%q =~ /^${%s:regex}$/`, tag, variable)
}

var ofRun = chosen("run", "run")

func and(conditions ...string) string { return strings.Join(conditions, " AND ") }

// A trajectory is a field whose points each hold until the next, with a series for each value of
// the tags in by.
type trajectory struct{ measurement, field, where, by string }

// pick applies a selector such as last, or none if it is empty.
func (t trajectory) pick(selector, when string) string {
	value := fmt.Sprintf("%q", t.field)
	if selector != "" {
		value = selector + "(" + value + ")"
	}
	return fmt.Sprintf(`SELECT %s AS "value" FROM %q WHERE %s GROUP BY %s`, value, t.measurement, and(t.where, when), t.by)
}

// atEnd is the value that holds at the end of the time range.
func (t trajectory) atEnd() string { return t.pick("last", byRangeEnd) }

// changes are the points in the time range.
func (t trajectory) changes() string { return t.carriedInto(t.pick("", inRange)) }

// sampled has a value for each step of the chart, so that a line goes on after the last change and
// a year costs Grafana no more than a day.
func (t trajectory) sampled() string {
	return t.carriedInto(t.pick("last", inRange) + ", time($__interval) fill(previous)")
}

// carriedInto adds the point that holds as the range begins, which fill(previous) does not look for.
func (t trajectory) carriedInto(points string) string {
	return fmt.Sprintf(`SELECT "value" FROM (%s), (%s) GROUP BY %s`, t.pick("last", beforeRange), points, t.by)
}

type target = cog.Builder[variants.Dataquery]

// series asks for time series, named by alias, in which $col is a column and $tag_id the tag id.
func series(alias, influxQL string) target { return rawQuery("time_series", alias, influxQL) }

// rows asks for one table.
func rows(influxQL string) target { return rawQuery("table", "", influxQL) }

// rawQuery is untyped because the SDK has no types for InfluxDB.
func rawQuery(format, alias, influxQL string) target {
	return variants.NewUnknownDataqueryBuilderFromObject(variants.UnknownDataquery{
		"refId": "A", "datasource": influxDB, "rawQuery": true, "query": influxQL, "resultFormat": format, "alias": alias,
	})
}
