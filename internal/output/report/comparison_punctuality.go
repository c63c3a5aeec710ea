package report

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// punctualitySections has nothing where the calls have no berth plan.
func (c comparison) punctualitySections() []Section {
	planned := Only(c.Results, func(r *results.Result) bool { return r.Punctuality != nil })
	if len(planned) == 0 {
		return nil
	}
	variant := []Column{NameColumn("Setting"), NameColumn("Policy")}
	calls := Table{Columns: slices.Concat(variant, []Column{NameColumn("Call"), TimeColumn("Planned berthing")},
		NumberColumns("Berths on time (%)", "Mean delay (h)"), []Column{TimeColumn("Planned departure")},
		NumberColumns("Leaves on time (%)", "Mean delay (h)", "9 in 10 within (h)"))}
	knockOns := Table{Columns: slices.Concat(variant, []Column{NameColumn("This call"), NameColumn("Holds up"), NameColumn("Through")}, NumberColumns("Chance (%)", "Mean delay then (h)"))}
	each, allCalls, allKnockOns := max(1, maxResults/len(planned)), 0, 0
	for _, r := range planned {
		p, policy := r.Punctuality, r.Policy
		if len(c.Policies) == 1 {
			policy = ""
		}
		allCalls, allKnockOns = allCalls+len(p.Calls), allKnockOns+len(p.KnockOns)
		for _, call := range p.Calls[:min(len(p.Calls), each)] {
			calls.Rows = append(calls.Rows, []string{
				r.Setting, policy, callName(call.ID, call.Name), plannedTime(call.Berthing), wholePercent(call.Berths.OnTime), Decimal(call.Berths.MeanH),
				plannedTime(call.Departure), wholePercent(call.Leaves.OnTime), Decimal(call.Leaves.MeanH), Decimal(call.Leaves.P90H),
			})
		}
		for _, k := range p.KnockOns[:min(len(p.KnockOns), each)] {
			knockOns.Rows = append(knockOns.Rows, []string{
				r.Setting, policy, callName(k.From, k.FromName), callName(k.To, k.ToName), k.Through, chart.Number(100*k.Chance, 1), chart.Number(k.MeanH, 2),
			})
		}
	}
	return []Section{{
		ID: "punctuality", Title: "Will the plan hold?", Table: c.bySetting(calls), Limits: Listed(len(calls.Rows), allCalls, "rows", results.PunctualityFile),
		Intro: fmt.Sprintf("The share of the replications in which each call was at most %.0f minutes behind the berth plan. Being early counts as no delay.", results.OnTime.Minutes()),
	}, {
		ID: "knock-ons", Title: "Delays that spread", Table: c.bySetting(knockOns), Limits: Listed(len(knockOns.Rows), allKnockOns, "rows", results.KnockOnsFile),
		Intro: "A call makes another berth late by lying in its place, or leave late by using cranes that it needs while behind the plan or not in it. " +
			"The longest expected delays come first.",
		Empty: "No call made another late.",
	}}
}

// PunctualityNotes say, for each result with a berth plan, which call is least likely to leave on time.
func PunctualityNotes(c *results.Comparison) (sentences []string) {
	for _, r := range c.Results {
		if r.Punctuality == nil || len(c.Settings) > 1 {
			continue
		}
		timed := Only(r.Punctuality.Calls, func(call *results.CallChances) bool { return call.Leaves.OnTime.Known() })
		if len(timed) == 0 {
			continue
		}
		worst, sum := timed[0], results.Number(0)
		for _, call := range timed {
			if sum += call.Leaves.OnTime; call.Leaves.OnTime < worst.Leaves.OnTime {
				worst = call
			}
		}
		sentence := fmt.Sprintf("With %s, %s%% of the planned departures are on time", r.Policy, wholePercent(sum/results.Number(len(timed))))
		if worst.Leaves.OnTime < 1 {
			sentence += fmt.Sprintf("; the least sure is %s, at %s%%", callName(worst.ID, worst.Name), wholePercent(worst.Leaves.OnTime))
		}
		sentences = append(sentences, sentence+".")
	}
	if slices.ContainsFunc(c.Results, func(r results.Result) bool { return r.Punctuality != nil }) {
		sentences = append(sentences, fmt.Sprintf("%s has each call's chances, and %s the delays that spread.", results.PunctualityFile, results.KnockOnsFile))
	}
	return sentences
}

func callName(id, name string) string {
	if name == "" {
		return Label("Call " + id)
	}
	return Label(name + " (" + id + ")")
}

func plannedTime(t time.Time) string {
	if t.IsZero() {
		return ""
	}
	return chart.Moment(t, t.Location())
}

func wholePercent(share results.Number) string {
	if !share.Known() {
		return ""
	}
	return chart.Number(100*float64(share), 0)
}
