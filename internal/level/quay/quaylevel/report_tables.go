package quaylevel

import (
	"cmp"
	"fmt"
	"maps"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// PlaceOf says where a ship lay: between which metres of a continuous quay, or else at which berth.
func PlaceOf(c *results.Call) string {
	if c.Position == nil {
		return report.Label(LaneOf(c))
	}
	return fmt.Sprintf("%s–%s m", chart.Amount(*c.Position), chart.Amount(*c.Position+c.Length))
}

// metres writes a position, or nothing where there is none.
func metres(position *float64) string {
	if position == nil {
		return ""
	}
	return chart.Number(*position, 1)
}

func (r *reportPart) callSection() report.Section {
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Call"), report.NameColumn("Ship"), report.NameColumn("Service"), report.NameColumn("Berth"), report.NumberColumn("Position (m)"),
		report.TimeColumn("Arrived"), report.TimeColumn("Berthed"), report.TimeColumn("Departed"),
		report.NumberColumn(report.WithUnit("Load", r.Summary.LoadUnit)), report.NumberColumn("Wait (h)"), report.NumberColumn("Stay (h)"), report.NumberColumn("Late (h)"),
		report.NumberColumn("Crane-hours"), report.NumberColumn(report.WithUnit("Cost", r.Summary.Currency)), report.ProseColumn("Waited for (h)"),
	}}
	for _, c := range r.Found[:min(len(r.Found), r.MostListed)] {
		if c.Position != nil {
			c.Berth = "" // There is only the one.
		}
		t.Rows = append(t.Rows, []string{
			report.Label(c.ID), report.Label(c.Name), report.Label(c.Service), report.Label(c.Berth), metres(c.Position),
			r.Moment(c.Arrival), r.Moment(c.Berthed), r.Moment(c.Departed),
			chart.Amount(c.Load), hours(c.Arrival, c.Berthed), hours(c.Berthed, c.Departed), hours(c.Due, c.Departed),
			chart.Number(c.CraneHours, 2), chart.Number(c.Cost, 2), waitedFor(&c),
		})
	}
	return report.Section{
		ID: "calls", Title: "Calls", Intro: "In order of arrival.", Empty: r.None("calls", "No calls were recorded."),
		Table: t.WithoutEmptyColumns(), Limits: r.Listed(len(t.Rows), len(r.Found), "calls", results.CallsFile),
	}
}

// hours writes how long after from it was at to, or nothing where either was never reached.
func hours(from, to time.Time) string {
	if from.IsZero() || to.IsZero() {
		return ""
	}
	return chart.Number(max(to.Sub(from).Hours(), 0), 2)
}

// DescribeOrder puts an order for a berth, a hold or cranes into words.
func (r *reportPart) DescribeOrder(d results.Decision) string {
	switch {
	case d.Order == "berth" && d.Position != nil:
		return fmt.Sprintf("Berth at %s m: %s", chart.Amount(*d.Position), r.ShipName(d.Call))
	case d.Order == "hold":
		return fmt.Sprintf("%s to hold %d of %s", craneName(d.Crane), d.Hold, r.ShipName(d.Call))
	case d.Order == "berth":
		return fmt.Sprintf("Berth %s: %s", report.Label(d.Berth), r.ShipName(d.Call))
	case d.Order == "cranes":
		var shares []string
		for _, id := range slices.SortedFunc(maps.Keys(d.Cranes), report.ByID) {
			share := fmt.Sprintf("%d to %s", d.Cranes[id], r.ShipName(id))
			if names := d.Named[id]; len(names) == 1 {
				share += " (crane " + report.Label(names[0]) + ")"
			} else if len(names) > 1 {
				share += " (cranes " + report.Label(strings.Join(names, ", ")) + ")"
			}
			shares = append(shares, share)
		}
		return "Cranes: " + cmp.Or(strings.Join(shares, ", "), "none")
	default:
		return ""
	}
}

// Beside lists the calls that both runs have, by how far apart their departures are.
func (r *reportPart) Beside(other report.Part) []report.Section {
	if !r.HasShips() {
		return nil
	}
	inB := map[string]results.Call{}
	for _, c := range other.(*reportPart).Found {
		inB[c.ID] = c
	}
	calls := report.Only(r.Found, func(c *results.Call) bool {
		b := inB[c.ID]
		return b.Name == c.Name && !c.Departed.IsZero() && !b.Departed.IsZero()
	})
	later := func(c results.Call) float64 { return inB[c.ID].Departed.Sub(c.Departed).Hours() }
	slices.SortStableFunc(calls, func(x, y results.Call) int { return cmp.Compare(math.Abs(later(y)), math.Abs(later(x))) })
	t := report.Table{Columns: []report.Column{
		report.NameColumn("Call"), report.NameColumn("Ship"), report.NameColumn("Place in A"), report.NameColumn("Place in B"),
		report.NumberColumn("Wait in A (h)"), report.NumberColumn("Wait in B (h)"), report.TimeColumn("Left in A"), report.TimeColumn("Left in B"), report.NumberColumn("B minus A (h)"),
	}}
	for _, a := range calls[:min(len(calls), r.MostListed)] {
		b := inB[a.ID]
		t.Rows = append(t.Rows, []string{
			report.Label(a.ID), report.Label(a.Name), PlaceOf(&a), PlaceOf(&b), report.Decimal(a.Wait()), report.Decimal(b.Wait()),
			r.Moment(a.Departed), r.Moment(b.Departed), report.Signed(results.Number(later(a))),
		})
	}
	return []report.Section{{
		ID: "calls", Title: "Departures", Intro: "The calls that both runs served, with the largest difference first.",
		Table: t.WithoutEmptyColumns(), Limits: r.Listed(len(t.Rows), len(calls), "calls", "each run's "+results.CallsFile),
		Empty: r.None("calls of both runs", "The runs have no call in common."),
	}}
}

// LaneOf names the lane of a call in a berth–time chart.
func LaneOf(c *results.Call) string { return cmp.Or(BerthName(c.Berth), "Not known") }
