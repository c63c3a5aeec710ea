package truck

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"math/rand/v2"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type networkSettings struct {
	Step  time.Duration `key:"step" doc:"the length of a step"`
	Steps int           `key:"steps" min:"1" max:"1e7" doc:"how many steps are run; until all is delivered by default"`
	Whole bool          `key:"whole" doc:"whether flows are of whole trucks and containers, and not continuous"`

	NodesFile     string `key:"nodes_file" need:"true" doc:"the table of terminals, parks and services"`
	RoadsFile     string `key:"roads_file" need:"true" doc:"the table of roads"`
	TrucksFile    string `key:"trucks_file" need:"true" doc:"the table of where trucks start and may park"`
	TimetableFile string `key:"timetable_file" doc:"the table of when services are loaded and unloaded"`
	ChangesFile   string `key:"changes_file" doc:"the table of travel times and limits that change with time"`
	DemandFile    string `key:"demand_file" doc:"the table of containers to be carried"`
	table.Dialect

	DrivingCost float64 `key:"driving_cost" min:"0" max:"1e9" doc:"the cost of a step that a truck drives or waits"`
	BacklogCost float64 `key:"backlog_cost" min:"0" max:"1e9" doc:"the cost of a step of a backlog, times its square"`
	LeadSteps   int     `key:"lead_steps" min:"0" max:"1e6" doc:"how long after its supply a container is needed, unless its row says"`
	NoticeSteps int     `key:"notice_steps" min:"0" max:"1e6" doc:"how far ahead the demand is known"`
	DelayShare  float64 `key:"delay_share" min:"0" max:"0.9" doc:"the typical share of the trucks about to arrive that are held up for a step"`
	DelaySpread float64 `key:"delay_spread" min:"0" max:"0.5" doc:"the standard deviation of that share"`
	portSettings
}

// The step and the costs are those of Larsen et al., section 4.
var networkDefaults = networkSettings{Step: 15 * time.Minute, DrivingCost: 3, BacklogCost: 30, LeadSteps: 40, NoticeSteps: 200}

// negligible is an amount of trucks or containers so small that it counts as 0.
const negligible = 1e-9

// network is the hinterland of Larsen et al., equations (1) to (10).
type network struct {
	// Fixed at the start.
	settings networkSettings
	*pb.Network
	delays []*rand.Rand // by road
	port   *port        // nil unless a terminal's stack is part of it

	state    *pb.NetworkState // as last sent
	after    *pb.NetworkState // the state after this step's order; nil until that has come
	demand   []*pb.Demand     // still to come, in order
	next     core.Time
	deadline idleDeadline
}

func (n *network) Describe() core.Spec {
	return core.Spec{
		Name: "network", Doc: "trucks, barges and trains between inland terminals, as flows",
		Reads:    sdk.Topics(&pb.FlowOrder{}, &pb.Manifest{}, &pb.Stacked{}, &pb.Yard{}, &pb.YardPlan{}),
		Writes:   sdk.Topics(&pb.Network{}, &pb.NetworkState{}, &pb.NetworkStep{}, &pb.StackFlow{}),
		Settings: sdk.Settings(networkDefaults),
	}
}

func (n *network) Start(setup core.Setup) (err error) {
	n.settings = networkDefaults
	s := &n.settings
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	n.Network = &pb.Network{Step: int64(s.Step), Whole: s.Whole || s.Port != "", AtPort: s.Port != ""}
	m := &networkReader{Network: n.Network, setup: setup, settings: s}
	switch {
	case s.Step < time.Second:
		return sdk.Mistake("step", "must be at least 1s")
	case s.DemandFile == "" && s.Port == "":
		return sdk.Mistake("demand_file", "is missing; set it to the table of containers to be carried, or set port")
	}
	if err := m.read(); err != nil {
		return err
	}
	if n.port, err = newPort(m); err != nil {
		return err
	}
	n.expect(m.orders...)
	n.deadline = newIdleDeadline(n.Network)
	n.after = &pb.NetworkState{Stock: make([]float64, len(n.Nodes)*len(n.Commodities)), Parked: m.parked, Backlog: make([]float64, len(n.Outlets))}
	for _, road := range n.Roads {
		n.delays = append(n.delays, core.Stream(setup.Seed, "road delays", n.Nodes[road.Origin].Name, n.Nodes[road.Destination].Name, n.TruckTypes[road.TruckType]))
	}
	return m.checkWays()
}

func (n *network) expect(demand ...*pb.Demand) {
	n.demand = append(n.demand, demand...)
	slices.SortStableFunc(n.demand, func(a, b *pb.Demand) int { return cmp.Compare(a.Step, b.Step) })
}

func (n *network) Step(in core.Input, out *core.Output) error {
	if n.state == nil {
		n.next = in.Now
		sdk.Send(out, n.Network)
	}
	var failures []error
	for _, message := range in.Inbox {
		if order, ok := message.Body.(*pb.FlowOrder); !ok {
			n.port.receive(n, message.Body)
		} else if err := n.obey(order, out); err != nil {
			failures = append(failures, fmt.Errorf("refused an order from %s: %w", message.From, err))
		}
	}
	if n.state == nil {
		failures = append(failures, n.port.check())
	}
	if in.Now == n.next && n.after == nil {
		failures = append(failures, n.obey(hinterland.Repair(n.Network, n.state, hinterland.NewOrder(n.Network)), out))
	}
	if err := errors.Join(failures...); err != nil {
		return err
	}
	if in.Now == n.next {
		n.begin(out)
	}
	out.Next, out.Busy = n.next, n.isBusy()
	return nil
}

// begin starts a step with the delays and the demand that fall in it.
func (n *network) begin(out *core.Output) {
	s := n.after
	if n.settings.Steps > 0 && int(s.Step) == n.settings.Steps {
		n.next = core.Never
		n.sample(s, out)
		return
	}
	n.delay(s)
	for ; len(n.demand) > 0 && n.demand[0].Step <= s.Step; n.demand = n.demand[1:] {
		s.Backlog[n.demand[0].Outlet] += n.demand[0].Containers
		n.deadline.since = s.Step
	}
	for _, demand := range n.demand {
		if int(demand.Step-s.Step) > n.settings.NoticeSteps {
			break
		}
		s.Ahead = append(s.Ahead, demand)
	}
	n.state, n.after, n.next = s, nil, n.next.Add(n.settings.Step)
	sdk.Send(out, s)
}

// isBusy reports whether the network is a reason for the run to go on.
func (n *network) isBusy() bool {
	if n.settings.Steps > 0 {
		return n.next != core.Never
	}
	s := cmp.Or(n.after, n.state)
	open := slices.ContainsFunc(s.Backlog, func(backlog float64) bool { return backlog >= hinterland.LeastBacklog })
	return len(n.demand) > 0 || n.port.awaitsImports() || (open && n.deadline.stillWaits(s.Step))
}

// delay holds up a share of the trucks that are about to arrive, as in section 4.3. Every road
// draws in every step, so that all policies meet the same delays.
func (n *network) delay(s *pb.NetworkState) {
	if n.settings.DelayShare == 0 {
		return
	}
	shares, chances := make([]float64, len(n.Roads)), make([]float64, len(n.Roads))
	for road, random := range n.delays {
		for shares[road] = -1; shares[road] < 0 || shares[road] > 1; {
			shares[road] = n.settings.DelayShare + n.settings.DelaySpread*random.NormFloat64()
		}
		chances[road] = random.Float64()
	}
	for i, convoy := range slices.Clone(s.Convoys) {
		if convoy.Arrives != s.Step || hinterland.IsWait(n.Roads[convoy.Road]) {
			continue
		}
		split := func(trucks float64) (onTime, late float64) {
			if late = trucks * shares[convoy.Road]; n.Whole {
				late = min(trucks, math.Floor(late+chances[convoy.Road]))
			} else if late < 1e-4 { // or ever smaller parts of a truck would stay on the road
				late = 0
			}
			return trucks - late, late
		}
		onTime := &pb.Convoy{Road: convoy.Road, Arrives: s.Step, Loaded: make([]float64, len(convoy.Loaded))}
		late := &pb.Convoy{Road: convoy.Road, Arrives: s.Step + 1, Loaded: make([]float64, len(convoy.Loaded))}
		onTime.Empty, late.Empty = split(convoy.Empty)
		for c, trucks := range convoy.Loaded {
			onTime.Loaded[c], late.Loaded[c] = split(trucks)
		}
		if s.Convoys[i] = onTime; late.Empty+hinterland.Sum(late.Loaded) > 0 {
			s.Convoys = append(s.Convoys, late)
		}
	}
}
