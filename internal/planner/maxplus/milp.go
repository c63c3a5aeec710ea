package maxplus

import (
	"cmp"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// mostVariables keeps a model within some hundreds of megabytes.
const mostVariables = 400_000

// A MILP is the paper's program, (8) to (21), in seconds. It leaves out the variables that (13),
// (14) and (15) set to 0.
type MILP struct {
	milp.Model
	problem            *Problem
	ready, ships       []milp.Var // x and r_max
	atCrane, ofVehicle [][]choice // Wc and Wv, by row
	carries            [][]milp.Var
	products           []product
}

// A choice is the variable that says that a cycle is directly preceded by another.
type choice struct {
	before int
	milp.Var
}

// A product is a δ of (16): it is a times b.
type product struct{ delta, a, b milp.Var }

// Formulate refuses a problem whose model would be too large.
func Formulate(p *Problem) (*MILP, error) {
	n := len(p.cycles)
	size := n * (n + p.Vehicles())
	if p.Capacity > 1 {
		size += n * n * len(p.Jobs)
	}
	if size > mostVariables {
		return nil, fmt.Errorf("the MILP of %d cycles would have some %d variables, and the most is %d", n, size, mostVariables)
	}
	m, system := &MILP{problem: p}, p.system()
	horizon := system.horizon(n)
	for k, x0 := range system.x0 {
		low, high := 0.0, horizon
		if k >= n {
			low, high = x0.Seconds(), x0.Seconds()
		}
		m.ready = append(m.ready, m.Continuous(fmt.Sprint("x_", k), low, high))
	}
	beta := horizon - min(0, slices.Min(system.x0[n:]).Seconds())
	m.atCrane = m.precede("wc", system.crane, beta, p.mayPrecedeAtCrane)
	m.ofVehicle = m.precede("wv", system.vehicle, beta, p.mayPrecedeOnVehicle)
	if p.Capacity > 1 {
		m.trackLoads()
	}
	for ship := range p.Ships {
		m.ships = append(m.ships, m.Continuous(fmt.Sprint("rmax_", ship), 0, horizon*slices.Max(p.Penalty)))
		m.Minimise(m.ships[ship].Times(1)) // (20)
	}
	for _, c := range p.closing {
		m.AtMost(fmt.Sprint("cost_", c), 0, m.ready[c].Times(p.Penalty[p.Place(c)]), m.ships[p.cycles[c].ship].Times(-1)) // (21)
	}
	return m, nil
}

// horizon is a time by which any schedule of the n cycles is done.
func (s system) horizon(n int) float64 {
	end := slices.Max(s.x0)
	for k := range n {
		end += max(slices.Max(s.crane[k]), slices.Max(s.vehicle[k]))
	}
	return end.Seconds()
}

// mayPrecedeAtCrane is (13) and (14).
func (p *Problem) mayPrecedeAtCrane(c Cycle, j int) bool {
	switch cycle := p.cycles[c]; {
	case cycle.follows != none:
		return j == int(cycle.follows)
	case j < len(p.cycles):
		return cycle.place >= p.QuayCranes && p.cycles[j].place == cycle.place
	default:
		return j == p.craneDummy(cycle.place)
	}
}

// mayPrecedeOnVehicle is (15), where a vehicle carries one container. It also keeps tied vehicles to their cranes.
func (p *Problem) mayPrecedeOnVehicle(c Cycle, j int) bool {
	switch before := Cycle(j); {
	case j >= len(p.cycles):
		return !c.Dropoff() && j < p.craneDummy(0) && p.mayCarry(j-p.vehicleDummy(0), c.Job())
	case p.start.Vehicles[0].TiedTo != 0 && p.Jobs[c.Job()].Crane != p.Jobs[before.Job()].Crane: // all are tied, or none
		return false
	case before == c.other():
		return c.Dropoff()
	default:
		return p.Capacity > 1 || !c.Dropoff() && before.Dropoff()
	}
}

// precede adds Wc or Wv, with its part of (8) to (12).
func (m *MILP) precede(name string, a matrix, beta float64, may func(Cycle, int) bool) [][]choice {
	rows, columns := make([][]choice, len(m.problem.cycles)), make([][]milp.Term, len(a))
	for k := range rows {
		var row []milp.Term
		for j, wait := range a[k] {
			if j == k || !may(Cycle(k), j) {
				continue
			}
			w, big := m.Binary(fmt.Sprintf("%s_%d_%d", name, k, j)), beta+max(wait.Seconds(), 0)
			m.AtLeast(fmt.Sprintf("%s_time_%d_%d", name, k, j), wait.Seconds()-big, m.ready[k].Times(1), m.ready[j].Times(-1), w.Times(-big))
			rows[k], row, columns[j] = append(rows[k], choice{j, w}), append(row, w.Times(1)), append(columns[j], w.Times(1))
		}
		m.Exactly(fmt.Sprint(name, "_follows_", k), 1, row...)
	}
	for j, column := range columns {
		if len(column) > 1 {
			m.AtMost(fmt.Sprint(name, "_precedes_", j), 1, column...)
		}
	}
	return rows
}

// trackLoads adds L, which says whether a job is on the vehicle after a cycle, with (16) to (19).
func (m *MILP) trackLoads() {
	p := m.problem
	m.carries = make([][]milp.Var, len(p.cycles))
	for k := range m.carries {
		var load []milp.Term
		for j := range p.Jobs {
			l := m.Continuous(fmt.Sprintf("l_%d_%d", k, j), 0, 1)
			m.carries[k], load = append(m.carries[k], l), append(load, l.Times(1))
		}
		if !Cycle(k).Dropoff() {
			m.AtMost(fmt.Sprint("capacity_", k), float64(p.Capacity), load...)
		}
	}
	for c := range Cycle(len(p.cycles)) {
		for j, l := range m.carries[c] {
			switch name := fmt.Sprintf("load_%d_%d", c, j); {
			case j != c.Job():
				m.Exactly(name, 0, append(m.carriedTo(c, j), l.Times(-1))...)
			case c.Dropoff():
				m.Exactly(name, 0, l.Times(1))
				m.Exactly(name+"_held", 1, m.carriedTo(c, j)...)
			default:
				m.Exactly(name, 1, l.Times(1))
			}
		}
	}
}

// carriedTo gives terms that add up to 1 if the vehicle brings a job to a cycle: (16) and (17).
func (m *MILP) carriedTo(c Cycle, job int) (sum []milp.Term) {
	for _, w := range m.ofVehicle[c] {
		if w.before >= len(m.carries) {
			continue // vehicles start empty
		}
		name := fmt.Sprintf("delta_%d_%d_%d", c, w.before, job)
		delta, l := m.Continuous(name, 0, 1), m.carries[w.before][job]
		m.AtMost(name+"_l", 0, delta.Times(1), l.Times(-1))
		m.AtMost(name+"_w", 0, delta.Times(1), w.Times(-1))
		m.AtMost(name+"_both", 1, l.Times(1), w.Times(1), delta.Times(-1))
		m.products, sum = append(m.products, product{delta, l, w.Var}), append(sum, delta.Times(1))
	}
	return sum
}

// Values gives every variable's value for a valid schedule.
func (m *MILP) Values(s Schedule) []float64 {
	p, values := m.problem, make([]float64, m.Vars())
	ready := p.system().x0
	for c, t := range p.Timings(s) {
		ready[c] = t.Ready
	}
	for k, x := range m.ready {
		values[x] = ready[k].Seconds()
	}
	for _, c := range p.closing {
		ship := m.ships[p.cycles[c].ship]
		values[ship] = max(values[ship], p.weighted(c, ready[c]))
	}
	choose := func(row []choice, before int) {
		values[row[slices.IndexFunc(row, func(w choice) bool { return w.before == before })].Var] = 1
	}
	atCrane, ofVehicle := p.preceding(s)
	for _, c := range s.Order {
		choose(m.atCrane[c], atCrane[c])
		choose(m.ofVehicle[c], ofVehicle[c])
		if m.carries == nil {
			continue
		}
		for j, l := range m.carries[c] {
			if j == c.Job() && !c.Dropoff() {
				values[l] = 1
			} else if j != c.Job() && ofVehicle[c] < len(p.cycles) {
				values[l] = values[m.carries[ofVehicle[c]][j]]
			}
		}
	}
	for _, d := range m.products {
		values[d.delta] = values[d.a] * values[d.b]
	}
	return values
}

// Schedule reads a solution, and gives its cost by equation (7) or what is wrong with it.
func (m *MILP) Schedule(values []float64) (Schedule, float64, error) {
	p := m.problem
	s := Schedule{Vehicle: slices.Repeat([]int{-1}, len(p.Jobs))}
	for c := range Cycle(len(p.cycles)) {
		s.Order = append(s.Order, c)
	}
	ends := func(c Cycle) float64 { return values[m.ready[c]] - float64(p.cycles[c].Finish)/float64(time.Second) }
	slices.SortStableFunc(s.Order, func(c, d Cycle) int { return cmp.Compare(ends(c), ends(d)) })
	for _, c := range s.Order {
		for _, w := range m.ofVehicle[c] {
			if values[w.Var] > 0.5 && w.before < len(p.cycles) {
				s.Vehicle[c.Job()] = s.Vehicle[Cycle(w.before).Job()]
			} else if values[w.Var] > 0.5 {
				s.Vehicle[c.Job()] = w.before - p.vehicleDummy(0)
			}
		}
	}
	ready, err := p.ReadyTimes(s)
	if err != nil {
		return s, 0, err
	}
	return s, p.Cost(ready), nil
}
