package truck

import (
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
)

// gateHour is what the gate counts between two samples.
type gateHour struct {
	start, end core.Time
	turnsMin   []float64
	arrivals   int

	// waiting has, for each truck in the queue outside, when its check begins. They are in order.
	waiting      []core.Time
	counted      core.Time
	queuedHours  float64
	longestQueue int

	bookings, noShows, tooLate int
	movedMin, mostMovedMin     float64
}

// countQueue adds up the time that trucks have spent in the queue until now.
func (h *gateHour) countQueue(now core.Time) {
	for ; len(h.waiting) > 0 && h.waiting[0] <= now; h.waiting = h.waiting[1:] {
		h.queuedHours += h.waiting[0].Sub(h.counted).Hours()
	}
	h.queuedHours += float64(float64(len(h.waiting)) * now.Sub(h.counted).Hours())
	h.counted = now
}

func (h *gateHour) addArrival(now, checkBegins core.Time) {
	h.arrivals++
	if checkBegins > now {
		h.countQueue(now)
		h.waiting = append(h.waiting, checkBegins)
		h.longestQueue = max(h.longestQueue, len(h.waiting))
	}
}

func (h *gateHour) addBooking(moved time.Duration, tooLate bool) {
	h.bookings++
	h.movedMin, h.mostMovedMin = h.movedMin+moved.Minutes(), max(h.mostMovedMin, moved.Minutes())
	if tooLate {
		h.tooLate++
	}
}

// sampleHour records the hour that ends now, and starts the next.
func (g *gate) sampleHour(out *core.Output) {
	h := &g.hour
	h.countQueue(g.now)
	fields := append(make([]core.Field, 0, 11), core.Int("arrivals", int64(h.arrivals)), core.Int("trucks", int64(len(h.turnsMin))),
		core.Float("queue", h.queuedHours/g.now.Sub(h.start).Hours()), core.Int("queue_max", int64(h.longestQueue)))
	if n := len(h.turnsMin); n > 0 {
		slices.Sort(h.turnsMin)
		sum := 0.0
		for _, turn := range h.turnsMin {
			sum += turn
		}
		fields = append(fields, core.Float("turn_min_mean", sum/float64(n)), core.Float("turn_min_p90", h.turnsMin[(9*n+9)/10-1]))
	}
	if g.slots != nil {
		fields = append(fields, core.Int("bookings", int64(h.bookings)), core.Int("no_shows", int64(h.noShows)), core.Int("booked_too_late", int64(h.tooLate)),
			core.Float("moved_min_mean", h.movedMin/float64(max(1, h.bookings))), core.Float("moved_min_max", h.mostMovedMin))
		g.slots.forget(g.now)
	}
	out.Sample("gate", "total", fields...)
	g.calendar.forget(g.now)
	*h = gateHour{start: g.now, end: g.calendar.nextHour(g.now), turnsMin: h.turnsMin[:0], waiting: h.waiting, counted: g.now, longestQueue: len(h.waiting)}
}

// sampleVisit records a truck that leaves now. Samples of one entity in one instant would merge, so
// those that leave together have different ids.
func (g *gate) sampleVisit(v *visit, out *core.Output) {
	if g.lastLeft != g.now {
		g.lastLeft, g.leftTogether = g.now, 0
	}
	g.leftTogether++
	out.Sample("gate_visit", strconv.Itoa(g.leftTogether), core.Int("visit", v.id), core.Int("brings", v.containers[bringing]), core.Int("takes", v.containers[taking]),
		core.Float("turn_min", g.now.Sub(v.arrived).Minutes()), core.Float("queue_min", v.checkedIn.Sub(v.arrived).Minutes()))
}
