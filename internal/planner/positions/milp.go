package positions

import (
	"fmt"
	"math"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// A MILP is the thesis's model of a problem: equations 2.1 to 2.7 and 2.10 to 2.12. Its variables
// count ships from 1.
type MILP struct {
	milp.Model
	problem Problem
	centres []milp.Var
	before  map[pair]milp.Var
	maxima  []maximum
}

// A maximum is a variable that is at least each of some lines, and at the optimum is the highest.
type maximum struct {
	variable milp.Var
	lines    []line
}

type line struct {
	constant float64
	terms    []milp.Term
}

// NewMILP states a problem as a MILP.
func NewMILP(p Problem) *MILP {
	m := &MILP{problem: p, before: map[pair]milp.Var{}}
	for i, ship := range p.Ships {
		m.addShip(i+1, ship)
	}
	for _, both := range p.pairs() {
		i, j, name := both[0], both[1], fmt.Sprintf("%d_%d", both[0]+1, both[1]+1)
		apart, big := (p.Ships[i].LengthM+p.Ships[j].LengthM)/2+p.GapM, p.QuayM+p.GapM
		before := m.Binary("before_" + name)
		m.AtLeast("right_"+name, apart, m.centres[i].Times(1), m.centres[j].Times(-1), before.Times(big))     // 2.2
		m.AtLeast("left_"+name, apart-big, m.centres[j].Times(1), m.centres[i].Times(-1), before.Times(-big)) // 2.3
		m.before[both] = before
	}
	for _, t := range p.Transfers {
		from, to := m.centres[t.From], m.centres[t.To]
		m.addMaxCost(fmt.Sprintf("transfer_%d_%d", t.From+1, t.To+1), t.Containers,
			line{0, []milp.Term{from.Times(1), to.Times(-1)}}, line{0, []milp.Term{from.Times(-1), to.Times(1)}}) // 2.11, 2.12
	}
	return m
}

func (m *MILP) addShip(number int, ship Ship) {
	half := ship.LengthM / 2
	centre := m.Continuous(fmt.Sprint("centre_", number), half, m.problem.QuayM-half) // 2.1
	m.centres = append(m.centres, centre)
	through := func(p Point, slope float64) line {
		return line{p.DistanceM - slope*p.CentreM, []milp.Term{centre.Times(slope)}}
	}
	if ship.Fixed != nil {
		m.Exactly(fmt.Sprint("fixed_", number), *ship.Fixed+half, centre.Times(1))
	}
	preferred := Point{CentreM: ship.PreferredM + half}
	m.addMaxCost(fmt.Sprint("off_", number), ship.Weight, through(preferred, 1), through(preferred, -1)) // 2.6, 2.7
	for kind, haul := range ship.Hauls {
		var pieces []line
		for i := range max(1, len(haul.Distance)-1) {
			pieces = append(pieces, through(haul.Distance[i], haul.Distance.slope(i)))
		}
		m.addMaxCost(fmt.Sprintf("haul_%d_%d", number, kind+1), haul.Containers, pieces...)
	}
}

// addMaxCost adds a multiple of the highest of some lines to the objective.
func (m *MILP) addMaxCost(name string, weight float64, lines ...line) {
	if weight == 0 {
		return
	}
	v := m.Continuous(name, math.Inf(-1), math.Inf(1))
	for i, l := range lines {
		m.AtMost(fmt.Sprint(name, "_piece", i+1), -l.constant, append([]milp.Term{v.Times(-1)}, l.terms...)...)
	}
	m.Minimise(v.Times(weight))
	m.maxima = append(m.maxima, maximum{v, lines})
}

// Start gives the value of each variable at some positions.
func (m *MILP) Start(at []float64) []float64 {
	values := make([]float64, m.Vars())
	for i, centre := range m.centres {
		values[centre] = at[i] + m.problem.Ships[i].LengthM/2
	}
	for both, before := range m.before {
		if at[both[0]] < at[both[1]] {
			values[before] = 1
		}
	}
	for _, most := range m.maxima {
		values[most.variable] = math.Inf(-1)
		for _, l := range most.lines {
			height := l.constant
			for _, term := range l.terms {
				height += term.Factor * values[term.Var]
			}
			values[most.variable] = max(values[most.variable], height)
		}
	}
	return values
}

// Read gives the positions in a solution. A solver's rounding lets ships overlap slightly, so
// only their order is taken from it.
func (m *MILP) Read(values []float64) []float64 {
	at := make([]float64, len(m.centres))
	for i, centre := range m.centres {
		at[i] = values[centre] - m.problem.Ships[i].LengthM/2
	}
	at, _ = m.problem.cheapestInOrder(at) // Verify will tell if there are none
	for i, ship := range m.problem.Ships {
		at[i] = ship.roundPosition(at[i])
	}
	return at
}
