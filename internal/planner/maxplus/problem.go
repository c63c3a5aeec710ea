package maxplus

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
)

// A Problem is the jobs that have no vehicle yet, and the machines as earlier orders leave them.
// Its times count from Now.
type Problem struct {
	*transport.Layout
	Now core.Time
	// Jobs are in each quay crane's order.
	Jobs  []*transport.Job
	Ships []string
	// Fleet has the view's number for each of the problem's vehicles: those that no breakdown holds up.
	Fleet []int
	// Penalty is p in (21) for the cycles of each quay crane, and 1 unless it is changed. That of a
	// stack crane's cycle is 0, since no ship waits for a container that has left it.
	Penalty []float64

	start  transport.State
	cycles []cycle
	// closing are the cycles that are a quay crane's last for a ship, so only they can set the cost.
	closing []Cycle
}

// A Cycle is one handover: 2j is the pickup of job j, and 2j+1 its dropoff.
type Cycle int32

const none Cycle = -1

// Job is the index of the cycle's job in its problem.
func (c Cycle) Job() int { return int(c >> 1) }

// Dropoff reports whether the container leaves the vehicle.
func (c Cycle) Dropoff() bool { return c&1 == 1 }

// other is the pickup of a dropoff, and the dropoff of a pickup.
func (c Cycle) other() Cycle { return c ^ 1 }

type cycle struct {
	transport.Cycle
	place, ship int
	// follows is the cycle before it at a quay crane: equation (14).
	follows Cycle
}

// A Schedule gives each job a vehicle. Every machine takes its cycles in the one Order.
type Schedule struct {
	Order   []Cycle
	Vehicle []int
}

func (s *Schedule) copyFrom(other Schedule) {
	s.Order, s.Vehicle = append(s.Order[:0], other.Order...), append(s.Vehicle[:0], other.Vehicle...)
}

// NewProblem takes at most horizon open jobs from each quay crane's queue. Every pickup that the
// view has ordered must have its dropoff ordered too.
func NewProblem(v *transport.View, horizon int) *Problem {
	p := &Problem{Layout: &v.Layout, Now: v.Now, Penalty: slices.Repeat([]float64{1}, v.QuayCranes)}
	p.start.CopyFrom(v.Ahead())
	for place, ready := range p.start.Ready {
		if place >= p.QuayCranes {
			ready = max(ready, p.Now)
		} else if queue := v.Queues[place]; len(queue) > 0 {
			ready = max(ready, queue[0].Announced)
		}
		p.start.Ready[place] = ready - p.Now
	}
	p.start.Vehicles = p.start.Vehicles[:0]
	for i, vehicle := range v.Ahead().Vehicles {
		if !vehicle.HeldUp {
			vehicle.Free = max(vehicle.Free-p.Now, 0)
			p.start.Vehicles, p.Fleet = append(p.start.Vehicles, vehicle), append(p.Fleet, i)
		}
	}
	for crane := range v.Queues {
		queue := v.Open(crane)
		p.addQueue(queue[:min(horizon, len(queue))])
	}
	return p
}

func (p *Problem) addQueue(queue []*transport.Job) {
	follows := none
	for i, job := range queue {
		ship := slices.Index(p.Ships, job.Ship)
		if ship < 0 {
			ship, p.Ships = len(p.Ships), append(p.Ships, job.Ship)
		}
		for _, dropoff := range []bool{false, true} {
			place := p.PlaceOf(job.Job, dropoff)
			p.cycles = append(p.cycles, cycle{p.CycleFor(job.Job, place), place, ship, none})
		}
		p.Jobs = append(p.Jobs, job)
		atQuay := p.atQuay(len(p.Jobs) - 1)
		p.cycles[atQuay].follows, follows = follows, atQuay
		if i+1 == len(queue) || queue[i+1].Ship != job.Ship {
			p.closing = append(p.closing, atQuay)
		}
	}
}

func (p *Problem) atQuay(job int) Cycle {
	if p.Jobs[job].Loading {
		return Cycle(2*job + 1)
	}
	return Cycle(2 * job)
}

// Place is where a cycle takes place.
func (p *Problem) Place(c Cycle) int { return p.cycles[c].place }

// Vehicles counts the vehicles.
func (p *Problem) Vehicles() int { return len(p.start.Vehicles) }

// mayCarry is false for a vehicle that is tied to another quay crane than the job's.
func (p *Problem) mayCarry(vehicle, job int) bool {
	return p.start.Vehicles[vehicle].Serves(int(p.Jobs[job].Crane))
}

// Cost is (20), in seconds, from each cycle's ready time: the sum over the ships of the latest
// weighted ready time.
func (p *Problem) Cost(ready []time.Duration) float64 {
	return p.cost(ready, make([]float64, len(p.Ships)))
}

func (p *Problem) cost(ready []time.Duration, latest []float64) (sum float64) {
	clear(latest)
	for _, c := range p.closing {
		ship := p.cycles[c].ship
		latest[ship] = max(latest[ship], p.weighted(c, ready[c]))
	}
	for _, seconds := range latest {
		sum += seconds
	}
	return sum
}

func (p *Problem) weighted(c Cycle, ready time.Duration) float64 {
	return float64(ready) / 1e9 * p.Penalty[p.cycles[c].place]
}

// Complete schedules the jobs that a schedule leaves out, after the others, by the greedy algorithm
// of section V-A. From the empty schedule, that is the paper's greedy schedule.
func (p *Problem) Complete(begun Schedule) Schedule {
	s := Schedule{slices.Clone(begun.Order), make([]int, len(p.Jobs))}
	copy(s.Vehicle, begun.Vehicle)
	var state transport.State
	state.CopyFrom(&p.start)
	done := make([]bool, len(p.cycles))
	// A job with no time of announcement, since start has allowed for that.
	stop := transport.Stop{Job: &transport.Job{Announced: -core.Never}}
	pass := func(c Cycle) {
		stop.Job.Job, stop.Vehicle, stop.Dropoff, done[c] = p.Jobs[c.Job()].Job, s.Vehicle[c.Job()], c.Dropoff(), true
		state.Pass(p.Layout, stop, state.Ends(p.Layout, stop))
	}
	for _, c := range s.Order {
		pass(c)
	}
	for len(s.Order) < len(p.cycles) {
		next := -1
		for j, job := range p.Jobs {
			if !done[2*j] && (next < 0 || state.Ready[job.Crane] < state.Ready[p.Jobs[next].Crane]) {
				next = j
			}
		}
		stop.Job.Job = p.Jobs[next].Job
		s.Vehicle[next] = state.GreedyVehicle(p.Layout, stop.Job, 0)
		pickup := Cycle(2 * next)
		s.Order = append(s.Order, pickup, pickup.other())
		pass(pickup)
		pass(pickup.other())
	}
	return s
}
