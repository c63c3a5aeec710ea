package study

import (
	"fmt"
	"io"
	"path/filepath"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// writePoints writes a study as InfluxDB line protocol. Its points have no time of their own, so
// they get the study's start, and a microsecond for each replication to keep them apart.
func writePoints(dir string, c *results.Comparison, rows []results.Row) error {
	return results.WriteFile(filepath.Join(dir, results.PointsFile), func(w io.Writer) error {
		for _, row := range rows {
			fmt.Fprintf(w, "replication%s replication=%di,seed=%di,failed=%t", tags(c, row.Variant), row.Replication, row.Seed, row.Status != results.Complete)
			for _, kpi := range results.Describe(c.Legend, row.KPIs) {
				fmt.Fprintf(w, ",%s=%v", results.KPIColumn(kpi.Key), row.KPIs[kpi.Key])
			}
			if row.Status == results.Complete {
				fmt.Fprintf(w, ",decision_ms=%v", row.DecisionMS)
			}
			fmt.Fprintln(w, "", c.Started.Add(time.Duration(row.Replication)*time.Microsecond).UnixNano())
		}
		for _, r := range c.Results {
			for _, kpi := range results.Describe(c.Legend, r.KPIs) {
				fmt.Fprintf(w, "comparison%s%s n=%di%s", tag("kpi", kpi.Key), tags(c, r.Variant), c.Replications, fields("", r.KPIs[kpi.Key]))
				if d, has := r.Differences[kpi.Key]; has {
					fmt.Fprint(w, fields("difference_", d.Estimate), fields("percent_", d.Percent))
				}
				fmt.Fprintln(w, "", c.Started.UnixNano())
			}
		}
		return nil // WriteFile reports a write that failed
	})
}

var tagEscapes = strings.NewReplacer(",", `\,`, "=", `\=`, " ", `\ `)

func tag(key, value string) string {
	return "," + key + "=" + tagEscapes.Replace(tsdb.EscapeTag(value))
}

func tags(c *results.Comparison, v results.Variant) string {
	return tag("policy", v.Policy) + tag("run", c.Run) + tag("setting", v.Setting) + tag("source", results.SourceTwin)
}

func fields(prefix string, e results.Estimate) (text string) {
	add := func(key string, value results.Number) {
		if value.Known() {
			text += fmt.Sprintf(",%s%s=%v", prefix, key, float64(value))
		}
	}
	add("mean", e.Mean)
	add("low", e.Low)
	add("high", e.High)
	return text
}
