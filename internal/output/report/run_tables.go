package report

import (
	"cmp"
	"fmt"
	"maps"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (r *run) callSection() section {
	t := table{Columns: []column{
		{"Call", nameCell}, {"Ship", nameCell}, {"Service", nameCell}, {"Berth", nameCell}, {"Position (m)", numberCell},
		{"Arrived", timeCell}, {"Berthed", timeCell}, {"Departed", timeCell},
		{"Load", numberCell}, {"Wait (h)", numberCell}, {"Stay (h)", numberCell}, {"Late (h)", numberCell},
		{"Crane-hours", numberCell}, {"Cost", numberCell},
	}}
	for _, c := range r.found[:min(len(r.found), r.mostListed)] {
		if c.Position != nil {
			c.Berth = "" // There is only the one.
		}
		t.Rows = append(t.Rows, []string{
			label(c.ID), label(c.Name), label(c.Service), label(c.Berth), metres(c.Position),
			r.moment(c.Arrival), r.moment(c.Berthed), r.moment(c.Departed),
			chart.Amount(c.Load), hours(c.Arrival, c.Berthed), hours(c.Berthed, c.Departed), hours(c.Due, c.Departed),
			chart.Number(c.CraneHours, 2), chart.Number(c.Cost, 2),
		})
	}
	return section{
		ID: "calls", Title: "Calls", Intro: "In order of arrival.", Empty: r.none("calls", "No calls were recorded."),
		Table: t.withoutEmptyColumns(), Limits: r.listed(len(t.Rows), len(r.found), "calls", results.CallsFile),
	}
}

func (r *run) unservedSection() section {
	all := r.summary.Unserved
	t := table{Columns: []column{{"Call", nameCell}, {"Ship", nameCell}, {"Reason", proseCell}}}
	for _, u := range all[:min(len(all), maxCalls)] {
		t.Rows = append(t.Rows, []string{label(u.ID), label(u.Name), u.Reason})
	}
	return section{
		ID: "unserved", Title: "Unserved ships", Intro: "These had not left when the run ended.",
		Table: t.withoutEmptyColumns(), Limits: listed(len(t.Rows), len(all), "unserved ships", results.SummaryFile),
	}
}

func (r *run) decisionSection() section {
	t := table{Columns: []column{{"Time", timeCell}, {"Policy", nameCell}, {"Order", proseCell}, {"Reason", proseCell}}}
	for _, d := range r.decisions {
		t.Rows = append(t.Rows, []string{r.moment(d.Time), label(d.Policy), r.order(d), d.Reason})
	}
	return section{
		ID: "decisions", Title: "Decisions", Intro: "What each policy ordered, and why.", Empty: r.none("decisions", "No decisions were recorded."),
		Table: t, Limits: r.listed(len(t.Rows), r.decisionCount, "decisions", results.DecisionsFile),
	}
}

// order puts a decision into words.
func (r *run) order(d results.Decision) string {
	switch {
	case d.Order == "berth" && d.Position != nil:
		return fmt.Sprintf("Berth at %s m: %s", chart.Amount(*d.Position), r.ship(d.Call))
	case d.Order == "hold":
		return fmt.Sprintf("%s to hold %d of %s", craneName(d.Crane), d.Hold, r.ship(d.Call))
	case d.Order == "berth":
		return fmt.Sprintf("Berth %s: %s", label(d.Berth), r.ship(d.Call))
	case d.Order == "cranes":
		var shares []string
		for _, id := range slices.SortedFunc(maps.Keys(d.Cranes), byID) {
			share := fmt.Sprintf("%d to %s", d.Cranes[id], r.ship(id))
			if names := d.Named[id]; len(names) == 1 {
				share += " (crane " + label(names[0]) + ")"
			} else if len(names) > 1 {
				share += " (cranes " + label(strings.Join(names, ", ")) + ")"
			}
			shares = append(shares, share)
		}
		return "Cranes: " + cmp.Or(strings.Join(shares, ", "), "none")
	case d.Call != "":
		return label(d.Order) + ": " + r.ship(d.Call)
	default:
		return label(d.Order)
	}
}

// byID puts call 9 before call 10.
func byID(a, b string) int { return cmp.Or(cmp.Compare(len(a), len(b)), cmp.Compare(a, b)) }

// listed says that a table is cut short, if it is.
func listed(shown, total int, what, file string) []string {
	if shown == total {
		return nil
	}
	return []string{fmt.Sprintf("The first %s of %s %s are listed. All are in %s.", count(shown), count(total), what, file)}
}

// hours writes how long after from it was at to, or nothing where either was never reached.
func hours(from, to time.Time) string {
	if from.IsZero() || to.IsZero() {
		return ""
	}
	return chart.Number(max(to.Sub(from).Hours(), 0), 2)
}
