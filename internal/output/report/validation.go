package report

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
	view    scope
	// from and to are the period that is drawn, and shown are the pairs in it.
	from, to time.Time
	shown    []results.Pair
}

func newValidation(scores *results.Validation, summary *results.Summary, zone *time.Location, view scope) validation {
	shown := only(scores.Pairs, func(p *results.Pair) bool {
		return view.inPort(&p.Twin) || (!p.Field.Departed.IsZero() && view.inPort(&p.Field))
	})
	return validation{scores, summary, zone, view, cmp.Or(view.From, scores.Start), cmp.Or(view.Until, scores.End), shown}
}

// WriteValidation writes the report of a complete run that has been scored, into its folder.
func WriteValidation(dir string, summary *results.Summary, scores *results.Validation) error {
	v := newValidation(scores, summary, scores.Start.Location(), inFile)
	return errors.Join(
		results.WriteFile(filepath.Join(dir, results.ReportFile), v.page().write),
		results.WriteFile(filepath.Join(dir, chartsFile), func(w io.Writer) error { return writeCharts(w, scores) }))
}

func (v validation) page() page {
	p := page{
		Kind: "Validation report", Title: v.summary.Scenario, Note: v.summary.Note, Version: v.summary.Version,
		Facts: v.facts(), Tiles: v.tiles(), Banners: fallbackBanners(v.summary),
	}
	if len(v.Tolerances) > 0 {
		p.Status, p.Tone = VerdictOf(v.Validation), good
		if v.Verdict == results.Fail {
			p.Tone = bad
		}
		p.Sections = append(p.Sections, v.toleranceSection())
	}
	p.Banners = append(p.Banners, warningBanners(v.summary.Warnings)...)
	if sentences := AgainstNaive(v.Validation); len(sentences) > 0 {
		p.Banners = append(p.Banners, banner{neutral, sentences[0], strings.Join(sentences[1:], " ")})
	}
	if v.Replay {
		p.Banners = append(p.Banners, banner{neutral, "Only the physical model is judged", ReplayNote})
	}
	if n := len(v.Contradictions) + len(v.Incomplete); n > 0 && len(v.Pairs) > 0 {
		p.Banners = append(p.Banners, banner{warning, "The log has faults of its own", fmt.Sprintf(
			"Contradictions: %s. Calls that lack a recorded time: %s. They are listed at the end.",
			count(len(v.Contradictions)), count(len(v.Incomplete)))})
	}
	if len(v.Pairs) > 0 {
		p.Sections = append(p.Sections, v.callCharts()...)
	}
	if v.Moves != nil {
		p.Tiles, p.Sections = append(p.Tiles, v.moveTiles()...), append(p.Sections, v.moveSections()...)
	}
	for _, name := range slices.Sorted(maps.Keys(v.Series)) {
		s := section{ID: "series-" + name, Title: label(name), Intro: "A series from the field, against the twin's trajectory."}
		p.Sections = append(p.Sections, v.overlay(s, chart.Axis{Title: name}, v.Series[name]))
	}
	if len(v.Pairs) > 0 {
		p.Sections = slices.Concat(p.Sections, v.groupSections(), []section{v.worstSection(), v.findingSection()})
	}
	return p
}

func (v validation) callCharts() []section {
	sections := []section{v.errorSection(), v.berthSection()}
	if v.summary.QuayM == 0 { // On a continuous quay no ship follows another at a berth.
		sections = append(sections, v.finishSection())
	}
	return append(sections, v.staySection(), v.driftSection(),
		v.overlay(section{ID: "occupancy", Title: "Occupancy", Intro: "Ships alongside."}, chart.Axis{Title: "Ships", Whole: true}, v.Occupancy),
		v.overlay(section{ID: "queue", Title: "Queue", Intro: "Ships waiting."}, chart.Axis{Title: "Ships", Whole: true}, v.Queue))
}

func (v validation) facts() []fact {
	berthing := "decided by the policy"
	if v.Replay {
		berthing = "replayed from the log"
	}
	facts := []fact{
		{Label: "Scored period", Value: v.moment(v.Start) + " – " + v.moment(v.End)},
		{Label: "Time zone", Value: v.zone.String()},
	}
	if v.CallsInLog > 0 {
		facts = append(facts,
			fact{Label: "Calls scored", Value: count(len(v.Pairs)) + " of " + count(v.CallsInLog)}, fact{Label: "Berthing", Value: berthing})
	}
	if v.Moves != nil {
		facts = append(facts, fact{Label: "Moves scored", Value: count(v.Moves.Matched) + " of " + count(v.Moves.Recorded)})
	}
	for _, c := range v.summary.Components {
		facts = append(facts, fact{Label: c.Name, Value: c.Use})
	}
	return append(facts, fact{Label: "Run", Value: v.Run, Code: true})
}

func (v validation) tiles() (tiles []tile) {
	add := func(name string, mae results.Number, unit, doc string) {
		if mae.Known() {
			tiles = append(tiles, tile{name + " error (MAE)", figure(mae), unit, doc})
		}
	}
	for _, q := range quantities(v.Validation) {
		doc := "bias " + signed(q.Bias) + " h"
		if best, found := q.BestNaive(); found {
			doc = fmt.Sprintf("%s; the best naive predictor is off by %s h", doc, figure(best.MAE))
		} else if v.Replay && q.name == "Wait" {
			doc = "imposed by the replay, not predicted"
		}
		add(q.name, q.MAE, "h", doc)
	}
	if p := v.Position; p != nil && v.Replay {
		add("Position", p.MAE, "m", "imposed by the replay, not predicted")
	} else if p != nil {
		add("Position", p.MAE, "m", fmt.Sprintf("bias %s m, over %s calls", signed(p.Bias), count(p.N)))
	}
	means := func(t results.Trajectory) string {
		return fmt.Sprintf("on average %s in the twin and %s in the field", figure(t.TwinMean), figure(t.FieldMean))
	}
	add("Occupancy", v.Occupancy.MAE, "ships", means(v.Occupancy))
	add("Queue", v.Queue.MAE, "ships", means(v.Queue))
	return tiles
}

func (v validation) moment(t time.Time) string { return chart.Moment(t, v.zone) }

func shipOf(c *results.Call) string { return label(cmp.Or(c.Name, "Call "+c.ID)) }
