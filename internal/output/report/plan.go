package report

import (
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// PlanVerdict says in a sentence what the status of a plan means.
func PlanVerdict(p *results.Plan) string {
	switch p.Status {
	case results.PlanOptimal:
		return "The plan meets the bound, so none is better."
	case results.PlanFeasible:
		return "The plan keeps every rule. A better one may exist, down to the bound."
	case results.PlanApproximate:
		return "The first step keeps every rule. The later steps and the objective are as exact as the gap and the residuals say."
	case results.PlanInvalid:
		return "The plan cannot be carried out: " + p.Reason + "."
	case results.PlanInfeasible:
		return "No plan exists: " + p.Reason + "."
	default:
		return "No plan was found, though one may exist: " + p.Reason + "."
	}
}

// PlanRows gives the headline figures of a plan, each as a label and a value with its unit.
func PlanRows(p *results.Plan) [][]string {
	rows := [][]string{{"Status", string(p.Status)}}
	for _, t := range planTiles(p, "") {
		rows = append(rows, []string{t.Label, t.Value + t.Unit})
	}
	return rows
}

// PlanPage has the figures of a plan's folder. Its charts need the problem too, and are not drawn again.
func PlanPage(folder results.Reader) (*Page, error) {
	var plan results.Plan
	if err := folder.JSON(results.PlanFile, &plan); err != nil {
		return nil, err
	}
	p := &Page{page: planPage(&plan, "what the plan makes as low as it can")}
	if p.Kind = "Plan"; plan.Found() {
		p.Banners = append(p.Banners, banner{neutral, "The plan itself is in " + results.ReportFile, "Download that file above, and open it."})
	}
	return p, nil
}

// planPage is the page of any plan, less its sections. objective says what the objective measures.
func planPage(p *results.Plan, objective string, facts ...fact) page {
	result := page{
		Kind: "Plan report", Title: p.Problem, Version: p.Version, Status: string(p.Status), Tone: good,
		Tiles: planTiles(p, objective),
		Facts: append(facts,
			fact{Label: "Effort", Value: count(p.Effort)},
			fact{Label: "Run", Value: p.Run, Code: true},
			fact{Label: "Seed", Value: strconv.FormatUint(p.Seed, 10), Code: true},
		),
	}
	if p.Found() {
		result.Note = PlanVerdict(p)
	} else {
		result.Tone, result.Banners = bad, []banner{{bad, "There is no plan to show", PlanVerdict(p)}}
	}
	if p.Note != "" {
		result.Note = strings.TrimSpace(p.Note + " " + result.Note)
	}
	if s := p.Solver; s != nil {
		result.Banners = append(result.Banners, banner{neutral, "Solver: " + s.Name, s.Message})
	}
	if p.Interrupted {
		result.Banners = append(result.Banners, banner{warning, "The search was interrupted", "This is what it had found until then."})
	}
	return result
}

func planTiles(p *results.Plan, objective string) []tile {
	var tiles []tile
	if p.Objective.Known() {
		tiles = append(tiles, tile{"Objective", chart.Amount(float64(p.Objective)), "", objective})
	}
	if p.Bound.Known() {
		tiles = append(tiles, tile{"Bound", chart.Amount(float64(p.Bound)), "", "an objective that no plan can beat"})
	}
	if gap := p.Gap(); gap.Known() {
		tiles = append(tiles, tile{"Gap", chart.Number(100*float64(gap), 2), "%", "the most that a better plan could save"})
	}
	return tiles
}
