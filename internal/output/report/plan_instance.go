package report

import (
	"fmt"
	"io"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/internal/planner/instance"
)

// WriteInstancePlan writes the report of a plan for a benchmark instance.
func WriteInstancePlan(w io.Writer, in *instance.Instance, plan *results.InstancePlan) error {
	p := planPage(&plan.Plan, "departure minus arrival, weighted and summed over the ships",
		fact{Label: "Instance", Value: plan.Instance},
		fact{Label: "Ships", Value: count(len(in.Ships))},
		fact{Label: "Berths", Value: count(len(in.Berths))},
	)
	if plan.Found() {
		p.Sections = []section{instanceChart(in, plan.Ships), instanceTable(in, plan.Ships)}
	}
	return p.write(w)
}

func instanceChart(in *instance.Instance, plan []results.Berthing) section {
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
	return section{
		ID: "berths", Title: "Berths over time", Figure: bt.Figure(),
		Intro: "Each ship waits at the top, and then lies in the lane of its berth.",
	}
}

func instanceTable(in *instance.Instance, plan []results.Berthing) section {
	var t table
	for _, title := range []string{"Ship", "Berth", "Arrival", "Start", "End", "Latest departure", "Wait", "Weight", "Cost"} {
		t.Columns = append(t.Columns, column{title, numberCell})
	}
	for _, b := range plan {
		ship := in.Ships[b.Ship-1]
		t.Rows = append(t.Rows, []string{
			strconv.Itoa(b.Ship), strconv.Itoa(b.Berth), count(ship.Arrival), count(b.Start), count(b.End), count(ship.Deadline),
			count(b.Start - ship.Arrival), count(ship.Weight), chart.Amount(float64(ship.Weight) * float64(b.End-ship.Arrival)),
		})
	}
	return section{ID: "ships", Title: "Ships", Intro: "Times are in the file's own unit.", Table: t}
}
