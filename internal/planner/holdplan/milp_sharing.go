package holdplan

import (
	"fmt"
	"maps"
	"math"
	"slices"

	"github.com/quaytwin/quaytwin/internal/planner/milp"
)

// shareQuay has the paper's (2) to (6): in each period, one ship at most covers the start of a
// section, with the gap beyond it.
func (m *MILP) shareQuay() {
	p := m.problem
	type cell struct{ period, section int }
	covering := map[cell][]milp.Term{}
	var cells []cell
	for _, s := range m.stays {
		end := s.positionM + p.Ships[s.ship].LengthM + p.ShipGapM
		for section := int(math.Round(s.positionM / p.SectionM)); float64(section)*p.SectionM < min(end, p.QuayM)-tolerance; section++ {
			for n := range s.berthed {
				c := cell{s.first + n, section}
				if covering[c] == nil {
					cells = append(cells, c)
				}
				covering[c] = append(covering[c], s.berthed[n].Times(1), s.departed[n].Times(-1))
			}
		}
	}
	for _, c := range cells {
		m.AtMost(fmt.Sprintf("section%d_t%d", c.section+1, c.period), 1, covering[c]...)
	}
}

// A standVar says that a crane stands at or beyond an offset in a period.
type standVar struct {
	milp.Var
	crane, period int
	offset        int64
}

// offset is a crane's place less the gaps of the cranes before it, in micrometres. Cranes keep
// their order and their gaps exactly if their offsets never fall along the rail.
func (m *MILP) offset(post Post) int64 {
	return int64(math.Round(1e6 * (post.FromM - float64(post.Crane)*m.problem.CraneGapM)))
}

// shareCranes has the paper's (11) and (12), and its assumption that cranes do not cross.
func (m *MILP) shareCranes() {
	running := map[int][]jobVar{}
	for _, job := range m.jobs {
		for t := job.start; t < job.end; t++ {
			running[t] = append(running[t], job)
		}
	}
	for _, t := range slices.Sorted(maps.Keys(running)) {
		m.keepOrder(t, running[t])
		byShip := make([][]milp.Term, len(m.problem.Ships))
		for _, job := range running[t] {
			byShip[job.ship] = append(byShip[job.ship], job.Times(1))
		}
		for i, terms := range byShip {
			if most := m.problem.Ships[i].MaxCranes; terms != nil && most < len(m.problem.Cranes) {
				m.AtMost(fmt.Sprintf("cranes_ship%d_t%d", i+1, t), float64(most), terms...)
			}
		}
	}
}

// keepOrder gives each crane one offset in a period, and lets it work only there.
func (m *MILP) keepOrder(t int, jobs []jobVar) {
	at := map[int64][]jobVar{}
	for _, job := range jobs {
		at[m.offset(job.Post)] = append(at[m.offset(job.Post)], job)
	}
	offsets := slices.Sorted(maps.Keys(at))
	var before []milp.Var
	for q := range m.problem.Cranes {
		stands := make([]milp.Var, len(offsets))
		for n, offset := range slices.Backward(offsets) {
			name := fmt.Sprintf("crane%d_place%d_t%d", q+1, n+1, t)
			stands[n] = m.Continuous("beyond_"+name, 0, 1)
			m.stands = append(m.stands, standVar{stands[n], q, t, offset})
			terms := minus(stands, n)
			if n+1 < len(offsets) {
				terms = append(terms, stands[n+1].Times(1))
			}
			for _, job := range at[offset] {
				if job.Crane == q {
					terms = append(terms, job.Times(1))
				}
			}
			m.AtMost("works_"+name, 0, terms...)
			if q > 0 {
				m.AtMost("order_"+name, 0, before[n].Times(1), stands[n].Times(-1))
			}
		}
		before = stands
	}
}
