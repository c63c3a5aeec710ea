package report

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// beside is two runs side by side.
type beside struct {
	a, b *Run
	// together says that their charts have one time axis.
	together bool
}

// BesidePage sets run b against run a, for a view.
func BesidePage(a, b results.Reader, view View, levels []Level) (*Page, error) {
	var runs [2]*Run
	for i, folder := range []results.Reader{a, b} {
		within := OnScreen(view)
		within.Strips = 1
		var err error
		if runs[i], err = readRun(folder, within, levels); err != nil {
			return nil, err
		}
	}
	two := beside{a: runs[0], b: runs[1]}
	p := &Page{Kind: "Side by side", Title: two.a.Summary.Scenario, HasShips: len(two.a.Names) > 0}
	if other := two.b.Summary.Scenario; other != p.Title {
		p.Title = Label(p.Title) + " and " + Label(other)
	}
	first, second := two.a.Whole, two.b.Whole
	if two.together = first.From.Before(second.To) && second.From.Before(first.To); two.together {
		p.Zone, p.Whole = two.a.Zone, chart.Period{From: times.EarliestKnown(first.From, second.From), To: times.Latest(first.To, second.To)}
		p.Shown = view.Within(p.Whole)
		for _, r := range runs {
			r.Zone, r.Drawn, r.aligned = p.Zone, p.Shown, true
		}
	} else {
		p.Banners = []Banner{{Neutral, "The runs have no time in common", "Each is drawn over its own period."}}
	}
	for i, r := range runs {
		if r.Summary.Status != results.Complete {
			b := r.statusBanner()
			p.Banners = append(p.Banners, Banner{b.Tone, sideNames[i] + ". " + b.Title, b.Text})
		}
	}
	p.Sections = slices.Concat([]Section{two.setupSection(), two.figureSection()}, two.charts())
	p.HasShips = p.HasShips && two.together
	for i, part := range two.a.parts {
		if comparer, ok := part.(Comparer); ok && two.together {
			p.Sections = append(p.Sections, comparer.Beside(two.b.parts[i])...)
		}
	}
	return p, nil
}

var sideNames = [2]string{"A", "B"}

func (two beside) charts() []Section {
	a, b := two.a.charts(), two.b.charts()
	var sections []Section
	for _, s := range a {
		i := slices.IndexFunc(b, func(other Section) bool { return other.ID == s.ID })
		if i < 0 {
			sections = append(sections, alone(s, "A"))
			continue
		}
		sections = append(sections, two.pair(s, b[i])...)
		b = slices.Delete(b, i, i+1)
	}
	for _, s := range b {
		sections = append(sections, alone(s, "B"))
	}
	return sections
}

// pair draws one chart of both runs: as two lines where it can, and else one above the other.
func (two beside) pair(a, b Section) []Section {
	switch {
	case two.together && a.MainLine != nil && b.MainLine != nil && a.MainLine.Y.Title == b.MainLine.Y.Title:
		return []Section{two.overlay(a, a.MainLine, b.MainLine)}
	case a.Figure.Legend != b.Figure.Legend || len(a.Figure.Panels) == 0:
		return []Section{alone(a, "A"), alone(b, "B")}
	}
	var panels []chart.Panel
	for i, s := range []Section{a, b} {
		for _, panel := range s.Figure.Panels {
			panels = append(panels, chart.Panel{Caption: fmt.Sprintf("Run %s %s", sideNames[i], panel.Caption), SVG: panel.SVG})
		}
	}
	a.Figure.Panels, a.Limits = panels, slices.Compact(slices.Concat(a.Limits, b.Limits))
	return []Section{a}
}

func (two beside) overlay(s Section, a, b *MainLine) Section {
	s.Intro, s.Limits = a.Intro, nil
	if a.Sloped {
		return two.a.OverTime(s, a.Y, sideLine(0, a.Trace.Points()), sideLine(1, b.Trace.Points()))
	}
	return two.a.Steps(s, a.Y, Series{a.Trace, sideLine(0, nil)}, Series{b.Trace, sideLine(1, nil)})
}

func sideLine(side int, points []chart.Point) chart.Line {
	return chart.Line{Name: "Run " + sideNames[side], Colour: []chart.Colour{chart.Blue, chart.Orange}[side], Dashed: side == 1, Points: points}
}

func alone(s Section, side string) Section {
	s.ID, s.Title = s.ID+"-"+side, s.Title+", run "+side
	return s
}
