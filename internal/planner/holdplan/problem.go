package holdplan

import (
	"math"
	"time"
)

// A Problem is a quay, its cranes and the ships to be served.
type Problem struct {
	QuayM float64
	// SectionM is the step between the positions that a ship may take.
	SectionM            float64
	ShipGapM, CraneGapM float64
	Cranes              []Crane // in their order on the rail
	Ships               []Ship
	// Signed lateness rewards a ship that leaves before it is due.
	Signed bool

	// Origin is when period 0 starts. Costs are by the hour, whatever the Period.
	Origin time.Time
	Period time.Duration
}

// A Crane is one of those on the rail.
type Crane struct {
	Name string
	// Cost is that of an hour's work, in ship-hours: the paper's n.
	Cost float64
	// Busy is nil for a crane that is free in period 0.
	Busy *Commitment
	// Down says that it is Busy with a repair.
	Down bool
}

// A Commitment keeps a crane on a stretch of the rail: a hold that it has started, or a repair.
type Commitment struct {
	Until      int
	FromM, ToM float64
	// Ship is the index of the ship that cannot leave before, or NoShip.
	Ship int
}

// NoShip stands in for the index of a ship.
const NoShip = -1

// A Ship is a call to be planned.
type Ship struct {
	ID, Name string
	// Arrival and Due need not be whole periods. Due counts only with a Penalty: the paper's f.
	Arrival, Due, Penalty float64
	LengthM               float64
	Mooring, Unmooring    int
	MaxCranes             int
	// Holds divide the ship's length equally.
	Holds []Hold
	// A ship that is Alongside in period 0 stays at PositionM.
	Alongside bool
	PositionM float64
	// PinnedM, if set, is the only position that the ship may take. It need not start a section.
	PinnedM *float64
	// PinnedBerthing, if set, is the period in which it must berth, or on arrival if that is later. Where
	// such pins conflict, a search misses them by as little as it can: see MissedPins. Neither pin
	// binds a ship that is Alongside.
	PinnedBerthing *int
}

// A Hold has the periods that each crane would need for it. It is nil where no work is to be planned.
type Hold []int

// A Plan has a stay for each ship of its problem.
type Plan []Stay

// A Stay is a ship's time alongside. Like a Job, it includes its first period and not its last.
type Stay struct {
	PositionM       float64
	Berths, Departs int
	Jobs            []Job // by hold; those of empty holds mean nothing
}

// A Job is the work on one hold.
type Job struct{ Crane, Start, End int }

// tolerance is the difference below which two places, times or costs are the same.
const tolerance = 1e-7

// Time is when a period starts.
func (p *Problem) Time(period float64) time.Time {
	return p.Origin.Add(time.Duration(math.Round(period * float64(p.Period))))
}

// Periods is the inverse of Time.
func (p *Problem) Periods(t time.Time) float64 { return float64(t.Sub(p.Origin)) / float64(p.Period) }

// HoldM is where a crane stands to work a hold of the ship at a position.
func (s *Ship) HoldM(position float64, hold int) float64 {
	return position + s.LengthM*(float64(hold)+0.5)/float64(len(s.Holds))
}

// release is the first period in which the ship can berth.
func (s *Ship) release() int {
	if s.Alongside {
		return 0
	}
	if s.PinnedBerthing != nil {
		return max(0, roundUp(s.Arrival), *s.PinnedBerthing)
	}
	return max(0, roundUp(s.Arrival))
}

// departure is when a ship leaves whose work ends at the given time. A stay takes a period at least.
func (s *Ship) departure(berths, workEnds int) int {
	return max(berths+1, max(berths+s.Mooring, workEnds)+s.Unmooring)
}

func roundUp(periods float64) int { return int(math.Ceil(periods - tolerance)) }

// shipCost is the first two terms of equation (1). The searches rely on its rising with departure.
func (p *Problem) shipCost(s *Ship, departs int) float64 {
	late := float64(departs) - s.Due
	if !p.Signed {
		late = max(0, late)
	}
	// The conversions stop the compiler from fusing operations, which it does on some processors only.
	return float64((float64(departs) - s.Arrival + float64(s.Penalty*late)) * p.Period.Hours())
}

// jobCost is the third term of equation (1).
func (p *Problem) jobCost(crane, periods int) float64 {
	return float64(p.Cranes[crane].Cost * float64(periods) * p.Period.Hours())
}

// stayCost is a ship's share of the objective.
func (p *Problem) stayCost(s *Ship, stay *Stay) float64 {
	cost := p.shipCost(s, stay.Departs) + s.pinCost(stay.Berths)
	for k, hold := range s.Holds {
		if hold != nil {
			cost += p.jobCost(stay.Jobs[k].Crane, hold[stay.Jobs[k].Crane])
		}
	}
	return cost
}

func (p *Problem) cost(plan Plan) (total float64) {
	for i := range plan {
		total += p.stayCost(&p.Ships[i], &plan[i])
	}
	return total
}

func (p *Problem) blankPlan() Plan {
	plan := make(Plan, len(p.Ships))
	for i, ship := range p.Ships {
		plan[i].Jobs = make([]Job, len(ship.Holds))
	}
	return plan
}

func (plan Plan) clone() Plan {
	copied := make(Plan, len(plan))
	for i := range plan {
		copied[i].set(&plan[i])
	}
	return copied
}

// set copies another stay into the memory of this one.
func (s *Stay) set(other *Stay) {
	s.PositionM, s.Berths, s.Departs = other.PositionM, other.Berths, other.Departs
	s.Jobs = append(s.Jobs[:0], other.Jobs...)
}
