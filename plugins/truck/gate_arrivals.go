package truck

import (
	"fmt"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	// cutOffMargin is how long before its latest time a truck means to be at the gate.
	cutOffMargin = 30 * time.Minute
	// repaidOver is the number of containers over which the time that others were moved by is made up for.
	repaidOver = 2000
	// mostRepaid bounds that correction for one container, in weeks.
	mostRepaid = 2.0 / 7
)

// want plans the visit of the truck that brings or takes a container.
func (g *gate) want(w *pb.TruckWanted, out *core.Output) error {
	wanted, way := max(core.Time(w.Time), g.now), bringing
	if wanted > g.horizon {
		return fmt.Errorf("a truck is wanted for container %d at %s, about a hundred years or more after the start", w.Container, wanted)
	}
	if w.Pickup {
		way = taking
	}
	v := g.newVisit(uint64(w.Container)<<1 | uint64(way))
	v.containers[way], v.wish, v.offRoad, v.exact = w.Container, wanted, w.OffRoad, w.Exact
	if w.Exact {
		g.mustCome++
	}
	if w.Exact || w.Booked || w.OffRoad {
		g.planFixed(v, w.Booked, out)
		return nil
	}
	if w.Latest != 0 {
		v.latest = max(core.Time(w.Latest).Add(-cutOffMargin), g.now)
	}
	v.wish = g.byProfile(v, way)
	if !g.pair(v, way, out) {
		g.plan(v)
	}
	return nil
}

// byProfile moves a wanted time so that the trucks follow the profile. The move keeps their order and
// is 0 on average for wishes that are spread evenly. Real ones are not, and none can move into the past,
// so what the moves add up to is taken off those that follow. That keeps the mean dwell.
func (g *gate) byProfile(v *visit, way int) core.Time {
	c := g.calendar
	if c.even {
		return min(v.wish, v.latest)
	}
	position := c.evenPosition(v.wish) - g.lag - g.movedWeeks[way]/repaidOver
	t := c.timeAt(position)
	if t < g.now || t > v.latest {
		t = g.withinLimits(v, position)
	}
	const bound = mostRepaid * repaidOver
	g.movedWeeks[way] = max(-bound, min(g.movedWeeks[way]+float64(t-v.wish)/float64(oneWeek), bound))
	return t
}

// withinLimits mirrors a position at the limit that it is beyond, so that such trucks do not all come at once.
func (g *gate) withinLimits(v *visit, position float64) core.Time {
	c := g.calendar
	first, last := c.position(g.now), math.Inf(1)
	if v.latest < g.horizon {
		last = c.position(v.latest)
	}
	if position < first {
		position = 2*first - position
	} else {
		position = 2*last - position
	}
	if position < first || position > last {
		position = first + float64(draw(v.key, drawMoment)*min(last-first, 1.0/7))
	}
	if t := c.timeAt(position); g.now <= t && t <= v.latest {
		return t
	}
	// The profile has no truck before the latest time, so any open moment will do.
	for _, from := range []core.Time{min(v.wish, v.latest), g.now} {
		if opens, _ := c.openFrom(from); opens <= v.latest {
			return opens
		}
	}
	return max(g.now, c.timeAt(first+draw(v.key, drawMoment)/hoursInWeek))
}

// pair puts a container on a truck that goes the other way at about its time, or else offers its own truck.
func (g *gate) pair(v *visit, way int, out *core.Output) (joined bool) {
	if draw(v.key, drawPairs) >= g.settings.PairShare {
		return false
	}
	period := int64(v.wish) / int64(g.settings.PairWithin)
	if others := g.offers[1-way][period]; len(others) > 0 {
		if other := others[len(others)-1]; max(other.wish, other.due) <= v.latest {
			g.offers[1-way][period] = others[:len(others)-1]
			other.containers[way], other.latest = v.containers[way], min(other.latest, v.latest)
			if way == taking && other.appointment != 0 {
				g.tell(other, out)
			}
			g.spare = append(g.spare, v)
			return true
		}
	}
	v.offered, v.period = true, period
	g.offers[way][period] = append(g.offers[way][period], v)
	return false
}

// closeOffers ends the pairing in a truck's period, once the first of its trucks is due.
func (g *gate) closeOffers(v *visit) {
	if v.offered {
		v.offered = false
		delete(g.offers[bringing], v.period)
		delete(g.offers[taking], v.period)
	}
}

func (g *gate) books(v *visit) bool {
	return g.slots != nil && draw(v.key, drawBooks) < g.settings.Appointments.Share
}

func (g *gate) plan(v *visit) {
	if g.books(v) {
		g.schedule(v, booking, v.wish.Add(-g.settings.Appointments.BookAhead))
	} else {
		g.schedule(v, arriving, v.wish)
	}
}

// planFixed is for a time that cannot move. Its truck may tell the terminal of it, and takes none of a quota.
func (g *gate) planFixed(v *visit, told bool, out *core.Output) {
	switch {
	case told:
		g.announce(v, out)
	case !v.offRoad && g.books(v):
		g.schedule(v, announcing, v.wish.Add(-g.settings.Appointments.BookAhead))
	default:
		g.schedule(v, arriving, v.wish)
	}
}

func (g *gate) announce(v *visit, out *core.Output) {
	v.appointment = v.wish
	g.tell(v, out)
	g.schedule(v, arriving, v.wish)
}

// tell lets the terminal know of a pickup's appointment, or that it has none any more.
func (g *gate) tell(v *visit, out *core.Output) {
	if v.containers[taking] != 0 {
		booked := g.bookedSlab.New()
		booked.Container, booked.Time = v.containers[taking], int64(v.appointment)
		out.Send(pickupBookedTopic, booked)
	}
}

// ownTrucks is the Poisson stream of a gate without a yard.
type ownTrucks struct {
	inside   minutes
	made     uint64
	position float64
	until    core.Time
}

// makeTruck schedules the next of the gate's own trucks, early enough for it to book.
func (g *gate) makeTruck() {
	own := &g.own
	own.made++
	v := g.newVisit(own.made)
	own.position -= math.Log(draw(v.key, drawGap)) / (g.settings.Trucks.PerHour * hoursInWeek)
	if v.wish = max(g.calendar.timeAt(own.position), g.now); v.wish >= own.until {
		return
	}
	v.exact = true
	g.mustCome++
	if g.slots != nil {
		g.schedule(v, appearing, v.wish.Add(-g.settings.Appointments.BookAhead))
	} else {
		g.schedule(v, appearing, v.wish)
	}
}
