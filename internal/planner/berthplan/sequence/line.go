package sequence

import "math"

// A line is the ships of one berth in order, with what is needed to price a newcomer quickly.
type line struct {
	opens float64
	stays []stay
	// price is the cost of the stays, with the price of their overruns.
	price float64
}

// A stay is one ship's time at a berth.
type stay struct {
	ship                           int
	arrival, hours, weight, latest float64
	start, end                     float64
	// A block is a run of stays with no idle time between them, so that a delay to one delays all that
	// follow. blockWeight sums the weights from this stay to the block's end, and nextBlock is the
	// index after that end.
	blockWeight float64
	nextBlock   int
	// slack is the longest delay to this stay that makes neither it nor a later one overrun.
	slack float64
}

// retime brings the times and the price up to date after the stays have changed.
func (l *line) retime(overrunPrice float64) {
	free, price := l.opens, 0.0
	for i := range l.stays {
		s := &l.stays[i]
		s.start = fastMax(free, s.arrival)
		free = s.start + s.hours
		s.end = free
		price += s.weight * (free - s.arrival)
		if free > s.latest {
			price += overrunPrice * (free - s.latest)
		}
	}
	l.price = price

	weight, next, slack, nextStart := 0.0, len(l.stays), math.Inf(1), free
	for i := len(l.stays) - 1; i >= 0; i-- {
		s := &l.stays[i]
		if idle := nextStart - s.end; idle > 0 {
			weight, next, slack = 0, i+1, slack+idle
		}
		weight += s.weight
		if own := s.latest - s.end; own < slack {
			slack = own
		}
		s.blockWeight, s.nextBlock, s.slack, nextStart = weight, next, slack, s.start
	}
}

// cheapestPlace finds where a newcomer adds least to the price. It gives the place -1 if that is no
// less than limit everywhere.
func (l *line) cheapestPlace(ship *Ship, hours, latest, overrunPrice, limit float64) (place int, added float64) {
	place, added = -1, limit
	at := l.firstAfter(ship.Arrival)
	for start := fastMax(l.opens, ship.Arrival); ; at++ {
		end := start + hours
		price := ship.Weight * (end - ship.Arrival)
		if end > latest {
			price += overrunPrice * (end - latest)
		}
		if price >= added {
			return place, added // The ship's own share only grows further down the line.
		}
		if at == len(l.stays) {
			return at, price
		}
		next := &l.stays[at]
		if delay := end - next.start; delay > 0 {
			price += delay * next.blockWeight
			if price < added && (next.nextBlock < len(l.stays) || delay > next.slack) {
				price += l.knockOn(at, delay, overrunPrice)
			}
		}
		if price < added {
			place, added = at, price
		}
		start = next.end
	}
}

// knockOn is what a delay to the stay at a place costs beyond the time lost in its own block: the
// time lost in later blocks, and overruns.
func (l *line) knockOn(at int, delay, overrunPrice float64) float64 {
	price := 0.0
	if delay > l.stays[at].slack {
		price = overrunPrice * l.addedOverrun(at, delay)
	}
	for i := l.stays[at].nextBlock; i < len(l.stays); i = l.stays[i].nextBlock {
		if delay -= l.stays[i].start - l.stays[i-1].end; delay <= 0 {
			break
		}
		price += delay * l.stays[i].blockWeight
	}
	return price
}

func (l *line) addedOverrun(at int, delay float64) float64 {
	overrun, free := 0.0, l.stays[at].start+delay
	for ; at < len(l.stays) && free > l.stays[at].start; at++ {
		s := &l.stays[at]
		free += s.hours
		overrun += fastMax(free-fastMax(s.latest, s.end), 0)
	}
	return overrun
}

// firstAfter is the place of the first stay that ends after a time.
func (l *line) firstAfter(time float64) int {
	at := 0
	for at < len(l.stays) && l.stays[at].end <= time {
		at++
	}
	return at
}

func (l *line) copyFrom(other *line) {
	l.stays, l.price = append(l.stays[:0], other.stays...), other.price
}

// fastMax is max without its care for NaN, which the inner loops cannot afford.
func fastMax(a, b float64) float64 {
	if a > b {
		return a
	}
	return b
}
