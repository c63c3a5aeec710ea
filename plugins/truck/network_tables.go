package truck

import (
	"cmp"
	"errors"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/table"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Limits on a network, far above what can be planned.
const (
	mostNodes = 500
	lastStep  = 10_000_000
)

var unlimited = math.Inf(1)

// networkReader builds a network from its tables.
type networkReader struct {
	*pb.Network
	setup    core.Setup
	settings *networkSettings

	parked      []float64
	serviceCost []float64 // by node
	backlogCost []float64
	orders      []*pb.Demand
}

// sheet is one of the network's tables, read a row at a time.
type sheet struct {
	*table.Form
	*networkReader
	row     int
	texts   map[string][]string
	numbers map[string][]table.Value[float64]
}

// each calls read for every row of the table at key, if the settings name one.
func (m *networkReader) each(key, file string, needed []string, read func(*sheet)) error {
	if file == "" {
		return nil
	}
	m.settings.Shared = true
	form, err := m.settings.Form(m.setup.Name, file, m.setup.Files[key], sdk.Zone(m.setup), needed...)
	if err != nil {
		return err
	}
	s := &sheet{Form: form, networkReader: m, texts: map[string][]string{}, numbers: map[string][]table.Value[float64]{}}
	for s.row = range form.Rows {
		read(s)
	}
	return form.Err()
}

func (s *sheet) fail(format string, args ...any) { s.Fault(s.row, fmt.Sprintf(format, args...)) }

func (s *sheet) text(header string) string {
	if s.texts[header] == nil {
		s.texts[header] = s.TextsOf(header)
	}
	return s.texts[header][s.row]
}

// amount reads a number that is not negative. Where the default is NaN, the cell may not be empty.
func (s *sheet) amount(header string, byDefault float64) float64 {
	if s.numbers[header] == nil {
		s.numbers[header] = s.NumbersOf(header)
	}
	switch cell := s.numbers[header][s.row]; {
	case cell.V < 0 || cell.V > 1e9:
		s.fail("%s is %g; it must be from 0 to a billion", header, cell.V)
	case cell.Present:
		return cell.V
	case !math.IsNaN(byDefault):
		return byDefault
	case cell.Fault == "":
		s.fail("has no %s", header)
	}
	return 0
}

// count is an amount of trucks or containers, which must be whole if the flows are.
func (s *sheet) count(header string, byDefault float64) float64 {
	n := s.amount(header, byDefault)
	if s.Whole && n != math.Floor(n) {
		s.fail("%s is %g, and the flows are of whole trucks and containers", header, n)
	}
	return n
}

func (s *sheet) step(header string, byDefault float64) int32 {
	n := s.amount(header, byDefault)
	if n != math.Floor(n) || n > lastStep {
		s.fail("%s is %g; it must be a whole number of steps, up to %d", header, n, lastStep)
		return 0
	}
	return int32(n)
}

var needed = math.NaN()

// lookUp gives 0 for a name that is not there, so that the row can be read to its end.
func (s *sheet) lookUp(header, what string, names []string) int32 {
	i := slices.IndexFunc(names, func(name string) bool { return strings.EqualFold(name, s.text(header)) })
	if i < 0 {
		s.fail("%s %s is not a %s; %s", header, table.Quote(s.text(header)), what, mistake.Hint(s.text(header), names))
	}
	return int32(max(0, i))
}

func (m *networkReader) nodeNames() []string {
	names := make([]string, len(m.Nodes))
	for i, node := range m.Nodes {
		names[i] = node.Name
	}
	return names
}

func (s *sheet) node(header string) int32 { return s.lookUp(header, "node", s.nodeNames()) }

func (s *sheet) spell(value float64) *pb.Spell {
	spell := &pb.Spell{Start: s.step("start", needed), End: s.step("end", needed), Every: s.step("every", 0), Value: value}
	if spell.End <= spell.Start || (spell.Every > 0 && spell.End-spell.Start > spell.Every) {
		s.fail("runs from step %d to %d; it must end after it starts, and before it comes round again", spell.Start, spell.End)
	}
	return spell
}

// read takes the tables in an order in which each needs only those before it.
func (m *networkReader) read() error {
	s := m.settings
	if err := m.each("nodes_file", s.NodesFile, []string{"node"}, (*sheet).readNode); err != nil {
		return err
	}
	if err := m.each("roads_file", s.RoadsFile, []string{"from", "to", "steps"}, (*sheet).readRoad); err != nil {
		return err
	}
	m.addWaits()
	return errors.Join(
		m.each("trucks_file", s.TrucksFile, []string{"node"}, (*sheet).readTrucks),
		m.each("timetable_file", s.TimetableFile, []string{"service", "terminal", "action", "start", "end", "rate"}, (*sheet).readSlot),
		m.each("changes_file", s.ChangesFile, []string{"what", "node", "start", "end", "value"}, (*sheet).readChange),
		m.each("demand_file", s.DemandFile, []string{"step", "from", "to", "containers"}, (*sheet).readOrder))
}

func (s *sheet) readNode() {
	node := &pb.Node{
		Name: s.text("node"), Storage: &pb.Varying{Usual: s.count("storage", unlimited)}, Moves: &pb.Varying{Usual: s.count("moves", unlimited)},
		StorageCost: s.amount("storage_cost", 0), ParkingCost: s.amount("parking_cost", 0), HandlingCost: s.amount("handling_cost", 0),
	}
	switch kind := strings.ToLower(s.text("kind")); kind {
	case "", "terminal", "stack":
	case "park":
		node.Storage.Usual, node.Moves.Usual = 0, 0
	case "barge", "train", "ship":
		node.Service = true
	default:
		s.fail("kind %s is not one of terminal, stack, park, barge, train and ship", table.Quote(kind))
	}
	switch {
	case node.Name == "":
		s.fail("has no node")
	case slices.ContainsFunc(s.nodeNames(), func(name string) bool { return strings.EqualFold(name, node.Name) }):
		s.fail("node %s is in the table twice", table.Quote(node.Name))
	case len(s.Nodes) == mostNodes:
		s.fail("node %s is past the limit of %d", table.Quote(node.Name), mostNodes)
	default:
		s.Nodes = append(s.Nodes, node)
		s.serviceCost = append(s.serviceCost, s.amount("service_cost", node.HandlingCost))
		s.backlogCost = append(s.backlogCost, s.amount("backlog_cost", s.settings.BacklogCost))
	}
}

func (s *sheet) readRoad() {
	name := cmp.Or(s.text("truck"), "truck")
	if !slices.ContainsFunc(s.TruckTypes, func(known string) bool { return strings.EqualFold(known, name) }) {
		s.TruckTypes = append(s.TruckTypes, name)
	}
	road := &pb.Road{
		Origin: s.node("from"), Destination: s.node("to"), TruckType: s.truckType(), Cost: s.amount("cost", s.settings.DrivingCost),
		Steps: &pb.Varying{Usual: float64(s.step("steps", needed))}, Capacity: &pb.Varying{Usual: s.count("capacity", unlimited)},
	}
	switch {
	case road.Steps.Usual < 1 || hinterland.IsWait(road):
		s.fail("a road must join two nodes and take at least one step")
	case s.Nodes[road.Origin].Service || s.Nodes[road.Destination].Service:
		s.fail("a barge, a train or a ship has no roads; it is served through the timetable")
	case s.findRoad(road.Origin, road.Destination, road.TruckType) != nil:
		s.fail("repeats the road from %s to %s", s.text("from"), s.text("to"))
	}
	s.Roads = append(s.Roads, road)
}

// truckType may be left out where there is only one.
func (s *sheet) truckType() int32 {
	if s.text("truck") == "" && len(s.TruckTypes) == 1 {
		return 0
	}
	return s.lookUp("truck", "type of truck in the roads", s.TruckTypes)
}

func (m *networkReader) findRoad(from, to, truckType int32) *pb.Road {
	for _, road := range m.Roads {
		if road.Origin == from && road.Destination == to && road.TruckType == truckType {
			return road
		}
	}
	return nil
}

// addWaits gives a road that is listed one way only its way back, and each node that trucks visit
// its road to itself.
func (m *networkReader) addWaits() {
	for _, road := range slices.Clone(m.Roads) {
		if m.findRoad(road.Destination, road.Origin, road.TruckType) == nil {
			m.Roads = append(m.Roads, &pb.Road{
				Origin: road.Destination, Destination: road.Origin, TruckType: road.TruckType, Cost: road.Cost,
				Steps: &pb.Varying{Usual: road.Steps.Usual}, Capacity: &pb.Varying{Usual: road.Capacity.Usual},
			})
		}
	}
	for _, road := range slices.Clone(m.Roads) {
		if m.findRoad(road.Origin, road.Origin, road.TruckType) == nil {
			m.Roads = append(m.Roads, &pb.Road{
				Origin: road.Origin, Destination: road.Origin, TruckType: road.TruckType, Cost: m.settings.DrivingCost,
				Steps: &pb.Varying{Usual: 1}, Capacity: &pb.Varying{Usual: unlimited},
			})
		}
	}
	m.parked = make([]float64, len(m.Nodes)*len(m.TruckTypes))
	for _, node := range m.Nodes {
		node.Parking = slices.Repeat([]float64{unlimited}, len(m.TruckTypes))
	}
}

func (s *sheet) readTrucks() {
	node, truckType, trucks, parking := s.node("node"), s.truckType(), s.count("trucks", 0), s.count("parking", unlimited)
	if trucks > parking || (trucks > 0 && s.findRoad(node, node, truckType) == nil) {
		s.fail("puts %g trucks at %s, which has no room or no road for them", trucks, s.text("node"))
	}
	s.parked[hinterland.Fleet(s.Network, node, truckType)] = trucks
	s.Nodes[node].Parking[truckType] = parking
}

func (s *sheet) readChange() {
	what, node := strings.ToLower(s.text("what")), s.node("node")
	var changed []*pb.Varying
	for _, road := range s.Roads {
		if what != "steps" && what != "capacity" {
			break
		}
		if road.Origin == node && road.Destination == s.node("to") && !hinterland.IsWait(road) {
			changed = append(changed, map[string]*pb.Varying{"steps": road.Steps, "capacity": road.Capacity}[what])
		}
	}
	if limit := (map[string]*pb.Varying{"storage": s.Nodes[node].Storage, "moves": s.Nodes[node].Moves})[what]; limit != nil {
		changed = append(changed, limit)
	}
	spell := s.spell(s.count("value", needed))
	if changed == nil || (what == "steps" && s.step("value", needed) < 1) {
		s.fail("what must be a node's storage or moves, or the capacity or steps (at least 1) of a road from node to to")
	}
	for _, value := range changed {
		value.Spells = append(value.Spells, spell)
	}
}
