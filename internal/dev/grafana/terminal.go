package grafana

import (
	"fmt"

	"github.com/grafana/grafana-foundation-sdk/go/common"
	"github.com/grafana/grafana-foundation-sdk/go/table"
	"github.com/grafana/grafana-foundation-sdk/go/timeseries"
)

const onlySimulated = "Only the twin of a run has a cost"

var ofSource = and(ofRun, chosen("source", "source"))

func terminalState() *board {
	of := func(measurement, field string) trajectory { return trajectory{measurement, field, ofSource, `"id"`} }
	waiting, alongside := of("queue", "waiting"), of("queue", "alongside")
	craneStates := colours(map[string]string{"working": blue, "moving": sky, "standing": orange, "down": vermilion, "up": grey, "idle": unseen})

	return newBoard("Terminal state", "A run or a live shadow: the queue, berths, cranes, ships and cost.").
		Time("now-7d", "now").Refresh("1m").
		WithVariable(choice("run", "Run or shadow", "queue", "run")).
		// Going by the berths leaves a live shadow only the field, which is all that it has of them.
		WithVariable(choice("source", "Source", "berth", "source", ofRun)).
		WithPanel(dates()).
		WithPanel(figure("Waiting at the end of the range", ships, series("at anchor", waiting.atEnd()))).
		WithPanel(figure("Alongside at the end of the range", ships, series("at the quay", alongside.atEnd()))).
		WithPanel(figure("Cost so far", money, series("in the scenario's currency", of("cost", "total").atEnd())).
			Description("At its last point before the end of the range.").Decimals(0).NoValue("–")).
		WithPanel(shipCount("Ships waiting", series("waiting", waiting.sampled()))).
		WithPanel(shipCount("Ships alongside", series("alongside", alongside.sampled()))).
		WithPanel(berthTimeline(series("$tag_id", of("berth", "ship").changes())).
			Description("A run on a continuous quay has no berths to show.")).
		WithPanel(timeline("Cranes", series("crane $tag_id", of("crane", "state").changes())).Mappings(craneStates).Legend(legend(true)).
			Description("In the field a crane is up or down, and has a row once it has been reported.")).
		WithPanel(shipsInPort()).
		WithPanel(cost())
}

func shipsInPort() *table.PanelBuilder {
	latest := fmt.Sprintf(`SELECT last("state") AS "state", "name", "berth", "load" FROM "ship" WHERE %s GROUP BY "id"`, and(ofSource, byRangeEnd))
	return listing("Ships in port at the end of the range", fmt.Sprintf(
		`SELECT "id" AS "call", "name", "state", "berth", "load" FROM (%s) WHERE "state" =~ /^(waiting|mooring|alongside|unmooring)$/`, latest)).
		Description("Loads are in the unit of the call log.").Span(half).Decimals(0).NoValue("–").WithTransformation(withoutTime())
}

// cost has straight lines, since it grows steadily between its points.
func cost() *timeseries.PanelBuilder {
	influxQL := `SELECT "total", "ships", "cranes" FROM "cost" WHERE ` + and(ofSource, inRange)
	return chart("Cost", money, "the scenario's currency", series("$col", influxQL)).
		LineInterpolation(common.LineInterpolationLinear).Min(0).NoValue(onlySimulated).
		OverrideByName("ships", settings{colour(sky), dashed()}).OverrideByName("cranes", settings{colour(orange)})
}
