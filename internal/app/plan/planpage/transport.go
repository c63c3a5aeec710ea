package planpage

import (
	"cmp"
	"fmt"
	"io"
	"maps"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// WriteTransport writes the report of a schedule of vehicles and stack cranes.
func WriteTransport(w io.Writer, plan *results.TransportPlan) error {
	p := planPage(&plan.Plan, "seconds until each ship's quay cranes are done, summed",
		report.Fact{Label: "Containers", Value: report.Count(len(plan.Cycles) / 2)},
		report.Fact{Label: "Cycles", Value: report.Count(len(plan.Cycles))},
	)
	p.Tiles = append(p.Tiles, report.Tile{Label: "By greedy", Value: chart.Amount(plan.Greedy), Unit: "", Doc: "the objective when dispatching one at a time"})
	p.Sections = append(p.Sections, plannedEquipment(plan), criticalShares(plan), criticalLinks(plan.CriticalPath))
	return p.Write(w)
}

// plannedGroups names the machines by their first letter, which plannedOrder sorts.
var plannedGroups = map[byte]string{'Q': "Quay cranes", 'V': "Vehicles", 'S': "Stack cranes"}

const plannedOrder = "QVS"

var plannedStates = []chart.State{
	{Name: "Handling", Colour: chart.Blue},
	{Name: "Driving", Colour: chart.Sky},
	{Name: "Transferring", Colour: chart.Green},
	{Name: "Waiting", Colour: chart.Orange, Thin: true},
}

func plannedEquipment(plan *results.TransportPlan) report.Section {
	spans := map[string][]chart.Span{}
	for _, c := range plan.Cycles {
		verb := "picks up"
		if c.Dropoff {
			verb = "drops off"
		}
		details := []string{fmt.Sprintf("%s %s job %d at %s", c.Vehicle, verb, c.Job, c.Crane)}
		add := func(machine, state string, from, to float64) {
			critical := slices.ContainsFunc(plan.CriticalPath, func(l results.CriticalLink) bool {
				return l.Machine == machine && l.FromS < to && from < l.ToS
			})
			spans[machine] = append(spans[machine], chart.Span{From: from, To: to, State: state, Highlighted: critical, Details: details})
		}
		add(c.Vehicle, "Driving", c.DepartsS, c.ArrivesS)
		add(c.Vehicle, "Waiting", c.ArrivesS, c.StartsS)
		add(c.Vehicle, "Transferring", c.StartsS, c.EndsS)
		add(c.Crane, "Handling", c.BeginsS, c.PreparedS)
		add(c.Crane, "Waiting", c.PreparedS, c.StartsS)
		add(c.Crane, "Transferring", c.StartsS, c.EndsS)
		add(c.Crane, "Handling", c.EndsS, c.ReadyS)
	}
	timeline := chart.Timeline{
		Label: "What each crane and vehicle does over time", X: chart.Axis{Title: "Seconds from the start"},
		States: plannedStates, Highlight: "Critical path",
	}
	for _, name := range slices.SortedFunc(maps.Keys(spans), func(a, b string) int {
		return cmp.Or(strings.IndexByte(plannedOrder, a[0])-strings.IndexByte(plannedOrder, b[0]), len(a)-len(b), cmp.Compare(a, b))
	}) {
		timeline.Lanes = append(timeline.Lanes, chart.Machine{Name: name, Group: plannedGroups[name[0]], Spans: spans[name]})
	}
	return report.Section{ID: "equipment", Title: "Equipment over time", Intro: "Machines with no work are left out.", Figure: timeline.Figure()}
}

func criticalShares(plan *results.TransportPlan) report.Section {
	t := report.Table{Columns: []report.Column{report.NameColumn("Equipment"), report.NumberColumn("On the critical path, s"), report.NumberColumn("Share, %")}}
	for _, c := range plan.Critical {
		t.Rows = append(t.Rows, []string{c.Equipment, chart.Number(c.Seconds, 1), chart.Number(100*c.Share, 0)})
	}
	return report.Section{ID: "bottleneck", Title: "The bottleneck is the " + plan.Bottleneck, Table: t}
}

func criticalLinks(links []results.CriticalLink) report.Section {
	t := report.Table{Columns: []report.Column{report.NameColumn("Ship"), report.NameColumn("Machine"), report.NumberColumn("Job"), report.NumberColumn("From, s"), report.NumberColumn("To, s")}}
	for _, l := range links {
		t.Rows = append(t.Rows, []string{l.Ship, l.Machine, strconv.FormatInt(l.Job, 10), chart.Number(l.FromS, 1), chart.Number(l.ToS, 1)})
	}
	return report.Section{
		ID: "path", Title: "Critical path", Table: t.WithoutEmptyColumns(),
		Intro: "Each stretch ends with a transfer, and names the machine that came last to it. Delay any, and its ship is done later.",
	}
}
