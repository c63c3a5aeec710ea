package chart

import (
	"html/template"
	"math"
	"slices"
	"time"
)

// A Plan is a terminal from above at several moments, with the sea at the top. A slider chooses
// among the moments where the page has [SliderJS]. Without it, the plan shows the moment at First.
type Plan struct {
	Label  string
	Zone   *time.Location
	Blocks []PlanBlock
	// Berths are named stretches of the quay. A continuous quay has none.
	Berths []Stretch
	// QuayM is the quay's length, or 0 for a yard that has no quay.
	QuayM   float64
	Moments []PlanMoment
	First   int
}

// A PlanBlock is a rectangle of the yard. Its corner is so many metres along the quay, and inland from it.
type PlanBlock struct {
	Name                             string
	Details                          []string
	AlongM, InlandM, LengthM, DepthM float64
}

// A Stretch is the metres of the quay that a berth or a ship takes.
type Stretch struct {
	Name           string
	FromM, LengthM float64
}

// A PlanMoment is what changes in a plan.
type PlanMoment struct {
	Time time.Time
	Note string
	// Full is from 0 to 1, by block.
	Full                   []float64
	Ships                  []Stretch
	QuayCranes, YardCranes []PlanCrane
}

// A PlanCrane stands so many metres along the quay. A yard crane spans its Block.
type PlanCrane struct {
	AlongM float64
	Block  int
	Down   bool
}

// A shade is that of the blocks that are less full than below.
type shade struct {
	below        float64
	label, class string
}

var shades = []shade{
	{0.25, "Under 25% full", "full-0"}, {0.5, "25–50%", "full-1"}, {0.7, "50–70%", "full-2"}, {0.85, "70–85%", "full-3"},
	{math.Inf(1), "85% or more", "full-4"},
}

// maxPlanBytes bounds the markup of all moments together. Beyond it, some are passed over.
const maxPlanBytes = 700_000

// planLayout places metres in the drawing.
type planLayout struct {
	*Plan
	left, shore, across, down, height float64
}

func (l planLayout) x(alongM float64) float64 { return l.left + alongM*l.across }

func (l planLayout) box(b PlanBlock) box {
	top := l.shore + b.InlandM*l.down
	return box{l.x(b.AlongM), top, l.x(b.AlongM + b.LengthM), top + b.DepthM*l.down}
}

// layOut fills the width. Inland it stretches a shallow block until its name fits, and squeezes a deep yard onto one screen.
func (p *Plan) layOut() planLayout {
	const margin, mostAcross, blockHeight, mostHeight, seaHeight, captionHeight = 20, 4, 19, 700, 58, 26
	low, high, depth, shallowest := 0.0, p.QuayM, 0.0, math.Inf(1)
	for _, b := range p.Blocks {
		low, high = min(low, b.AlongM), max(high, b.AlongM+b.LengthM)
		depth, shallowest = max(depth, b.InlandM+b.DepthM), min(shallowest, b.DepthM)
	}
	l := planLayout{Plan: p, shore: captionHeight, across: min((width-2*margin)/(high-low), mostAcross)}
	if p.QuayM > 0 {
		l.shore += seaHeight
	}
	l.left, l.down = margin-low*l.across, min(max(l.across, blockHeight/shallowest), mostHeight/depth)
	l.height = l.shore + depth*l.down + 2*margin
	return l
}

// Figure draws the plan.
func (p Plan) Figure() Figure {
	if len(p.Blocks) == 0 || len(p.Moments) == 0 {
		return Figure{}
	}
	l := p.layOut()
	var c, sample canvas
	c.begin(p.Label, l.height)
	l.drawGround(&c)
	l.drawMoment(&sample, p.First)
	stride, drawn, first := 1+sample.Len()*len(p.Moments)/maxPlanBytes, 0, 0
	for i := range p.Moments {
		if i == p.First {
			first = drawn
		}
		if i%stride == 0 || i == p.First || i == len(p.Moments)-1 {
			l.drawMoment(&c, i)
			drawn++
		}
	}
	l.drawBlocks(&c)
	return Figure{Legend: legend(p.keys()) + slider(drawn, first, p.caption(p.First)), Panels: []Panel{{SVG: c.end()}}, Slides: true}
}

func (p *Plan) keys() (keys []key) {
	for _, s := range shades {
		keys = append(keys, blockKey(s.label, s.class))
	}
	bar := func(label, class string) key {
		return key{label, func(c *canvas, b box) { c.line(class, b.left+b.width()/2, b.top, b.left+b.width()/2, b.bottom) }}
	}
	if p.QuayM > 0 {
		keys = append(keys, blockKey("Ship", "hull"), bar("Quay crane", "gantry green"))
	}
	return append(keys, bar("Yard crane", "gantry black"), bar("Broken down", "gantry broken blue"))
}

func (p *Plan) caption(i int) string {
	return Moment(p.Moments[i].Time, p.Zone) + " · " + p.Moments[i].Note
}

func slider(moments, first int, caption string) template.HTML {
	var c canvas
	c.printf(`<p class="slider"><input type="range" min="0" max="%d" value="%d" autocomplete="off" aria-label="Time" aria-valuetext="%s"><output>%s</output></p>`,
		moments-1, first, caption, caption)
	return c.markup()
}

// hullHeight is that of a ship, and of the berth's name under it.
const hullHeight = 30

func (l planLayout) drawGround(c *canvas) {
	c.rect("anchorage", box{0, l.shore, width, l.height})
	if l.QuayM > 0 {
		c.rect("sea", box{0, l.shore - hullHeight - 28, width, l.shore})
		c.line("quay-wall", l.x(0), l.shore, l.x(l.QuayM), l.shore)
	}
	for _, b := range l.Berths {
		c.line("axis", l.x(b.FromM), l.shore-hullHeight-28, l.x(b.FromM), l.shore)
		c.text("tick", l.x(b.FromM+b.LengthM/2), l.shore-hullHeight-12, fit(b.Name, b.LengthM*l.across))
	}
	metres, y := roundStep(100/l.across), l.height-12
	c.line("quay-wall", l.left, y, l.x(metres), y)
	c.text("scale", l.x(metres)+6, y+4, Amount(metres)+" m along the quay")
}

// shareWidth is the room at the end of a block for how full it is.
const shareWidth = 40

func (l planLayout) drawBlocks(c *canvas) {
	for _, block := range l.Blocks {
		b := l.box(block)
		c.group("block", slices.Concat([]string{block.Name}, block.Details), func() {
			if c.rect("block-edge", b); b.height() >= fontSize {
				c.text("on-block", b.left+4, b.top+b.height()/2+4, fit(block.Name, b.width()-shareWidth))
			}
		})
	}
}

func (l planLayout) drawMoment(c *canvas, i int) {
	m, class := l.Moments[i], "moment"
	if i == l.First {
		class += " shown"
	}
	c.printf(`<g class="%s">`, class)
	c.text("caption", 0, 16, l.caption(i))
	paths := make([]path, len(shades))
	for block, full := range m.Full {
		b, p := l.box(l.Blocks[block]), &paths[max(0, slices.IndexFunc(shades, func(s shade) bool { return full < s.below }))]
		p.step('M', b.left, b.top)
		*p = append(*p, "H"+coordinate(b.right)+"V"+coordinate(b.bottom)+"H"+coordinate(b.left)+"Z"...)
	}
	for s, p := range paths {
		if len(p) > 0 {
			c.path(shades[s].class, p)
		}
	}
	for _, ship := range m.Ships {
		l.drawHull(c, ship)
	}
	l.drawCranes(c, m.QuayCranes, Green, func(PlanCrane) (float64, float64) { return l.shore - 11, l.shore + 11 })
	l.drawCranes(c, m.YardCranes, Black, func(crane PlanCrane) (float64, float64) {
		b := l.box(l.Blocks[crane.Block])
		return b.top - 3, b.bottom + 3
	})
	c.WriteString(`<g class="shares">`)
	for block, full := range m.Full {
		if b := l.box(l.Blocks[block]); b.width() >= shareWidth && b.height() >= fontSize {
			c.printf(`<text x="%v" y="%v">%s%%</text>`, b.right-4, b.top+b.height()/2+4, Number(100*full, 0))
		}
	}
	c.WriteString("</g></g>\n")
}

func (l planLayout) drawHull(c *canvas, ship Stretch) {
	b := box{l.x(ship.FromM), l.shore - hullHeight - 3, l.x(ship.FromM + ship.LengthM), l.shore - 3}
	bow := b.right - min(hullHeight/2, b.width()/3)
	var p path
	for _, corner := range []Point{{b.left, b.top}, {bow, b.top}, {b.right, b.top + hullHeight/2}, {bow, b.bottom}, {b.left, b.bottom}} {
		p.to(corner.X, corner.Y)
	}
	c.path("hull", append(p, 'Z'))
	c.text("name", b.left+5, b.top+15, fit(ship.Name, bow-b.left-5))
}

func (l planLayout) drawCranes(c *canvas, cranes []PlanCrane, colour Colour, span func(PlanCrane) (top, bottom float64)) {
	var working, down path
	for _, crane := range cranes {
		p := &working
		if crane.Down {
			p = &down
		}
		top, bottom := span(crane)
		p.step('M', l.x(crane.AlongM), top)
		*p = append(*p, "V"+coordinate(bottom)...)
	}
	if len(working) > 0 {
		c.path("gantry "+string(colour), working)
	}
	if len(down) > 0 {
		c.path("gantry broken blue", down)
	}
}
