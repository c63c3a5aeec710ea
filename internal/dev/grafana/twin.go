package grafana

import (
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

const onlyLive = "Only a live shadow has these"

func twinAgainstReality() *board {
	waiting := trajectory{"queue", "waiting", ofRun, `"source"`}
	alongside := trajectory{"queue", "alongside", ofRun, `"source"`}
	berths := trajectory{"berth", "ship", ofRun, `"id", "source"`}
	alarms := trajectory{"alarm", "active", ofRun, `"id"`}
	quiet := colours(map[string]string{"0": unseen})

	return newBoard("Twin against reality", "A validation or a live shadow: the field beside the twin, with forecasts and alarms.").
		Time("now-7d", "now").Refresh("1m").
		WithVariable(choice("run", "Validation or shadow", "queue", "run", `"source" = 'field'`)).
		WithVariable(choice("call", "Call", "forecast", "id", ofRun)).
		WithPanel(dates()).
		WithPanel(sideBySide("Waiting at the end of the range", waiting)).
		WithPanel(sideBySide("Alongside at the end of the range", alongside)).
		WithPanel(activeAlarms()).
		WithPanel(overlaid("Ships waiting", waiting)).
		WithPanel(overlaid("Ships alongside", alongside)).
		WithPanel(berthTimeline(series("$tag_id, $tag_source", berths.changes())).
			Description("A live shadow has the field alone. So has a validation on a continuous quay, if its log names berths.").
			OverrideByRegexp("/, field$/", settings{colour(vermilion)})).
		WithRow(dashboard.NewRowBuilder("Live shadow: forecasts and alarms")).
		WithPanel(latestForecasts()).
		WithPanel(band("Berthing", "berthing")).
		WithPanel(band("Departure", "departure")).
		WithPanel(score("Calls scored", "none", `count("error")`).Decimals(0)).
		WithPanel(score("Mean absolute error", hours, `mean("absolute")`)).
		WithPanel(score("Bias", hours, `mean("error")`)).
		WithPanel(score("Within P10–P90", "percentunit", `mean("held")`).Decimals(0)).
		WithPanel(forecastErrors()).
		WithPanel(timeline("Alarms", series("$tag_id", alarms.changes())).Span(half).Height(8).NoValue(onlyLive).
			Description("How many ships each alarm holds for, or 1 for one of the whole terminal.").
			ColorScheme(fixed(orange)).Mappings(quiet))
}

func sideBySide(title string, t trajectory) *stat.PanelBuilder {
	return figure(title, ships, series("$tag_source", t.atEnd())).OverrideByName("field", settings{colour(vermilion)})
}

func overlaid(title string, t trajectory) *timeseries.PanelBuilder {
	return shipCount(title, series("$tag_source", t.sampled())).
		OverrideByName("field", settings{colour(vermilion)}).OverrideByName("twin", settings{dashed()})
}

func activeAlarms() *table.PanelBuilder {
	latest := fmt.Sprintf(`SELECT last("active") AS "active", "ships" FROM "alarm" WHERE %s GROUP BY "id"`, and(ofRun, byRangeEnd))
	return listing("Alarms at the end of the range", fmt.Sprintf(`SELECT "id" AS "alarm", "ships" FROM (%s) WHERE "active" > 0`, latest)).
		Span(quarter).Height(5).NoValue("None").WithTransformation(withoutTime())
}

func latestForecasts() *table.PanelBuilder {
	latest := fmt.Sprintf(`SELECT last("departure_ms") AS "departure_ms", "departure_p10_ms", "departure_p90_ms", `+
		`"berthing_ms", "berthing_p10_ms", "berthing_p90_ms", "name", "state", "berth" FROM "forecast" WHERE %s GROUP BY "id"`,
		and(ofRun, "time > ${__to}ms - 2d", byRangeEnd))
	return listing("Forecasts at the end of the range", fmt.Sprintf(`SELECT "id" AS "call", "name", "state", "berth", `+
		`"berthing_p10_ms" AS "berthing P10", "berthing_ms" AS "berthing", "berthing_p90_ms" AS "berthing P90", `+
		`"departure_p10_ms" AS "departure P10", "departure_ms" AS "departure", "departure_p90_ms" AS "departure P90" `+
		`FROM (%s) WHERE "departure_p90_ms" >= ${__to}`, latest)).
		Description("Each call's latest forecast. A ship that has left early, or is cancelled, stays until its departure's P90 has passed.").
		NoValue("–").WithTransformation(withoutTime()).
		OverrideByRegexp("/^(berthing|departure)/", settings{set("unit", instant)}).
		OverrideByName("call", settings{link("Chart its forecasts", "${run:queryparam}&${__url_time_range}&var-call=${__value.raw:percentencode}")})
}

// band shows how the forecast of one event of the chosen call moved.
func band(title, event string) *timeseries.PanelBuilder {
	influxQL := fmt.Sprintf(`SELECT "%[1]s_p10_ms" AS "P10", "%[1]s_ms" AS "expected", "%[1]s_p90_ms" AS "P90" FROM "forecast" WHERE %[2]s`,
		event, and(ofRun, chosen("id", "call"), inRange))
	edge := set("custom.lineWidth", 1)
	return chart(title+" of the chosen call, as forecast", instant, "date and time of "+event, series("$col", influxQL)).
		Description("Along the bottom is when each forecast was made.").NoValue("No forecast for this call in the time range").
		OverrideByName("P10", settings{colour(sky), edge}).
		OverrideByName("P90", settings{colour(sky), edge, set("custom.fillBelowTo", "P10"), set("custom.fillOpacity", 25)})
}

// score sums up the forecasts of departure that were made at berthing.
func score(title, unit, aggregate string) *stat.PanelBuilder {
	scores := fmt.Sprintf(`SELECT "departure_error_h" AS "error", abs("departure_error_h") AS "absolute", "departure_in_band" AS "held" FROM "score" WHERE %s`,
		and(ofRun, inRange))
	return figure(title, unit, series("departure, forecast at berthing", fmt.Sprintf(`SELECT %s FROM (%s)`, aggregate, scores))).
		Description("Of the calls that have left, and were last forecast in the time range. An error is the forecast minus the truth.").
		Decimals(2).NoValue("–")
}

func forecastErrors() *timeseries.PanelBuilder {
	const berthing, departure = "berthing, forecast at arrival", "departure, forecast at berthing"
	influxQL := fmt.Sprintf(`SELECT "berthing_error_h" AS %q, "departure_error_h" AS %q FROM "score" WHERE %s`, berthing, departure, and(ofRun, inRange))
	return chart("Forecast errors", hours, "forecast minus truth, hours", series("$col", influxQL)).NoValue(onlyLive).
		Description("A point for each call that has left, at the time of its last forecast.").
		DrawStyle(common.GraphDrawStylePoints).ShowPoints(common.VisibilityModeAlways).PointSize(8).AxisCenteredZero(true).
		OverrideByName(berthing, settings{colour(orange), set("custom.pointSize", 5)})
}
