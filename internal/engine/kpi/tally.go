package kpi

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/core"
)

// A Tally works out the figures that the components of one run declare. It observes the clock to
// learn when the run ends, and takes the samples from each component, since an observer is not told
// whose they are.
type Tally struct {
	Period  Period
	tallied []*tallied
	end     core.Time
}

// tallied is a component whose samples feed its figures.
type tallied struct {
	core.Component
	name string
	spec core.Spec
	// sources has every field that a figure or a chart names.
	sources map[source]*feed
	gauges  []*gauge // for each of spec.Figures
}

type source struct{ kind, field string }

type feed struct {
	sampled bool
	gauges  []*gauge
}

// Watch gives the component to put under the clock in place of this one.
func (t *Tally) Watch(name string, component core.Component, spec core.Spec) core.Component {
	if len(spec.Figures)+len(spec.Charts) == 0 {
		return component
	}
	c := &tallied{Component: component, name: name, spec: spec, sources: map[source]*feed{}}
	for _, figure := range spec.Figures {
		g, f := newGauge(figure, t.Period), c.feedOf(figure.Kind, figure.Field)
		c.gauges, f.gauges = append(c.gauges, g), append(f.gauges, g)
	}
	for _, chart := range spec.Charts {
		for _, field := range chart.Fields {
			c.feedOf(chart.Kind, field)
		}
	}
	t.tallied = append(t.tallied, c)
	return c
}

func (c *tallied) feedOf(kind, field string) *feed {
	if c.sources[source{kind, field}] == nil {
		c.sources[source{kind, field}] = &feed{}
	}
	return c.sources[source{kind, field}]
}

func (c *tallied) Step(in core.Input, out *core.Output) error {
	if err := c.Component.Step(in, out); err != nil {
		return err
	}
	for _, sample := range out.Samples {
		for _, field := range sample.Fields {
			f := c.sources[source{sample.Kind, field.Key}]
			if f == nil {
				continue
			}
			value, isNumber := numberOf(field)
			if !isNumber {
				return fmt.Errorf("the field %s of %s %q is not a finite number, and a figure or chart that it declares needs one", field.Key, sample.Kind, sample.ID)
			}
			f.sampled = true
			for _, g := range f.gauges {
				g.add(in.Now, sample.ID, value)
			}
		}
	}
	return nil
}

func numberOf(field core.Field) (value float64, isNumber bool) {
	switch {
	case field.Type == core.IntField:
		return float64(field.Int), true
	case field.Type == core.BoolField && field.Bool:
		return 1, true
	case field.Type == core.BoolField:
		return 0, true
	}
	return field.Float, field.Type == core.FloatField && isFinite(field.Float)
}

func isFinite(value float64) bool { return !math.IsNaN(value) && !math.IsInf(value, 0) }

// Stepped implements [core.Observer].
func (*Tally) Stepped(core.Time, *core.Output) error { return nil }

// Settled implements [core.Observer].
func (t *Tally) Settled(now core.Time) error {
	t.end = now
	return nil
}

// AddTo adds the figures of a run that has ended. One that cannot be worked out is left out with a
// warning, so that a misspelt field does not pass for zero.
func (t *Tally) AddTo(kpis map[string]float64) (warnings []string) {
	for _, c := range t.tallied {
		for _, g := range c.gauges {
			lacks := fmt.Sprintf("this run has no %s: %s", g.Key, c.name)
			switch value, known := g.result(t.end); {
			case !c.feedOf(g.Kind, g.Field).sampled:
				warnings = append(warnings, fmt.Sprintf("%s never sampled the field %q of the kind %q; check their spelling, or sample a 0 at the start", lacks, g.Field, g.Kind))
			case !known:
				warnings = append(warnings, lacks+" has no value for it in the period that the figures cover")
			case !isFinite(value):
				warnings = append(warnings, lacks+" sampled numbers too large to add up")
			default:
				kpis[g.Key] = value
			}
		}
		for _, chart := range c.spec.Charts {
			for _, field := range chart.Fields {
				if !c.feedOf(chart.Kind, field).sampled {
					warnings = append(warnings, fmt.Sprintf("the chart %q lacks a line: %s never sampled the field %q of the kind %q", chart.Title, c.name, field, chart.Kind))
				}
			}
		}
	}
	return warnings
}
