package chart

import "time"

// numberZero is where a plain-number axis starts. It is a Monday and a unit is drawn as an hour, so
// that strips start at whole multiples of their length.
var numberZero = time.Date(1970, 1, 5, 0, 0, 0, 0, time.UTC)

// At returns the time that stands for a plain number, such as a period, on a chart with a Unit.
func At(number float64) time.Time {
	return instant(Seconds(numberZero) + number*time.Hour.Seconds())
}

func numberOf(t time.Time) float64 { return (Seconds(t) - Seconds(numberZero)) / time.Hour.Seconds() }

// across lays the time axis of a strip out. Its values are Seconds, whatever its ticks say.
func (bt *BerthTime) across(p Period) scale {
	if bt.Unit == "" {
		return TimeAxis(p.From, p.To, bt.Zone).layOut(0, 0, plotLeft, plotRight, ticksAcross)
	}
	axis := Axis{Title: bt.Unit, Min: numberOf(p.From), Max: numberOf(p.To)}
	axis.Whole = axis.Max-axis.Min >= ticksUp
	s := axis.layOut(0, 0, plotLeft, plotRight, ticksAcross)
	s.low, s.high = Seconds(p.From), Seconds(p.To)
	for i, t := range s.ticks {
		s.ticks[i].value = Seconds(At(t.value))
	}
	return s
}

// moment writes t for a tooltip.
func (bt *BerthTime) moment(t time.Time) string {
	if bt.Unit == "" {
		return Moment(t, bt.Zone)
	}
	return Amount(numberOf(t))
}

// caption tells a strip from its neighbours.
func (bt *BerthTime) caption(p Period) string {
	if bt.Unit == "" {
		return caption(p)
	}
	return bt.moment(p.From) + " – " + bt.moment(p.To)
}
