package report

import (
	"cmp"
	"maps"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (two beside) setupSection() section {
	t := table{Columns: []column{{"", nameCell}, {"Run A", proseCell}, {"Run B", proseCell}}}
	for side, r := range []*run{two.a, two.b} {
		for _, f := range append([]fact{{Label: "Scenario", Value: r.summary.Scenario}}, r.facts()...) {
			i := slices.IndexFunc(t.Rows, func(row []string) bool { return row[0] == f.Label })
			if i < 0 {
				i, t.Rows = len(t.Rows), append(t.Rows, []string{f.Label, "", ""})
			}
			t.Rows[i][1+side] = label(f.Value)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return row[1] == row[2] || row[0] == "Trace hash" })
	s := section{ID: "setup", Title: "What differs", Intro: "Of what the summaries say was run.", Table: t, Empty: "These are one and the same run."}
	if hash := two.a.summary.TraceHash; hash != "" && hash == two.b.summary.TraceHash {
		s.Intro = "The trace hashes are equal, so the two simulations are the same in every step."
	}
	return s
}

func (two beside) figureSection() section {
	a, b := two.a.summary.KPIs, two.b.summary.KPIs
	either := map[string]float64{}
	maps.Copy(either, a)
	maps.Copy(either, b)
	t := table{Columns: append([]column{{"Figure", nameCell}}, numberColumns("Run A", "Run B", "B minus A", "In percent of A")...)}
	for _, kpi := range results.OrderKPIs(either) {
		row := []string{label(titleOf(kpi)), "", "", "", ""}
		first, inA := a[kpi.Key]
		second, inB := b[kpi.Key]
		if inA {
			row[1] = results.FormatKPI(kpi.Key, first)
		}
		if inB {
			row[2] = results.FormatKPI(kpi.Key, second)
		}
		if inA && inB && row[1] == row[2] {
			row[3] = "0"
		} else if inA && inB {
			sign := map[bool]string{true: "+", false: "−"}[second > first]
			row[3] = sign + results.FormatKPI(kpi.Key, math.Abs(second-first))
			if first != 0 {
				row[4] = sign + chart.Number(100*math.Abs((second-first)/first), 1) + " %"
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return section{ID: "figures", Title: "Figures", Intro: "Each over its whole run.", Table: t, Empty: "Neither run has figures."}
}

// callSection lists the calls that both runs have, by how far apart their departures are.
func (two beside) callSection() section {
	inB := map[string]results.Call{}
	for _, c := range two.b.found {
		inB[c.ID] = c
	}
	calls := only(two.a.found, func(c *results.Call) bool {
		other := inB[c.ID]
		return other.Name == c.Name && !c.Departed.IsZero() && !other.Departed.IsZero()
	})
	later := func(c results.Call) float64 { return inB[c.ID].Departed.Sub(c.Departed).Hours() }
	slices.SortStableFunc(calls, func(x, y results.Call) int { return cmp.Compare(math.Abs(later(y)), math.Abs(later(x))) })
	t := table{Columns: []column{
		{"Call", nameCell}, {"Ship", nameCell}, {"Place in A", nameCell}, {"Place in B", nameCell},
		{"Wait in A (h)", numberCell}, {"Wait in B (h)", numberCell}, {"Left in A", timeCell}, {"Left in B", timeCell}, {"B minus A (h)", numberCell},
	}}
	for _, a := range calls[:min(len(calls), two.a.mostListed)] {
		b := inB[a.ID]
		t.Rows = append(t.Rows, []string{
			label(a.ID), label(a.Name), placeOf(&a), placeOf(&b), figure(a.Wait()), figure(b.Wait()),
			two.a.moment(a.Departed), two.a.moment(b.Departed), signed(results.Number(later(a))),
		})
	}
	return section{
		ID: "calls", Title: "Departures", Intro: "The calls that both runs served, with the largest difference first.",
		Table: t.withoutEmptyColumns(), Limits: two.a.listed(len(t.Rows), len(calls), "calls", "each run's "+results.CallsFile),
		Empty: two.a.none("calls of both runs", "The runs have no call in common."),
	}
}
