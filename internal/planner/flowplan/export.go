package flowplan

import (
	"fmt"

	"github.com/quaytwin/quaytwin/internal/planner/qp"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Export states the problem for another solver. Each backlog is bounded by the demand up to its
// step, which rules out nothing and says how far its square must be made linear.
func (p *Planner) Export(s *pb.NetworkState) (*qp.Problem, qp.Names) {
	problem := p.Problem(s)
	block, demand := len(problem.Columns)/p.horizon, make([]float64, len(p.backlog))
	columns, rows := p.columnNames(), p.rowNames()
	var names qp.Names
	for k := range p.horizon {
		for i, row := range p.backlog {
			demand[i] += problem.Rows[k*int(p.rows)+int(row)].Limit
			problem.Columns[(k+1)*block-len(demand)+i].Upper = demand[i]
		}
		for _, name := range columns {
			names.Columns = append(names.Columns, fmt.Sprint(name, "_k", k))
		}
		for _, name := range rows {
			names.Rows = append(names.Rows, fmt.Sprint(name, "_k", k))
		}
	}
	return problem, names
}

// columnNames follows the order of build. Users' names may hold anything, so things go by number.
func (l *layout) columnNames() (names []string) {
	add := func(kind string, count int) {
		for i := range count {
			names = append(names, fmt.Sprint(kind, "_", i))
		}
	}
	add("empty", len(l.Roads))
	add("loaded", len(l.Roads)*l.width)
	add("linked", len(l.Links)*l.width)
	add("served", len(l.Outlets))
	for i, row := range l.cargo {
		if row != none {
			names = append(names, fmt.Sprint("load_", i), fmt.Sprint("unload_", i))
		}
	}
	add("stock", len(l.stock))
	for fleet, row := range l.trucks {
		if row != none {
			names = append(names, fmt.Sprint("parked_", fleet))
		}
	}
	add("backlog", len(l.backlog))
	return names
}

func (l *layout) rowNames() []string {
	names := make([]string, l.rows)
	for kind, rows := range map[string][]int32{
		"containers": l.stock, "trucks": l.trucks, "cargo": l.cargo, "demand": l.backlog,
		"storage": l.storage, "moves": l.moves, "rate": l.rates, "capacity": l.capacities,
	} {
		for i, row := range rows {
			if row != none {
				names[row] = fmt.Sprint(kind, "_", i)
			}
		}
	}
	return names
}
