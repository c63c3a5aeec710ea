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
	a, b *run
	// together says that their charts have one time axis.
	together bool
}

// BesidePage sets run b against run a, for a view.
func BesidePage(a, b results.Reader, view View) (*Page, error) {
	var runs [2]*run
	for i, folder := range []results.Reader{a, b} {
		within := onScreen(view)
		within.strips = 1
		var err error
		if runs[i], err = readRun(folder, within); err != nil {
			return nil, err
		}
	}
	two := beside{a: runs[0], b: runs[1]}
	p := &Page{page: page{Kind: "Side by side", Title: two.a.summary.Scenario}, HasShips: len(two.a.names) > 0}
	if other := two.b.summary.Scenario; other != p.Title {
		p.Title = label(p.Title) + " and " + label(other)
	}
	first, second := two.a.whole, two.b.whole
	if two.together = first.From.Before(second.To) && second.From.Before(first.To); two.together {
		p.Zone, p.Whole = two.a.zone, chart.Period{From: times.EarliestKnown(first.From, second.From), To: times.Latest(first.To, second.To)}
		p.Shown = view.Within(p.Whole)
		for _, r := range runs {
			r.zone, r.from, r.to = p.Zone, p.Shown.From, p.Shown.To
			r.traces.inland.from, r.traces.inland.to = r.from, r.to
		}
	} else {
		p.Banners = []banner{{neutral, "The runs have no time in common", "Each is drawn over its own period."}}
	}
	for i, r := range runs {
		if r.summary.Status != results.Complete {
			b := r.statusBanner()
			p.Banners = append(p.Banners, banner{b.Tone, sideNames[i] + ". " + b.Title, b.Text})
		}
	}
	p.Sections = slices.Concat([]section{two.setupSection(), two.figureSection()}, two.charts())
	if p.HasShips = p.HasShips && two.together; p.HasShips {
		p.Sections = append(p.Sections, two.callSection())
	}
	return p, nil
}

var sideNames = [2]string{"A", "B"}

func (two beside) charts() []section {
	a, b := two.a.charts(), two.b.charts()
	var sections []section
	for _, s := range a {
		i := slices.IndexFunc(b, func(other section) bool { return other.ID == s.ID })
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
func (two beside) pair(a, b section) []section {
	switch ta, tb := two.a.traces, two.b.traces; {
	case two.together && a.ID == "queue":
		a.Intro = "Ships waiting for a berth."
		return []section{two.counts(a, "Ships", ta.waiting, tb.waiting)}
	case two.together && a.ID == "cranes":
		return []section{two.counts(a, "Cranes", ta.working, tb.working)}
	case two.together && a.ID == "cost":
		return []section{two.a.overTime(a, chart.Axis{Title: costTitle}, sideLine(0, ta.cost.Points()), sideLine(1, tb.cost.Points()))}
	case a.Figure.Legend != b.Figure.Legend || len(a.Figure.Panels) == 0:
		return []section{alone(a, "A"), alone(b, "B")}
	}
	var panels []chart.Panel
	for i, s := range []section{a, b} {
		for _, panel := range s.Figure.Panels {
			panels = append(panels, chart.Panel{Caption: fmt.Sprintf("Run %s %s", sideNames[i], panel.Caption), SVG: panel.SVG})
		}
	}
	a.Figure.Panels, a.Limits = panels, slices.Compact(slices.Concat(a.Limits, b.Limits))
	return []section{a}
}

func (two beside) counts(s section, unit string, a, b *chart.Trace) section {
	s.Limits = nil
	return two.a.counts(s, chart.Axis{Title: unit, Whole: true}, counted{a, sideLine(0, nil)}, counted{b, sideLine(1, nil)})
}

func sideLine(side int, points []chart.Point) chart.Line {
	return chart.Line{Name: "Run " + sideNames[side], Colour: []chart.Colour{chart.Blue, chart.Orange}[side], Dashed: side == 1, Points: points}
}

func alone(s section, side string) section {
	s.ID, s.Title = s.ID+"-"+side, s.Title+", run "+side
	return s
}
