package report

import "github.com/quaytwin/quaytwin/internal/output/results"

func (r *Run) unservedSection() Section {
	all := r.Summary.Unserved
	t := Table{Columns: []Column{NameColumn("Call"), NameColumn("Ship"), ProseColumn("Reason")}}
	for _, u := range all[:min(len(all), MaxRows)] {
		t.Rows = append(t.Rows, []string{Label(u.ID), Label(u.Name), u.Reason})
	}
	return Section{
		ID: "unserved", Title: "Unserved ships", Intro: "These had not left when the run ended.",
		Table: t.WithoutEmptyColumns(), Limits: Listed(len(t.Rows), len(all), "unserved ships", results.SummaryFile),
	}
}

// DecisionSection lists what ReadDecisions has kept.
func (r *Run) DecisionSection() Section {
	t := Table{Columns: []Column{TimeColumn("Time"), NameColumn("Policy"), ProseColumn("Order"), ProseColumn("Reason")}}
	for _, d := range r.decisions {
		t.Rows = append(t.Rows, []string{r.Moment(d.Time), Label(d.Policy), r.order(d), d.Reason})
	}
	return Section{
		ID: "decisions", Title: "Decisions", Intro: "What each policy ordered, and why.", Empty: r.None("decisions", "No decisions were recorded."),
		Table: t, Limits: r.Listed(len(t.Rows), r.decisionCount, "decisions", results.DecisionsFile),
	}
}

// order puts a decision into the words of the level that knows it.
func (r *Run) order(d results.Decision) string {
	for _, part := range r.parts {
		if describer, ok := part.(OrderDescriber); ok {
			if words := describer.DescribeOrder(d); words != "" {
				return words
			}
		}
	}
	if d.Call != "" {
		return Label(d.Order) + ": " + r.ShipName(d.Call)
	}
	return Label(d.Order)
}
