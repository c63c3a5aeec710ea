package truck

import (
	"cmp"
	"errors"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// readSlot takes in a period in which a service is loaded or unloaded at a terminal.
func (s *sheet) readSlot() {
	service, terminal, slot := s.node("service"), s.node("terminal"), s.spell(s.count("rate", needed))
	link := &pb.Link{Origin: terminal, Destination: service, Rate: &pb.Varying{}, Cost: s.serviceCost[terminal]}
	switch action := strings.ToLower(s.text("action")); {
	case !s.Nodes[service].Service || s.Nodes[terminal].Service:
		s.fail("service must be a barge, a train or a ship, and terminal must not")
	case action == "unload":
		link.Origin, link.Destination = service, terminal
	case action != "load":
		s.fail("action %s is neither load nor unload", table.Quote(action))
	}
	for _, other := range s.Links {
		if other.Origin == link.Origin && other.Destination == link.Destination {
			link = other
		} else if elsewhere := other.Origin + other.Destination - service; elsewhere != terminal && (other.Origin == service || other.Destination == service) {
			if step := firstOverlap(slot, other.Rate.Spells); step >= 0 {
				s.fail("the timetable contradicts itself: at step %d %s is at %s and at %s",
					step, s.Nodes[service].Name, s.Nodes[terminal].Name, s.Nodes[elsewhere].Name)
			}
		}
	}
	if link.Rate.Spells = append(link.Rate.Spells, slot); !slices.Contains(s.Links, link) {
		s.Links = append(s.Links, link)
	}
}

// firstOverlap is a step at which the spell holds together with one of the others, or -1.
func firstOverlap(a *pb.Spell, others []*pb.Spell) int {
	for _, b := range others {
		// Two spells that overlap do so where one of them starts, and after both periods all repeats.
		last := min(int(max(a.Start, b.Start))+max(1, int(a.Every))*max(1, int(b.Every)), lastStep)
		for _, pair := range [][2]*pb.Spell{{a, b}, {b, a}} {
			for step := int(pair[0].Start); step <= last; step += cmp.Or(int(pair[0].Every), lastStep+1) {
				if hinterland.Holds(pair[1], step) {
					return step
				}
			}
		}
	}
	return -1
}

// readOrder takes in containers that are supplied at one node and needed at another.
func (s *sheet) readOrder() {
	from, to, containers, step := s.node("from"), s.node("to"), s.count("containers", needed), s.step("step", needed)
	due := s.step("due", float64(int(step)+s.settings.LeadSteps))
	supply, need, err := s.outlets(from, to, s.text("commodity"))
	if err == nil && due < step {
		err = errors.New("is due before it is supplied")
	}
	if err != nil {
		s.fail("%v", err)
	}
	s.orders = append(s.orders, &pb.Demand{Step: step, Outlet: supply, Containers: containers}, &pb.Demand{Step: due, Outlet: need, Containers: containers})
}

// outlets finds or makes the two ends of a trade. A commodity is named after its destination,
// unless it is given a name.
func (m *networkReader) outlets(from, to int32, name string) (supply, need int32, err error) {
	name = cmp.Or(name, m.Nodes[to].Name)
	commodity := int32(slices.Index(m.Commodities, name))
	if commodity < 0 {
		commodity, m.Commodities = int32(len(m.Commodities)), append(m.Commodities, name)
	}
	find := func(node int32, supply bool) int32 {
		for i, outlet := range m.Outlets {
			if outlet.Commodity == commodity && outlet.Supply == supply && (outlet.Node == node || !supply) {
				return int32(i)
			}
		}
		m.Outlets = append(m.Outlets, &pb.Outlet{Node: node, Commodity: commodity, Supply: supply, Cost: m.backlogCost[node]})
		return int32(len(m.Outlets) - 1)
	}
	if supply, need = find(from, true), find(to, false); m.Outlets[need].Node != to {
		err = errors.New("commodity " + table.Quote(name) + " has another destination already")
	}
	return supply, need, err
}

// checkWays refuses a trade that no truck and no service can carry.
func (m *networkReader) checkWays() error {
	var mistakes []error
	for _, supply := range m.Outlets {
		if !supply.Supply {
			continue
		}
		earliest := hinterland.Earliest(m.Network, &pb.NetworkState{Parked: m.parked}, supply.Node, 0)
		for _, need := range m.Outlets {
			if !need.Supply && need.Commodity == supply.Commodity && math.IsInf(earliest[need.Node], 1) {
				mistakes = append(mistakes, sdk.Mistake("roads_file", "%s cannot be reached from %s: no road with trucks for it, and no service, leads there",
					m.Nodes[need.Node].Name, m.Nodes[supply.Node].Name))
			}
		}
	}
	return errors.Join(mistakes...)
}
