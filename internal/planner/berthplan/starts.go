package berthplan

import (
	"cmp"
	"context"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/berthplan/sequence"
)

// hoursAt is how long a ship holds a berth with so many cranes, or as near as its limits allow.
func (s *Ship) hoursAt(berth, cranes int) float64 {
	if !s.fits(berth) {
		return never
	}
	terms := s.At[berth]
	return terms.PassageH + terms.MooringH + s.Load/terms.PerHour[max(s.Min, min(cranes, s.Max))-s.Min] + terms.UnmooringH
}

// berthChoices puts the preferred berth first, then the quickest, and of equals the shortest, to leave
// the long ones for the ships that need them.
func berthChoices(p *Problem, ship *Ship) []int {
	var berths []int
	for b := range p.Berths {
		if ship.fits(b) {
			berths = append(berths, b)
		}
	}
	slices.SortStableFunc(berths, func(a, b int) int {
		return cmp.Or(cmp.Compare(ship.At[b].Preference, ship.At[a].Preference), cmp.Compare(ship.hoursAt(a, ship.Max), ship.hoursAt(b, ship.Max)),
			cmp.Compare(cmp.Or(p.Berths[a].LengthM, never), cmp.Or(p.Berths[b].LengthM, never)))
	})
	return berths
}

// rankBy gives every ship any berth and all the cranes that it can take, lowest key first.
func rankBy(p *Problem, key func(ship int) float64) []turn {
	ranking, keys := make([]turn, len(p.Ships)), make([]float64, len(p.Ships))
	for i, ship := range p.Ships {
		moors := slices.ContainsFunc(ship.At, func(terms Terms) bool { return terms.PassageH+terms.MooringH > 0 })
		ranking[i], keys[i] = turn{ship: i, berth: anyBerth, cranes: ship.Max, eager: moors}, key(i)
	}
	slices.SortStableFunc(ranking, func(a, b turn) int { return cmp.Compare(keys[a.ship], keys[b.ship]) })
	return ranking
}

// byUrgency puts first the ships with the least work for what their time costs.
func byUrgency(p *Problem) []turn {
	return rankBy(p, func(ship int) float64 { return p.Ships[ship].craneHours() / p.Ships[ship].HourCost })
}

// byFinish counts a ship's time to arrive as well, so that it breaks off another only if it is much shorter.
func byFinish(p *Problem) []turn {
	return rankBy(p, func(i int) float64 {
		ship := &p.Ships[i]
		return max(0, ship.Arrival) + ship.craneHours()/float64(ship.Max)
	})
}

// withCheapestGangs limits each ship to the gang that does its work most cheaply, which is less than the
// largest where cranes get in each other's way.
func withCheapestGangs(p *Problem, ranking []turn) []turn {
	ranking = slices.Clone(ranking)
	for i := range ranking {
		t, ship := &ranking[i], &p.Ships[ranking[i].ship]
		cheapest := never
		for cranes := ship.Max; cranes >= ship.Min; cranes-- {
			for berth := range p.Berths {
				if !ship.fits(berth) {
					continue
				}
				hourly := ship.HourCost + p.Backlog + p.CraneHour*float64(cranes)
				if cost := hourly / ship.At[berth].PerHour[cranes-ship.Min]; cost < cheapest {
					t.cranes, cheapest = cranes, cost
				}
			}
		}
	}
	return ranking
}

func byArrival(p *Problem) []turn {
	ranking := rankBy(p, func(ship int) float64 { return p.Ships[ship].Arrival })
	for i := range ranking {
		ranking[i].eager = true
	}
	return ranking
}

// bySequence plans the berths alone, as if each had an equal share of the cranes. Where the cranes
// are enough for every berth, that is the whole problem.
func bySequence(p *Problem, seed uint64) []turn {
	share := (p.Cranes + len(p.Berths) - 1) / len(p.Berths)
	problem := sequence.Problem{Berths: make([]sequence.Berth, len(p.Berths))}
	for b := range p.Berths {
		problem.Berths[b] = sequence.Berth{Opens: min(p.Berths[b].openFrom(max(0, p.Berths[b].Free)), 1e6), Closes: never}
	}
	var planned []int
	for i := range p.Ships {
		ship := &p.Ships[i]
		if a := ship.Alongside; a != nil {
			problem.Berths[a.Berth].Opens = max(0, a.WorkFrom) + ship.hoursAt(a.Berth, share) - ship.At[a.Berth].MooringH - ship.At[a.Berth].PassageH
			continue
		}
		hours := make([]float64, len(p.Berths))
		for b := range hours {
			hours[b] = ship.hoursAt(b, share)
		}
		planned = append(planned, i)
		problem.Ships = append(problem.Ships, sequence.Ship{Arrival: max(0, ship.Arrival), Deadline: never, Weight: ship.HourCost, Hours: hours})
	}
	plan := sequence.Solve(context.Background(), problem, seed, sequence.QuickEffort)

	starts, berths := slices.Repeat([]float64{-1}, len(p.Ships)), slices.Repeat([]int{anyBerth}, len(p.Ships))
	for b, order := range plan.Order {
		for _, i := range order {
			starts[planned[i]], berths[planned[i]] = plan.Start[i], b
		}
	}
	ranking := rankBy(p, func(ship int) float64 { return starts[ship] })
	for i := range ranking {
		ranking[i].berth, ranking[i].eager = berths[ranking[i].ship], true
	}
	return ranking
}
