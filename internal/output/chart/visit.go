package chart

// nameHeight is the top of a ship's block, which the cranes leave free for its name.
const nameHeight = 17.0

// drawVisit draws a ship's wait and stay as one group, so that pointing at either marks both.
func (s *strip) drawVisit(i int, v Visit) {
	s.group("visit", v.tooltip(), func() {
		s.drawWait(i, v)
		lane, ok := s.lanes[v.Lane]
		stay := s.chart.during(v.Berthed, v.Departed)
		if !ok || v.Berthed.IsZero() || !stay.touches(s.period) {
			return
		}
		block := s.over(stay, box{top: lane.top + padding, bottom: lane.bottom - padding})
		s.rect(v.class("stay"), block)
		body := box{block.left, block.top + nameHeight, block.right, block.bottom}
		for _, p := range s.chart.manoeuvres(v) {
			if p.touches(s.period) {
				s.rect("manoeuvre", s.over(p, body))
			}
		}
		s.drawCranes(v.Cranes, body)
		s.drawName(v.Name, block.left, s.nameLimit(v), block.top+13)
	})
}

func (v Visit) tooltip() []string { return append([]string{v.Name}, v.Details...) }

// class is that of one of the ship's marks.
func (v Visit) class(mark string) string {
	if v.Departed.IsZero() {
		return mark + " unserved"
	}
	return mark
}

func (s *strip) drawWait(i int, v Visit) {
	bar, ok := s.waits[i]
	if !ok {
		return
	}
	s.rect(v.class("wait"), bar)
	if bar.height() > fontSize {
		s.drawName(v.Name, bar.left, bar.right, bar.top+bar.height()/2+4)
	}
}

// nameLimit returns how far a ship's name may run: past its block, while the berth stays free.
func (s *strip) nameLimit(v Visit) float64 {
	limit := width
	for _, next := range s.chart.Visits {
		if next.Berthed.After(v.Berthed) && next.Berthed.Before(s.period.To) && next.Lane == v.Lane {
			limit = min(limit, s.x.at(Seconds(next.Berthed)))
		}
	}
	return limit
}

func (s *strip) drawName(name string, left, right, baseline float64) {
	s.text("name", left+3, baseline, fit(name, right-left-padding))
}

// drawCranes fills body to the height of the crane count, and writes the count where it fits.
func (s *strip) drawCranes(steps []Point, body box) {
	within := func(seconds float64) float64 { return min(max(s.x.at(seconds), body.left), body.right) }
	for i := 0; i < len(steps); {
		count, left, right := steps[i].Y, within(steps[i].X), body.right
		for i++; i < len(steps) && steps[i].Y == count; {
			i++
		}
		if i < len(steps) {
			right = within(steps[i].X)
		}
		if count > 0 && right > left {
			s.drawCraneStep(count, box{left, body.bottom - body.height()*count/s.mostCranes, right, body.bottom})
		}
	}
}

func (s *strip) drawCraneStep(count float64, step box) {
	s.rect("cranes", step)
	label, middle := Amount(count), step.left+step.width()/2
	switch {
	case textWidth(label)+1 > step.width():
	case step.height() >= fontSize:
		s.text("count inside", middle, step.top+step.height()/2+4, label)
	default:
		s.text("count", middle, step.top-3, label)
	}
}
