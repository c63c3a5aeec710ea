// Package validationpage writes the pages that set a twin against the field.
package validationpage

import (
	"cmp"
	"errors"
	"fmt"
	"io"
	"maps"
	"path/filepath"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// The twin and the field have these colours in every chart.
const (
	twinColour  = chart.Blue
	fieldColour = chart.Vermilion
)

// A validation is a run beside what the field recorded.
type validation struct {
	*results.Validation
	summary *results.Summary
	zone    *time.Location
	view    report.Scope
	// from and to are the period that is drawn, and shown are the pairs in it.
	from, to time.Time
	shown    []results.Pair
}

func newValidation(scores *results.Validation, summary *results.Summary, zone *time.Location, view report.Scope) validation {
	shown := report.Only(scores.Pairs, func(p *results.Pair) bool {
		return view.InPort(&p.Twin) || (!p.Field.Departed.IsZero() && view.InPort(&p.Field))
	})
	return validation{scores, summary, zone, view, cmp.Or(view.From, scores.Start), cmp.Or(view.Until, scores.End), shown}
}

// Write writes the report of a complete run that has been scored, into its folder.
func Write(dir string, summary *results.Summary, scores *results.Validation) error {
	v := newValidation(scores, summary, scores.Start.Location(), report.InFile)
	return errors.Join(
		results.WriteFile(filepath.Join(dir, results.ReportFile), v.page().Write),
		results.WriteFile(filepath.Join(dir, chartsFile), func(w io.Writer) error { return writeCharts(w, scores) }))
}

func (v validation) page() report.Page {
	p := report.Page{
		Kind: "Validation report", Title: v.summary.Scenario, Note: v.summary.Note, Version: v.summary.Version,
		Facts: v.facts(), Tiles: v.tiles(), Banners: report.FallbackBanners(v.summary),
	}
	if len(v.Tolerances) > 0 {
		p.Status, p.Tone = VerdictOf(v.Validation), report.Good
		if v.Verdict == results.Fail {
			p.Tone = report.Bad
		}
		p.Sections = append(p.Sections, v.toleranceSection())
	}
	p.Banners = append(p.Banners, report.WarningBanners(v.summary.Warnings)...)
	for _, sentences := range [][]string{AgainstNaive(v.Validation), AgainstPlan(v.Validation), YardAgainstNaive(v.Validation)} {
		if len(sentences) > 0 {
			p.Banners = append(p.Banners, report.Banner{Tone: report.Neutral, Title: sentences[0], Text: strings.Join(sentences[1:], " ")})
		}
	}
	if v.Replay {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Neutral, Title: "Only the physical model is judged", Text: ReplayNote})
	}
	if v.Forecast != nil {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Neutral, Title: "The live shadow's forecasts are judged", Text: strings.Join(ForecastNote(v.Validation), " ")})
	}
	if n := len(v.Contradictions) + len(v.Incomplete); n > 0 && len(v.Pairs) > 0 {
		p.Banners = append(p.Banners, report.Banner{Tone: report.Warning, Title: "The log has faults of its own", Text: fmt.Sprintf(
			"Contradictions: %s. Calls that lack a recorded time: %s. They are listed at the end.",
			report.Count(len(v.Contradictions)), report.Count(len(v.Incomplete)))})
	}
	if len(v.Pairs) > 0 {
		p.Sections = append(p.Sections, v.callCharts()...)
	}
	if v.hasWork() {
		p.Banners, p.Tiles = append(p.Banners, v.workBanners()...), v.workTiles()
		p.Sections = slices.Concat(p.Sections, v.workSections(), []report.Section{v.craneErrorSection()})
	} else if v.Moves != nil {
		p.Tiles, p.Sections = append(p.Tiles, v.moveTiles()...), append(p.Sections, v.moveSections()...)
	}
	p.Tiles, p.Sections = append(p.Tiles, v.yardTiles()...), append(p.Sections, v.yardSections()...)
	for _, name := range slices.Sorted(maps.Keys(v.Series)) {
		s := report.Section{ID: "series-" + name, Title: report.Label(name), Intro: "A series from the field, against the twin's trajectory."}
		p.Sections = append(p.Sections, v.overlay(s, chart.Axis{Title: name}, v.Series[name]))
	}
	if len(v.Pairs) > 0 {
		p.Sections = slices.Concat(p.Sections, v.groupSections(), []report.Section{v.worstSection(), v.findingSection()})
	}
	return p
}

func (v validation) callCharts() []report.Section {
	sections := []report.Section{v.errorSection(), v.berthSection()}
	if v.summary.QuayM == 0 { // On a continuous quay no ship follows another at a berth.
		sections = append(sections, v.finishSection())
	}
	return append(sections, v.staySection(), v.driftSection(),
		v.overlay(report.Section{ID: "occupancy", Title: "Occupancy", Intro: "Ships alongside."}, chart.Axis{Title: "Ships", Whole: true}, v.Occupancy),
		v.overlay(report.Section{ID: "queue", Title: "Queue", Intro: "Ships waiting."}, chart.Axis{Title: "Ships", Whole: true}, v.Queue))
}

func (v validation) facts() []report.Fact {
	berthing := "decided by the policy"
	if v.Replay {
		berthing = "replayed from the log"
	} else if v.Forecast != nil {
		berthing = "forecast at each arrival"
	}
	facts := []report.Fact{
		{Label: "Scored period", Value: v.moment(v.Start) + " – " + v.moment(v.End)},
		{Label: "Time zone", Value: v.zone.String()},
	}
	if v.CallsInLog > 0 && (len(v.Pairs) > 0 || v.YardScores == results.YardScores{}) {
		facts = append(facts,
			report.Fact{Label: "Calls scored", Value: report.Count(len(v.Pairs)) + " of " + report.Count(v.CallsInLog)}, report.Fact{Label: "Berthing", Value: berthing})
	}
	if v.Moves != nil {
		facts = append(facts, report.Fact{Label: "Moves scored", Value: report.Count(v.Moves.Matched) + " of " + report.Count(v.Moves.Recorded)})
	}
	for _, c := range v.summary.Components {
		facts = append(facts, report.Fact{Label: c.Name, Value: c.Use})
	}
	return append(facts, report.Fact{Label: "Run", Value: v.Run, Code: true})
}

func (v validation) tiles() (tiles []report.Tile) {
	add := func(name string, mae results.Number, unit, doc string) {
		if mae.Known() {
			tiles = append(tiles, report.Tile{Label: name + " error (MAE)", Value: report.Decimal(mae), Unit: unit, Doc: doc})
		}
	}
	for _, q := range quantities(v.Validation) {
		doc := "bias " + report.Signed(q.Bias) + " h"
		if best, found := q.BestNaive(); found {
			doc = fmt.Sprintf("%s; the best naive predictor is off by %s h", doc, report.Decimal(best.MAE))
		} else if v.Replay && q.name == "Wait" {
			doc = "imposed by the replay, not predicted"
		}
		add(q.name, q.MAE, "h", doc)
	}
	if p := v.Position; p != nil && v.Replay {
		add("Position", p.MAE, "m", "imposed by the replay, not predicted")
	} else if p != nil {
		add("Position", p.MAE, "m", fmt.Sprintf("bias %s m, over %s calls", report.Signed(p.Bias), report.Count(p.N)))
	}
	means := func(t results.Trajectory) string {
		return fmt.Sprintf("on average %s in the twin and %s in the field", report.Decimal(t.TwinMean), report.Decimal(t.FieldMean))
	}
	add("Occupancy", v.Occupancy.MAE, "ships", means(v.Occupancy))
	add("Queue", v.Queue.MAE, "ships", means(v.Queue))
	return tiles
}

func (v validation) moment(t time.Time) string { return chart.Moment(t, v.zone) }

func shipOf(c *results.Call) string { return report.Label(cmp.Or(c.Name, "Call "+c.ID)) }
