package validationpage

import (
	"fmt"
	"maps"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/report"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// namedStays are the scores of dwell or of turn times, with the words for them.
type namedStays struct {
	*results.StayScores
	id, name, unit, of string
}

func staysOf(v *results.Validation) []namedStays {
	all := []namedStays{{v.Dwell, "dwell", "Dwell", "days", "Containers"}, {v.Turn, "turn", "Turn time", "min", "Trucks"}}
	return slices.DeleteFunc(all, func(s namedStays) bool { return s.StayScores == nil })
}

// ShownFill gives the scores of the yard's counts as they are shown, which for an occupancy is in percent.
func ShownFill(f *results.FillScores) (shown results.FillScores, unit string) {
	if shown = *f; f.Measure != "occupancy" {
		return shown, strings.Replace(f.Measure, "teu", "TEU", 1)
	}
	for _, n := range []*results.Number{&shown.MAE, &shown.RMSE, &shown.Bias, &shown.Max, &shown.TwinMean, &shown.FieldMean, &shown.NaiveMAE, &shown.Naive.Value} {
		*n *= 100
	}
	shown.Twin, shown.Field = slices.Clone(f.Twin), slices.Clone(f.Field)
	for _, steps := range [][]results.Step{shown.Twin, shown.Field} {
		for i := range steps {
			steps[i].Value *= 100
		}
	}
	return shown, "% of slots"
}

// StayRows set the twin's dwell and turn times above the field's, under a row of headings. They are nil without such scores.
func StayRows(v *results.Validation) (rows [][]string) {
	add := func(name string, s results.Samples) {
		side := func(label string, d results.Durations, more ...string) []string {
			return append([]string{name + ", " + label, report.Count(d.N), report.Decimal(d.Mean), report.Decimal(d.P10), report.Decimal(d.P50), report.Decimal(d.P90), report.Decimal(d.P95)}, more...)
		}
		rows = append(rows, side("twin", s.Twin, report.Decimal(s.Distance), report.Decimal(s.KS)), side("field", s.Field, "", ""))
	}
	for _, s := range staysOf(v) {
		add(report.WithUnit(s.name, s.unit), s.Samples)
		for _, flow := range slices.Sorted(maps.Keys(s.ByFlow)) {
			add("Dwell of "+flow+"s", s.ByFlow[flow])
		}
	}
	if rows == nil {
		return nil
	}
	return append([][]string{{"", "n", "mean", "p10", "p50", "p90", "p95", "distance", "KS"}}, rows...)
}

// YardAgainstNaive says, for each score of the yard and the gate, whether the twin does better than a constant.
func YardAgainstNaive(v *results.Validation) (sentences []string) {
	flattered := false
	add := func(what string, twin, naive results.Number, unit string, constant results.Constant) {
		verdict := "does not beat"
		if twin < naive {
			verdict = "beats"
		}
		if flattered = flattered || constant.InSample; twin.Known() {
			sentences = append(sentences, fmt.Sprintf("The twin %s a constant on %s: it is off by %s against %s (%s).", verdict, what, report.Decimal(twin), report.Decimal(naive), unit))
		}
	}
	if v.Fill != nil {
		f, unit := ShownFill(v.Fill)
		add("how full the yard is", f.MAE, f.NaiveMAE, unit, f.Naive)
	}
	for _, s := range staysOf(v) {
		add("the distribution of "+strings.ToLower(s.name), s.Distance, s.NaiveDistance, s.unit, s.Naive)
		if s.ByHour != nil {
			add("turn time by hour of the week", s.ByHour.MAE, s.ByHour.NaiveMAE, s.unit, s.Naive)
		}
	}
	if flattered {
		sentences = append(sentences, "With too few records before the scored period, a constant is taken from the scored ones, which flatters it.")
	}
	return sentences
}

func (v validation) yardTiles() (tiles []report.Tile) {
	means := func(twin, field results.Number) string {
		return fmt.Sprintf("on average %s in the twin and %s in the field", report.Decimal(twin), report.Decimal(field))
	}
	if v.Fill != nil {
		f, unit := ShownFill(v.Fill)
		tiles = append(tiles, report.Tile{Label: "Yard error (MAE)", Value: report.Decimal(f.MAE), Unit: unit, Doc: means(f.TwinMean, f.FieldMean)})
	}
	for _, s := range staysOf(v.Validation) {
		tiles = append(tiles, report.Tile{Label: s.name + " error (distance)", Value: report.Decimal(s.Distance), Unit: s.unit, Doc: means(s.Twin.Mean, s.Field.Mean)})
	}
	return tiles
}

func (v validation) yardSections() (sections []report.Section) {
	if v.Fill != nil {
		f, unit := ShownFill(v.Fill)
		s := report.Section{ID: "yard", Title: "How full the yard is", Intro: "The twin is read at the times of the records."}
		sections = append(sections, v.overlay(s, chart.Axis{Title: report.WithUnit("Yard", unit)}, f.Trajectory))
	}
	if rows := StayRows(v.Validation); rows != nil {
		sections = append(sections, report.Section{
			ID: "yard-stays", Title: "Times at the terminal", Intro: "The distance is the mean gap between equal percentiles of twin and field. KS is the widest gap between their shares, from 0 to 1.",
			Table: report.Table{Columns: append([]report.Column{report.TimeColumn("Time")}, report.NumberColumns(rows[0][1:]...)...), Rows: rows[1:]},
		})
	}
	for _, s := range staysOf(v.Validation) {
		if sections = append(sections, v.distributionSection(s)); s.ByHour != nil {
			sections = append(sections, weekSection(s.ByHour))
		}
	}
	return sections
}

func (v validation) distributionSection(s namedStays) report.Section {
	curve := func(d results.Durations) (points []chart.Point) {
		for percent, value := range d.Percentiles {
			points = append(points, chart.Point{X: value, Y: float64(percent)})
		}
		return points
	}
	return report.Section{
		ID: s.id, Title: s.name,
		Intro: fmt.Sprintf("The share that stay at most so long, up to the 99th percentile, from %s to %s. Where the twin's line lies to the right, it is too slow.", v.moment(s.Start), v.moment(s.End)),
		Figure: chart.XY{
			Label: s.name + " in field and twin", Height: 260, X: chart.Axis{Title: report.WithUnit(s.name, s.unit)}, Y: chart.Axis{Title: s.of + " (%)", Max: 100},
			Layers: []chart.Layer{chart.Line{Name: "Field", Colour: fieldColour, Points: curve(s.Field)}, chart.Line{Name: "Twin", Colour: twinColour, Dashed: true, Points: curve(s.Twin)}},
		}.Figure(),
	}
}

func weekSection(week *results.WeekScores) report.Section {
	field, twin := chart.Dots{Name: "Field", Colour: fieldColour}, chart.Dots{Name: "Twin", Colour: twinColour, Hollow: true}
	add := func(dots *chart.Dots, hour, trucks int, mean results.Number) {
		if trucks > 0 {
			dots.Dots = append(dots.Dots, chart.Dot{
				Point:   chart.Point{X: float64(hour) + 0.5, Y: float64(mean)},
				Details: []string{dots.Name + ", " + chart.NameOfHour(hour), report.Decimal(mean) + " min", "Trucks: " + report.Count(trucks)},
			})
		}
	}
	for _, h := range week.Hours {
		add(&field, h.Hour, h.FieldN, h.FieldMean)
		add(&twin, h.Hour, h.TwinN, h.TwinMean)
	}
	const title = "Turn time by hour of the week"
	return report.Section{
		ID: "turn-week", Title: title, Intro: "The mean of the trucks that arrived in each hour, over the whole scored period.",
		Figure: chart.XY{Label: title, Height: 260, X: chart.WeekAxis(), Y: chart.Axis{Title: "Minutes"}, Layers: []chart.Layer{field, twin}}.Figure(),
	}
}
