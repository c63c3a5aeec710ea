package validationpage

import (
	"fmt"
	"slices"
	"strconv"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// A history may have hundreds of ships. These many are drawn, and these many listed with their cranes.
const (
	maxShipCharts = 12
	maxShipsTable = 60
)

// hasWork reports whether the twin was scored on a move history.
func (v validation) hasWork() bool { return v.Moves != nil && v.Moves.WorkScores != nil }

func (v validation) workBanners() (banners []report.Banner) {
	if sentences := WorkAgainstNaive(v.Moves.WorkScores); len(sentences) > 0 {
		banners = append(banners, report.Banner{Tone: report.Neutral, Title: sentences[0], Text: strings.Join(sentences[1:], " ")})
	}
	if sentences := WorkCautions(v.Moves.WorkScores); len(sentences) > 0 {
		banners = append(banners, report.Banner{Tone: report.Warning, Title: "Read these scores with care", Text: strings.Join(sentences, " ")})
	}
	return banners
}

func (v validation) workTiles() (tiles []report.Tile) {
	m := v.Moves
	add := func(label string, value results.Number, unit, doc string, other results.Number) {
		if value.Known() && other.Known() {
			tiles = append(tiles, report.Tile{Label: label, Value: report.Decimal(value), Unit: unit, Doc: fmt.Sprintf(doc, report.Decimal(other))})
		}
	}
	add("Moves per crane-hour", m.PerCraneHour.Twin, "", "against %s in the field", m.PerCraneHour.Field)
	add("Ship's finish error (MAE)", m.ShipFinish.MAE, "h", "the naive predictor is off by %s h", m.ShipFinish.Naive.MAE)
	add("Crane's finish error (MAE)", m.CraneFinish.MAE, "h", "the naive predictor is off by %s h", m.CraneFinish.Naive.MAE)
	add("Median cycle", m.Cycles.Twin.P50S/60, "min", "against %s min in the field", m.Cycles.Field.P50S/60)
	return tiles
}

func (v validation) workSections() []report.Section {
	names := map[string]string{}
	for _, ship := range v.Moves.Ships {
		names[ship.Name] = ShipName(&ship)
	}
	isSought := v.view.Sought(names)
	ships := report.Only(v.Moves.Ships, func(ship *results.ShipWork) bool {
		return isSought(ship.Name) && v.view.InPort(&results.Call{Arrival: ship.Start, Departed: ship.After(max(ship.FieldH, ship.TwinH))})
	})
	sections := []report.Section{v.cycleSection(), v.finishesSection(ships)}
	for i := range ships[:min(len(ships), maxShipCharts)] {
		sections = append(sections, v.shipSection(i, &ships[i]))
	}
	if len(ships) > maxShipCharts {
		sections[len(sections)-1].Limits = []string{fmt.Sprintf("The first %d of %s ships are drawn. The dashboard finds any other by name or by time.",
			maxShipCharts, report.Count(len(ships)))}
	}
	return sections
}

func (v validation) cycleSection() report.Section {
	rows := WorkRows(v.Moves)
	cycles := &v.Moves.Cycles
	end := float64(len(cycles.Field.Histogram)) * cycles.Field.BinS / 60
	return report.Section{
		ID: "cycles", Title: "Rate and cycles",
		Intro: fmt.Sprintf("A cycle is the time from a crane's move to its next on the same ship. The twin's are from %s, with times rounded to %g s as the field's are. "+
			"The last step has all those of over %.0f minutes.", counted(v.Moves.Runs, "run"), v.Moves.ResolutionS, results.LongStop.Minutes()),
		Figure: chart.XY{
			Label: "The distribution of cycles in field and twin", Height: 220,
			X: chart.Axis{Title: "Cycle (min)", Max: end, Whole: true}, Y: chart.Axis{Title: "Share of the cycles (%)"},
			Layers: []chart.Layer{
				chart.Line{Name: "Field", Colour: fieldColour, Points: histogramOf(&cycles.Field), Stepped: true, Filled: true},
				chart.Line{Name: "Twin", Colour: twinColour, Points: histogramOf(&cycles.Twin), Stepped: true, Dashed: true},
			},
		}.Figure(),
		Table: report.Table{Columns: append([]report.Column{report.NameColumn("Figure")}, report.NumberColumns(rows[0][1:]...)...), Rows: rows[1:]},
	}
}

func histogramOf(c *results.Cycles) (points []chart.Point) {
	for i, share := range c.Histogram {
		points = append(points, chart.Point{X: float64(i) * c.BinS / 60, Y: share * 100})
	}
	return points
}

func (v validation) finishesSection(ships []results.ShipWork) report.Section {
	t := report.Table{Columns: slices.Concat(
		[]report.Column{report.NameColumn("Ship"), report.NameColumn("Crane"), report.TimeColumn("Start")},
		report.NumberColumns(FinishHeadings...), report.NumberColumns("Field (moves/h)", "Twin (moves/h)"))}
	add := func(ship, crane string, f *results.Finish) {
		t.Rows = append(t.Rows, slices.Concat([]string{ship, crane, v.moment(f.Start)}, FinishCells(f),
			[]string{report.Decimal(f.PerCraneHour.Field), report.Decimal(f.PerCraneHour.Twin)}))
	}
	listed := ships[:min(len(ships), maxShipsTable)]
	for _, ship := range listed {
		add(ShipName(&ship), "All", &ship.Finish)
		for _, crane := range ship.Cranes {
			add(ShipName(&ship), report.Label(crane.Name), &crane.Finish)
		}
	}
	return report.Section{
		ID: "finishes", Title: "Finishing times", Table: t, Empty: v.view.None("ships", "No ship was scored."),
		Intro:  "Hours from the first move to the last, and moves per crane-hour. The twin's hours are the median of its runs, with the band from P10 to P90.",
		Limits: v.view.Listed(len(listed), len(ships), "ships", results.FinishesFile),
	}
}

func (v validation) shipSection(index int, ship *results.ShipWork) report.Section {
	band := chart.Band{Name: "Twin, P10 to P90", Colour: twinColour, Sloped: true}
	field, twin := chart.Line{Name: "Field", Colour: fieldColour}, chart.Line{Name: "Twin, median", Colour: twinColour, Dashed: true}
	for _, p := range ship.Progress {
		x := chart.Seconds(ship.After(results.Number(p.H)))
		band.Ranges = append(band.Ranges, chart.Range{X: x, Low: p.TwinP10, High: p.TwinP90})
		field.Points, twin.Points = append(field.Points, chart.Point{X: x, Y: p.Field}), append(twin.Points, chart.Point{X: x, Y: p.Twin})
	}
	return report.Section{
		ID: "ship-" + strconv.Itoa(index+1), Title: ShipName(ship), Empty: "Its moves cannot be drawn.",
		Intro: fmt.Sprintf("%s by %s took %s h in the field, and %s h in the twin (%s to %s).", counted(ship.Moves, "move"), counted(len(ship.Cranes), "crane"),
			report.Decimal(ship.FieldH), report.Decimal(ship.TwinH), report.Decimal(ship.TwinP10H), report.Decimal(ship.TwinP90H)),
		Figure: chart.XY{
			Label: "Cumulative moves of " + ShipName(ship) + " in field and twin", Height: 220, Layers: []chart.Layer{band, field, twin},
			X: chart.TimeAxis(ship.Start, ship.After(max(ship.FieldH, ship.TwinP90H)), v.zone), Y: chart.Axis{Title: "Moves made", Whole: true},
		}.Figure(),
	}
}
