package report

import (
	"fmt"
	"io"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// HinterlandPlanRows says how far the native search got, each figure as a label and a value.
func HinterlandPlanRows(plan *results.HinterlandPlan) [][]string {
	iterations := count(plan.Iterations)
	if !plan.Converged {
		iterations += ", short of the tolerance"
	}
	return [][]string{
		{"Steps", fmt.Sprintf("%d to %d", plan.AtStep, plan.AtStep+plan.Horizon-1)},
		{"Size", count(plan.Variables) + " variables, " + count(plan.Constraints) + " constraints"},
		{"Iterations", iterations},
		{"Duality gap", fmt.Sprintf("%.1e", plan.DualityGap)},
		{"Primal residual", fmt.Sprintf("%.1e", plan.PrimalResidual)},
		{"Dual residual", fmt.Sprintf("%.1e", plan.DualResidual)},
		{"Flows in the first step", count(len(plan.FirstStep))},
	}
}

// WriteHinterlandPlan writes the report of a plan of inland flows.
func WriteHinterlandPlan(w io.Writer, plan *results.HinterlandPlan) error {
	p := planPage(&plan.Plan, "the cost of all steps of the horizon")
	flows := table{Columns: []column{
		{"What", nameCell}, {"From", nameCell}, {"To", nameCell}, {"Truck", nameCell}, {"Commodity", nameCell}, {"Amount", numberCell},
	}}
	for _, f := range plan.FirstStep {
		flows.Rows = append(flows.Rows, []string{f.Kind, f.From, f.To, f.Truck, f.Commodity, chart.Number(f.Amount, 3)})
	}
	p.Sections = append(p.Sections,
		section{
			ID: "first-step", Title: "The first step", Intro: "A truck with no commodity is empty.",
			Table: flows.withoutEmptyColumns(), Empty: "Nothing moves in this step.",
		},
		section{ID: "search", Title: "The native search", Table: table{
			Columns: []column{{"Figure", nameCell}, {"Value", proseCell}}, Rows: HinterlandPlanRows(plan),
		}},
	)
	return p.write(w)
}
