package sequence

import (
	"cmp"
	"math"
	"slices"
)

// A relaxation lays out at most so many units of time, and so many ships by berths by times.
const longestSpan, largestModel = 200_000, 2e9

// A relaxation is the Lagrangian relaxation of the rule that each ship is served exactly once. Each
// ship has a multiplier, which is added to the total once, and subtracted whenever a berth serves the
// ship. Each berth is then a shortest path through time, and for any multipliers the total is a lower
// bound on the cost of every plan.
type relaxation struct {
	// options holds, for each berth, the ships that fit there, by their first start.
	options [][]option
	// wholeCosts says that every plan costs a whole number.
	wholeCosts bool
	// leaders holds the first ship at each berth in the last solution, or -1, and leads sums by berth
	// and ship the weights of the solutions in which that ship was first.
	leaders []int
	leads   [][]float64
	// solved counts the solutions so far, and work the berthings priced for them.
	solved, work int

	// By time: the least cost of the berth so far, and the option that ends then, if one does.
	least []float64
	ended []*option
	open  []*option
}

// An option is a ship at a berth. Its times count from the first arrival.
type option struct {
	ship, hours, first, last int
	// A start at time t costs base + weight*t.
	base, weight float64
}

// relax fails where times are not whole numbers, or span too many.
func relax(p *Problem, horizon float64) (r *relaxation, ok bool) {
	r = &relaxation{options: make([][]option, len(p.Berths)), leaders: make([]int, len(p.Berths)), wholeCosts: true}
	origin, span := math.Inf(1), 0.0
	longest := min(longestSpan, largestModel/float64(len(p.Ships)*len(p.Berths)))
	for _, ship := range p.Ships {
		origin = min(origin, ship.Arrival)
		r.wholeCosts = r.wholeCosts && whole(ship.Weight) && whole(ship.Arrival)
	}
	for berth := range p.Berths {
		r.leads = append(r.leads, make([]float64, len(p.Ships)))
		for i, ship := range p.Ships {
			first, hours := max(ship.Arrival, p.Berths[berth].Opens)-origin, ship.Hours[berth]
			latest := min(p.latest(i, berth), horizon) - origin
			if first+hours > latest {
				continue
			}
			if span = max(span, latest); span > longest || hours < 1 || !whole(first) || !whole(hours) {
				return nil, false
			}
			r.options[berth] = append(r.options[berth], option{
				ship: i, hours: int(hours), first: int(first), last: int(latest - hours),
				base: ship.Weight * (origin + hours - ship.Arrival), weight: ship.Weight,
			})
		}
		slices.SortStableFunc(r.options[berth], func(a, b option) int { return cmp.Compare(a.first, b.first) })
	}
	r.least, r.ended = make([]float64, int(span)+1), make([]*option, int(span)+1)
	return r, true
}

// solve gives the bound for these multipliers, and fills in how many times too few each ship is served.
func (r *relaxation) solve(multipliers, missing []float64) float64 {
	r.solved++
	value := 0.0
	for i, multiplier := range multipliers {
		value, missing[i] = value+multiplier, 1
	}
	for berth, options := range r.options {
		value += r.shortestPath(options, multipliers)
		r.leaders[berth] = -1
		for t := len(r.least) - 1; t > 0; {
			if o := r.ended[t]; o != nil {
				missing[o.ship]--
				r.leaders[berth] = o.ship
				t -= o.hours
			} else {
				t--
			}
		}
	}
	return value
}

func (r *relaxation) shortestPath(options []option, multipliers []float64) float64 {
	least, ended, open := r.least, r.ended, r.open[:0]
	clear(least)
	clear(ended)
	for t := range least {
		// A start is worth trying only as the berth comes free or as the ship arrives.
		from := 0
		if t > 0 && least[t-1] <= least[t] {
			least[t], ended[t], from = least[t-1], nil, len(open)
		}
		for ; len(options) > 0 && options[0].first == t; options = options[1:] {
			open = append(open, &options[0])
		}
		r.work += 1 + len(open) - from
		kept, now, sofar := open[:from], float64(t), least[t]
		for _, o := range open[from:] {
			cost := o.base + o.weight*now - multipliers[o.ship]
			if cost >= 0 || t > o.last {
				continue // It does not pay now, and never will again.
			}
			kept = append(kept, o)
			if end := t + o.hours; sofar+cost < least[end] {
				least[end], ended[end] = sofar+cost, o
			}
		}
		open = kept
	}
	r.open = open
	return least[len(least)-1]
}

// round takes a margin for rounding error off a bound, and then raises it to a cost that a plan
// could have.
func (r *relaxation) round(bound float64) float64 {
	bound -= 1e-6 + 1e-11*math.Abs(bound)
	if r.wholeCosts {
		bound = math.Ceil(bound)
	}
	return max(bound, 0)
}

func whole(v float64) bool { return v == math.Trunc(v) }
