package main

import (
	"encoding/json"
	"fmt"
	"io"
	"slices"
	"strconv"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/app/catalog"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/hinterland"
	pb "github.com/quaytwin/quaytwin/proto"
)

// printNetwork shows what was read from the hinterland's tables.
func printNetwork(w io.Writer, s *scenario.Scenario) {
	network, state := firstStep(s)
	if state == nil {
		return
	}
	var services, roads int
	for _, node := range network.Nodes {
		if node.Service {
			services++
		}
	}
	for _, road := range network.Roads {
		if !hinterland.IsWait(road) {
			roads++
		}
	}
	fmt.Fprintf(w, "hinterland: %s (%s among them), %s and %s, in steps of %g minutes\n", plural(len(network.Nodes), "node"),
		plural(services, "service"), plural(roads, "one-way road"), plural(len(network.Links), "link"), time.Duration(network.Step).Minutes())
	trucks := make([]float64, len(network.TruckTypes))
	for fleet, parked := range state.Parked {
		trucks[fleet%len(trucks)] += parked
	}
	rows := [][]string{{"type", "trucks"}}
	for i, name := range network.TruckTypes {
		rows = append(rows, []string{name, fmt.Sprintf("%.10g", trucks[i])})
	}
	printTable(w, rows)
	printDemand(w, network, state)
}

func printDemand(w io.Writer, network *pb.Network, state *pb.NetworkState) {
	containers, steps := slices.Clone(state.Backlog), make([][]int32, len(network.Outlets))
	for outlet, backlog := range state.Backlog {
		if backlog > 0 {
			steps[outlet] = []int32{0}
		}
	}
	for _, demand := range state.Ahead {
		containers[demand.Outlet] += demand.Containers
		steps[demand.Outlet] = append(steps[demand.Outlet], demand.Step)
	}
	rows := [][]string{{"commodity", "", "containers", "steps"}}
	for i, outlet := range network.Outlets {
		if len(steps[i]) == 0 {
			continue
		}
		end := "due at "
		if outlet.Supply {
			end = "ready at "
		}
		rows = append(rows, []string{
			network.Commodities[outlet.Commodity], end + network.Nodes[outlet.Node].Name, fmt.Sprintf("%.10g", containers[i]),
			strconv.Itoa(int(slices.Min(steps[i]))) + " to " + strconv.Itoa(int(slices.Max(steps[i]))),
		})
	}
	if len(rows) > 1 {
		slices.SortStableFunc(rows[1:], func(a, b []string) int { return slices.Compare(a[:1], b[:1]) })
		fmt.Fprintln(w, "demand:")
		printTable(w, rows)
	}
}

// firstStep has the built-in network describe itself, with the longest notice of its demand. It
// gives nothing where there is no such network, or where that has mistakes, which check reports.
func firstStep(s *scenario.Scenario) (network *pb.Network, state *pb.NetworkState) {
	i := slices.IndexFunc(s.Components, func(c scenario.Component) bool { return c.Name == "hinterland" && c.Command == nil })
	if i < 0 {
		return nil, nil
	}
	c, settings := s.Components[i], map[string]any{}
	model, err := catalog.BuiltIn.New(c.Name, c.Use)
	if err != nil || json.Unmarshal(c.Settings, &settings) != nil {
		return nil, nil
	}
	settings["notice_steps"] = 1_000_000
	if c.Settings, err = json.Marshal(settings); err != nil {
		return nil, nil
	}
	defer core.Recover(new(error)) // the check itself has reported a model that fails
	var out core.Output
	yard := core.Input{Inbox: []core.Message{{Body: &pb.Yard{}}}} // which a network at a port waits for
	if model.Start(core.Setup{Name: c.Name, Settings: c.Settings, Files: c.Files, Common: s.Common()}) != nil || model.Step(yard, &out) != nil {
		return nil, nil
	}
	for _, message := range out.Messages {
		switch body := message.Body.(type) {
		case *pb.Network:
			network = body
		case *pb.NetworkState:
			state = body
		}
	}
	return network, state
}
