package chart

import (
	"cmp"
	"slices"
	"time"
)

const (
	// nameRowHeight is the top of a ship's block, which is kept for its name. Each band has a row below.
	nameRowHeight, bandRowHeight = 16.0, 6.0
	fewestBandRows, mostBandRows = 2, 6
	// markGap keeps two marks in a row from reading as one.
	markGap = 3.0
)

func (b box) overlaps(other box) bool {
	return b.left < other.right && other.left < b.right && b.top < other.bottom && other.top < b.bottom
}

// claim takes the room for a name or a band, unless some of it is taken.
func (p *forecastPlot) claim(room box) bool {
	if slices.ContainsFunc(p.taken, room.overlaps) {
		return false
	}
	p.taken = append(p.taken, room)
	return true
}

// drawName writes in a row, after any name that is already there.
func (p *forecastPlot) drawName(class, name string, row box) {
	for i := slices.IndexFunc(p.taken, row.overlaps); i >= 0 && row.width() > 0; i = slices.IndexFunc(p.taken, row.overlaps) {
		row.left = p.taken[i].right
	}
	if name = fit(name, row.width()-padding); name != "" && p.claim(row.between(row.left, row.left+textWidth(name)+markGap)) {
		p.text(class, row.left+3, row.bottom-3, name)
	}
}

// nameRow is the top of a ship's block, up to where a later ship is drawn over it. It has no width
// where the block is too low for a name.
func (p *forecastPlot) nameRow(i int, block box) box {
	row := box{block.left, block.top, block.right, block.top + nameRowHeight - 1}
	if block.height() < fontSize {
		return row.between(row.left, row.left)
	}
	for _, later := range p.Ships[i+1:] {
		if other, shown := p.block(later); shown && other.overlaps(row) && other.left > row.left {
			row.right = other.left
		}
	}
	return row
}

// A bandMark is the band of a ship's berthing or departure.
type bandMark struct {
	ship        ForecastShip
	class       string
	left, right float64
}

// bands lists those that show, from left to right, in which order they take the fewest rows.
func (p *forecastPlot) bands() (marks []bandMark) {
	for _, ship := range p.Ships {
		add := func(class string, band Period) {
			if p.shows(ship.Period) && p.shows(band) && band.To.Sub(band.From) >= time.Minute {
				span := p.over(band, box{})
				marks = append(marks, bandMark{ship, class, span.left, span.right})
			}
		}
		add("whisker berthing", ship.Berthing)
		add("whisker", ship.Departure)
	}
	slices.SortStableFunc(marks, func(a, b bandMark) int { return cmp.Compare(a.left, b.left) })
	return marks
}

// bandRows is how many rows the busiest berth needs, since a band may reach over the next ships.
func (p *forecastPlot) bandRows() int {
	marks, rows := p.bands(), fewestBandRows
	for i, mark := range marks {
		abreast := 1
		for _, earlier := range marks[:i] {
			if earlier.ship.Berth == mark.ship.Berth && earlier.right+markGap > mark.left {
				abreast++
			}
		}
		rows = max(rows, abreast)
	}
	return min(rows, mostBandRows)
}

// drawBands puts each band in the lowest row of its ship that is free. One that finds none is left to the tooltip.
func (p *forecastPlot) drawBands() {
	for _, mark := range p.bands() {
		block, shown := p.block(mark.ship)
		for bottom := block.bottom; shown && bottom-bandRowHeight >= block.top; bottom -= bandRowHeight {
			if p.claim(box{mark.left, bottom - bandRowHeight, mark.right + markGap, bottom}) {
				whisker(&p.canvas, mark.class, mark.left, mark.right, bottom-bandRowHeight/2)
				break
			}
		}
	}
}

func whisker(c *canvas, class string, left, right, y float64) {
	var outline path
	outline.step('M', left, y)
	outline.step('L', right, y)
	for _, x := range []float64{left, right} {
		outline.step('M', x, y-2.5)
		outline.step('L', x, y+2.5)
	}
	c.path(class, outline)
}

// bar is the room of a shadow or a plan, so far above the foot of its place. A plan with only a time of
// berthing is a short mark there.
func (p *forecastPlot) bar(place Place, above float64) (_ box, shown bool) {
	row, known := p.row(place)
	bottom := row.bottom - 3 - above
	bar := p.over(place.Period, box{top: bottom - shadowHeight, bottom: bottom})
	return bar.between(bar.left, max(bar.right, bar.left+shadowHeight)), known && p.shows(place.Period)
}

func (p *forecastPlot) reserveBars() {
	for _, ship := range p.Ships {
		if bar, shown := p.bar(ship.Shadow, p.planHeight); shown {
			p.bars = append(p.bars, bar)
		}
		if bar, shown := p.bar(ship.Plan, 0); shown {
			p.bars = append(p.bars, bar)
		}
	}
}

// clearOfBars moves a name down within its ship's block, if that takes it off the bars. On a continuous
// quay another ship's bar can lie anywhere.
func (p *forecastPlot) clearOfBars(row, block box) box {
	for lower := row; lower.bottom <= block.bottom; lower.top, lower.bottom = lower.top+1, lower.bottom+1 {
		if !slices.ContainsFunc(p.bars, lower.overlaps) {
			return lower
		}
	}
	return row
}
