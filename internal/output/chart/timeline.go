package chart

import (
	"cmp"
	"math"
	"slices"
	"time"
)

// Timeline is the chart of equipment over time: a lane for each machine, coloured by its state.
type Timeline struct {
	// Label describes the chart to a reader who cannot see it.
	Label string
	// X is a TimeAxis, whose values come from Seconds, or an axis of plain numbers. Spans are cut to
	// its range. Without one, all are shown.
	X Axis
	// States are in the order of the legend, which has only those that are drawn.
	States []State
	Lanes  []Machine
	// Highlight is what the legend calls the highlighted spans, such as "Critical path".
	Highlight string
}

// A State is something that a machine does.
type State struct {
	Name   string
	Colour Colour
	// Thin draws it at half height, so that a state such as waiting is told without colour.
	Thin bool
}

// A Machine is one lane of a Timeline.
type Machine struct {
	Name string
	// Group, such as "Vehicles", is written above the first of each run of lanes that share it.
	Group string
	Spans []Span
}

// A Span is a time in one state. Where a machine has none, its lane is blank.
type Span struct {
	From, To float64
	// State is the Name of one of the chart's States. Any other is drawn in grey.
	State string
	// Highlighted spans are outlined, and where there are any the others are paler.
	Highlighted bool
	// Details are further lines of the tooltip.
	Details []string
}

// Lanes share this height, as far as that leaves each room for its name and none looks like a slab.
const (
	lanesHeight   = 560.0
	narrowestLane = 13.0
	widestLane    = 30.0
	groupHeight   = 22.0
)

// Figure draws the chart.
func (tl Timeline) Figure() Figure {
	low, high := math.Inf(1), math.Inf(-1)
	for _, lane := range tl.Lanes {
		for _, span := range lane.Spans {
			if span.lasts() {
				low, high = min(low, span.From), max(high, span.To)
			}
		}
	}
	if low > high {
		return Figure{}
	}
	d := timelineDrawing{Timeline: tl, x: tl.X.layOut(low, high, plotLeft, plotRight, ticksAcross)}
	bottom := d.drawLanes()
	var c canvas
	c.begin(tl.Label, bottom+axisHeight)
	d.x.drawAcross(&c, box{plotLeft, 0, plotRight, bottom})
	if d.outlines.Len() > 0 {
		c.WriteString(`<g class="highlighting">` + d.lanes.String() + "</g>" + d.outlines.String())
	} else {
		c.WriteString(d.lanes.String())
	}
	return Figure{Legend: legend(d.keys()), Panels: []Panel{{SVG: c.end()}}}
}

func (s Span) lasts() bool { return finite(s.From) && finite(s.To) && s.From < s.To }

// A timelineDrawing keeps the outlines apart, so that no later span covers one.
type timelineDrawing struct {
	Timeline
	x               scale
	lanes, outlines canvas
	drawn           []State
}

func (d *timelineDrawing) drawLanes() (bottom float64) {
	pitch, group := min(max(lanesHeight/float64(len(d.Lanes)), narrowestLane), widestLane), ""
	for _, lane := range d.Lanes {
		if lane.Group != group {
			group, bottom = lane.Group, bottom+groupHeight
			d.lanes.text("group-name", 0, bottom-6, fit(group, width))
		}
		d.lanes.text("lane-name", plotLeft-8, bottom+pitch/2+4, fit(lane.Name, plotLeft-8))
		row := box{plotLeft, bottom + pitch/8, plotRight, bottom + pitch*7/8}
		for _, span := range lane.Spans {
			if span.lasts() && span.To > d.x.low && span.From < d.x.high {
				d.drawSpan(lane.Name, span, row.between(d.x.at(span.From), d.x.at(span.To)))
			}
		}
		bottom += pitch
	}
	return bottom + 4
}

func (d *timelineDrawing) drawSpan(machine string, span Span, b box) {
	state, class := State{Name: span.State}, "span"
	if i := slices.IndexFunc(d.States, func(s State) bool { return s.Name == span.State }); i >= 0 {
		state = d.States[i]
	}
	if !slices.Contains(d.drawn, state) {
		d.drawn = append(d.drawn, state)
	}
	if span.Highlighted {
		class += " highlighted"
		d.outlines.rect("outline", b)
	}
	tooltip := append([]string{machine + ": " + span.State, d.during(span)}, span.Details...)
	d.lanes.group(class, tooltip, func() { state.draw(&d.lanes, b) })
}

func (s State) draw(c *canvas, b box) {
	if quarter := b.height() / 4; s.Thin {
		b.top, b.bottom = b.top+quarter, b.bottom-quarter
	}
	c.rect("state "+string(cmp.Or(s.Colour, Grey)), b)
}

// during says when a span is, to the second.
func (tl Timeline) during(s Span) string {
	zone := tl.X.Zone
	if zone == nil {
		return Amount(s.From) + " to " + Amount(s.To) + " (" + Amount(s.To-s.From) + ")"
	}
	from, to := instant(s.From).In(zone), instant(s.To).In(zone)
	return from.Format(time.TimeOnly) + " to " + to.Format(time.TimeOnly) + " (" + to.Sub(from).Round(time.Second).String() + ")"
}

func (d *timelineDrawing) keys() (keys []key) {
	slices.SortStableFunc(d.drawn, func(a, b State) int { return slices.Index(d.States, a) - slices.Index(d.States, b) })
	for _, state := range d.drawn {
		keys = append(keys, key{state.Name, state.draw})
	}
	if d.outlines.Len() > 0 {
		keys = append(keys, blockKey(cmp.Or(d.Highlight, "Highlighted"), "outline"))
	}
	return keys
}
