// Package flowplan plans the flows of a hinterland network over a horizon: problems (11) to (19) of
// Larsen, Atasoy and Negenborn (2021).
//
// The paper's variables are changed in two ways that leave the problem as it is. Its trucks v are
// here the empty and the loaded ones, which makes (5) hold for each truck type by itself. Its z, the
// containers that stay on their trucks, is here what is loaded and unloaded, which covers (13) and (14).
package flowplan

import (
	"math"

	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	"github.com/quaytwin/quaytwin/internal/planner/qp"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Costing says what a plan pays for.
type Costing int

const (
	// Together is equation (11): containers and trucks.
	Together Costing = iota
	// ContainersOnly is equation (18): a drive costs only with a container, each departure costs a
	// move, and parking is free.
	ContainersOnly
)

// none is the row of a limit that does not exist, or of a step beyond the horizon.
const none = -1

// layout says where each row is within the block of one step. Every step has the same rows and
// columns, so that a solution is moved on a step by moving it a block.
type layout struct {
	*pb.Network
	width int // the commodities
	rows  int32
	// Balances: by node and commodity, by fleet, by fleet and commodity, and by outlet.
	stock, trucks, cargo, backlog []int32
	// Limits: by node, by node, by link and by road.
	storage, moves, rates, capacities []int32
}

func newLayout(n *pb.Network) *layout {
	l := &layout{Network: n, width: len(n.Commodities)}
	rows := func(count int, exists func(i int) bool) []int32 {
		all := make([]int32, count)
		for i := range all {
			if all[i] = none; exists(i) {
				all[i] = l.rows
				l.rows++
			}
		}
		return all
	}
	visited := make([]bool, len(n.Nodes)*len(n.TruckTypes))
	for _, road := range n.Roads {
		visited[hinterland.Fleet(n, road.Origin, road.TruckType)] = true
	}
	always := func(int) bool { return true }
	l.stock, l.backlog = rows(len(n.Nodes)*l.width, always), rows(len(n.Outlets), always)
	l.trucks = rows(len(visited), func(i int) bool { return visited[i] })
	l.cargo = rows(len(visited)*l.width, func(i int) bool { return visited[i/l.width] })
	l.storage = rows(len(n.Nodes), func(i int) bool { return limits(n.Nodes[i].Storage) })
	l.moves = rows(len(n.Nodes), func(i int) bool { return limits(n.Nodes[i].Moves) })
	l.rates = rows(len(n.Links), always)
	l.capacities = rows(len(n.Roads), func(i int) bool { return limits(n.Roads[i].Capacity) })
	return l
}

func limits(v *pb.Varying) bool { return !math.IsInf(v.Usual, 1) || len(v.Spells) > 0 }

// builder writes the problem for one state. A balance says that what leaves in a step, less what
// comes, is what the state brings to it.
type builder struct {
	*layout
	qp.Problem
	state   *pb.NetworkState
	horizon int
	costing Costing
	// stalled counts, by outlet, the steps for which its backlog has not fallen.
	stalled []int
}

func (b *builder) entry(k int, row int32, value float32) qp.Entry {
	if row == none || k >= b.horizon {
		return qp.Entry{Row: none}
	}
	return qp.Entry{Row: int32(k)*b.rows + row, Value: value}
}

func (b *builder) build() {
	b.Columns, b.Entries = b.Columns[:0], b.Entries[:0]
	b.Rows = append(b.Rows[:0], make([]qp.Row, b.horizon*int(b.rows))...)
	for k := range b.horizon {
		// The flows come first, in the order of a FlowOrder.
		b.addDrives(k)
		b.addLinks(k)
		b.addOutlets(k)
		b.addHandling(k)
		b.addStates(k)
		b.setLimits(k)
	}
	b.setGiven()
}

// addDrives lets no truck set off that would arrive beyond the horizon: constraint (16).
func (b *builder) addDrives(k int) {
	step := int(b.state.Step) + k
	for _, loaded := range []bool{false, true} {
		for i, road := range b.Roads {
			steps := hinterland.StepsOn(road, step)
			column := qp.Column{Cost: road.Cost * float64(steps), Upper: math.Inf(1)}
			if k+steps > b.horizon {
				column.Upper = 0
			}
			if b.costing == ContainersOnly {
				if !loaded {
					column.Cost = 0
				}
				column.Cost += b.Nodes[road.Origin].HandlingCost
			}
			from, to := hinterland.Fleet(b.Network, road.Origin, road.TruckType), hinterland.Fleet(b.Network, road.Destination, road.TruckType)
			limit := b.entry(k, b.capacities[i], 1)
			if !loaded {
				b.Add(column, b.entry(k, b.trucks[from], 1), b.entry(k+steps, b.trucks[to], -1), limit)
				continue
			}
			for c := range b.width {
				b.Add(column, b.entry(k, b.cargo[from*b.width+c], 1), b.entry(k+steps, b.cargo[to*b.width+c], -1), limit)
			}
		}
	}
}

func (b *builder) addLinks(k int) {
	for i, link := range b.Links {
		column := qp.Column{Cost: link.Cost, Upper: hinterland.At(link.Rate, int(b.state.Step)+k)}
		for c := range b.width {
			b.Add(column, b.entry(k, b.stock[int(link.Origin)*b.width+c], 1), b.entry(k, b.stock[int(link.Destination)*b.width+c], -1),
				b.entry(k, b.rates[i], 1))
		}
	}
}

func (b *builder) addOutlets(k int) {
	for i, outlet := range b.Outlets {
		leaves := float32(1)
		if outlet.Supply {
			leaves = -1
		}
		b.Add(qp.Column{Upper: math.Inf(1)}, b.entry(k, b.backlog[i], 1), b.entry(k, b.stock[int(outlet.Node)*b.width+int(outlet.Commodity)], leaves))
	}
}

// addHandling loads an empty truck from the stock, and unloads a loaded one into it.
func (b *builder) addHandling(k int) {
	for i, cargo := range b.cargo {
		if cargo == none {
			continue
		}
		fleet := i / b.width
		node := fleet / len(b.TruckTypes)
		column := qp.Column{Upper: hinterland.At(b.Nodes[node].Moves, int(b.state.Step)+k)}
		if b.costing == Together {
			column.Cost = b.Nodes[node].HandlingCost
		}
		for _, loads := range []float32{1, -1} {
			b.Add(column, b.entry(k, b.trucks[fleet], loads), b.entry(k, b.stock[node*b.width+i%b.width], loads),
				b.entry(k, cargo, -loads), b.entry(k, b.moves[node], 1))
		}
	}
}

// addStates carries what stays over to the next step: equations (2) to (4).
func (b *builder) addStates(k int) {
	for i, row := range b.stock {
		node := i / b.width
		column := qp.Column{Cost: b.Nodes[node].StorageCost, Upper: hinterland.Storage(b.Network, b.state, node, int(b.state.Step)+k)}
		b.Add(column, b.entry(k, row, 1), b.entry(k+1, row, -1), b.entry(k, b.storage[node], 1))
	}
	for fleet, row := range b.trucks {
		if row == none {
			continue
		}
		node := b.Nodes[fleet/len(b.TruckTypes)]
		column := qp.Column{Upper: node.Parking[fleet%len(b.TruckTypes)]}
		if b.costing == Together {
			column.Cost = node.ParkingCost
		}
		b.Add(column, b.entry(k, row, 1), b.entry(k+1, row, -1))
	}
	for i, row := range b.backlog {
		urgency := 1 + float64(b.stalled[i]/b.horizon)
		b.Add(qp.Column{Square: urgency * b.Outlets[i].Cost, Upper: math.Inf(1)}, b.entry(k, row, 1), b.entry(k+1, row, -1))
	}
}

func (b *builder) setLimits(k int) {
	step := int(b.state.Step) + k
	limit := func(row int32, most float64) {
		if row != none {
			b.Rows[k*int(b.rows)+int(row)] = qp.Row{Limit: most, AtMost: true}
		}
	}
	for i, node := range b.Nodes {
		limit(b.storage[i], hinterland.Storage(b.Network, b.state, i, step))
		limit(b.moves[i], hinterland.At(node.Moves, step))
	}
	for i, link := range b.Links {
		limit(b.rates[i], hinterland.At(link.Rate, step))
	}
	for i, road := range b.Roads {
		limit(b.capacities[i], hinterland.At(road.Capacity, step))
	}
}

// setGiven puts the state into the balances: constraint (17).
func (b *builder) setGiven() {
	give := func(step int32, rows []int32, amounts ...float64) {
		for i, amount := range amounts {
			if at := b.entry(int(step-b.state.Step), rows[i], 0); at.Row != none {
				b.Rows[at.Row].Limit += amount
			}
		}
	}
	now := b.state.Step
	give(now, b.stock, b.state.Stock...)
	give(now, b.trucks, b.state.Parked...)
	give(now, b.backlog, b.state.Backlog...)
	for _, demand := range b.state.Ahead {
		give(demand.Step, b.backlog[demand.Outlet:], demand.Containers)
	}
	for _, convoy := range b.state.Convoys {
		road := b.Roads[convoy.Road]
		fleet := hinterland.Fleet(b.Network, road.Destination, road.TruckType)
		give(convoy.Arrives, b.trucks[fleet:], convoy.Empty)
		give(convoy.Arrives, b.cargo[fleet*b.width:], convoy.Loaded...)
	}
}
