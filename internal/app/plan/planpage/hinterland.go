package planpage

import (
	"fmt"
	"io"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// HinterlandRows says how far the native search got, each figure as a label and a value.
func HinterlandRows(plan *results.HinterlandPlan) [][]string {
	iterations := report.Count(plan.Iterations)
	if !plan.Converged {
		iterations += ", short of the tolerance"
	}
	return [][]string{
		{"Steps", fmt.Sprintf("%d to %d", plan.AtStep, plan.AtStep+plan.Horizon-1)},
		{"Size", report.Count(plan.Variables) + " variables, " + report.Count(plan.Constraints) + " constraints"},
		{"Iterations", iterations},
		{"Duality gap", fmt.Sprintf("%.1e", plan.DualityGap)},
		{"Primal residual", fmt.Sprintf("%.1e", plan.PrimalResidual)},
		{"Dual residual", fmt.Sprintf("%.1e", plan.DualResidual)},
		{"Flows in the first step", report.Count(len(plan.FirstStep))},
	}
}

// WriteHinterland writes the report of a plan of inland flows.
func WriteHinterland(w io.Writer, plan *results.HinterlandPlan) error {
	p := planPage(&plan.Plan, "the cost of all steps of the horizon")
	flows := report.Table{Columns: []report.Column{
		report.NameColumn("What"), report.NameColumn("From"), report.NameColumn("To"), report.NameColumn("Truck"), report.NameColumn("Commodity"), report.NumberColumn("Amount"),
	}}
	for _, f := range plan.FirstStep {
		flows.Rows = append(flows.Rows, []string{f.Kind, f.From, f.To, f.Truck, f.Commodity, chart.Number(f.Amount, 3)})
	}
	p.Sections = append(p.Sections,
		report.Section{
			ID: "first-step", Title: "The first step", Intro: "A truck with no commodity is empty.",
			Table: flows.WithoutEmptyColumns(), Empty: "Nothing moves in this step.",
		},
		report.Section{ID: "search", Title: "The native search", Table: report.Table{
			Columns: []report.Column{report.NameColumn("Figure"), report.ProseColumn("Value")}, Rows: HinterlandRows(plan),
		}},
	)
	return p.Write(w)
}
