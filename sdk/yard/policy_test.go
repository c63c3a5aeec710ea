package yard_test

import (
	"fmt"
	"math/rand/v2"
	"slices"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

const hour = core.Time(time.Hour)

// Piles 0 to 5 are three bays of two rows, and piles 6 and 7 are for reefers.
var plan = &pb.YardPlan{
	Blocks: []*pb.YardBlock{{Name: "A", Bays: 3, Rows: 2, Tiers: 2}, {Name: "R", Bays: 1, Rows: 2, Tiers: 2, Area: pb.YardArea_YARD_AREA_REEFER}},
	Zones:  []*pb.YardZone{{Bays: 3}, {Block: 1, Bays: 1}},
}

func start(t *testing.T, choose func(*yard.Yard, yard.Request) int) *sdktest.Harness {
	return sdktest.Start(t, yard.Policy("test", "", nil, func(y *yard.Yard, r yard.Request) (int, error) { return choose(y, r), nil }), "")
}

func standing(pile int32, c *pb.Container) *pb.YardMove {
	return &pb.YardMove{Container: c.Id, Pile: pile, Details: c}
}

func wanted(id int64) *pb.SlotWanted { return &pb.SlotWanted{Container: &pb.Container{Id: id}} }

// candidates also checks the index against Fits, pile by pile.
func candidates(t *testing.T, y *yard.Yard, r yard.Request) (all []int) {
	for number := range y.Zones() {
		var indexed, fitting []int
		for pile := range y.Candidates(r, number) {
			indexed = append(indexed, pile)
		}
		for pile := y.Zone(number).First; pile < y.Zone(number).End; pile++ {
			if y.Fits(r, pile) {
				fitting = append(fitting, pile)
			}
		}
		slices.SortStableFunc(fitting, func(a, b int) int { return y.Pile(a).Taken - y.Pile(b).Taken })
		if count := y.CountCandidates(r, number); !slices.Equal(indexed, fitting) || count != len(fitting) {
			t.Fatalf("the %d candidates are %v, and %v fit", count, indexed, fitting)
		}
		all = append(all, indexed...)
	}
	return all
}

func expect(t *testing.T, seen []string, want ...string) {
	t.Helper()
	if !slices.Equal(seen, want) {
		t.Errorf("the policy saw\n%s\nwant\n%s", strings.Join(seen, "\n"), strings.Join(want, "\n"))
	}
}

func TestCandidatesKeepToSizeAreaAndHeight(t *testing.T) {
	var seen []string
	start(t, func(y *yard.Yard, r yard.Request) int {
		if seen = append(seen, fmt.Sprint(candidates(t, y, r))); r.Id == 4 {
			return 0
		}
		return yard.NoPile
	}).Step(0, plan, standing(0, &pb.Container{Id: 1, Forty: true}), standing(3, &pb.Container{Id: 2}), wanted(3),
		&pb.SlotWanted{Container: &pb.Container{Id: 4, Forty: true}}, &pb.SlotWanted{Container: &pb.Container{Id: 5, Forty: true}},
		&pb.SlotWanted{Container: &pb.Container{Id: 6, Area: pb.YardArea_YARD_AREA_REEFER}}, &pb.RehandleWanted{Container: 2, InWayOf: 1})
	expect(t, seen, "[1 4 5 3]", "[0]", "[]", "[6 7]", "[1 4 5]")
}

func TestTheIndexHoldsAsAYardFillsAndEmpties(t *testing.T) {
	random, placed, refused := rand.New(rand.NewPCG(1, 2)), 0, 0
	h := start(t, func(y *yard.Yard, r yard.Request) int {
		if piles := candidates(t, y, r); len(piles) > 0 {
			placed++
			return piles[random.IntN(len(piles))]
		}
		refused++
		return yard.NoPile
	})
	h.Step(0, &pb.YardPlan{Blocks: []*pb.YardBlock{{Bays: 21, Rows: 5, Tiers: 2}}, Zones: []*pb.YardZone{{Bays: 16}, {FirstBay: 16, Bays: 5}}})
	var inYard []*pb.SlotOrder
	for id := int64(1); id <= 3000; id++ {
		order := sdktest.Sent[*pb.SlotOrder](h.Step(0, &pb.SlotWanted{Container: &pb.Container{Id: id, Forty: random.IntN(2) == 0}}))[0]
		if order.Pile != yard.NoPile {
			h.Step(0, &pb.YardMove{Container: id, Kind: pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND, Pile: order.Pile})
			inYard = append(inYard, order)
		}
		for len(inYard) > 0 && random.IntN(1000) < int(id%750) {
			i := random.IntN(len(inYard))
			h.Step(0, &pb.YardMove{Container: inYard[i].Container, Kind: pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND, Pile: inYard[i].Pile})
			inYard = slices.Delete(inYard, i, i+1)
		}
	}
	if placed < 2000 || refused < 50 {
		t.Errorf("%d were placed and %d refused, so the yard did not fill and empty", placed, refused)
	}
}

func TestTheViewFollowsAContainerFromItsRequestToItsExit(t *testing.T) {
	var seen []string
	h := start(t, func(y *yard.Yard, r yard.Request) int {
		var ids [2][]int64
		for i, pile := range []int{0, 4} {
			for c := range y.Containers(pile) {
				ids[i] = append(ids[i], c.Id)
			}
		}
		zone := y.Zone(0)
		line := fmt.Sprint(ids, " height ", y.Pile(0).Height, " work ", zone.Work, " TEU ", zone.TakenTEU, " bay ", zone.CraneBay, " changed ", len(slices.Collect(y.Changed())))
		for c, left := range y.Left() {
			line += fmt.Sprint(" left ", c.Id, left.Sub(c.Arrived()))
		}
		seen = append(seen, line)
		if _, rehandle := r.InWayOf(); rehandle {
			return 4
		} else if r.Id == 2 {
			return 0
		}
		return yard.NoPile
	})
	h.Step(2*hour, plan, standing(0, &pb.Container{Id: 1, Since: int64(hour)}), wanted(2), wanted(9))
	h.Step(2*hour, &pb.YardMove{Container: 2, Kind: pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND}, &pb.TruckInside{Takes: 1}, wanted(9))
	h.Step(3*hour, &pb.YardMove{Container: 2, Kind: pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE}, wanted(9))
	h.Step(3*hour, &pb.YardMove{Container: 2, Kind: pb.YardMoveKind_YARD_MOVE_KIND_PUT_BACK}, &pb.RehandleWanted{Container: 2, InWayOf: 1})
	h.Step(4*hour, &pb.YardMove{Container: 2, Kind: pb.YardMoveKind_YARD_MOVE_KIND_REHANDLE, Pile: 4}, wanted(9))
	h.Step(5*hour, &pb.YardMove{Container: 1, Kind: pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND}, wanted(9))
	expect(t, seen,
		"[[1] []] height 1 work 0 TEU 1 bay 0 changed 8",
		"[[1 2] []] height 1 work 1 TEU 2 bay 0 changed 1",
		"[[1 2] []] height 2 work 1 TEU 2 bay 0 changed 1",
		"[[1 2] []] height 1 work 2 TEU 2 bay 0 changed 1",
		"[[1 2] []] height 2 work 1 TEU 2 bay 0 changed 1",
		"[[1] [2]] height 1 work 1 TEU 2 bay 2 changed 2",
		"[[] [2]] height 0 work 0 TEU 1 bay 0 changed 1 left 1 4h0m0s")
}

func TestTheViewKnowsShipsAndBookings(t *testing.T) {
	var seen []string
	h := start(t, func(y *yard.Yard, _ yard.Request) int {
		c := slices.Collect(y.Containers(0))[0]
		line := fmt.Sprintf("%s %d %d %d %t %d %d", c.ToShip, c.ShipETA(), c.ShipBerthed(), c.Booked(), c.Called(), c.SameShipIn(0), len(slices.Collect(y.Changed())))
		seen = append(seen, strings.ReplaceAll(line, fmt.Sprint(int64(core.Never)), "never"))
		return yard.NoPile
	})
	shared := &pb.Container{Id: 1, ToShip: "a"}
	h.Step(0, plan, standing(0, shared), standing(1, &pb.Container{Id: 2, ToShip: "a"}), wanted(9))
	h.Step(1, &pb.Announced{Call: &pb.Call{Id: "a", Eta: 7}}, &pb.PickupBooked{Container: 1, Time: 8}, wanted(9))
	h.Step(6, &pb.Berthed{Call: "a"}, &pb.PickupBooked{Container: 1}, &pb.LiftsGiven{Lifts: []*pb.Lift{{Container: 1, Loading: true}}}, wanted(9))
	h.Step(9, &pb.Rolled{Container: 1, ToShip: "b"}, wanted(9))
	expect(t, seen, "a never never never false 2 8", "a 7 never 8 false 2 2", "a 7 6 never true 2 2", "b never never never false 1 1")
	if shared.ToShip != "a" {
		t.Error("the view has changed a message that others read too")
	}
}

func TestAnImpossibleAnswerIsRefused(t *testing.T) {
	for pile, want := range map[int]string{8: "there is no pile 8", 0: "does not fit on pile 0", 6: "does not fit on pile 6", 1: "another pile of its zone"} {
		_, err := start(t, func(*yard.Yard, yard.Request) int { return pile }).Try(0, plan, standing(0, &pb.Container{Id: 1}),
			standing(0, &pb.Container{Id: 2}), standing(1, &pb.Container{Id: 3}), &pb.RehandleWanted{Container: 3, InWayOf: 1})
		if err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("pile %d gives %v, want %q", pile, err, want)
		}
	}
}

func TestAFallbackKnowsThePlacesThatAnotherPolicyKept(t *testing.T) {
	taken := -1
	fallback := yard.Policy("test", "", nil, func(y *yard.Yard, _ yard.Request) (int, error) {
		taken = y.Pile(3).Taken
		return yard.NoPile, nil
	})
	h := sdktest.Start(t, fallback, "")
	err := fallback.(interface {
		Watch(core.Input, []core.Message) error
	}).Watch(core.Input{Inbox: []core.Message{{Body: plan}, {Body: wanted(1)}, {Body: wanted(2)}}},
		[]core.Message{{Body: &pb.SlotOrder{Container: 1, Pile: 3}}, {Body: &pb.SlotOrder{Container: 2, Pile: 99}}})
	if h.Step(1, wanted(3)); err != nil || taken != 1 {
		t.Errorf("%d places are taken, want 1: %v", taken, err)
	}
}
