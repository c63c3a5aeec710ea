package truck

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk"
)

// slotBook has the appointments. Slots are numbered by the terminal's clocks, so they keep their
// times of day when those change.
type slotBook struct {
	*appointmentSettings
	calendar *gateCalendar
	late     minutes
	slots    map[int64]*slot
	oldest   int64
}

// A slot is open from and until these times.
type slot struct {
	from, until core.Time
	free        int
	// skip says, for a full slot, where to look next: earlier, and later. All slots in between are full too.
	skip [2]int64
}

const (
	earlier = iota
	later
)

func (b *slotBook) numberAt(t core.Time) int64 {
	_, offset := t.In(b.calendar.zone).Zone()
	return int64(t.Add(time.Duration(offset)*time.Second)) / int64(b.Slot)
}

// start also reports whether the clocks ever show that time.
func (b *slotBook) start(number int64) (t core.Time, exists bool) {
	c := time.Unix(0, number*int64(b.Slot)).UTC()
	local := time.Date(c.Year(), c.Month(), c.Day(), c.Hour(), c.Minute(), c.Second(), c.Nanosecond(), b.calendar.zone)
	return core.At(local), local.Hour() == c.Hour() && local.Minute() == c.Minute()
}

func (b *slotBook) slot(number int64) *slot {
	if s := b.slots[number]; s != nil {
		return s
	}
	s := &slot{skip: [2]int64{number - 1, number + 1}}
	b.slots[number] = s
	start, exists := b.start(number)
	if !exists {
		return s
	}
	end, exists := b.start(number + 1)
	for next := number + 2; !exists; next++ {
		end, exists = b.start(next)
	}
	if s.from, s.until = b.calendar.openFrom(start); s.from < end {
		s.until, s.free = min(s.until, end), b.Quota
	}
	return s
}

// nearestFree looks one way from a slot, and gives nil on getting before the first. It shortens the
// way for the next search, so a long backlog is not walked through again by each truck.
func (b *slotBook) nearestFree(from int64, way int, first int64) *slot {
	found := from
	for found >= first && b.slot(found).free == 0 {
		found = b.slots[found].skip[way]
	}
	for from != found {
		s := b.slots[from]
		from, s.skip[way] = s.skip[way], found
	}
	if found < first {
		return nil
	}
	return b.slots[found]
}

// take books the free slot nearest to a wish. That is one after latest only if none before is free.
func (b *slotBook) take(now, wish, latest core.Time) *slot {
	first := b.numberAt(now)
	if b.slot(first).until <= now {
		first++
	}
	wanted := max(b.numberAt(wish), first)
	s := b.nearestFree(wanted, later, first)
	if s.from > wish {
		if before := b.nearestFree(wanted, earlier, first); before != nil && (s.from > latest || before.distance(wish) < s.distance(wish)) {
			s = before
		}
	}
	s.free--
	return s
}

func (s *slot) distance(t core.Time) time.Duration { return max(0, s.from.Sub(t), t.Sub(s.until)) }

// forget lets go of the slots that are past. It keeps a day's, since the clocks may go back.
func (b *slotBook) forget(now core.Time) {
	for keep := b.numberAt(now.Add(-24 * time.Hour)); b.oldest < keep; b.oldest++ {
		delete(b.slots, b.oldest)
	}
}

// book gives a truck its appointment, and settles whether and when it comes.
func (g *gate) book(v *visit, out *core.Output) error {
	b := g.slots
	s := b.take(g.now, v.wish, v.latest)
	if s.from > g.horizon {
		return sdk.Mistake("appointments.quota", "is so small that trucks are booked a hundred years ahead; raise it")
	}
	from, until := max(s.from, g.now), max(s.until, g.now)
	g.hour.addBooking(s.distance(v.wish), from > v.latest.Add(cutOffMargin))
	v.appointment = from + (until-from)/2
	g.tell(v, out)
	again := drawsForBooking * v.noShows
	if draw(v.key, drawNoShow+again) < b.NoShowShare {
		g.schedule(v, lapsing, until)
		return nil
	}
	if from <= v.latest {
		until = min(until, v.latest)
	}
	aim := from + core.Time(draw(v.key, drawInSlot+again)*float64(until-from))
	comes := aim.Add(b.late.at(draw(v.key, drawLate+again)))
	if opens, _ := g.calendar.openFrom(comes); comes < g.now || (comes > aim && opens > comes) { // nobody is so late as to be locked out
		comes = aim
	}
	g.schedule(v, arriving, comes)
	return nil
}

// lapse ends an appointment that was not kept. The truck books again.
func (g *gate) lapse(v *visit, out *core.Output) {
	g.closeOffers(v)
	g.hour.noShows++
	v.noShows++
	v.appointment = 0
	g.tell(v, out)
	retry := g.calendar.timeAt(g.calendar.position(g.now) + float64(g.slots.RetryAfter)/float64(oneWeek))
	v.wish = max(g.now, min(retry, v.latest))
	g.schedule(v, booking, v.wish.Add(-g.slots.BookAhead))
}
