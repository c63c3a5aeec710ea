package maxplus

import (
	"cmp"
	"context"
	"math"
	"math/rand/v2"
	"slices"
	"time"
)

// A Search improves on the greedy schedule by simulated annealing. The same input gives the same schedule.
type Search struct {
	Seed uint64
	// Effort counts the cycles whose times it works out.
	Effort int
	// From is a valid schedule to go on from, if it is better than greedy's. It may be empty.
	From Schedule
	// Open says that more jobs will follow. The search then gives the schedule that best leaves
	// room for them, of those that cost no more than greedy's, and not the cheapest.
	Open bool
}

// A tuning has the weights of the terms that guide a search. The cost alone is a poor guide, since it
// depends on only the last crane to finish each ship.
//
// quay weighs the mean ready time of each quay crane's last cycle for a ship, and fleet the mean time
// at which the vehicles are free. temperature is the starting one, and sharing the charge for a
// pickup by a loaded vehicle, both as shares of a quay crane's cycle. Sharing is charged because jobs
// on one vehicle must be released together, which leaves less to plan again.
type tuning struct{ quay, fleet, temperature, sharing float64 }

var (
	closedTuning = tuning{quay: 0.5, fleet: 0.1, temperature: 0.15}
	openTuning   = tuning{quay: 3, fleet: 1, temperature: 0.05, sharing: 0.5}
)

// score is a schedule's cost, and that with the guiding terms added.
type score struct{ cost, guide float64 }

type annealer struct {
	repairer
	tuning
	random *rand.Rand
	latest []float64

	open       bool
	greedyCost float64
	best       Schedule
	bestScore  score
}

// Run gives a schedule that costs no more than greedy's. It stops early if ctx ends.
func (s Search) Run(ctx context.Context, p *Problem) Schedule {
	a := &annealer{
		repairer: repairer{machines: p.newMachines(), waiting: make([]bool, len(p.cycles))}, tuning: closedTuning,
		random: rand.New(rand.NewPCG(s.Seed, 7)), latest: make([]float64, len(p.Ships)), open: s.Open, best: p.Complete(Schedule{}),
	}
	if len(p.Jobs) == 0 {
		return a.best
	}
	if s.Open {
		a.tuning = openTuning
	}
	a.bestScore, _ = a.evaluate(&a.best)
	a.greedyCost = a.bestScore.cost
	if s.From.Order != nil {
		var from Schedule
		from.copyFrom(s.From)
		if score, ok := a.evaluate(&from); ok {
			a.offer(from, score)
		}
	}
	// Each run goes on from the best so far. Some start at a higher temperature, to escape a local optimum.
	n := len(p.cycles)
	trials, perRun := min(s.Effort/n, 1000*n*n), 100*n*n
	for run := 0; trials > 0; run, trials = run+1, trials-perRun {
		a.anneal(ctx, min(trials, perRun), a.temperature*float64(int(1)<<(run%4)))
	}
	a.sortByTime(&a.best)
	return a.best
}

func (a *annealer) anneal(ctx context.Context, trials int, temperature float64) {
	var current, trial Schedule
	current.copyFrom(a.best)
	guide := a.bestScore.guide
	hottest := temperature * a.quayCycle()
	for i := range trials {
		if i%128 == 0 {
			if ctx.Err() != nil {
				return
			}
			a.sortByTime(&current)
		}
		trial.copyFrom(current)
		a.change(&trial)
		score, ok := a.evaluate(&trial)
		if !ok {
			continue
		}
		a.offer(trial, score)
		if temperature := hottest * float64(trials-i) / float64(trials); score.guide <= guide+temperature*a.random.ExpFloat64() {
			current, trial, guide = trial, current, score.guide
		}
	}
}

// evaluate repairs a schedule and scores it.
func (a *annealer) evaluate(s *Schedule) (score, bool) {
	if !a.repair(s) {
		return score{}, false
	}
	var quay, vehicles time.Duration
	for _, c := range a.closing {
		quay += a.ready[c]
	}
	for i := range a.vehicles {
		vehicles += a.vehicles[i].free
	}
	cost := a.cost(a.ready, a.latest)
	guiding := a.quay*float64(quay)/float64(len(a.closing)) + a.fleet*float64(vehicles)/float64(a.Vehicles())
	return score{cost, cost + float64(len(a.Ships))*guiding/1e9 + a.sharing*a.quayCycle()*float64(a.shared)}, true
}

func (p *Problem) quayCycle() float64 {
	return float64(p.Quay.Prepare+p.Quay.Transfer+p.Quay.Finish) / 1e9
}

// offer keeps a schedule if it is the best so far.
func (a *annealer) offer(s Schedule, score score) {
	better := score.guide < a.bestScore.guide
	if !a.open && score.cost != a.bestScore.cost {
		better = score.cost < a.bestScore.cost
	}
	if better && score.cost <= a.greedyCost {
		a.best.copyFrom(s)
		a.bestScore = score
	}
}

// sortByTime leaves each machine's order as it is, and makes neighbours of cycles that are close in time.
func (a *annealer) sortByTime(s *Schedule) {
	a.repair(s)
	ends := func(c Cycle) time.Duration { return a.ready[c] - a.cycles[c].Finish }
	slices.SortStableFunc(s.Order, func(c, d Cycle) int { return cmp.Compare(ends(c), ends(d)) })
}

// change makes one random change, which may leave the schedule in need of repair.
func (a *annealer) change(s *Schedule) {
	at := a.random.IntN(len(s.Order))
	c, near := s.Order[at], a.near(at, len(s.Order))
	mine, theirs := s.Vehicle[c.Job()], a.random.IntN(a.Vehicles())
	for !a.mayCarry(theirs, c.Job()) {
		theirs = a.random.IntN(a.Vehicles())
	}
	switch a.random.IntN(8) {
	case 0: // another vehicle takes the job
		s.Vehicle[c.Job()] = theirs
	case 1, 2: // two jobs trade vehicles
		if other := s.Order[near].Job(); a.mayCarry(mine, other) {
			s.Vehicle[c.Job()], s.Vehicle[other] = s.Vehicle[other], mine
		}
	case 3, 4: // two vehicles trade the rest of their rounds
		for _, later := range s.Order[at:] {
			if v := &s.Vehicle[later.Job()]; !later.Dropoff() && (*v == mine || *v == theirs) {
				*v = mine + theirs - *v
			}
		}
	case 5: // the whole job goes to another time and vehicle
		move(s.Order, at, near)
		from := slices.Index(s.Order, c.other())
		move(s.Order, from, min(max(from+near-at, 0), len(s.Order)-1))
		s.Vehicle[c.Job()] = theirs
	default:
		move(s.Order, at, near)
	}
}

// near picks a position within about two cycles for each vehicle.
func (a *annealer) near(at, n int) int {
	reach := max(2*a.Vehicles(), int(math.Sqrt(float64(n)))+2)
	low, high := max(at-reach, 0), min(at+reach, n-1)
	return low + a.random.IntN(high-low+1)
}

func move(order []Cycle, from, to int) {
	c := order[from]
	if from < to {
		copy(order[from:to], order[from+1:])
	} else {
		copy(order[to+1:from+1], order[to:])
	}
	order[to] = c
}
