package planpage

import (
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/instance"
)

// WriteInstance writes the report of a plan for a benchmark instance.
func WriteInstance(w io.Writer, in *instance.Instance, plan *results.InstancePlan) error {
	p := planPage(&plan.Plan, "departure minus arrival, weighted and summed over the ships",
		report.Fact{Label: "Instance", Value: plan.Instance},
		report.Fact{Label: "Ships", Value: report.Count(len(in.Ships))},
		report.Fact{Label: "Berths", Value: report.Count(len(in.Berths))},
	)
	if plan.Found() {
		p.Sections = []report.Section{instanceChart(in, plan.Ships), instanceTable(in, plan.Ships)}
	}
	return p.Write(w)
}

func instanceChart(in *instance.Instance, plan []results.Berthing) report.Section {
	at := func(hour int) time.Time { return chart.At(float64(hour)) }
	first, last := plan[0].Start, 0
	bt := chart.BerthTime{Label: "Each ship's wait and its stay at a berth", Unit: "Time, in the file's own unit"}
	for _, b := range plan {
		arrival := in.Ships[b.Ship-1].Arrival
		first, last = min(first, arrival), max(last, b.End)
		bt.Visits = append(bt.Visits, chart.Visit{
			Name: strconv.Itoa(b.Ship), Lane: fmt.Sprint("Berth ", b.Berth),
			Arrival: at(arrival), Berthed: at(b.Start), Departed: at(b.End),
			Details: []string{fmt.Sprintf("Arrives at %d; at berth %d from %d to %d", arrival, b.Berth, b.Start, b.End)},
		})
	}
	bt.From, bt.To = at(first), at(last)
	for i, berth := range in.Berths {
		lane := chart.Lane{Name: fmt.Sprint("Berth ", i+1)}
		if berth.Opens > first {
			lane.Closed = append(lane.Closed, chart.Period{From: bt.From, To: at(berth.Opens)})
		}
		if berth.Closes < last {
			lane.Closed = append(lane.Closed, chart.Period{From: at(berth.Closes)})
		}
		bt.Lanes = append(bt.Lanes, lane)
	}
	return report.Section{
		ID: "berths", Title: "Berths over time", Figure: bt.Figure(),
		Intro: "Each ship waits at the top, and then lies in the lane of its berth.",
	}
}

func instanceTable(in *instance.Instance, plan []results.Berthing) report.Section {
	var t report.Table
	for _, title := range []string{"Ship", "Berth", "Arrival", "Start", "End", "Latest departure", "Wait", "Weight", "Cost"} {
		t.Columns = append(t.Columns, report.NumberColumn(title))
	}
	for _, b := range plan {
		ship := in.Ships[b.Ship-1]
		t.Rows = append(t.Rows, []string{
			strconv.Itoa(b.Ship), strconv.Itoa(b.Berth), report.Count(ship.Arrival), report.Count(b.Start), report.Count(b.End), report.Count(ship.Deadline),
			report.Count(b.Start - ship.Arrival), report.Count(ship.Weight), chart.Amount(float64(ship.Weight) * float64(b.End-ship.Arrival)),
		})
	}
	return report.Section{ID: "ships", Title: "Ships", Intro: "Times are in the file's own unit.", Table: t}
}
