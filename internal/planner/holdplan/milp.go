package holdplan

import (
	"errors"
	"fmt"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// A MILP is the paper's model, for a problem in which nothing is under way.
//
// The paper's r, which starts a crane on a hold in a period, is here indexed by the ship's position
// as well. That lets one row for each section and period stand in for its x, y and big M, which
// give a solver next to no bound.
type MILP struct {
	milp.Model
	problem *Problem
	stays   []stayVars
	jobs    []jobVar
	stands  []standVar
}

// stayVars are those of one ship at one position.
type stayVars struct {
	ship      int
	positionM float64
	// berthed and departed say, for each period from first on, whether that has happened by then.
	first             int
	berthed, departed []milp.Var
}

// A jobVar says that a hold is worked by this crane, in this place, at this time.
type jobVar struct {
	milp.Var
	task
	hold      int
	positionM float64
}

// mostTerms is far more than a solver can cope with, and still fits in memory.
const mostTerms = 20e6

// ErrTooLarge says that a MILP is not worth building.
var ErrTooLarge = errors.New("the MILP is too large to build; use fewer ships, or a longer plan.period or plan.section_m")

// Formulate states a problem, leaving out departures so late that the plan would cost more than ceiling.
func Formulate(p *Problem, ceiling float64) (*MILP, error) {
	if p.pinnedBetweenSections() {
		return nil, ErrPinBetweenSections
	}
	m, lasts := &MILP{problem: p}, p.lastDepartures(ceiling)
	if p.terms(lasts) > mostTerms {
		return nil, ErrTooLarge
	}
	for i, last := range lasts {
		ship := &p.Ships[i]
		var somewhere []milp.Term
		for _, at := range p.places(ship) {
			stay := m.addStay(i, at.positionM, last)
			for k, cranes := range at.cranes {
				m.addHold(stay, k, cranes)
			}
			somewhere = append(somewhere, stay.berthed[last-stay.first].Times(1))
			if ship.timePinned() {
				m.Exactly(stay.name("pinned", stay.first), 0, stay.berthed[0].Times(1), stay.berthed[last-stay.first].Times(-1))
			}
		}
		m.Exactly(fmt.Sprintf("served_%d", i+1), 1, somewhere...)
	}
	m.shareQuay()
	m.shareCranes()
	return m, nil
}

// terms estimates the size of the MILP. Each r is in a row for every period of its ship, and each
// stay in one for every section that it covers.
func (p *Problem) terms(lastDepartures []int) (terms float64) {
	for i, last := range lastDepartures {
		ship := &p.Ships[i]
		periods := float64(last - ship.release() + 1)
		perStay := float64(len(ship.Holds)*len(p.Cranes))*periods + 2*ship.LengthM/p.SectionM
		terms += float64(len(p.places(ship))) * periods * perStay
	}
	return terms
}

// lastDepartures gives each ship what is left under the ceiling if all others have the port to
// themselves. None need stay beyond the time that it takes to serve them one hold after another.
func (p *Problem) lastDepartures(ceiling float64) []int {
	last, allArrived, inTurn := make([]int, len(p.Ships)), 0, 0
	for i := range p.Ships {
		ship := &p.Ships[i]
		for _, hold := range ship.Holds {
			if hold == nil {
				continue
			}
			cheapest := math.Inf(1)
			for q, periods := range hold {
				cheapest = min(cheapest, p.jobCost(q, periods))
			}
			ceiling, inTurn = ceiling-cheapest, inTurn+slices.Max(hold)
		}
		last[i] = ship.release() + ship.shortestStay()
		ceiling -= p.shipCost(ship, last[i])
		allArrived, inTurn = max(allArrived, ship.release()), inTurn+max(1, ship.Mooring+ship.Unmooring)
	}
	for i := range p.Ships {
		most := p.shipCost(&p.Ships[i], last[i]) + ceiling + tolerance
		for last[i] < allArrived+inTurn && p.shipCost(&p.Ships[i], last[i]+1) <= most {
			last[i]++
		}
	}
	return last
}

// shortestStay allows for the longest hold, as the paper's (10) does, and for the cranes that fit.
func (s *Ship) shortestStay() int {
	work := divideUp(s.work(), s.MaxCranes)
	for _, hold := range s.Holds {
		if hold != nil {
			work = max(work, slices.Min(hold))
		}
	}
	return max(1, s.Mooring+work+s.Unmooring)
}

func (s *stayVars) name(what string, period int) string {
	return fmt.Sprintf("%s_ship%d_at%g_t%d", what, s.ship+1, s.positionM, period)
}

// addStay has the paper's (7), (10) and (15), and the ship's terms of (1).
func (m *MILP) addStay(i int, positionM float64, last int) *stayVars {
	p, ship := m.problem, &m.problem.Ships[i]
	s := stayVars{ship: i, positionM: positionM, first: ship.release()}
	shortest := ship.shortestStay()
	for n := range last - s.first + 1 {
		t := s.first + n
		berthed, departed := m.Binary(s.name("berthed", t)), m.Binary(s.name("departed", t))
		s.berthed, s.departed = append(s.berthed, berthed), append(s.departed, departed)
		if n > 0 {
			m.AtMost(s.name("stays_berthed", t), 0, s.berthed[n-1].Times(1), berthed.Times(-1))
			m.AtMost(s.name("stays_departed", t), 0, s.departed[n-1].Times(1), departed.Times(-1))
		}
		m.AtMost(s.name("berths_first", t), 0, append(minus(s.berthed, n-shortest), departed.Times(1))...)
		if t < last {
			m.Minimise(departed.Times(p.shipCost(ship, t) - p.shipCost(ship, t+1)))
		} else {
			m.Minimise(departed.Times(p.shipCost(ship, t)))
			m.Exactly(s.name("leaves", t), 0, berthed.Times(1), departed.Times(-1))
		}
	}
	m.stays = append(m.stays, s)
	return &s
}

// minus subtracts the n-th of some variables, which is zero before the first.
func minus(vars []milp.Var, n int) []milp.Term {
	if n < 0 {
		return nil
	}
	return []milp.Term{vars[n].Times(-1)}
}

// addHold has the paper's (8), (9) and (13), and the cranes' term of (1).
func (m *MILP) addHold(s *stayVars, k int, cranes []int) {
	ship, last := &m.problem.Ships[s.ship], s.first+len(s.berthed)-1
	if ship.Holds[k] == nil {
		return
	}
	from, name := len(m.jobs), fmt.Sprint("hold", k+1)
	for _, q := range cranes {
		periods := ship.Holds[k][q]
		for t := s.first + ship.Mooring; t+periods+ship.Unmooring <= last; t++ {
			v := m.Binary(s.name(fmt.Sprintf("r_%s_crane%d", name, q+1), t))
			m.Minimise(v.Times(m.problem.jobCost(q, periods)))
			m.jobs = append(m.jobs, jobVar{v, task{ship.PostAt(s.positionM, k, q), s.ship, t, t + periods}, k, s.positionM})
		}
	}
	for n, departed := range s.departed {
		started, done := minus(s.berthed, n-ship.Mooring), []milp.Term{departed.Times(-1)}
		for _, job := range m.jobs[from:] {
			if job.start <= s.first+n {
				started = append(started, job.Times(1))
			}
			if job.end+ship.Unmooring <= s.first+n {
				done = append(done, job.Times(1))
			}
		}
		if started != nil {
			m.AtMost(s.name(name+"_moored", s.first+n), 0, started...)
		}
		m.AtLeast(s.name(name+"_done", s.first+n), 0, done...)
	}
}

// Values gives the variables' values for a plan that costs no more than the ceiling.
func (m *MILP) Values(plan Plan) []float64 {
	values := make([]float64, m.Vars())
	set := func(v milp.Var, holds bool) {
		if holds {
			values[v] = 1
		}
	}
	for _, s := range m.stays {
		for n := range s.berthed {
			stay := plan[s.ship]
			set(s.berthed[n], stay.PositionM == s.positionM && stay.Berths <= s.first+n)
			set(s.departed[n], stay.PositionM == s.positionM && stay.Departs <= s.first+n)
		}
	}
	var chosen []task
	for _, job := range m.jobs {
		if stay := plan[job.ship]; stay.PositionM == job.positionM && stay.Jobs[job.hold] == (Job{job.Crane, job.start, job.end}) {
			values[job.Var], chosen = 1, append(chosen, job.task)
		}
	}
	for _, stand := range m.stands {
		set(stand.Var, slices.ContainsFunc(chosen, func(t task) bool {
			return t.Crane <= stand.crane && t.start <= stand.period && stand.period < t.end && m.offset(t.Post) >= stand.offset
		}))
	}
	return values
}

// Plan is the inverse of Values.
func (m *MILP) Plan(values []float64) Plan {
	plan := m.problem.blankPlan()
	isSet := func(v milp.Var) bool { return values[v] > 0.5 }
	for _, s := range m.stays {
		if n := slices.IndexFunc(s.berthed, isSet); n >= 0 {
			stay := &plan[s.ship]
			stay.PositionM, stay.Berths, stay.Departs = s.positionM, s.first+n, s.first+slices.IndexFunc(s.departed, isSet)
		}
	}
	for _, job := range m.jobs {
		if isSet(job.Var) {
			plan[job.ship].Jobs[job.hold] = Job{job.Crane, job.start, job.end}
		}
	}
	return plan
}
