package positions

import (
	"cmp"
	"context"
	"math"
	"slices"
)

// DefaultEffort is the work that a search of so many ships may take. A unit of it is one trial of
// putting one ship before another.
func DefaultEffort(ships int) int { return min(5_000*max(ships, 40), 5_000_000) }

// Solve gives the best plan that it finds with about so much effort, or the default for zero, or
// before ctx ends. It stops sooner where it has proven its answer.
func Solve(ctx context.Context, p Problem, effort int) Plan {
	effort = cmp.Or(effort, DefaultEffort(len(p.Ships)))
	none := math.Inf(1)
	if _, metres := p.busiest(); metres > p.QuayM+toleranceM {
		return Plan{Cost: none, Bound: none}
	}
	plan, left := Plan{Positions: make([]float64, len(p.Ships))}, len(p.Ships)
	for _, ships := range p.parts() {
		t := newTree(ctx, p.only(ships))
		bound := t.solve(effort / left * len(ships))
		if math.IsInf(bound, 1) {
			return Plan{Cost: none, Bound: none}
		}
		plan.Cost, plan.Bound = plan.Cost+t.cost, plan.Bound+bound
		effort, left = max(0, effort-t.work), left-len(ships)
		for i, at := range t.best {
			plan.Positions[ships[i]] = p.Ships[ships[i]].roundPosition(at)
		}
	}
	if math.IsInf(plan.Cost, 1) {
		plan.Positions = nil
	}
	return plan
}

// roundPosition takes the rounding errors out of a position.
func (s Ship) roundPosition(at float64) float64 {
	if s.Fixed != nil {
		return *s.Fixed
	}
	if round := math.Round(at*1e4) / 1e4; math.Abs(round-at) < toleranceM {
		at = round
	}
	return max(0, at)
}

// solve first tries for a quick proof. Failing that, a good plan is what makes the proof shorter.
func (t *tree) solve(effort int) (bound float64) {
	if bound = t.search(min(effort/4, 100*len(t.Ships)*min(len(t.Ships), 8))); bound >= t.cost {
		return bound
	}
	if t.best == nil {
		at, impossible := t.fit(t.ctx, effort-t.work, &t.work)
		if impossible {
			return math.Inf(1)
		}
		if at == nil {
			return bound
		}
		t.best, t.cost = t.cheapestInOrder(at)
	}
	t.improve(t.work + (effort-t.work)/2)
	if bound = max(bound, t.search((effort-t.work)*3/4)); bound < t.cost {
		bound = max(bound, t.boundByRuns(effort-t.work))
	}
	return min(t.cost, bound)
}

// boundByRuns adds up what runs of successive ships would cost if each run had the quay to itself.
// That is far better than the bound of a tree that was left unfinished.
func (t *tree) boundByRuns(effort int) (bound float64) {
	const longest = 20
	runs := max(2, (len(t.Ships)+longest-1)/longest)
	for ships := range slices.Chunk(t.everyShip(), (len(t.Ships)+runs-1)/runs) {
		run := newTree(t.ctx, t.only(ships))
		bound += run.search(effort / runs)
		t.work += run.work
	}
	return bound
}

// improve frees a run of successive ships at a time while the others keep their sides, and takes
// longer runs when that no longer helps.
func (t *tree) improve(until int) {
	defer func() { t.free = nil }()
	t.free = make([]bool, len(t.Ships))
	for width := 6; width < min(len(t.Ships), 25); {
		before := t.cost
		for first := 0; first < len(t.Ships); first += width / 2 {
			if t.work >= until || t.ctx.Err() != nil {
				return
			}
			clear(t.free)
			for i := range width {
				t.free[(first+i)%len(t.Ships)] = true
			}
			t.search(min(until-t.work, 500*width+2*len(t.pairs)))
		}
		if t.cost == before {
			width *= 2
		}
	}
}

// cheapestInOrder gives the best positions in which each pair lies as it does at the given ones.
// Their cost is +Inf if there are none.
func (p Problem) cheapestInOrder(at []float64) (best []float64, cost float64) {
	n := newNetwork(p)
	for _, both := range p.pairs() {
		n.add(p.inOrder(both, at), rigid)
	}
	return n.at[:len(p.Ships)], n.cost
}

// parts splits the ships into sets that have no bearing on each other, each in order of arrival.
func (p Problem) parts() [][]int {
	leader := p.everyShip()
	find := func(ship int) int {
		for leader[ship] != ship {
			ship, leader[ship] = leader[ship], leader[leader[ship]]
		}
		return ship
	}
	for _, both := range p.pairs() {
		leader[find(both[1])] = find(both[0])
	}
	for _, t := range p.Transfers {
		leader[find(t.To)] = find(t.From)
	}
	ships := p.everyShip()
	slices.SortStableFunc(ships, func(i, j int) int { return cmp.Compare(p.phase(p.Ships[i].From), p.phase(p.Ships[j].From)) })
	var parts [][]int
	partOf := map[int]int{}
	for _, ship := range ships {
		if _, known := partOf[find(ship)]; !known {
			partOf[find(ship)], parts = len(parts), append(parts, nil)
		}
		parts[partOf[find(ship)]] = append(parts[partOf[find(ship)]], ship)
	}
	// The small ones go first, and leave the effort that they do not need to the large.
	slices.SortStableFunc(parts, func(a, b []int) int { return len(a) - len(b) })
	return parts
}

func (p Problem) everyShip() []int {
	ships := make([]int, len(p.Ships))
	for i := range ships {
		ships[i] = i
	}
	return ships
}
