package maxplus

import (
	"slices"
	"time"
)

// A Timing is the course of one cycle.
type Timing struct {
	// The vehicle departs and arrives while the crane begins and is prepared. Then the transfer
	// starts and ends, and the crane finishes and is ready.
	Departs, Arrives, Begins, Prepared, Starts, Ends, Ready time.Duration
}

// Timings gives the course of each cycle of a valid schedule.
func (p *Problem) Timings(s Schedule) []Timing {
	timings, m := make([]Timing, len(p.cycles)), p.newMachines()
	for _, c := range s.Order {
		t, vehicle, cycle := &timings[c], s.Vehicle[c.Job()], &p.cycles[c]
		t.Departs, t.Begins = m.vehicles[vehicle].free, m.cranes[cycle.place]
		t.Arrives, t.Prepared = t.Departs+p.Travel(m.vehicles[vehicle].place, cycle.place), t.Begins+cycle.Prepare
		m.pass(c, vehicle)
		t.Starts, t.Ends, t.Ready = max(t.Arrives, t.Prepared), m.vehicles[vehicle].free, m.ready[c]
	}
	return timings
}

// Equipment is a kind of machine.
type Equipment int

// The kinds of equipment.
const (
	QuayCranes Equipment = iota
	Vehicles
	StackCranes
)

func (e Equipment) String() string { return [...]string{"quay cranes", "vehicles", "stack cranes"}[e] }

// A Link is a cycle on a critical path. By is the side that came last to its transfer, and is
// charged with all the time since the link before.
type Link struct {
	Cycle    Cycle
	By       Equipment
	From, To time.Duration
}

// A CriticalPath has, for each ship, the chain of cycles that sets its term of the cost.
type CriticalPath struct {
	Ships [][]Link
	// Time is that of all the links, by Equipment.
	Time [3]time.Duration
}

// Bottleneck is the equipment with the most time on the path.
func (path *CriticalPath) Bottleneck() Equipment {
	return Equipment(slices.Index(path.Time[:], slices.Max(path.Time[:])))
}

// Share is the part of the path that some equipment takes.
func (path *CriticalPath) Share(e Equipment) float64 {
	return float64(path.Time[e]) / float64(path.Time[QuayCranes]+path.Time[Vehicles]+path.Time[StackCranes])
}

// CriticalPath follows the maxima of equation (6) back from each ship's last cycle.
func (p *Problem) CriticalPath(s Schedule) *CriticalPath {
	timings, path := p.Timings(s), &CriticalPath{Ships: make([][]Link, len(p.Ships))}
	atCrane, ofVehicle := p.preceding(s)
	last := slices.Repeat([]Cycle{none}, len(p.Ships))
	for _, c := range p.closing {
		if l := &last[p.cycles[c].ship]; *l == none || p.weighted(c, timings[c].Ready) > p.weighted(*l, timings[*l].Ready) {
			*l = c
		}
	}
	for ship, c := range last {
		for to := timings[c].Ready; int(c) < len(p.cycles); {
			link, before := Link{Cycle: c, To: to}, atCrane[c]
			if timings[c].Arrives > timings[c].Prepared {
				link.By, before = Vehicles, ofVehicle[c]
			} else if p.Place(c) >= p.QuayCranes {
				link.By = StackCranes
			}
			if before < len(p.cycles) {
				link.From = timings[before].Ends
			}
			path.Ships[ship] = append(path.Ships[ship], link)
			path.Time[link.By] += link.To - link.From
			c, to = Cycle(before), link.From
		}
		slices.Reverse(path.Ships[ship])
	}
	return path
}
