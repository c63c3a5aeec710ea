package berthplan

import (
	"math"
	"slices"
)

// relaxation bounds the cost of a schedule from below.
type relaxation struct {
	perCrane, inAll []float64 // each ship's best rates
	leastHourCost   float64
	jobs            []job
}

// job is a ship's work on one machine that has the capacity of all the cranes.
type job struct{ release, hours float64 }

func newRelaxation(p *Problem) *relaxation {
	r := &relaxation{perCrane: make([]float64, len(p.Ships)), inAll: make([]float64, len(p.Ships)), leastHourCost: never}
	for i := range p.Ships {
		r.perCrane[i], r.inAll[i] = p.Ships[i].bestRates()
		r.leastHourCost = min(r.leastHourCost, p.Ships[i].HourCost)
	}
	return r
}

// doneAlone is when a ship without a berth would be done if it had the terminal to itself.
func (r *relaxation) doneAlone(t *terminal, ship int) float64 {
	return max(t.now, t.p.Ships[ship].Arrival) + t.p.Ships[ship].Load/r.inAll[ship]
}

// workLeft is the least crane-hours that the ship at a berth still needs.
func (r *relaxation) workLeft(t *terminal, berth int) float64 {
	s := &t.slots[berth]
	return t.leftNow(s) / r.perCrane[s.ship]
}

// bound is a cost that no way of going on from t can beat. The ships' finishing times add up to at
// least what each would take alone, and to at least what one machine would take over them all.
func (r *relaxation) bound(t *terminal) float64 {
	var craneHours, alone, since float64
	r.jobs = r.jobs[:0]
	add := func(ship int, release, load float64) {
		hours := load / r.perCrane[ship]
		r.jobs = append(r.jobs, job{release, hours / float64(t.p.Cranes)})
		alone += release + load/r.inAll[ship]
		since += max(0, t.p.Ships[ship].Arrival)
	}
	for b := range t.slots {
		if s := &t.slots[b]; s.ship >= 0 {
			add(s.ship, max(t.now, s.workFrom), t.leftNow(s))
			craneHours += s.left / r.perCrane[s.ship] // what is not yet credited is not yet paid for
		}
	}
	for i := range t.p.Ships {
		if ship := &t.p.Ships[i]; t.unberthed.has(i) {
			add(i, max(t.now, ship.Arrival), ship.Load)
			craneHours += ship.Load / r.perCrane[i]
		}
	}
	return t.cost + t.p.CraneHour*craneHours + r.leastHourCost*(max(alone, shortestFirst(r.jobs, t.now))-since)
}

// shortestFirst adds up the finishing times of jobs when the shortest remaining one always runs,
// which is the least that sum can be. It uses the jobs up.
func shortestFirst(jobs []job, now float64) (sum float64) {
	for len(jobs) > 0 {
		shortest, release := -1, never
		for i, j := range jobs {
			if j.release > now {
				release = min(release, j.release)
			} else if shortest < 0 || j.hours < jobs[shortest].hours {
				shortest = i
			}
		}
		if shortest < 0 {
			now = release
		} else if j := &jobs[shortest]; now+j.hours > release {
			j.hours, now = j.hours-(release-now), release
		} else {
			now += j.hours
			sum += now
			*j, jobs = jobs[len(jobs)-1], jobs[:len(jobs)-1]
		}
	}
	return sum
}

// isLinear reports whether the problem is the paper's plain one: any ship takes from one crane to
// all of them at any berth, each as fast as the next, and nothing else takes time.
//
// Once every ship is there, some best plan for such a problem gives all spare cranes to one ship at
// each event. For take any plan, and give its spare cranes to the ship that it finishes first:
// that ship is done sooner, and the others can have the same crane-hours back before the old
// finishing time.
func isLinear(p *Problem) bool {
	plain := func(ship Ship) bool {
		perCrane, _ := ship.bestRates()
		return ship.Min == 1 && ship.Max >= p.Cranes && !slices.ContainsFunc(ship.At, func(terms Terms) bool {
			for extra, perHour := range terms.PerHour {
				if math.Abs(perHour/float64(1+extra)-perCrane) > 1e-12*perCrane {
					return true
				}
			}
			return terms.PerHour == nil || terms.MooringH > 0 || terms.UnmooringH > 0
		})
	}
	return p.Cranes >= len(p.Berths) &&
		!slices.ContainsFunc(p.Ships, func(ship Ship) bool { return !plain(ship) }) &&
		!slices.ContainsFunc(p.Berths, func(berth Berth) bool { return berth.Closed != nil || berth.Free > 0 })
}

func allHere(t *terminal) bool {
	for i := range t.p.Ships {
		if t.p.Ships[i].Arrival > t.now {
			return false
		}
	}
	return true
}

// alikeBerths says of each berth whether it is the same as the one before it, to every ship. Where
// the cranes may not cover every ship's minimum, the earlier berth is served first, so none is.
func alikeBerths(p *Problem) []bool {
	like := make([]bool, len(p.Berths))
	for b := 1; b < len(like); b++ {
		like[b] = slices.Equal(p.Berths[b].Closed, p.Berths[b-1].Closed) && !slices.ContainsFunc(p.Ships, func(ship Ship) bool {
			this, last := ship.At[b], ship.At[b-1]
			return this.MooringH != last.MooringH || this.UnmooringH != last.UnmooringH ||
				!slices.Equal(this.PerHour, last.PerHour) || ship.Min*len(like) > p.Cranes
		})
	}
	return like
}
