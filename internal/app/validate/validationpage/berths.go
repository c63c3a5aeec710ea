package validationpage

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

const (
	// maxEvents is few enough for an error of hours to show beside the time that they span.
	maxEvents = 40
	// maxLanes bounds the charts where a column of something else was mapped to the berth.
	maxLanes = 40
)

// lanes are the scenario's berths, then any others that the pairs have.
func (v validation) lanes(pairs []results.Pair) (names, limits []string) {
	for _, berth := range v.summary.Berths {
		names = append(names, quaylevel.BerthName(berth))
	}
	for _, p := range pairs {
		if lane := quaylevel.LaneOf(&p.Field); !p.Field.Berthed.IsZero() && !slices.Contains(names, lane) {
			names = append(names, lane)
		}
	}
	if most := max(maxLanes, len(v.summary.Berths)); len(names) > most {
		return names[:most], []string{fmt.Sprintf("Only the first %d of %s berths are drawn.", most, report.Count(len(names)))}
	}
	return names, nil
}

func (v validation) berthSection() report.Section {
	drawn := v.shown[:min(len(v.shown), v.view.MostDrawn)]
	s := v.berths(drawn)
	if s.Empty = "No scored ship is in port in this period."; len(s.Figure.Panels) > 1 {
		s.Intro += fmt.Sprintf(" Time runs on down %d strips.", len(s.Figure.Panels))
	}
	if len(drawn) < len(v.shown) {
		s.Limits = append(s.Limits, fmt.Sprintf("Only the first %s of %s calls are drawn; %s.",
			report.Count(len(drawn)), report.Count(len(v.shown)), v.view.Narrow))
	}
	return s
}

func (v validation) drawnUntil(drawn []results.Pair) (until time.Time) {
	for _, p := range drawn {
		until = times.Latest(until, p.Twin.Departed, p.Field.Departed)
	}
	return cmp.Or(v.view.Until, until)
}

// berths draws both sides, or on a continuous quay the twin alone where the log has no positions.
func (v validation) berths(drawn []results.Pair) report.Section {
	bt := chart.BerthTime{
		Label: "Berth–time charts of field and twin", Paired: true,
		Zone: v.zone, From: v.from, To: v.drawnUntil(drawn), Strips: v.view.Strips, QuayM: v.summary.QuayM,
	}
	for _, p := range drawn {
		bt.Visits = append(bt.Visits, v.visit(&p.Twin, &p))
		if p.Field.Stay().Known() && (bt.QuayM == 0 || p.Field.Position != nil) {
			bt.Field = append(bt.Field, v.visit(&p.Field, &p))
		}
	}
	s := report.Section{ID: "berths", Title: "Quay"}
	switch lacking := len(drawn) - len(bt.Field); {
	case bt.QuayM == 0:
		s.Title, s.Intro = "Berths", "Each berth as it was recorded, above the same berth in the twin, with the scored calls."
		var names []string
		names, s.Limits = v.lanes(drawn)
		for _, name := range names {
			bt.Lanes = append(bt.Lanes, chart.Lane{Name: name})
		}
	case len(bt.Field) == 0:
		s.Intro = "The scored calls in the twin. The field cannot be drawn, since none has both a position_m and a stay in the log."
		bt.Label, bt.Paired = "Berth–time chart of the twin, in metres", false
	default:
		s.Intro = "The quay as it was recorded, above the same quay in the twin, with the scored calls."
		if bt.Label += ", in metres"; lacking > 0 {
			s.Limits = []string{fmt.Sprintf("Drawn in the twin alone, for lack of a recorded position or stay: %s of the calls.", report.Count(lacking))}
		}
	}
	s.Figure = bt.Figure()
	return s
}

// visit draws one side of a pair, and tells of both.
func (v validation) visit(c *results.Call, p *results.Pair) chart.Visit {
	return chart.Visit{
		Name: shipOf(c), Lane: quaylevel.LaneOf(c), Arrival: c.Arrival, Berthed: c.Berthed, Departed: c.Departed, Details: v.details(p),
		PositionM: *cmp.Or(c.Position, new(0.0)), LengthM: c.Length,
	}
}

func (v validation) details(p *results.Pair) []string {
	lines := []string{fmt.Sprintf("Call %s, load %s, arrived %s", report.Label(p.Field.ID), report.Quantity(p.Field.Load, v.summary.LoadUnit), v.moment(p.Field.Arrival))}
	add := func(side string, c *results.Call) {
		if c.Stay().Known() {
			lines = append(lines, fmt.Sprintf("%s: waited %s h, stayed %s h at %s", side, report.Decimal(c.Wait()), report.Decimal(c.Stay()), quaylevel.PlaceOf(c)))
		}
	}
	add("Field", &p.Field)
	add("Twin", &p.Twin)
	return lines
}

// finishSection is Fig. 6 of Cahyono et al.: the state x of each berth over the events k.
func (v validation) finishSection() report.Section {
	pairs := slices.DeleteFunc(slices.Clone(v.shown), func(p results.Pair) bool { return !p.Field.Stay().Known() })
	s := report.Section{
		ID: "finish", Title: "Finishing times", Empty: "No call has both a recorded berthing and a departure.",
		Intro: "An event is a ship berthing anywhere. After each, a berth's line shows when the last ship that it took leaves.",
	}
	all := len(pairs)
	pairs = pairs[:min(all, maxEvents)]
	lanes, limits := v.lanes(pairs)
	if s.Limits = limits; all > len(pairs) {
		s.Limits = append(s.Limits, fmt.Sprintf(
			"The first %d of %s calls are drawn, since over more the lines cannot be told apart; %s.", len(pairs), report.Count(all), v.view.Narrow))
	}
	var twin, field []results.Call
	for _, p := range pairs {
		twin, field = append(twin, p.Twin), append(field, p.Field)
	}
	for _, lane := range lanes {
		figure := chart.XY{
			Label: "Finishing time of " + lane + " by event",
			X:     chart.Axis{Title: "Event", Whole: true, Min: 1, Max: float64(len(pairs) + 1)},
			Y:     chart.Axis{Title: "Hours from the start"},
			Layers: []chart.Layer{
				chart.Line{Name: "Field", Colour: fieldColour, Stepped: true, Points: v.finishes(field, lane)},
				chart.Line{Name: "Twin", Colour: twinColour, Stepped: true, Dashed: true, Points: v.finishes(twin, lane)},
			},
		}.Figure()
		for _, panel := range figure.Panels {
			s.Figure.Panels = append(s.Figure.Panels, chart.Panel{Caption: report.Label(lane), SVG: panel.SVG})
		}
		// A berth that only one side uses has only that side's key.
		if len(figure.Legend) > len(s.Figure.Legend) {
			s.Figure.Legend = figure.Legend
		}
	}
	return s
}

func (v validation) finishes(calls []results.Call, lane string) (points []chart.Point) {
	slices.SortStableFunc(calls, func(a, b results.Call) int { return a.Berthed.Compare(b.Berthed) })
	for event, c := range calls {
		if quaylevel.LaneOf(&c) == lane {
			points = append(points, chart.Point{X: float64(event + 1), Y: c.Departed.Sub(v.from).Hours()})
		}
	}
	return points
}
