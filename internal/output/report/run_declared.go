package report

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/times"
	"github.com/quaytwin/quaytwin/internal/output/chart"
	"github.com/quaytwin/quaytwin/internal/output/results"
	"github.com/quaytwin/quaytwin/tsdb"
)

// maxDeclaredCharts bounds a report, however many charts its components declare.
const maxDeclaredCharts = 20

// declared is the part of a report that draws the charts which components declare.
type declared struct {
	*Run
	charts []*declaredChart
}

// A declaredChart keeps a line for each field, of the total or of each of the first entities.
// It has no more lines than there are colours.
type declaredChart struct {
	results.Chart
	lines []*declaredLine
	// values has the last value of each field of every entity, drawn or not.
	values map[lineKey]float64
}

// A lineKey names a field of an entity. A total has no id.
type lineKey struct{ id, field string }

type declaredLine struct {
	lineKey
	trace *chart.Trace
	value float64
}

func newDeclared(r *Run) *declared {
	d := &declared{Run: r}
	for _, c := range r.Summary.Charts[:min(len(r.Summary.Charts), maxDeclaredCharts)] {
		d.charts = append(d.charts, &declaredChart{Chart: c, values: map[lineKey]float64{}})
	}
	return d
}

func (d *declared) Add(p tsdb.Point) {
	for _, c := range d.charts {
		if c.Kind != p.Kind {
			continue
		}
		now := times.Latest(p.Time.In(time.UTC), d.From)
		for _, f := range p.Fields {
			if value := NumberOf(f); !math.IsNaN(value) && d.Holds(now) && slices.Contains(c.Fields, f.Key) {
				c.set(lineKey{p.ID, f.Key}, now, value)
			}
		}
	}
}

func (d *declared) Needs(p tsdb.Point) Need {
	if !d.IsPast(p) && slices.ContainsFunc(d.charts, func(c *declaredChart) bool { return c.Kind == p.Kind }) {
		return AllPoints
	}
	return NoPoints
}

func (c *declaredChart) set(key lineKey, now time.Time, value float64) {
	if c.Unit == core.UnitPercent {
		value *= 100
	}
	before := c.values[key]
	if c.values[key] = value; c.Total {
		key.id = ""
	}
	i := slices.IndexFunc(c.lines, func(l *declaredLine) bool { return l.lineKey == key })
	switch {
	case i < 0 && len(c.lines) < len(Colours):
		i, c.lines = len(c.lines), append(c.lines, &declaredLine{lineKey: key, trace: chart.NewTrace(MaxPoints)})
	case i < 0 || value == before:
		return
	}
	line := c.lines[i]
	if c.Total {
		value += line.value - before
	}
	line.value = value
	line.trace.Add(chart.Seconds(now), value)
}

func (d *declared) Facts() []Fact     { return nil }
func (d *declared) Tables() []Section { return nil }

// Charts cover the whole period, since a component may follow any level.
func (d *declared) Charts() (sections []Section) {
	whole := d.Over(d.Within(d.Whole))
	for _, c := range d.charts {
		s := c.section(whole)
		for slices.ContainsFunc(sections, func(other Section) bool { return other.ID == s.ID }) {
			s.ID += "-next"
		}
		sections = append(sections, s)
	}
	if all := len(d.Summary.Charts); all > len(sections) {
		last := &sections[len(sections)-1]
		last.Limits = append(last.Limits, fmt.Sprintf("Only the first %d of %s declared charts are drawn.", len(sections), Count(all)))
	}
	return sections
}

func (c *declaredChart) section(r *Run) Section {
	s := Section{
		ID: "chart-" + results.Slug(c.Group+" "+c.Title), Title: Label(cmp.Or(c.Title, c.Kind)),
		Intro: fmt.Sprintf("Declared by %s, from its samples of %s.", Label(c.Group), Label(c.Kind)),
	}
	severalEntities := slices.ContainsFunc(c.lines, func(l *declaredLine) bool { return l.id != c.lines[0].id })
	var series []Series
	for i, line := range c.lines {
		name := line.field
		switch {
		case c.Total:
			name += ", total"
		case severalEntities && len(c.Fields) == 1:
			name = c.entity(line.id)
		case severalEntities:
			name += " of " + c.entity(line.id)
		}
		// The first colour is black, which would swamp the others.
		series = append(series, Series{line.trace, chart.Line{Name: name, Colour: ColourOf(i + 1), Filled: len(c.lines) == 1, Dashed: i%2 == 1}})
	}
	y := chart.Axis{Title: cmp.Or(c.Unit, s.Title)}
	if s = r.Steps(s, y, series...); len(series) == 1 {
		s.MainLine = &MainLine{Intro: s.Intro, Y: y, Trace: series[0].Trace}
	}
	all := len(c.values)
	if c.Total {
		all = len(c.Fields)
	}
	if len(series) == len(Colours) && all > len(series) {
		s.Limits = append(s.Limits, fmt.Sprintf("The first %d of %s lines are drawn. All are in %s.", len(series), Count(all), results.TrajectoriesFile))
	}
	return s
}

// entity names an entity in a legend. A bare number would say too little.
func (c *declaredChart) entity(id string) string {
	if _, err := strconv.Atoi(id); err == nil {
		return c.Kind + " " + id
	}
	return id
}
