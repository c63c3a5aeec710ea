package maxplus

import "time"

// machines works equations (4) and (5) forward, a cycle at a time. It is the search's inner loop.
type machines struct {
	*Problem
	cranes   []time.Duration // when each can begin again
	vehicles []vehicle
	ready    []time.Duration // by cycle; 0 until it has passed
}

type vehicle struct {
	free           time.Duration
	place, carried int
}

func (p *Problem) newMachines() *machines {
	m := &machines{p, make([]time.Duration, p.Places), make([]vehicle, p.Vehicles()), make([]time.Duration, len(p.cycles))}
	m.reset()
	return m
}

func (m *machines) reset() {
	for place, ready := range m.start.Ready {
		m.cranes[place] = time.Duration(ready)
	}
	for i, v := range m.start.Vehicles {
		m.vehicles[i] = vehicle{free: time.Duration(v.Free), place: v.Place}
	}
	clear(m.ready)
}

func (m *machines) passed(c Cycle) bool { return c == none || m.ready[c] > 0 }

// pass carries a cycle out.
func (m *machines) pass(c Cycle, vehicle int) {
	cycle, v := &m.cycles[c], &m.vehicles[vehicle]
	v.free = max(m.cranes[cycle.place]+cycle.Prepare, v.free+m.Travel(v.place, cycle.place)) + cycle.Transfer
	v.place = cycle.place
	v.carried += 1 - 2*int(c&1) // a pickup is even
	m.ready[c] = v.free + cycle.Finish
	m.cranes[cycle.place] = m.ready[c]
}

// A repairer makes a valid schedule of any order of cycles, by bringing forward whatever a cycle
// must wait for. So the search can change one thing and need not know what follows from it.
type repairer struct {
	*machines
	vehicleOf []int
	order     []Cycle
	waiting   []bool
	shared    int // the pickups by a vehicle that was loaded already
}

// repair changes the order in place, and leaves the machines at its end. It fails where cycles
// would wait for each other.
func (r *repairer) repair(s *Schedule) bool {
	r.reset()
	r.vehicleOf, r.order, r.shared = s.Vehicle, r.order[:0], 0
	for _, c := range s.Order {
		if !r.passed(c) && !r.take(c) {
			clear(r.waiting)
			return false
		}
	}
	s.Order, r.order = r.order, s.Order
	return true
}

func (r *repairer) take(c Cycle) bool {
	for first := r.obstacle(c); first != none; first = r.obstacle(c) {
		if r.waiting[c] = true; r.waiting[first] || !r.take(first) {
			return false
		}
		r.waiting[c] = false
	}
	vehicle := r.vehicleOf[c.Job()]
	if r.pass(c, vehicle); r.vehicles[vehicle].carried > 1 && !c.Dropoff() {
		r.shared++
	}
	r.order = append(r.order, c)
	return true
}

// obstacle is a cycle that must come before this one and has not, or none.
func (r *repairer) obstacle(c Cycle) Cycle {
	if follows := r.cycles[c].follows; !r.passed(follows) {
		return follows
	}
	if c.Dropoff() {
		if r.passed(c.other()) {
			return none
		}
		return c.other()
	}
	if vehicle := r.vehicleOf[c.Job()]; r.vehicles[vehicle].carried == r.Capacity {
		for i := len(r.order) - 1; ; i-- { // make room
			if held := r.order[i]; r.vehicleOf[held.Job()] == vehicle && !r.passed(held.other()) {
				return held.other()
			}
		}
	}
	return none
}
