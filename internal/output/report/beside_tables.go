package report

import (
	"maps"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (two beside) setupSection() Section {
	t := Table{Columns: []Column{NameColumn(""), ProseColumn("Run A"), ProseColumn("Run B")}}
	for side, r := range []*Run{two.a, two.b} {
		for _, f := range append([]Fact{{Label: "Scenario", Value: r.Summary.Scenario}}, r.facts()...) {
			i := slices.IndexFunc(t.Rows, func(row []string) bool { return row[0] == f.Label })
			if i < 0 {
				i, t.Rows = len(t.Rows), append(t.Rows, []string{f.Label, "", ""})
			}
			t.Rows[i][1+side] = Label(f.Value)
		}
	}
	t.Rows = slices.DeleteFunc(t.Rows, func(row []string) bool { return row[1] == row[2] || row[0] == "Trace hash" })
	s := Section{ID: "setup", Title: "What differs", Intro: "Of what the summaries say was run.", Table: t, Empty: "These are one and the same run."}
	if hash := two.a.Summary.TraceHash; hash != "" && hash == two.b.Summary.TraceHash {
		s.Intro = "The trace hashes are equal, so the two simulations are the same in every step."
	}
	return s
}

func (two beside) figureSection() Section {
	a, b := two.a.Summary.KPIs, two.b.Summary.KPIs
	legendA, legendB := two.a.Summary.Legend, two.b.Summary.Legend
	either := map[string]float64{}
	maps.Copy(either, a)
	maps.Copy(either, b)
	t := Table{Columns: append([]Column{NameColumn("Figure")}, NumberColumns("Run A", "Run B", "B minus A", "In percent of A")...)}
	for _, kpi := range results.Describe(legendA.Or(legendB), either) {
		row := []string{Label(titleOf(kpi)), "", "", "", ""}
		ofA, knownToA := legendA.Find(kpi.Key)
		ofB, knownToB := legendB.Find(kpi.Key)
		first, inA := a[kpi.Key]
		second, inB := b[kpi.Key]
		if inA {
			row[1] = kpi.Format(first)
		}
		if inB {
			row[2] = kpi.Format(second)
		}
		switch {
		case !inA || !inB:
		case knownToA && knownToB && ofA.Unit != "" && ofB.Unit != "" && ofA.Unit != ofB.Unit:
			// Two currencies, say, have no difference.
			row = []string{Label(kpi.Label), row[1] + " " + Label(ofA.Unit), ofB.Format(second) + " " + Label(ofB.Unit), "", ""}
		case row[1] == row[2]:
			row[3] = "0"
		default:
			sign := map[bool]string{true: "+", false: "−"}[second > first]
			row[3] = sign + kpi.Format(math.Abs(second-first))
			if first != 0 {
				row[4] = sign + chart.Number(100*math.Abs((second-first)/first), 1) + " %"
			}
		}
		t.Rows = append(t.Rows, row)
	}
	return Section{ID: "figures", Title: "Figures", Intro: "Each over its whole run.", Table: t, Empty: "Neither run has figures."}
}
