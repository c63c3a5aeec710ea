package validationpage

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func (v validation) toleranceSection() report.Section {
	return report.Section{ID: "tolerances", Title: "Tolerances", Intro: VerdictOf(v.Validation) + ".", Table: report.Table{
		Columns: []report.Column{report.TimeColumn("Outcome"), report.NameColumn("Name"), report.ProseColumn("Condition"), report.ProseColumn("Figures")},
		Rows:    ToleranceRows(v.Validation),
	}}
}

func (v validation) errorSection() report.Section {
	t := report.Table{Columns: append([]report.Column{report.NameColumn("Time"), report.ProseColumn("Predictor"), report.TimeColumn("Fitted on")},
		report.NumberColumns("Calls", "MAE", "RMSE", "Bias", "Median", "90%", "95%", "Largest", "KS", "p")...)}
	add := func(name, predictor, fitted string, e results.Errors, ks, p string) {
		t.Rows = append(t.Rows, []string{
			name, predictor, fitted, report.Count(e.N), report.Decimal(e.MAE), report.Decimal(e.RMSE), report.Signed(e.Bias),
			report.Decimal(e.P50), report.Decimal(e.P90), report.Decimal(e.P95), report.Decimal(e.Max), ks, p,
		})
	}
	for _, q := range quantities(v.Validation) {
		var ks, p string
		if d := q.Distribution; d != nil {
			if ks, p = report.Decimal(d.KS), chart.Number(float64(d.PValue), 3); d.PValue < 0.001 {
				p = "< 0.001"
			}
		}
		add(q.name, "Twin", "", q.Errors, ks, p)
		if plan := q.Plan; plan != nil {
			add("", "the terminal's plan", "", plan.Errors, "", "")
			if plan.N != q.N {
				add("", "the twin, on the planned calls", "", plan.Twin, "", "")
			}
		}
		for _, naive := range q.Naive {
			add("", naive.Name, fittedOn(naive), naive.Errors, "", "")
		}
	}
	return report.Section{
		ID: "errors", Title: "Errors", Table: t.WithoutEmptyColumns(),
		Intro: "Hours, predicted minus recorded, for the twin and for predictors that need none. Percentiles are of the absolute error. " +
			"KS is the Kolmogorov–Smirnov distance between the two distributions: a small p says that they differ.",
	}
}

func fittedOn(n results.Naive) string {
	switch {
	case n.InSample:
		return "the scored calls"
	case n.FittedOn == 0:
		return ""
	}
	return report.Count(n.FittedOn) + " earlier calls"
}

// groupSections leaves out a breakdown by a column that the log does not have.
func (v validation) groupSections() (sections []report.Section) {
	add := func(by, heading string, groups []results.Group) {
		if len(groups) == 1 && groups[0].Name == "" {
			return
		}
		t := report.Table{Columns: append([]report.Column{report.NameColumn(heading)},
			report.NumberColumns("Calls", "Stay MAE", "Stay bias", "Wait MAE", "Wait bias", "Departure MAE", "Departure bias")...)}
		for _, g := range groups[:min(len(groups), report.MaxRows)] {
			t.Rows = append(t.Rows, []string{
				report.Label(cmp.Or(g.Name, "(none)")), report.Count(g.Calls), report.Decimal(g.Stay.MAE), report.Signed(g.Stay.Bias),
				report.Decimal(g.Wait.MAE), report.Signed(g.Wait.Bias), report.Decimal(g.Departure.MAE), report.Signed(g.Departure.Bias),
			})
		}
		sections = append(sections, report.Section{
			ID: "by-" + by, Title: "By " + by, Intro: "Hours, twin minus field.", Table: t.WithoutEmptyColumns(),
			Limits: report.Listed(len(t.Rows), len(groups), "groups", results.ValidationFile),
		})
	}
	add("berth", "Recorded berth", v.ByBerth)
	add("service", "Service", v.ByService)
	add("month", "Month of arrival", v.ByMonth)
	return sections
}

func (v validation) worstSection() report.Section {
	t := report.Table{Columns: append([]report.Column{report.NameColumn("Call"), report.NameColumn("Ship"), report.NameColumn("Service"), report.TimeColumn("Arrived")},
		report.NumberColumns("Line", report.WithUnit("Load", v.summary.LoadUnit), "Twin stay (h)", "Field stay (h)", "Wait error (h)", "Departure error (h)")...)}
	worst := v.Worst
	if v.view.View != (report.View{}) {
		worst = v.furthestOff()
	}
	for _, m := range worst {
		t.Rows = append(t.Rows, []string{
			report.Label(m.ID), report.Label(m.Name), report.Label(m.Service), v.moment(m.Arrival), report.CountIfAny(m.Line), chart.Amount(m.Load),
			report.Decimal(m.TwinStay), report.Decimal(m.FieldStay), report.Signed(m.WaitError), report.Signed(m.DepartureError),
		})
	}
	return report.Section{
		ID: "worst", Title: "Worst calls", Table: t.WithoutEmptyColumns(), Empty: v.view.None("scored calls", "The twin is exact on every call."),
		Intro: fmt.Sprintf("The largest errors of stay, wait or departure, in hours. Every call is in %s.", results.PairsFile),
	}
}

func (v validation) findingSection() report.Section {
	all := slices.Concat(v.Contradictions, v.Incomplete)
	t := report.Table{Columns: []report.Column{report.TimeColumn("Line"), report.NameColumn("Call"), report.ProseColumn("Fault")}}
	for _, f := range all[:min(len(all), report.MaxRows)] {
		t.Rows = append(t.Rows, []string{strconv.Itoa(f.Line), report.Label(f.ID), f.Text})
	}
	return report.Section{
		ID: "faults", Title: "Log faults", Table: t, Limits: report.Listed(len(t.Rows), len(all), "faults", results.ValidationFile),
		Intro: "Contradictions anywhere in the log, then the calls of the window that lack a recorded time.",
		Empty: "No contradictions were found, and every call of the window has its times.",
	}
}
