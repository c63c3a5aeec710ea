package grafana

import (
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/barchart"
	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/dashboard"
	"github.com/grafana/grafana-foundation-sdk/go/stat"
	"github.com/grafana/grafana-foundation-sdk/go/statetimeline"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

// A dashboard is 24 columns wide.
const quarter, half, whole = 6, 12, 24

func figure(title, unit string, t target) *stat.PanelBuilder {
	return stat.NewPanelBuilder().Title(title).Datasource(influxDB).WithTarget(t).Span(quarter).Height(5).
		Unit(unit).ColorScheme(fixed(blue)).Orientation(common.VizOrientationAuto).
		GraphMode(common.BigValueGraphModeNone).TextMode(common.BigValueTextModeValueAndName).
		ReduceOptions(common.NewReduceDataOptionsBuilder().Calcs([]string{"lastNotNull"}))
}

// chart draws steps, since a point holds until the next.
func chart(title, unit, axis string, t target) *timeseries.PanelBuilder {
	return timeseries.NewPanelBuilder().Title(title).Datasource(influxDB).WithTarget(t).Span(half).Height(8).
		Unit(unit).AxisLabel(axis).ColorScheme(fixed(blue)).Legend(legend(true)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderNone)).
		LineInterpolation(common.LineInterpolationStepAfter).LineWidth(2).ShowPoints(common.VisibilityModeNever).
		SpanNulls(common.BoolOrFloat64{Bool: new(true)})
}

func shipCount(title string, t target) *timeseries.PanelBuilder {
	return chart(title, "none", "ships", t).Decimals(0).Min(0)
}

// timeline writes each state on its bar, so that colour is never the only sign.
func timeline(title string, t target) *statetimeline.PanelBuilder {
	return statetimeline.NewPanelBuilder().Title(title).Datasource(influxDB).WithTarget(t).Span(whole).Height(9).
		ColorScheme(fixed(blue)).FillOpacity(70).LineWidth(1).ShowValue(common.VisibilityModeAuto).Legend(legend(false)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeSingle).Sort(common.SortOrderNone))
}

// berthTimeline has a bar for each stay.
func berthTimeline(t target) *statetimeline.PanelBuilder {
	free := dashboard.SpecialValueMap{Type: dashboard.MappingTypeSpecialValue, Options: dashboard.DashboardSpecialValueMapOptions{
		Match: dashboard.SpecialValueMatchEmpty, Result: dashboard.ValueMappingResult{Text: new("free"), Color: new(unseen)},
	}}
	return timeline("Calls at each berth", t).Mappings([]dashboard.ValueMapping{{SpecialValueMap: &free}})
}

func listing(title, influxQL string) *table.PanelBuilder {
	return table.NewPanelBuilder().Title(title).Datasource(influxDB).WithTarget(rows(influxQL)).Span(whole).Height(8)
}

// intervals has three bars for each policy: the columns low, mean and high.
func intervals(title, unit, axis, influxQL string) *barchart.PanelBuilder {
	return barchart.NewPanelBuilder().Title(title).Datasource(influxDB).WithTarget(rows(influxQL)).Span(half).Height(10).
		WithTransformation(withoutTime()).XField("policy").Unit(unit).AxisLabel(axis).AxisSoftMin(0).AxisSoftMax(0).
		FillOpacity(80).Legend(legend(true)).ColorScheme(fixed(blue)).
		Tooltip(common.NewVizTooltipOptionsBuilder().Mode(common.TooltipDisplayModeMulti).Sort(common.SortOrderNone)).
		OverrideByName("low", settings{colour(sky)}).OverrideByName("high", settings{colour(grey)})
}

// dates leads to a run's points, which may lie years from the time range.
func dates() *table.PanelBuilder {
	const twoWeeksMS = 14 * 24 * 3600 * 1000
	queue := trajectory{"queue", "waiting", ofRun, `"run"`}
	return listing("First and last point", fmt.Sprintf(`SELECT "value" FROM (%s), (%s)`, queue.pick("first", ever), queue.pick("last", ever))).
		Description("Points carry the dates of the scenario. Click one to move the time range there.").
		Span(quarter).Height(5).WithTransformation(organize(map[string]any{"excludeByName": map[string]bool{"value": true}})).
		OverrideByName("Time", settings{link("Show the two weeks around this", fmt.Sprintf("${run:queryparam}&time=${__value.raw}&time.window=%d", twoWeeksMS))})
}

func legend(shown bool) *common.VizLegendOptionsBuilder {
	return common.NewVizLegendOptionsBuilder().ShowLegend(shown).
		DisplayMode(common.LegendDisplayModeList).Placement(common.LegendPlacementBottom)
}

// withoutTime drops the column that InfluxDB adds to every table, and puts others first.
func withoutTime(first ...string) dashboard.DataTransformerConfig {
	places := map[string]int{}
	for i, column := range first {
		places[column] = i
	}
	return organize(map[string]any{"excludeByName": map[string]bool{"Time": true}, "indexByName": places})
}

func organize(options map[string]any) dashboard.DataTransformerConfig {
	return dashboard.DataTransformerConfig{Id: "organize", Options: options}
}
