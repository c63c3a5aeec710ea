package craneplan

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// SearchContinuous solves appendix B by branch and bound. It gives each ship in turn a gang of
// cranes, and where two ships are then in each other's way, tries each of them first.
//
// Half of the effort goes on short tries near the best plan so far, and half on one long one. A try
// that gets to its end is a proof. Options.From is not used.
func SearchContinuous(ctx context.Context, p *Problem, options Options) ContinuousPlan {
	s := newScheduler(p, options.Seed)
	effort, bound := cmp.Or(options.Effort, DefaultEffort(p)), s.bound()
	short := 50 * max(len(p.Ships), 1)
	for try := effort / 2 / short; try >= 0 && s.best > bound+epsilon && ctx.Err() == nil; try-- {
		if s.effort = short; try == 0 {
			s.effort = max(effort/2, short)
		}
		s.shuffle()
		if s.explore(ctx, 0, s.arrivals(), bound) {
			bound = s.best
		}
	}
	if math.IsInf(s.best, 1) {
		return ContinuousPlan{Plan: Plan{Objective: s.best, Bound: bound}}
	}
	gangs := make([][]int, len(p.Ships))
	for v, g := range s.bestGangs {
		for i := range g.size {
			gangs[v] = append(gangs[v], g.first+i)
		}
	}
	plan := continuousPlan(p, s.bestStarts, gangs)
	plan.Bound = rounded(bound, plan.Objective)
	return plan
}

// A gang is a run of neighbouring cranes. No other set does better, as a crane between two that work
// a ship can work no other.
type gang struct {
	first, size int
	duration    float64
}

// A wait says that one ship starts at least lag after another does.
type wait struct {
	ship int
	lag  float64
}

type scheduler struct {
	*Problem
	rail   *rail
	random *rand.Rand
	// order is the ships by arrival. The rest are by ship.
	order   []int
	choices [][]gang
	gangs   []gang
	waits   [][]wait
	effort  int

	best       float64
	bestGangs  []gang
	bestStarts []float64
}

func newScheduler(p *Problem, seed uint64) *scheduler {
	n := len(p.Ships)
	s := &scheduler{
		Problem: p, rail: insetRail(p), random: rand.New(rand.NewPCG(seed, 0)), best: math.Inf(1),
		choices: make([][]gang, n), gangs: make([]gang, n), waits: make([][]wait, n),
	}
	for v, j := range s.rail.jobs {
		s.order = append(s.order, v)
		for size := j.least; size <= j.most; size++ {
			for first := range len(p.Cranes) - size + 1 {
				if !slices.ContainsFunc(j.reach[first:first+size], reach.empty) {
					s.choices[v] = append(s.choices[v], gang{first, size, j.duration(size)})
				}
			}
		}
	}
	slices.SortStableFunc(s.order, func(v, w int) int { return p.Ships[v].Arrival - p.Ships[w].Arrival })
	return s
}

func (s *scheduler) arrivals() (starts []float64) {
	for _, j := range s.rail.jobs {
		starts = append(starts, float64(j.first))
	}
	return starts
}

// tardiness is +Inf for a ship that would still be there when it comes again.
func (s *scheduler) tardiness(v int, departure float64) float64 {
	ship := &s.Ships[v]
	if s.Cyclic && departure > float64(ship.Arrival+s.Periods)+epsilon {
		return math.Inf(1)
	}
	return max(departure-float64(ship.Due), 0) / ship.window()
}

// bound is the tardiness of the worst ship on its own.
func (s *scheduler) bound() (bound float64) {
	for v, start := range s.arrivals() {
		least := math.Inf(1)
		for _, g := range s.choices[v] {
			least = min(least, s.tardiness(v, start+g.duration))
		}
		bound = max(bound, least)
	}
	return bound
}

// shuffle orders each ship's gangs for a try: the least tardy first, and mostly the best plan's before all.
func (s *scheduler) shuffle() {
	for v, choices := range s.choices {
		s.random.Shuffle(len(choices), func(a, b int) { choices[a], choices[b] = choices[b], choices[a] })
		alone := func(g gang) float64 { return s.tardiness(v, float64(s.rail.jobs[v].first)+g.duration) }
		slices.SortStableFunc(choices, func(a, b gang) int { return cmp.Compare(alone(a), alone(b)) })
		if s.bestGangs != nil && s.random.IntN(len(s.choices)) > 2 {
			kept := slices.Index(choices, s.bestGangs[v])
			choices[0], choices[kept] = choices[kept], choices[0]
		}
	}
}

// explore goes on from a number of ships that have gangs, and reports whether it got to the end.
func (s *scheduler) explore(ctx context.Context, placed int, starts []float64, bound float64) bool {
	tardiness := bound
	for _, v := range s.order[:placed] {
		tardiness = max(tardiness, s.tardiness(v, starts[v]+s.gangs[v].duration))
	}
	if tardiness >= s.best-epsilon {
		return true
	}
	if s.effort--; s.effort < 0 || s.effort%1024 == 0 && ctx.Err() != nil {
		return false
	}
	if v, w, shift, found := s.conflict(s.order[:placed], starts); found {
		return s.sequence(ctx, placed, starts, bound, v, wait{w, s.gangs[v].duration - shift}) &&
			s.sequence(ctx, placed, starts, bound, w, wait{v, s.gangs[w].duration + shift})
	}
	if placed == len(s.order) {
		s.best, s.bestGangs, s.bestStarts = tardiness, slices.Clone(s.gangs), starts
		return true
	}
	v := s.order[placed]
	for _, g := range s.choices[v] {
		if s.gangs[v] = g; !s.explore(ctx, placed+1, starts, bound) {
			return false
		}
	}
	return true
}

// sequence explores the plans in which another ship waits for ship v.
func (s *scheduler) sequence(ctx context.Context, placed int, starts []float64, bound float64, v int, after wait) bool {
	s.waits[v], starts = append(s.waits[v], after), slices.Clone(starts)
	defer func() { s.waits[v] = s.waits[v][:len(s.waits[v])-1] }()
	return !s.delay(starts, v, v) || s.explore(ctx, placed, starts, bound)
}

// delay puts off the ships that wait for ship v. It fails if that comes round to the first cause.
func (s *scheduler) delay(starts []float64, v, cause int) bool {
	for _, w := range s.waits[v] {
		if starts[v]+w.lag <= starts[w.ship]+epsilon/2 {
			continue
		}
		if starts[w.ship] = starts[v] + w.lag; w.ship == cause || !s.delay(starts, w.ship, cause) {
			return false
		}
	}
	return true
}

// conflict finds two ships that are worked at once and cannot be, once w is moved by shift.
func (s *scheduler) conflict(ships []int, starts []float64) (v, w int, shift float64, found bool) {
	shifts := s.shifts()
	for n, w := range ships {
		for _, v := range ships[:n] {
			for _, shift := range shifts {
				lead := starts[w] + shift - starts[v]
				if lead < s.gangs[v].duration-epsilon && -lead < s.gangs[w].duration-epsilon && !s.compatible(v, w) {
					return v, w, shift, true
				}
			}
		}
	}
	return 0, 0, 0, false
}

func (s *scheduler) compatible(v, w int) bool {
	if s.gangs[v].first > s.gangs[w].first {
		v, w = w, v
	}
	left, right := s.gangs[v], s.gangs[w]
	return left.first+left.size <= right.first && !s.Ships[v].sharesQuay(&s.Ships[w]) &&
		!s.rail.clash(left.first, v, right.first+right.size-1, w)
}
