package craneplan

import (
	"context"
	"math"
	"math/rand/v2"
	"slices"
)

// Options steer a search. The same problem and options give the same plan.
type Options struct {
	// Effort is how many changes to try; DefaultEffort if zero. Time grows in proportion.
	Effort int
	Seed   uint64
	// From is a plan to start from: each crane's ship by period, such as the last plan moved on by
	// one period. It may be too short or break rules, and is mended. It is optional.
	From [][]int
}

// DefaultEffort suits a plan that is made once. A policy that plans every hour wants a few hundred,
// and its last plan as From.
func DefaultEffort(p *Problem) int { return min(2000*len(p.Ships)*len(p.Cranes), 1_000_000) }

// The temperature falls from hot to cold, as shares of the greatest weight, once in each round.
const (
	hot, cold = 0.4, 0.01
	// roundEffort is the length of a round, for each ship and crane.
	roundEffort = 500
)

// Search gives the best plan that simulated annealing finds before its effort is spent or ctx ends.
// Each step changes a few cranes' work, and then makes up the work that any ship lost by it.
func Search(ctx context.Context, p *Problem, options Options) Plan {
	s := newSearch(p, options.Seed)
	s.begin(options.From)
	effort := options.Effort
	if effort == 0 {
		effort = DefaultEffort(p)
	}
	if len(s.active) > 0 {
		rounds := max(effort/(roundEffort*len(p.Ships)*len(p.Cranes)), 1)
		for round := 0; round < rounds && ctx.Err() == nil; round++ {
			s.anneal(ctx, effort/rounds, round)
		}
	}
	s.load(s.bestRows)
	return s.plan()
}

// A search is a grid whose latest changes can be taken back, and the best that it has been.
type search struct {
	*grid
	random  *rand.Rand
	weights Weights
	// unit is the greatest weight but that of lateness.
	unit float64
	// active are the ships that some crane can work in some period.
	active []int
	// draft is the row being changed, and spare holds another.
	draft, spare []int
	// edited are the periods changed in this step, and saved their earlier rows, by period.
	edited      []int
	saved       [][]int
	savedTotals totals
	// touched are the ships that gained or lost a crane in this step.
	touched  []int
	best     score
	bestRows [][]int
}

func newSearch(p *Problem, seed uint64) *search {
	cranes, w := len(p.Cranes), p.prices()
	s := &search{
		grid: newGrid(p), random: rand.New(rand.NewPCG(seed, 0)), weights: w,
		unit: max(w.Early, w.Peak, w.Travel, 2*w.Change, w.Apart), draft: idleRow(cranes), spare: idleRow(cranes),
	}
	if s.unit == 0 {
		s.unit = max(w.Late, epsilon)
	}
	for range p.Periods {
		s.saved, s.bestRows = append(s.saved, idleRow(cranes)), append(s.bestRows, idleRow(cranes))
	}
	for v, j := range s.jobs {
		if j.first < j.end && j.most > 0 {
			s.active = append(s.active, v)
		}
	}
	return s
}

// begin makes a first plan: whatever in the given rows keeps the rules, and then the ships in order
// of due time.
func (s *search) begin(from [][]int) {
	for period, row := range from[:min(len(from), s.Periods)] {
		s.copyRow(period, row[:min(len(row), len(s.Cranes))])
	}
	order := slices.Clone(s.active)
	slices.SortStableFunc(order, func(v, w int) int { return s.jobs[v].Due - s.jobs[w].Due })
	for _, v := range order {
		s.fill(v, s.jobs[v].first)
	}
	s.keep()
	s.remember(s.score(&s.weights))
}

func (s *search) remember(best score) {
	s.best = best
	for period, row := range s.rows {
		copy(s.bestRows[period], row)
	}
}

// anneal is one round. Every other round starts again from the best plan, and is cooler.
func (s *search) anneal(ctx context.Context, steps, round int) {
	temperature := hot * s.unit
	if round%2 == 1 {
		s.load(s.bestRows)
		temperature /= 2
	}
	cooling := math.Pow(cold*s.unit/temperature, 1/float64(steps))
	energy := s.energy(s.score(&s.weights))
	for step := range steps {
		if step%1024 == 0 && ctx.Err() != nil {
			return
		}
		temperature *= cooling
		if s.change(); len(s.edited) == 0 {
			continue
		}
		s.repair()
		limit, now := energy+temperature*s.random.ExpFloat64(), s.scoreWithoutTravel(&s.weights)
		if s.weights.Travel > 0 && (s.energy(now) <= limit || now.better(s.best)) {
			now.cost += s.weights.Travel * s.cranePaths().travel() / s.QuayM
		}
		if now.better(s.best) {
			s.remember(now)
		}
		if s.energy(now) > limit {
			s.undo()
		} else {
			energy = s.energy(now)
		}
		s.keep()
	}
}

// energy is a score as one number, in which what ranks first weighs most.
func (s *search) energy(of score) float64 {
	return of.cost + s.unit*(20*of.tardiness+10*of.undone)
}

// edit gives a copy of a period's row to change and then commit.
func (s *search) edit(period int) []int {
	copy(s.draft, s.rows[period])
	return s.draft
}

func (s *search) commit(period int) {
	old := s.rows[period]
	if slices.Equal(old, s.draft) {
		return
	}
	if len(s.edited) == 0 {
		s.savedTotals.copy(&s.totals)
	}
	if !slices.Contains(s.edited, period) {
		s.edited = append(s.edited, period)
		copy(s.saved[period], old)
	}
	for i, v := range s.draft {
		if v != old[i] {
			s.touch(v)
			s.touch(old[i])
		}
	}
	s.set(period, s.draft)
}

func (s *search) touch(v int) {
	if v != Idle && !slices.Contains(s.touched, v) {
		s.touched = append(s.touched, v)
	}
}

func (s *search) undo() {
	for _, period := range s.edited {
		copy(s.rows[period], s.saved[period])
		s.stale[period] = true
	}
	s.copy(&s.savedTotals)
}

func (s *search) keep() { s.edited, s.touched = s.edited[:0], s.touched[:0] }
