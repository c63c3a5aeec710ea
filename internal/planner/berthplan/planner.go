package berthplan

import (
	"math"
	"math/rand/v2"
	"slices"
)

// A Planner plans with the terminal as it is configured. It keeps its last ranking, and starts the
// next search from it, so that the search goes on from event to event and plans stay steady. The
// zero value is ready to use.
type Planner struct {
	last []keptTurn
}

type keptTurn struct {
	id string
	turn
}

const (
	// startTemperature is the rise in cost that the search readily accepts at first, in hours of one
	// ship.
	startTemperature = 0.15
	// holdCharge is a small cost for holding a berth, in hours of one ship, so that none is held
	// without gain.
	holdCharge = 0.02
)

// Plan tries at most budget rankings, by simulated annealing from the best of a few good starts.
// It also gives the cost of berthing the ships as they come, to set the plan against.
func (pl *Planner) Plan(p *Problem, random *rand.Rand, budget int) (plan Plan, firstComeCost float64) {
	a := &annealing{dispatcher: newDispatcher(p), random: random}
	for _, ship := range p.Ships {
		a.shipHour += ship.HourCost / float64(len(p.Ships))
	}
	for _, future := range p.Futures {
		a.futures = append(a.futures, newDispatcher(p.in(future)))
	}
	if a.futures == nil {
		a.futures = []*dispatcher{a.dispatcher}
	}
	urgent, firstCome := byUrgency(p), byArrival(p)
	best, bestCost := urgent, never
	resumed := pl.resume(p, urgent)
	// The plainer starts come first and win ties, so that no old limit or hold lingers without cause.
	starts := [][]turn{urgent, rankBy(p, func(ship int) float64 { return placeOf(ship, resumed) }), byFinish(p), resumed, firstCome}
	if p.QuayM == 0 {
		starts = append(starts, bySequence(p, random.Uint64()))
	}
	if cheapGangs := withCheapestGangs(p, urgent); !slices.Equal(cheapGangs, urgent) {
		starts = append(starts, cheapGangs)
	}
	for _, start := range starts {
		if cost := a.charge(start); cost < bestCost-instant*a.shipHour {
			best, bestCost = start, cost
		}
	}
	budget = min(budget, 10*len(p.Ships)*len(p.Ships)) // a few ships have only so many plans
	if len(a.futures) > 1 {
		budget = (budget + 2) / 3 // a longer search takes several times as long, and fits the futures that were drawn
	}
	best = a.improve(best, bestCost, budget)

	pl.last = pl.last[:0]
	for _, turn := range best {
		pl.last = append(pl.last, keptTurn{p.Ships[turn.ship].ID, turn})
	}
	return a.plan(best), a.cost(firstCome)
}

// FirstCome is the plan that berths the ships as they come.
func FirstCome(p *Problem) Plan { return newDispatcher(p).plan(byArrival(p)) }

// resume is the last ranking, with each new ship where it stands in the fresh one.
func (pl *Planner) resume(p *Problem, fresh []turn) []turn {
	var ranking []turn
	var kept shipSet
	for _, last := range pl.last {
		if i := slices.IndexFunc(p.Ships, func(s Ship) bool { return s.ID == last.id }); i >= 0 {
			last.ship, last.cranes = i, max(p.Ships[i].Min, min(last.cranes, p.Ships[i].Max))
			if p.Ships[i].Alongside != nil {
				last.berth = anyBerth
			}
			ranking, kept = append(ranking, last.turn), kept|1<<i
		}
	}
	for place, turn := range fresh {
		if !kept.has(turn.ship) {
			ranking = slices.Insert(ranking, min(place, len(ranking)), turn)
		}
	}
	return ranking
}

func placeOf(ship int, ranking []turn) float64 {
	return float64(slices.IndexFunc(ranking, func(t turn) bool { return t.ship == ship }))
}

type annealing struct {
	*dispatcher
	futures  []*dispatcher
	random   *rand.Rand
	shipHour float64
}

// charge is a ranking's mean cost over the futures. A ranking says who goes first and not when, so
// it foresees none of them, and a berth that it holds stays empty however late the ship is.
func (a *annealing) charge(ranking []turn) (cost float64) {
	for _, future := range a.futures {
		cost += future.cost(ranking) / float64(len(a.futures))
	}
	for _, turn := range ranking {
		if turn.berth != anyBerth {
			cost += holdCharge * a.shipHour
		}
	}
	return cost
}

func (a *annealing) improve(start []turn, cost float64, budget int) []turn {
	current, best, trial := slices.Clone(start), slices.Clone(start), slices.Clone(start)
	bestCost := cost
	for left := budget; left > 0; left-- {
		copy(trial, current)
		for a.change(trial); a.random.IntN(4) == 0; {
			a.change(trial)
		}
		if slices.Equal(trial, current) {
			continue
		}
		allowance := -math.Log(1-a.random.Float64()) * startTemperature * a.shipHour * float64(left) / float64(budget)
		if tried := a.charge(trial); tried <= cost+allowance {
			current, trial, cost = trial, current, tried
		}
		if cost < bestCost-instant*a.shipHour {
			bestCost = cost
			copy(best, current)
		}
	}
	return best
}

// change alters one turn. It favours the early ones, which decide what is done now.
func (a *annealing) change(ranking []turn) {
	i := min(a.random.IntN(len(ranking)), a.random.IntN(len(ranking)))
	if a.random.IntN(2) == 0 {
		i = a.random.IntN(len(ranking))
	}
	t := &ranking[i]
	ship := &a.root.p.Ships[t.ship]
	switch kind := a.random.IntN(10); {
	case kind < 2:
		t.cranes = ship.Max - min(a.random.IntN(ship.Max-ship.Min+1), a.random.IntN(ship.Max-ship.Min+1))
	case kind == 2 && ship.Alongside == nil && a.root.p.QuayM > 0:
		t.far = !t.far
	case kind < 4 && ship.Alongside == nil && t.berth == anyBerth:
		t.berth = a.choices[t.ship][a.random.IntN(len(a.choices[t.ship]))]
	case kind < 4 && ship.Alongside == nil:
		t.berth = anyBerth
	case kind < 5 && ship.Alongside == nil:
		t.eager = !t.eager
	default:
		to := a.random.IntN(len(ranking))
		if a.random.IntN(2) == 0 {
			to = max(0, min(i+a.random.IntN(5)-2, len(ranking)-1))
		}
		moved := *t
		copy(ranking[i:], ranking[i+1:])
		copy(ranking[to+1:], ranking[to:])
		ranking[to] = moved
	}
}
