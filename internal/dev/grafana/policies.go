package grafana

import (
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
)

// policyComparison has no time range, since a study's points all carry the time at which it began.
func policyComparison() *board {
	ofStudy := chosen("run", "study")
	ofKPI := and(ofStudy, chosen("kpi", "kpi"), ever)
	ofSetting := and(ofKPI, chosen("setting", "setting"))

	return newBoard("Policy comparison", "A study: each policy's mean and difference, with 95% intervals.").
		Timepicker(dashboard.NewTimePickerBuilder().Hidden(true)).
		WithVariable(choice("study", "Study", "comparison", "run")).
		WithVariable(choice("kpi", "KPI", "comparison", "kpi", ofStudy).Current(option("cost_total"))).
		WithVariable(choice("setting", "Setting", "comparison", "setting", ofStudy)).
		WithPanel(intervals("Mean", "locale", "${kpi} (h: hours; cost: the scenario's currency)",
			`SELECT "policy", "low", "mean", "high" FROM "comparison" WHERE `+ofSetting).
			Description("The chosen KPI in the chosen setting. Low and high bound the mean's 95% interval.")).
		WithPanel(intervals("Difference", "percent", "difference, %",
			`SELECT "policy", "percent_low" AS "low", "percent_mean" AS "mean", "percent_high" AS "high" FROM "comparison" WHERE `+ofSetting).
			Description("From the study's first policy, or for a lone policy from its first setting, paired by replication. " +
				"Where low and high lie on either side of zero, the study shows no difference.").
			NoValue("Nothing to compare in this setting")).
		WithPanel(listing("Every setting", `SELECT "setting", "policy", "mean", "low", "high", `+
			`"difference_mean" AS "difference", "difference_low" AS "difference low", "difference_high" AS "difference high", `+
			`"percent_mean" AS "difference, %" FROM "comparison" WHERE `+ofKPI).
			Description("The chosen KPI, with 95% intervals. A policy with a failed replication has no row.").
			Height(10).Decimals(2).NoValue("–").Filterable(true).WithTransformation(withoutTime())).
		WithPanel(listing("Replications", `SELECT count("seed") AS "replications", count("decision_ms") AS "completed", `+
			`mean("decision_ms") AS "decision time" FROM "replication" WHERE `+and(ofStudy, ever)+` GROUP BY "setting", "policy"`).
			NoValue("–").WithTransformation(withoutTime("setting", "policy", "replications", "completed", "decision time")).
			OverrideByName("decision time", settings{set("unit", "ms")}))
}
