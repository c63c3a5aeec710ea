package policy

import (
	"cmp"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/planner/deadlines"
)

const (
	// mostDeadlines bounds the time that sharing the cranes takes.
	mostDeadlines = 24
	// roundingH is the part of an hour by which work may miss its time through rounding.
	roundingH = 1e-7
)

// A craneNeed is the work that a ship has left, and the time that the plan has for it.
type craneNeed struct {
	ship     *quay.Ship
	from, by core.Time
	// cranes is the fewest that are in time if they stay throughout, or else the most that it can have.
	cranes int
	// craneHours is the work at the rate of that many.
	craneHours float64
}

// A craneRota says which cranes the ships need from now on.
type craneRota struct {
	// needs are in the order of their deadlines.
	needs []craneNeed
	// mean has each ship's mean number of cranes between from and until. It is nil where each simply gets what it needs.
	mean        map[*quay.Ship]float64
	from, until core.Time
	// changes is when a crane is next to go from one ship to another.
	changes core.Time
	reason  string
}

// planCranes gives each ship a steady number of cranes if that keeps every planned departure, those of
// the ships to come included. Otherwise it looks for a way to keep them by passing cranes between ships.
func (p *asPlanned) planCranes(bookings []booking) craneRota {
	rota := craneRota{
		from: p.Now, until: core.Never, changes: core.Never,
		reason: "what each ship needs to leave as planned, earliest departure first; the rest to the most urgent",
	}
	for _, b := range bookings {
		if !b.ship.Handled && (b.ship.Berth != nil || plannedDeparture(b.ship) != nil) {
			rota.needs = append(rota.needs, p.needOf(b))
		}
	}
	slices.SortStableFunc(rota.needs, func(a, b craneNeed) int { return cmp.Compare(a.by, b.by) })
	timed := slices.DeleteFunc(slices.Clone(rota.needs), func(n craneNeed) bool { return n.by == core.Never || n.by <= n.from })
	timed = timed[:min(len(timed), mostDeadlines)]
	isOverdue := func(n craneNeed) bool { return n.ship.Moored && n.by <= p.Now } // it comes first, whatever the others need
	if len(p.Working) == 0 || slices.ContainsFunc(rota.needs, isOverdue) || p.steadyCranesDo(timed) {
		return rota
	}
	jobs := make([]deadlines.Job, len(timed))
	for i, n := range timed {
		jobs[i] = deadlines.Job{From: n.from.Sub(p.Now), By: n.by.Sub(p.Now), Hours: n.craneHours, Most: min(n.ship.MaxCranes, p.Cranes)}
	}
	// Where a ship that is still far off cannot be in time, those before it may be.
	for ; len(jobs) > 0; jobs = jobs[:len(jobs)-1] {
		if mean, lasts, possible := deadlines.Begin(jobs, p.Cranes); possible {
			rota.mean, rota.until = map[*quay.Ship]float64{}, p.Now.Add(lasts)
			for i := range jobs {
				rota.mean[timed[i].ship] = mean[i]
			}
			rota.reason = "cranes take turns, so that ships leave as planned"
			break
		}
		if timed[len(jobs)-1].from <= p.Now {
			break
		}
	}
	return rota
}

func (p *asPlanned) needOf(b booking) craneNeed {
	ship := b.ship
	option, _ := ship.Terms(b.berth)
	n := craneNeed{ship: ship, from: b.from.Add(time.Duration(option.GetMooring())), by: core.Never, cranes: ship.MinCranes}
	if ship.Berth != nil {
		n.from = p.workStarts(ship)
	}
	if departure := plannedDeparture(ship); departure != nil {
		n.by = core.Time(*departure).Add(-time.Duration(option.GetUnmooring()))
		for ; n.cranes < min(ship.MaxCranes, p.Cranes); n.cranes++ {
			takes := p.workTime(ship, b.berth, n.cranes)
			if n.cranes > ship.Ready {
				takes += p.MoveTime
			}
			if takes.Hours() <= n.by.Sub(n.from).Hours()+roundingH {
				break
			}
		}
	}
	n.craneHours = p.workTime(ship, b.berth, n.cranes).Hours() * float64(n.cranes)
	return n
}

// steadyCranesDo reports whether the needs never add up to more than the cranes.
func (p *asPlanned) steadyCranesDo(needs []craneNeed) bool {
	for _, starting := range needs {
		wanted := 0
		for _, n := range needs {
			if n.from <= starting.from && starting.from < n.by {
				wanted += n.cranes
			}
		}
		if wanted > p.Cranes {
			return false
		}
	}
	return true
}

// cranesNow gives the count for each of the Working ships, and notes when the rota next changes.
func (p *asPlanned) cranesNow() []int {
	given, spare := map[*quay.Ship]int{}, p.Cranes
	raise := func(n craneNeed, to int) {
		to = min(to, n.ship.MaxCranes, given[n.ship]+spare)
		if n.ship.Berth != nil && !n.ship.Inbound && !n.ship.Handled && to > given[n.ship] && to >= n.ship.MinCranes {
			spare, given[n.ship] = spare-to+given[n.ship], to
		}
	}
	turns := p.rota.turnsAt(p.Now)
	for _, n := range p.rota.needs {
		if count, has := turns[n.ship]; has {
			raise(n, count)
		} else if n.from <= p.Now && turns == nil {
			raise(n, n.cranes)
		}
	}
	// Spare cranes work ahead, against delays to come. A ship that is still mooring gets only what is left.
	for _, n := range p.rota.needs {
		if n.from <= p.Now {
			raise(n, n.cranes)
		}
	}
	for _, moored := range []bool{true, false} {
		for _, n := range p.rota.needs {
			if (n.from <= p.Now) == moored {
				raise(n, n.ship.MaxCranes)
			}
		}
	}
	counts := make([]int, len(p.Working))
	for i, ship := range p.Working {
		counts[i] = given[ship]
	}
	return counts
}

// turnsAt makes whole cranes of the means. The fractions are laid end to end along the period, going
// on from its start when they pass its end, and a ship has one more crane during its own stretch
// (McNaughton's rule).
func (r *craneRota) turnsAt(now core.Time) map[*quay.Ship]int {
	if r.changes = core.Never; r.mean == nil {
		return nil
	}
	counts, period := map[*quay.Ship]int{}, r.until.Sub(r.from)
	var begins time.Duration
	for _, n := range r.needs {
		whole, fraction := math.Modf(r.mean[n.ship] + 1e-9)
		lasts := time.Duration(fraction * float64(period))
		if counts[n.ship] = int(whole); lasts < time.Millisecond {
			continue
		}
		into := (now.Sub(r.from) - begins + period) % period
		next := period - into
		if into < lasts {
			counts[n.ship]++
			next = lasts - into
		}
		r.changes, begins = min(r.changes, now.Add(next)), (begins+lasts)%period
	}
	return counts
}
