package chart

import (
	"html/template"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/input/times"
)

const (
	// A continuous quay is drawn higher where it is long, so that a ship has room for its name and bands.
	leastQuayHeight, mostQuayHeight, quayHeightPerM = 300.0, 900.0, 0.25
	waitRowHeight                                   = 15.0
	// mostWaitRows bounds the anchorage. Further ships are drawn over those of its last row.
	mostWaitRows = 12
	// shadowHeight is that of the bar under a ship which shows what was expected of it.
	shadowHeight = 6.0
)

// A Forecast is a berth–time chart around the present: the field up to now, and the forecast after.
type Forecast struct {
	// Label describes the chart to a reader who cannot see it.
	Label         string
	Zone          *time.Location
	From, Now, To time.Time
	Berths        []string
	// QuayM is the length of a continuous quay, and 0 for separate berths.
	QuayM float64
	// Ships are in order of arrival.
	Ships []ForecastShip
	// ShadowName and PlanName say in the legend what the ships' shadows and plans are.
	ShadowName, PlanName string
	// Closed are the places that take no ship for a time.
	Closed []Place
}

// A ForecastShip is a ship on a Forecast.
type ForecastShip struct {
	Name    string
	Details []string
	Arrival time.Time
	Place
	// Berthing and Departure are the bands of those times, or zero where they are past.
	Berthing, Departure Period
	// Shadow is where and when it would have lain otherwise, or zero.
	Shadow Place
	// Plan is where and when it is meant to lie, or zero.
	Plan Place
	// Alarmed marks it.
	Alarmed bool
	// Handle is set where the ship can be moved.
	Handle *Handle
}

// A Place is a ship's stay at a berth, or along a continuous quay.
type Place struct {
	Period
	Berth              string
	PositionM, LengthM float64
}

// forecastPlot is a Forecast laid out.
type forecastPlot struct {
	Forecast
	canvas
	x               scale
	anchorage, quay box
	waitRow         map[int]int
	// planHeight is the room under each ship for its plan, and 0 where no plan shows.
	laneHeight, planHeight float64
	// taken is the room of the names and bands that have been drawn.
	taken []box
	// bars is the room of all shadows and plans.
	bars []box
}

// Figure draws the chart.
func (f Forecast) Figure() Figure {
	p := forecastPlot{Forecast: f, x: TimeAxis(f.From, f.To, f.Zone).layOut(0, 0, plotLeft, plotRight, ticksAcross)}
	p.anchorage = box{plotLeft, 18, plotRight, 18 + 6 + waitRowHeight*float64(p.layOutWaits())}
	if slices.ContainsFunc(f.Ships, func(ship ForecastShip) bool { return p.shows(ship.Plan.Period) }) {
		p.planHeight = shadowHeight + 1
	}
	p.laneHeight = 3 + nameRowHeight + bandRowHeight*float64(p.bandRows()) + 5 + shadowHeight + p.planHeight
	p.quay = box{plotLeft, p.anchorage.bottom, plotRight, p.anchorage.bottom + p.laneHeight*float64(len(f.Berths))}
	if f.QuayM > 0 {
		p.quay.bottom = p.quay.top + min(max(f.QuayM*quayHeightPerM, leastQuayHeight), mostQuayHeight)
	}
	p.begin(f.Label, p.quay.bottom+axisHeight)
	p.drawGround()
	now := p.x.at(Seconds(f.Now))
	p.line("now", now, 14, now, p.quay.bottom) // under the ships, so that it crosses no name
	p.text("now-label", now, 10, "Now")
	p.drawClosures()
	p.reserveBars()
	for i, ship := range f.Ships {
		if p.shows(Period{ship.Arrival, ship.To}) || p.shows(ship.Shadow.Period) || p.shows(ship.Plan.Period) {
			p.group("visit", append([]string{ship.Name}, ship.Details...), func() { p.drawShip(i, ship) })
		}
	}
	p.drawBands()
	p.drawLaneNames()
	p.drawHandles()
	return Figure{Legend: p.legend(), Panels: []Panel{{SVG: p.end()}}}
}

func (p *forecastPlot) legend() template.HTML {
	band := func(label, class string) key {
		return key{label, func(c *canvas, b box) { whisker(c, class, b.left, b.right, b.top+b.height()/2) }}
	}
	bar := func(label, class string) key {
		return key{label, func(c *canvas, b box) { c.rect(class, box{b.left, b.top + 3, b.right, b.top + 3 + shadowHeight}) }}
	}
	keys := []key{
		blockKey("Alongside in the field", "stay recorded"), blockKey("Forecast", "stay"),
		band("P10–P90 of berthing", "whisker berthing"), band("of departure", "whisker"), bar(p.ShadowName, "shadow"),
	}
	if p.planHeight > 0 {
		keys = append(keys, bar(p.PlanName, "planned"))
	}
	return legend(slices.Concat(keys, []key{blockKey("Waiting", "wait")}, p.planKeys()))
}

func (p *forecastPlot) shows(period Period) bool {
	return !period.From.IsZero() && period.To.After(p.From) && period.From.Before(p.To)
}

func (p *forecastPlot) over(period Period, row box) box {
	return row.between(p.x.at(Seconds(period.From)), p.x.at(Seconds(period.To)))
}

// layOutWaits gives each wait the first row that is free, and counts the rows.
func (p *forecastPlot) layOutWaits() int {
	p.waitRow = map[int]int{}
	free := make([]time.Time, 2)
	for i, ship := range p.Ships {
		if !ship.From.After(ship.Arrival) || !p.shows(Period{ship.Arrival, ship.From}) {
			continue
		}
		row := slices.IndexFunc(free, func(t time.Time) bool { return !t.After(ship.Arrival) })
		if row < 0 {
			if row = min(len(free), mostWaitRows-1); row == len(free) {
				free = append(free, time.Time{})
			}
		}
		p.waitRow[i], free[row] = row, times.Latest(free[row], ship.From)
	}
	return len(free)
}

func (p *forecastPlot) drawGround() {
	plot := box{plotLeft, p.anchorage.top, plotRight, p.quay.bottom}
	p.rect("anchorage", p.anchorage)
	p.x.drawAcross(&p.canvas, plot)
	p.line("axis", plotLeft, p.quay.top, plotRight, p.quay.top)
	if p.QuayM > 0 {
		Axis{Title: "Quay (m)", Max: p.QuayM}.layOut(0, 0, p.quay.top, p.quay.bottom, ticksUp).drawUp(&p.canvas, p.quay)
		return
	}
	for _, berth := range p.Berths {
		lane, _ := p.row(Place{Berth: berth})
		p.line("grid", plotLeft, lane.bottom, plotRight, lane.bottom)
	}
}

// drawLaneNames groups them on a ground of their own, so that a page can keep them in sight as it scrolls.
func (p *forecastPlot) drawLaneNames() {
	name := func(text string, row box) {
		p.text("lane-name", plotLeft-8, row.top+row.height()/2+4, fit(text, plotLeft-12))
	}
	p.WriteString(`<g class="lane-names">`)
	if p.QuayM > 0 {
		p.rect("paper", box{0, p.anchorage.top, plotLeft - 2, p.anchorage.bottom - fontSize/2}) // clear of the axis's 0
	} else {
		p.rect("paper", box{0, p.anchorage.top, plotLeft - 2, p.quay.bottom})
		for _, berth := range p.Berths {
			lane, _ := p.row(Place{Berth: berth})
			name(berth, lane)
		}
	}
	name("Anchorage", p.anchorage)
	p.WriteString("</g>")
}

// row is the part of the quay that a ship takes, if its place is known.
func (p *forecastPlot) row(place Place) (box, bool) {
	top, height := float64(slices.Index(p.Berths, place.Berth))*p.laneHeight, p.laneHeight
	if p.QuayM > 0 {
		top, height = place.PositionM/p.QuayM*p.quay.height(), place.LengthM/p.QuayM*p.quay.height()
	}
	return box{plotLeft, p.quay.top + top, plotRight, p.quay.top + top + height}, top >= 0 && height > 0
}

func (p *forecastPlot) drawShip(i int, ship ForecastShip) {
	name := ship.Name
	if ship.Alarmed {
		name = "▲ " + name
	}
	if row, waits := p.waitRow[i]; waits {
		top := p.anchorage.top + 4 + waitRowHeight*float64(row)
		bar := p.over(Period{ship.Arrival, ship.From}, box{top: top, bottom: top + waitRowHeight - 2})
		p.rect("wait", bar)
		p.drawName("name small", name, bar)
	}
	if bar, shown := p.bar(ship.Shadow, p.planHeight); shown {
		p.rect("shadow", bar)
	}
	if bar, shown := p.bar(ship.Plan, 0); shown {
		p.rect("planned", bar)
	}
	block, shown := p.block(ship)
	if !shown {
		return
	}
	now := min(max(p.x.at(Seconds(p.Now)), block.left), block.right)
	if now > block.left {
		p.rect("stay recorded", block.between(block.left, now))
	}
	if now < block.right {
		p.rect("stay", block.between(now, block.right))
	}
	p.drawName("name plain", name, p.clearOfBars(p.nameRow(i, block), block))
}

func (p *forecastPlot) block(ship ForecastShip) (_ box, shown bool) {
	row, known := p.row(ship.Place)
	return p.over(ship.Period, box{top: row.top + 3, bottom: max(row.bottom-5-shadowHeight-p.planHeight, row.top+6)}), known && p.shows(ship.Period)
}
