package report

import (
	"cmp"
	"fmt"
	"slices"
	"strconv"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

func numberColumns(titles ...string) (columns []column) {
	for _, title := range titles {
		columns = append(columns, column{title, numberCell})
	}
	return columns
}

func (v validation) toleranceSection() section {
	return section{ID: "tolerances", Title: "Tolerances", Intro: VerdictOf(v.Validation) + ".", Table: table{
		Columns: []column{{"Outcome", timeCell}, {"Name", nameCell}, {"Condition", proseCell}, {"Figures", proseCell}},
		Rows:    ToleranceRows(v.Validation),
	}}
}

func (v validation) errorSection() section {
	t := table{Columns: append([]column{{"Time", nameCell}, {"Predictor", proseCell}, {"Fitted on", timeCell}},
		numberColumns("Calls", "MAE", "RMSE", "Bias", "Median", "90%", "95%", "Largest", "KS", "p")...)}
	add := func(name, predictor, fitted string, e results.Errors, ks, p string) {
		t.Rows = append(t.Rows, []string{
			name, predictor, fitted, count(e.N), figure(e.MAE), figure(e.RMSE), signed(e.Bias),
			figure(e.P50), figure(e.P90), figure(e.P95), figure(e.Max), ks, p,
		})
	}
	for _, q := range quantities(v.Validation) {
		var ks, p string
		if d := q.Distribution; d != nil {
			if ks, p = figure(d.KS), chart.Number(float64(d.PValue), 3); d.PValue < 0.001 {
				p = "< 0.001"
			}
		}
		add(q.name, "Twin", "", q.Errors, ks, p)
		for _, naive := range q.Naive {
			add("", naive.Name, fittedOn(naive), naive.Errors, "", "")
		}
	}
	return section{
		ID: "errors", Title: "Errors", Table: t.withoutEmptyColumns(),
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
	return count(n.FittedOn) + " earlier calls"
}

// groupSections leaves out a breakdown by a column that the log does not have.
func (v validation) groupSections() (sections []section) {
	add := func(by, heading string, groups []results.Group) {
		if len(groups) == 1 && groups[0].Name == "" {
			return
		}
		t := table{Columns: append([]column{{heading, nameCell}},
			numberColumns("Calls", "Stay MAE", "Stay bias", "Wait MAE", "Wait bias", "Departure MAE", "Departure bias")...)}
		for _, g := range groups[:min(len(groups), maxCalls)] {
			t.Rows = append(t.Rows, []string{
				label(cmp.Or(g.Name, "(none)")), count(g.Calls), figure(g.Stay.MAE), signed(g.Stay.Bias),
				figure(g.Wait.MAE), signed(g.Wait.Bias), figure(g.Departure.MAE), signed(g.Departure.Bias),
			})
		}
		sections = append(sections, section{
			ID: "by-" + by, Title: "By " + by, Intro: "Hours, twin minus field.", Table: t.withoutEmptyColumns(),
			Limits: listed(len(t.Rows), len(groups), "groups", results.ValidationFile),
		})
	}
	add("berth", "Recorded berth", v.ByBerth)
	add("service", "Service", v.ByService)
	add("month", "Month of arrival", v.ByMonth)
	return sections
}

func (v validation) worstSection() section {
	t := table{Columns: append([]column{{"Call", nameCell}, {"Ship", nameCell}, {"Service", nameCell}, {"Arrived", timeCell}},
		numberColumns("Line", "Load", "Twin stay (h)", "Field stay (h)", "Wait error (h)", "Departure error (h)")...)}
	worst := v.Worst
	if v.view.View != (View{}) {
		worst = v.furthestOff()
	}
	for _, m := range worst {
		t.Rows = append(t.Rows, []string{
			label(m.ID), label(m.Name), label(m.Service), v.moment(m.Arrival), countIfAny(m.Line), chart.Amount(m.Load),
			figure(m.TwinStay), figure(m.FieldStay), signed(m.WaitError), signed(m.DepartureError),
		})
	}
	return section{
		ID: "worst", Title: "Worst calls", Table: t.withoutEmptyColumns(), Empty: v.view.none("scored calls", "The twin is exact on every call."),
		Intro: fmt.Sprintf("The largest errors of stay, wait or departure, in hours. Every call is in %s.", results.PairsFile),
	}
}

func (v validation) findingSection() section {
	all := slices.Concat(v.Contradictions, v.Incomplete)
	t := table{Columns: []column{{"Line", timeCell}, {"Call", nameCell}, {"Fault", proseCell}}}
	for _, f := range all[:min(len(all), maxCalls)] {
		t.Rows = append(t.Rows, []string{strconv.Itoa(f.Line), label(f.ID), f.Text})
	}
	return section{
		ID: "faults", Title: "Log faults", Table: t, Limits: listed(len(t.Rows), len(all), "faults", results.ValidationFile),
		Intro: "Contradictions anywhere in the log, then the calls of the window that lack a recorded time.",
		Empty: "No contradictions were found, and every call of the window has its times.",
	}
}
