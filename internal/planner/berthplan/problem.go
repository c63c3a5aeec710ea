package berthplan

import (
	"math"
	"slices"
	"sort"

	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// MostShips is how many ships a Problem may have.
const MostShips = 64

// instant is the difference below which two times are the same: about a millisecond.
const instant = 3e-7

var never = math.Inf(1)

// A Problem is the terminal as it is now, and the ships to be planned.
type Problem struct {
	Berths []Berth
	Ships  []Ship
	// QuayM is the length of a continuous quay, or 0. Its Berths are then not places but room for
	// so many ships, which lie wherever they keep GapM between them.
	QuayM, GapM float64
	// Reach is nil unless a broken crane blocks a rail. No plan counts on its repair.
	Reach *quay.Reach
	// Cranes are those in service. MoveH is what one needs to change ships.
	Cranes    int
	MoveH     float64
	CraneHour float64 // cost
	// Overtaking is the cost each time that a ship berths before one that has waited longer.
	Overtaking float64
	// Backlog is the cost of an hour of the ships that are left out of the problem.
	Backlog float64
	// Roster limits the cranes that work from each of its times on. It is in order, and may be empty.
	Roster []Shift
	// Paces has the share of their rates that cranes reach, by how many of them work. It may be nil.
	Paces []float64
	// Futures are equally likely ways in which the ships may come: each has an Arrival for every ship.
	// They are nil where the ships' own are certain. Only a Planner heeds them.
	Futures [][]float64
}

// in gives the problem as it is in one of its futures.
func (p *Problem) in(future []float64) *Problem {
	then := *p
	then.Ships = slices.Clone(p.Ships)
	for i, arrival := range future {
		ship := &then.Ships[i]
		ship.Arrival, ship.BerthBy = arrival, ship.BerthBy+arrival-ship.Arrival
	}
	return &then
}

func (p *Problem) paceOf(gangs []int) float64 {
	if p.Paces == nil {
		return 1
	}
	cranes := 0
	for _, n := range gangs {
		cranes += n
	}
	return p.Paces[min(cranes, len(p.Paces)-1)]
}

// A Shift is the gangs on duty until the next one.
type Shift struct {
	From  float64
	Gangs int
}

// cranesAt gives the cranes that can work at a time, and when that next changes.
func (p *Problem) cranesAt(t float64) (cranes int, changes float64) {
	if len(p.Roster) == 0 {
		return p.Cranes, never
	}
	next := sort.Search(len(p.Roster), func(i int) bool { return p.Roster[i].From > t })
	if cranes, changes = p.Cranes, never; next > 0 {
		cranes = min(cranes, p.Roster[next-1].Gangs)
	}
	if next < len(p.Roster) {
		changes = p.Roster[next].From
	}
	return cranes, changes
}

// Periods are in order of their start. Each includes its start and excludes its end.
type Periods [][2]float64

// outsideFrom is the first time from t on that is in none of them.
func (periods Periods) outsideFrom(t float64) float64 {
	for _, p := range periods {
		if p[0] > t {
			break
		}
		t = max(t, p[1])
	}
	return t
}

// Berth is a berth in a Problem.
type Berth struct {
	// Free is when a ship that is unmooring will have left, or when the last one did.
	Free    float64
	LengthM float64 // 0 where any ship fits
	// Taken is where its ship lies on a continuous quay.
	Taken quay.Stretch
	// Closed are the periods in which it takes no ship.
	Closed Periods
	// ChangeoverH is the least time from one ship's departure to the next one's berthing.
	ChangeoverH float64
}

// openFrom is the first time from t on at which the berth takes a ship.
func (b *Berth) openFrom(t float64) float64 { return b.Closed.outsideFrom(t) }

// Ship is a ship in a Problem.
type Ship struct {
	ID string
	// Arrival is when it is expected, or when it came.
	Arrival  float64
	Load     float64 // what is left
	Min, Max int     // cranes
	At       []Terms // by berth
	HourCost float64
	// On a continuous quay it lies as near to PreferredM as it can, or else at the far end.
	LengthM, PreferredM float64
	// PinnedM, unless it is nil, is the only position that it may have there.
	PinnedM *float64
	// KeptFrom has the places at which it would be in the way of a ship that is pinned to a time.
	KeptFrom []KeptPlace
	// Hull is needed only in a Problem with a Reach.
	Hull *quay.Hull
	// Each hour after Due costs LateCost more. BerthBy is when its longest wait ends. Both may be +Inf.
	Due, LateCost, BerthBy float64
	// Passes counts the waiting ships that came before it and are left out of the problem.
	Passes int
	// NoEntry and NoExit are when it cannot set off from the anchorage, and from its berth.
	NoEntry, NoExit Periods
	// Alongside is nil for a ship that has no berth yet.
	Alongside *Alongside
}

// Terms say how a ship is handled at one berth.
type Terms struct {
	PassageH, MooringH, UnmooringH float64
	// Preference is highest at the berth that the ship likes best.
	Preference float64
	// PerHour is the load handled by Min cranes, by one more, and so on. It is nil where the ship
	// does not fit.
	PerHour []float64
}

// Alongside is the state of a ship that has its berth.
type Alongside struct {
	Berth    int
	WorkFrom float64 // when it will be moored
	// Of its Cranes, Ready can work now and the rest from ReadyAt.
	Cranes, Ready int
	ReadyAt       float64
}

func (s *Ship) fits(berth int) bool { return s.At[berth].PerHour != nil }

// bestRates are the most load that one crane, and all its cranes, handle in an hour at any berth.
func (s *Ship) bestRates() (perCrane, inAll float64) {
	for _, terms := range s.At {
		for extra, perHour := range terms.PerHour {
			perCrane, inAll = max(perCrane, perHour/float64(s.Min+extra)), max(inAll, perHour)
		}
	}
	return perCrane, inAll
}

// craneHours is the least that its load can take.
func (s *Ship) craneHours() float64 {
	perCrane, _ := s.bestRates()
	return s.Load / perCrane
}

// A Plan is a schedule for every ship of a Problem.
type Plan struct {
	// Cost is what is still to be run up from now, with any penalties.
	Cost   float64
	Visits []Visit // by ship
	// Splits are the shares of the cranes, in order of time. The first is for now.
	Splits []Split
	// Review is when the plan next needs an order that no event at the terminal will prompt.
	Review float64
	// CutShort says that an exact search ran out of its budget.
	CutShort bool
}

// Visit is a ship's stay, from the order that gives it its berth. Its Berth is -1 if the plan finds it none.
type Visit struct {
	Berth             int
	Berthed, Departed float64
	PositionM         float64
}

// Now reports whether the visit is to begin at once.
func (v Visit) Now() bool { return v.Berth >= 0 && v.Berthed <= 0 }

// Split is how the cranes are shared from a time on.
type Split struct {
	At     float64
	Cranes []int // by ship
}
