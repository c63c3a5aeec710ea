package chart

import (
	"math"
	"slices"
	"time"
)

const (
	// readableStay is the width that the median ship should have, for a name and a crane count.
	readableStay = 56.0
	// These bound a chart's size: strips are made longer until both hold. A ship is drawn again
	// in each strip that it is in port for, which adds up where a long queue lasts for months.
	maxStrips  = 100
	maxRepeats = 5000
)

// strips cuts the chart's period into those of its panels.
func (bt *BerthTime) strips() []Period {
	readable := bt.medianStay() * plotWidth / readableStay
	span := Seconds(bt.To) - Seconds(bt.From)
	// One slightly crowded strip reads better than two that are half empty.
	if bt.Cyclic || readable == 0 || span <= 1.5*readable {
		return []Period{{bt.From, bt.To}}
	}
	if bt.Strips > 0 {
		return bt.equalStrips(int(min(math.Ceil(span/readable/1.5), float64(bt.Strips))))
	}
	days := 1
	for float64(longer(days))*day.Seconds() <= readable {
		days = longer(days)
	}
	for ; float64(days)*day.Seconds() < span; days = longer(days) {
		if periods, ok := bt.stripsOf(days); ok {
			return periods
		}
	}
	return []Period{{bt.From, bt.To}}
}

func (bt *BerthTime) equalStrips(count int) []Period {
	from, length := bt.From.In(bt.Zone), bt.To.Sub(bt.From)/time.Duration(count)
	periods := make([]Period, count)
	for i := range periods {
		periods[i] = Period{from.Add(time.Duration(i) * length), from.Add(time.Duration(i+1) * length)}
	}
	periods[count-1].To = bt.To.In(bt.Zone)
	return periods
}

// longer steps through the lengths of a strip: 1, 2 and 4 days, then 1, 2, 4… weeks.
func longer(days int) int {
	if days == 4 {
		return 7
	}
	return 2 * days
}

// medianStay is in seconds, and zero where no ship has left.
func (bt *BerthTime) medianStay() float64 {
	var stays []float64
	for _, v := range bt.Visits {
		if !v.Berthed.IsZero() && v.Departed.After(v.Berthed) {
			stays = append(stays, v.Departed.Sub(v.Berthed).Seconds())
		}
	}
	if len(stays) == 0 {
		return 0
	}
	slices.Sort(stays)
	return stays[len(stays)/2]
}

// stripsOf returns the strips of the given length that have a ship, unless they are too many.
func (bt *BerthTime) stripsOf(days int) (periods []Period, ok bool) {
	origin := bt.From.In(bt.Zone)
	if days%7 == 0 {
		origin = nthMonday(origin, 0)
	}
	strip := func(n int) Period { return Period{nthDay(origin, n*days), nthDay(origin, (n+1)*days)} }
	n, repeats := 0, 0.0
	for _, v := range bt.Visits {
		inPort := bt.during(v.Arrival, v.Departed)
		if repeats += inPort.To.Sub(inPort.From).Hours() / 24 / float64(days); repeats > maxRepeats {
			return nil, false
		}
		for !strip(n).To.After(inPort.From) {
			n++
		}
		for ; inPort.touches(strip(n)); n++ {
			if len(periods) == maxStrips {
				return nil, false
			}
			periods = append(periods, strip(n))
		}
	}
	return periods, true
}

// caption names the first and last day of a strip.
func caption(p Period) string {
	const layout = "2 Jan 2006"
	first, last := p.From.Format(layout), p.To.Add(-time.Second).Format(layout)
	if first == last {
		return first
	}
	return first + " – " + last
}
