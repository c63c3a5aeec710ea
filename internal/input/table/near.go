package table

import "time"

// TimeNear reads a lone cell as a time. Where the order of day and month is open, it takes the
// reading that is nearest to a given time, whose zone is that of a cell that names none.
func TimeNear(cell string, near time.Time) (at time.Time, ok bool) {
	s := parseStamp(cell, false)
	for way := range wayCount {
		if !s.date.possible.has(way) {
			continue
		}
		d, zone := s.date.as[way], near.Location()
		if s.hasOffset {
			zone = time.FixedZone("", s.offset)
		}
		reading := time.Date(d.year, time.Month(d.month), d.day, 0, 0, int(s.sinceMidnight.Seconds()), 0, zone).In(near.Location())
		if !ok || reading.Sub(near).Abs() < at.Sub(near).Abs() {
			at, ok = reading, true
		}
	}
	return at, ok
}
