package maxplus

import (
	"errors"
	"fmt"
	"math"
	"slices"
	"time"
)

// epsilon is the zero of max-plus algebra, minus infinity. Its one, e, is 0.
const epsilon = time.Duration(math.MinInt64)

// times is ⊗ on numbers. Their ⊕ is max.
func times(a, b time.Duration) time.Duration {
	if a == epsilon || b == epsilon {
		return epsilon
	}
	return a + b
}

type matrix [][]time.Duration

func newMatrix(n int) matrix {
	m := make(matrix, n)
	for k := range m {
		m[k] = slices.Repeat([]time.Duration{epsilon}, n)
	}
	return m
}

// solve gives the least x with x = m ⊗ x ⊕ x0. It is reached within as many rounds as x is long,
// unless cycles wait for each other.
func (m matrix) solve(x0 []time.Duration) (x []time.Duration, ok bool) {
	x = x0
	for range len(m) + 1 {
		next := slices.Clone(x0)
		for k, row := range m {
			for j, a := range row {
				next[k] = max(next[k], times(a, x[j]))
			}
		}
		if slices.Equal(next, x) {
			return x, true
		}
		x = next
	}
	return nil, false
}

// A system is the part of equation (7) that no schedule changes. Its state has the problem's
// cycles, then a dummy cycle for each vehicle, and then one for each crane.
type system struct {
	crane, vehicle matrix // Ac and Av
	x0             []time.Duration
}

func (p *Problem) vehicleDummy(vehicle int) int { return len(p.cycles) + vehicle }
func (p *Problem) craneDummy(place int) int     { return len(p.cycles) + p.Vehicles() + place }

func (p *Problem) system() system {
	all, x0 := slices.Clone(p.cycles), slices.Repeat([]time.Duration{epsilon}, len(p.cycles))
	for _, v := range p.start.Vehicles {
		all, x0 = append(all, cycle{place: v.Place}), append(x0, time.Duration(v.Free))
	}
	for place, ready := range p.start.Ready {
		all, x0 = append(all, cycle{place: place}), append(x0, time.Duration(ready))
	}
	s := system{newMatrix(len(all)), newMatrix(len(all)), x0}
	for k, c := range p.cycles {
		for j, before := range all {
			s.crane[k][j] = c.Prepare + c.Finish + c.Transfer
			s.vehicle[k][j] = p.Travel(before.place, c.place) - before.Finish + c.Finish + c.Transfer
		}
	}
	return s
}

// preceding gives wc and wv: for each cycle, the one before it at its crane and of its vehicle.
func (p *Problem) preceding(s Schedule) (atCrane, ofVehicle []int) {
	atCrane, ofVehicle = make([]int, len(p.cycles)), make([]int, len(p.cycles))
	last := make([]int, p.craneDummy(p.Places)) // by the machine's dummy
	for i := range last {
		last[i] = i
	}
	for _, c := range s.Order {
		crane, vehicle := p.craneDummy(p.Place(c)), p.vehicleDummy(s.Vehicle[c.Job()])
		atCrane[c], ofVehicle[c] = last[crane], last[vehicle]
		last[crane], last[vehicle] = int(c), int(c)
	}
	return atCrane, ofVehicle
}

// ReadyTimes checks a schedule and solves equation (7) for it: x = (Wc ⊙ Ac ⊕ Wv ⊙ Av) ⊗ x ⊕ x0.
// It shares no arithmetic with the search or the models, so it can judge both.
func (p *Problem) ReadyTimes(s Schedule) ([]time.Duration, error) {
	if err := p.check(s); err != nil {
		return nil, err
	}
	system := p.system()
	atCrane, ofVehicle := p.preceding(s)
	a := newMatrix(len(system.x0))
	for k := range p.cycles { // a row of Wc or Wv has one e, which picks that element out
		c, v := atCrane[k], ofVehicle[k]
		a[k][c] = system.crane[k][c]
		a[k][v] = max(a[k][v], system.vehicle[k][v])
	}
	x, ok := a.solve(system.x0)
	if !ok {
		return nil, errors.New("cycles wait for each other")
	}
	return x[:len(p.cycles)], nil
}

// check holds a schedule to constraints (9) to (19).
func (p *Problem) check(s Schedule) error {
	if len(s.Order) != len(p.cycles) || len(s.Vehicle) != len(p.Jobs) {
		return fmt.Errorf("the schedule has %d of the %d cycles", len(s.Order), len(p.cycles))
	}
	done, carried := make([]bool, len(p.cycles)), map[int]int{}
	for _, c := range s.Order {
		vehicle, follows, fault := s.Vehicle[c.Job()], p.cycles[c].follows, ""
		switch {
		case vehicle < 0 || vehicle >= p.Vehicles():
			fault = "has no vehicle"
		case !p.mayCarry(vehicle, c.Job()):
			fault = "has a vehicle that is tied to another crane"
		case done[c]:
			fault = "is handed over twice"
		case follows != none && !done[follows]:
			fault = "is out of its quay crane's order"
		case c.Dropoff() && !done[c.other()]:
			fault = "is dropped off before it is picked up"
		case c.Dropoff():
			carried[vehicle]--
		case carried[vehicle] == p.Capacity:
			fault = "is put on a full vehicle"
		default:
			carried[vehicle]++
		}
		if done[c] = true; fault != "" {
			return fmt.Errorf("job %d %s", p.Jobs[c.Job()].Id, fault)
		}
	}
	return nil
}
