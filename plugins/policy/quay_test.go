package policy_test

import (
	"fmt"
	"slices"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/plugins/policy"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

const hour = core.Time(time.Hour)

// terminal has six cranes and the berths named.
func terminal(berths ...string) []proto.Message {
	quay := &pb.Quay{}
	for _, name := range berths {
		quay.Berths = append(quay.Berths, &pb.Berth{Name: name})
	}
	return []proto.Message{quay, &pb.Cranes{Names: []string{"1", "2", "3", "4", "5", "6"}}}
}

// arrives brings a ship that fits the given berths, and takes 1 to 5 cranes that handle 25 in an hour each.
func arrives(call *pb.Call, fits ...string) []proto.Message {
	terms := &pb.BerthTerms{Call: call.Id}
	for _, berth := range fits {
		terms.Options = append(terms.Options, &pb.BerthOption{Berth: berth})
	}
	rates := []*pb.Rates{{PerHour: []float64{25, 50, 75, 100, 125}}}
	return []proto.Message{&pb.Announced{Call: call}, terms, &pb.CraneTerms{Call: call.Id, MinCranes: 1, MaxCranes: 5, Rates: rates}, &pb.Arrived{Call: call.Id}}
}

func expectQuayOrders(t *testing.T, out *core.Output, want ...string) {
	t.Helper()
	var got []string
	for _, order := range sdktest.Sent[*pb.BerthOrder](out) {
		got = append(got, fmt.Sprintf("%s to %s: %s", order.Call, order.Berth, order.Reason))
	}
	for _, order := range sdktest.Sent[*pb.CraneOrder](out) {
		for _, share := range order.Shares {
			got = append(got, fmt.Sprintf("%s gets %d", share.Call, share.Cranes))
		}
	}
	if !slices.Equal(got, want) {
		t.Errorf("it orders %q, want %q", got, want)
	}
}

func TestFCFSBerthsInOrderOfArrivalAndSharesCranesByLoad(t *testing.T) {
	h := sdktest.Start(t, named(t, policy.Quay(), "fcfs-dbqa"), "{}")
	expectQuayOrders(t, h.Step(0, slices.Concat(terminal("north", "south"), arrives(&pb.Call{Id: "a", Load: 400}, "north", "south"),
		arrives(&pb.Call{Id: "b", Load: 1000}, "north"), arrives(&pb.Call{Id: "c", Load: 200}, "north", "south"))...),
		"a to north: first to arrive of the ships waiting; waited 0.0 h",
		"c to south: first to arrive of the ships that fit a free berth; waited 0.0 h", "a gets 4", "c gets 2")
	// 3.3 and 1.7 of five cranes.
	expectQuayOrders(t, h.Step(hour, &pb.CraneStatus{Crane: "6", Down: true}), "a gets 3", "c gets 2")
	// 0.8 and 4.2.
	expectQuayOrders(t, h.Step(5*hour, &pb.Handled{Call: "a"}, &pb.Departed{Call: "a"}),
		"b to north: first to arrive of the ships waiting; waited 5.0 h", "c gets 1", "b gets 4")
}

func TestFCFSTakesOverFromAnotherPolicy(t *testing.T) {
	fcfs := named(t, policy.Quay(), "fcfs-dbqa")
	h := sdktest.Start(t, fcfs, "{}")
	watch(t, fcfs, slices.Concat(terminal("north", "south"), arrives(&pb.Call{Id: "a", Load: 100}, "north", "south"),
		arrives(&pb.Call{Id: "b", Load: 200}, "north", "south"), []proto.Message{&pb.Berthed{Call: "b", Berth: "north"}}))
	expectQuayOrders(t, h.Step(hour), "a to south: first to arrive of the ships waiting; waited 1.0 h", "b gets 4", "a gets 2")
}

func TestEachOrderOfShipsPicksItsOwn(t *testing.T) {
	mail := slices.Concat(terminal("north"),
		arrives(&pb.Call{Id: "first", Load: 500, LengthM: 200, Due: proto.Int64(int64(30 * hour))}, "north"),
		arrives(&pb.Call{Id: "light", Load: 100, LengthM: 200, Due: proto.Int64(int64(30 * hour))}, "north"),
		arrives(&pb.Call{Id: "long", Load: 400, LengthM: 300, Due: proto.Int64(int64(30 * hour))}, "north"),
		arrives(&pb.Call{Id: "urgent", Load: 400, LengthM: 200, Due: proto.Int64(int64(9 * hour))}, "north"))
	for name, want := range map[string]string{
		"fcfs-dbqa": "first", "rules": "first", "shortest-work-first": "light", "largest-vessel-first": "long", "earliest-due": "urgent",
	} {
		got := sdktest.Sent[*pb.BerthOrder](sdktest.Start(t, named(t, policy.Quay(), name), "{}").Step(0, mail...))
		if len(got) != 1 || got[0].Call != want {
			t.Errorf("%s berths %v, want %s", name, got, want)
		}
	}
}
