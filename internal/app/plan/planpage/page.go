// Package planpage writes the reports of plans.
package planpage

import (
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Verdict says in a sentence what the status of a plan means.
func Verdict(p *results.Plan) string {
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

// Rows gives the headline figures of a plan, each as a label and a value with its unit.
func Rows(p *results.Plan) [][]string {
	rows := [][]string{{"Status", string(p.Status)}}
	for _, t := range planTiles(p, "") {
		rows = append(rows, []string{t.Label, t.Value + t.Unit})
	}
	return rows
}

// Page has the figures of a plan's folder. Its charts need the problem too, and are not drawn again.
func Page(folder results.Reader) (*report.Page, error) {
	var plan results.Plan
	if err := folder.JSON(results.PlanFile, &plan); err != nil {
		return nil, err
	}
	p := planPage(&plan, "what the plan makes as low as it can")
	if p.Kind = "Plan"; plan.Found() {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Neutral, Title: "The plan itself is in " + results.ReportFile, Text: "Download that file above, and open it."})
	}
	return &p, nil
}

// planPage is the page of any plan, less its sections. objective says what the objective measures.
func planPage(p *results.Plan, objective string, facts ...report.Fact) report.Page {
	result := report.Page{
		Kind: "Plan report", Title: p.Problem, Version: p.Version, Status: string(p.Status), Tone: report.Good,
		Tiles: planTiles(p, objective),
		Facts: append(facts,
			report.Fact{Label: "Effort", Value: report.Count(p.Effort)},
			report.Fact{Label: "Run", Value: p.Run, Code: true},
			report.Fact{Label: "Seed", Value: strconv.FormatUint(p.Seed, 10), Code: true},
		),
	}
	if p.Found() {
		result.Note = Verdict(p)
	} else {
		result.Tone, result.Banners = report.Bad, []report.Banner{{Tone: report.Bad, Title: "There is no plan to show", Text: Verdict(p)}}
	}
	if p.Note != "" {
		result.Note = strings.TrimSpace(p.Note + " " + result.Note)
	}
	if s := p.Solver; s != nil {
		result.Banners = append(result.Banners, report.Banner{Tone: report.Neutral, Title: "Solver: " + s.Name, Text: s.Message})
	}
	if p.Interrupted {
		result.Banners = append(result.Banners, report.Banner{Tone: report.Warning, Title: "The search was interrupted", Text: "This is what it had found until then."})
	}
	return result
}

func planTiles(p *results.Plan, objective string) []report.Tile {
	var tiles []report.Tile
	if p.Objective.Known() {
		tiles = append(tiles, report.Tile{Label: "Objective", Value: chart.Amount(float64(p.Objective)), Unit: "", Doc: objective})
	}
	if p.Bound.Known() {
		tiles = append(tiles, report.Tile{Label: "Bound", Value: chart.Amount(float64(p.Bound)), Unit: "", Doc: "an objective that no plan can beat"})
	}
	if gap := p.Gap(); gap.Known() {
		tiles = append(tiles, report.Tile{Label: "Gap", Value: chart.Number(100*float64(gap), 2), Unit: "%", Doc: "the most that a better plan could save"})
	}
	return tiles
}
