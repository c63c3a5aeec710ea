package quay_test

import (
	"reflect"
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/quay"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

// atRail has 400 m of quay with three cranes, and brings ship a, of 200 m and two holds, and ship b, of 100 m.
var atRail = []proto.Message{
	&pb.Quay{Berths: []*pb.Berth{{Name: "quay", LengthM: 400, Continuous: true, GapM: 10, Closed: []*pb.Period{{Start: 9 * int64(hour), End: 11 * int64(hour)}}}}},
	&pb.Cranes{Names: []string{"1", "2", "3"}, Rail: &pb.Rail{PositionsM: []float64{50, 200, 350}, GapM: 20}},
	&pb.Announced{Call: &pb.Call{Id: "a", Load: 100, LengthM: 200, Holds: []float64{40, 60}}},
	&pb.BerthTerms{Call: "a", Options: []*pb.BerthOption{{Berth: "quay", Mooring: int64(time.Hour), Unmooring: int64(time.Minute)}}},
	&pb.CraneTerms{Call: "a", MinCranes: 1, MaxCranes: 2, Rates: []*pb.Rates{{PerHour: []float64{20, 36}}}}, &pb.Arrived{Call: "a"},
	&pb.Announced{Call: &pb.Call{Id: "b", Load: 50, LengthM: 100}},
	&pb.BerthTerms{Call: "b", Options: []*pb.BerthOption{{Berth: "quay"}}}, &pb.Arrived{Call: "b"},
}

// inTurn starts a policy that makes each decision with the next function.
func inTurn(t *testing.T, decisions ...func(*quay.Terminal)) *sdktest.Harness {
	t.Cleanup(func() {
		if len(decisions) > 0 {
			t.Errorf("%d decisions were not asked for", len(decisions))
		}
	})
	return sdktest.Start(t, quay.Policy("test", "", nil, func(at *quay.Terminal) error {
		decisions[0](at)
		decisions = decisions[1:]
		return nil
	}), "{}")
}

func expect[T any](t *testing.T, got, want T) {
	t.Helper()
	if !reflect.DeepEqual(got, want) {
		t.Errorf("got %+v, want %+v", got, want)
	}
}

func expectSent(t *testing.T, out *core.Output, want ...proto.Message) {
	t.Helper()
	if !slices.EqualFunc(out.Messages, want, func(got core.Message, want proto.Message) bool { return proto.Equal(got.Body.(proto.Message), want) }) {
		t.Errorf("it sends %v, want %v", out.Messages, want)
	}
}

func TestShipsArePlacedToTheMetreAndGivenCranesByName(t *testing.T) {
	out := inTurn(t, func(at *quay.Terminal) {
		a, b := at.Waiting()[0], at.Waiting()[1]
		terms, _ := a.Terms("quay")
		expect(t, terms, quay.Terms{Mooring: time.Hour, Unmooring: time.Minute, PerHour: map[int]float64{1: 20, 2: 36}})
		expect(t, b.ShipsAhead(), 1)
		at.BerthAt(a, "quay", 30, "")
		position, _ := at.Room(b, "quay", 0) // a ends at 230 m, and 30 m before it is too little
		expect(t, position, 240)
		expect(t, at.Berths(), []quay.Berth{{Name: "quay", LengthM: 400, Continuous: true, GapM: 10, Closes: 9 * hour, Ships: []quay.Ship{a}}})
		at.AssignCranes(func(quay.Ship) []string { return []string{"1", "2"} }, "")
		at.Remark(b, "held back")
	}).Step(0, atRail...)
	expectSent(t, out, &pb.BerthOrder{Call: "a", Berth: "quay", PositionM: proto.Float64(30)},
		&pb.CraneOrder{Shares: []*pb.CraneShare{{Call: "a", Cranes: 2, Names: []string{"1", "2"}}}}, &pb.Remark{Call: "b", Reason: "held back"})
}

func TestCranesAtHoldsAndBrokenOnesLimitTheOthersReach(t *testing.T) {
	var a quay.Ship
	h := inTurn(t, func(at *quay.Terminal) {
		a = at.Waiting()[0]
		at.BerthAt(a, "quay", 0, "")
		at.SendToHold("1", a, 1, "")
		expect(t, at.CanWork("2", a, 0), false) // it would have to pass crane 1
		at.RecallCrane("1", "")
		at.SendToHold("2", a, 1, "")
		expect(t, at.CanWork("1", a, 0), true)
	}, func(at *quay.Terminal) {
		expect(t, a.HoldStates(), []quay.Hold{{Remaining: 40, PositionM: 50}, {Remaining: 20, PositionM: 150, Crane: "2", Begun: true}})
		expect(t, at.CraneStates(), []quay.Crane{
			{Name: "1", PositionM: 50, ToM: 130}, {Name: "2", Ship: a, PositionM: 150, FromM: 150, ToM: 150},
			{Name: "3", Down: true, PositionM: 350, FromM: 350, ToM: 350},
		})
	})
	expectSent(t, h.Step(0, atRail...), &pb.BerthOrder{Call: "a", Berth: "quay", PositionM: proto.Float64(0)},
		&pb.HoldOrder{Call: "a", Hold: 1, Crane: "1"}, &pb.HoldOrder{Crane: "1"}, &pb.HoldOrder{Call: "a", Hold: 1, Crane: "2"})
	h.Step(hour, &pb.CraneMoved{Crane: "2", FromM: 200, ToM: 150, Arrives: int64(hour)},
		&pb.Progress{Call: "a", Remaining: 100, PerHour: 20, Working: []string{"2"}, WorkingHolds: []int32{1}, HoldsRemaining: []float64{40, 60}})
	h.Step(3*hour, &pb.CraneStatus{Crane: "3", Down: true})
}

func TestAnImpossibleOrderOnARailEndsTheRun(t *testing.T) {
	for want, order := range map[string]func(at *quay.Terminal, a, b quay.Ship){
		`no room for ship "b" at 205 m`:                  func(at *quay.Terminal, _, b quay.Ship) { at.BerthAt(b, "quay", 205, "") },
		`no room for ship "b" at 301 m`:                  func(at *quay.Terminal, _, b quay.Ship) { at.BerthAt(b, "quay", 301, "") },
		"the ship has no berth":                          func(at *quay.Terminal, _, b quay.Ship) { at.SendToHold("1", b, 0, "") },
		"no load in such a hold":                         func(at *quay.Terminal, a, _ quay.Ship) { at.SendToHold("1", a, 2, "") },
		"no such crane is in service":                    func(at *quay.Terminal, a, _ quay.Ship) { at.SendToHold("4", a, 1, "") },
		"the crane has a hold already":                   func(at *quay.Terminal, a, _ quay.Ship) { at.SendToHold("2", a, 1, "") },
		`crane "2" has that hold`:                        func(at *quay.Terminal, a, _ quay.Ship) { at.SendToHold("3", a, 0, "") },
		"at 150 m, and the crane can get from 0 to 30 m": func(at *quay.Terminal, a, _ quay.Ship) { at.SendToHold("1", a, 1, "") },
		`crane "1" is not on its way to a hold`:          func(at *quay.Terminal, _, _ quay.Ship) { at.RecallCrane("1", "") },
	} {
		_, err := inTurn(t, func(at *quay.Terminal) {
			a, b := at.Waiting()[0], at.Waiting()[1]
			at.BerthAt(a, "quay", 0, "")
			at.SendToHold("2", a, 0, "")
			order(at, a, b)
		}).Try(0, atRail...)
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %s", err, want)
		}
	}
}
