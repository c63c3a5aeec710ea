package chart

import (
	"html/template"
	"slices"
	"time"
)

const (
	laneHeight = 58.0
	// A row of the anchorage has room for a name, until a long queue makes the rows thinner.
	namedRow, thinnestRow = 17.0, 1.5
	anchorageHeight       = 12 * namedRow
	// padding is the room between a lane's edges and what is in it.
	padding = 4.0
)

// A strip is one panel of a berth–time chart, laid out.
type strip struct {
	canvas
	chart      *BerthTime
	period     Period
	mostCranes float64
	x          scale
	anchorage  box
	lanes      map[string]box
	// waits holds the bar of each ship that waits in this period, by its index among the visits.
	waits map[int]box
}

// newStrip lays a strip out from top downwards.
func newStrip(bt *BerthTime, period Period, top float64) *strip {
	s := &strip{chart: bt, period: period, mostCranes: bt.mostCranes(), lanes: map[string]box{}}
	s.x = bt.across(period)
	s.layOutAnchorage(top)
	for i, lane := range bt.Lanes {
		top := s.anchorage.bottom + float64(i)*laneHeight
		s.lanes[lane.Name] = box{plotLeft, top, plotRight, top + laneHeight}
	}
	return s
}

// layOutAnchorage gives each waiting ship the first row that is free when it arrives. As ships
// come in order of arrival, that takes no more rows than the queue is long.
func (s *strip) layOutAnchorage(top float64) {
	var freeFrom []time.Time
	rows := map[int]int{}
	for i, v := range s.chart.Visits {
		wait := s.chart.during(v.Arrival, v.Berthed)
		if !wait.touches(s.period) || !v.waits() {
			continue
		}
		row := slices.IndexFunc(freeFrom, func(t time.Time) bool { return !t.After(wait.From) })
		if row < 0 {
			row, freeFrom = len(freeFrom), append(freeFrom, time.Time{})
		}
		rows[i], freeFrom[row] = row, wait.To
		if v.Berthed.IsZero() {
			freeFrom[row] = wait.To.Add(time.Nanosecond) // It is still there at the very end.
		}
	}
	count := float64(max(len(freeFrom), 1))
	pitch := min(max(anchorageHeight/count, thinnestRow), namedRow)
	s.anchorage = box{plotLeft, top, plotRight, top + count*pitch + 2*padding}
	s.waits = map[int]box{}
	for i, row := range rows {
		v := s.chart.Visits[i]
		// The first row is the lowest, so that the queue piles up from the quay.
		bottom := s.anchorage.bottom - padding - float64(row)*pitch
		bar := box{top: bottom - pitch + min(2, pitch/4), bottom: bottom}
		s.waits[i] = s.over(s.chart.during(v.Arrival, v.Berthed), bar)
	}
}

// over returns the part of row that p covers, wide enough to be seen however short p is.
func (s *strip) over(p Period, row box) box {
	const thinnest = 0.5
	left := s.x.at(Seconds(p.From))
	return row.between(left, max(s.x.at(Seconds(p.To)), left+thinnest))
}

func (s *strip) draw(label string) template.HTML {
	plot := s.anchorage
	plot.bottom += float64(len(s.chart.Lanes)) * laneHeight
	s.begin(label, plot.bottom+axisHeight)
	s.rect("anchorage", s.anchorage)
	s.x.drawAcross(&s.canvas, plot)
	s.drawLaneName("Waiting", s.anchorage)
	for _, lane := range s.chart.Lanes {
		s.drawLane(lane)
	}
	s.drawVisits()
	return s.end()
}

func (s *strip) drawVisits() {
	for i, v := range s.chart.Visits {
		if s.chart.during(v.Arrival, v.Departed).touches(s.period) {
			s.drawVisit(i, v)
		}
	}
}

func (s *strip) drawLane(lane Lane) {
	row := s.lanes[lane.Name]
	s.line("axis", row.left, row.top, row.right, row.top)
	s.drawLaneName(lane.Name, row)
	for _, closed := range lane.Closed {
		shown := s.chart.during(closed.From, closed.To)
		if !shown.touches(s.period) {
			continue
		}
		tooltip := []string{lane.Name, "Closed from " + s.chart.moment(closed.From)}
		if !closed.To.IsZero() {
			tooltip[1] += " to " + s.chart.moment(closed.To)
		}
		s.group("closure", tooltip, func() { s.hatch(s.over(shown, row)) })
	}
}

func (s *strip) drawLaneName(name string, row box) {
	s.group("lane", []string{name}, func() {
		s.text("lane-name", row.left-8, row.top+row.height()/2+4, fit(name, row.left-10))
	})
}
