package chart

import (
	"slices"
	"strings"
)

// A Handle lets a page's script move a ship of a Forecast.
type Handle struct {
	// Key tells the script which ship it is.
	Key int
	// Pinned and Conflicting are marked by its outline.
	Pinned, Conflicting bool
}

// drawClosures hatches the places that take no ship.
func (p *forecastPlot) drawClosures() {
	for _, closed := range p.Closed {
		if row, known := p.row(closed); known && p.shows(closed.Period) {
			p.hatch(p.over(closed.Period, row))
		}
	}
}

// drawHandles lays a rectangle over each ship that can be moved, and an unseen one over each berth or
// over the continuous quay. From those and the time axis a script can tell what any point stands for.
func (p *forecastPlot) drawHandles() {
	if !slices.ContainsFunc(p.Ships, func(s ForecastShip) bool { return s.Handle != nil }) {
		return
	}
	if p.QuayM > 0 {
		p.rect("lane", p.quay)
	} else {
		for _, berth := range p.Berths {
			lane, _ := p.row(Place{Berth: berth})
			p.rect("lane", lane)
		}
	}
	for _, ship := range p.Ships {
		block, shown := p.block(ship)
		if ship.Handle == nil || !shown {
			continue
		}
		class := []string{"handle"}
		if ship.Handle.Pinned {
			class = append(class, "pinned")
		}
		if ship.Handle.Conflicting {
			class = append(class, "conflicting")
		}
		p.group("movable", append([]string{ship.Name}, ship.Details...), func() {
			p.printf(`<rect class="%s" x="%v" y="%v" width="%v" height="%v" data-key="%d" data-berthing="%d" data-lane="%d" data-position="%v" data-length="%v"/>`,
				strings.Join(class, " "), block.left, block.top, max(block.width(), 4), block.height(),
				ship.Handle.Key, ship.From.Unix(), max(slices.Index(p.Berths, ship.Berth), 0), ship.PositionM, ship.LengthM)
		})
	}
}

// planKeys are the legend's keys for pins and closures, where there are any.
func (f Forecast) planKeys() (keys []key) {
	if slices.ContainsFunc(f.Ships, func(s ForecastShip) bool { return s.Handle != nil && s.Handle.Pinned }) {
		keys = append(keys, blockKey("Pinned", "outlined pinned"))
	}
	if slices.ContainsFunc(f.Ships, func(s ForecastShip) bool { return s.Handle != nil && s.Handle.Conflicting }) {
		keys = append(keys, blockKey("In conflict", "outlined conflicting"))
	}
	if len(f.Closed) > 0 {
		keys = append(keys, key{"Closed", (*canvas).hatch})
	}
	return keys
}
