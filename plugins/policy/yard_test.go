package policy_test

import (
	"slices"
	"strings"
	"testing"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/plugins/policy"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/sdktest"
)

const yardDay = core.Time(24 * time.Hour)

// A smallYard plays the yard's model for a policy, with one zone for each block.
type smallYard struct {
	*sdktest.Harness
	now    core.Time
	lastID int64
}

func newSmallYard(t *testing.T, name, settings string, blocks int, bays, rows, tiers int32) *smallYard {
	y, plan := &smallYard{Harness: sdktest.Start(t, named(t, policy.Yard(), name), settings), now: 100 * yardDay}, &pb.YardPlan{}
	for i := range int32(blocks) {
		plan.Blocks = append(plan.Blocks, &pb.YardBlock{Name: string('A' + i), Bays: bays, Rows: rows, Tiers: tiers})
		plan.Zones = append(plan.Zones, &pb.YardZone{Block: i, Bays: bays})
	}
	y.tell(plan, &pb.Announced{Call: &pb.Call{Id: "soon", Eta: int64(102 * yardDay)}}, &pb.Announced{Call: &pb.Call{Id: "late", Eta: int64(106 * yardDay)}})
	return y
}

func (y *smallYard) tell(mail ...proto.Message) *core.Output { return y.Step(y.now, mail...) }

// stack puts containers on a pile, and gives the id of the last.
func (y *smallYard) stack(pile int32, containers ...*pb.Container) int64 {
	for _, c := range containers {
		y.lastID++
		c.Id = y.lastID
		y.tell(&pb.YardMove{Container: c.Id, Pile: pile, Details: c})
	}
	return y.lastID
}

func (y *smallYard) ask(c *pb.Container) int32 {
	y.lastID++
	c.Id = y.lastID
	return sdktest.Sent[*pb.SlotOrder](y.tell(&pb.SlotWanted{Container: c}))[0].Pile
}

// dig asks where a container goes that stands on the one stacked before it.
func (y *smallYard) dig(top int64) int32 {
	return sdktest.Sent[*pb.SlotOrder](y.tell(&pb.RehandleWanted{Container: top, InWayOf: top - 1}))[0].Pile
}

func imports(n int) (containers []*pb.Container) {
	for range n {
		containers = append(containers, &pb.Container{})
	}
	return containers
}

func TestLowestRehandlesInItsOwnBayAndThenInTheNearest(t *testing.T) {
	y := newSmallYard(t, "lowest", "", 1, 4, 2, 4)
	y.stack(7, imports(3)...)
	y.stack(4, imports(2)...)
	y.stack(5, imports(1)...)
	top := y.stack(6, imports(3)...)
	if got := []int32{y.dig(top), y.dig(top - 1)}; !slices.Equal(got, []int32{7, 5}) {
		t.Errorf("they go to piles %v, want 7 and 5", got)
	}
}

func TestRandomTakesEachPileThatFitsAsOften(t *testing.T) {
	y, counts := newSmallYard(t, "random", "", 2, 1, 3, 2), map[int32]int{}
	y.stack(0, imports(2)...)
	y.stack(1, imports(2)...)
	y.stack(4, imports(1)...)
	for range 2000 {
		pile := y.ask(&pb.Container{})
		counts[pile]++
		y.tell(&pb.YardMove{Container: y.lastID, Kind: pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND, Pile: pile})
	}
	for pile := int32(2); pile < 6; pile++ {
		if counts[pile] < 430 || counts[pile] > 570 { // 500, with a standard deviation of 19
			t.Errorf("pile %d was taken %d times in 2000: %v", pile, counts[pile], counts)
		}
	}
}

func TestEveryYardPolicySaysWhenThereIsNoRoom(t *testing.T) {
	for _, p := range policy.Yard() {
		y := newSmallYard(t, p.Describe().Name, "", 1, 1, 1, 2)
		if top := y.stack(0, imports(2)...); y.ask(&pb.Container{}) != -1 || y.dig(top) != -1 {
			t.Errorf("%s finds room in a full yard", p.Describe().Name)
		}
	}
}

func TestByDepartureStacksOnWhatLeavesLater(t *testing.T) {
	for name, c := range map[string]struct{ earlier, later, coming *pb.Container }{
		"ship":   {&pb.Container{ToShip: "soon", Port: 1}, &pb.Container{ToShip: "late"}, &pb.Container{ToShip: "soon"}},
		"port":   {&pb.Container{ToShip: "late", Port: 2}, &pb.Container{ToShip: "late", WeightClass: 2}, &pb.Container{ToShip: "late", Port: 1}},
		"weight": {&pb.Container{ToShip: "late", WeightClass: 2}, &pb.Container{ToShip: "late"}, &pb.Container{ToShip: "late", WeightClass: 1}},
	} {
		for later := range int32(2) {
			y := newSmallYard(t, "by-departure", "", 1, 1, 2, 3)
			y.stack(1-later, c.earlier)
			y.stack(later, c.later)
			if pile := y.ask(c.coming); pile != later {
				t.Errorf("by %s it goes to pile %d, want %d", name, pile, later)
			}
		}
	}
}

func TestByDepartureBuriesNoBookedContainer(t *testing.T) {
	for booked := range int32(2) {
		y := newSmallYard(t, "by-departure", "", 1, 1, 2, 3)
		y.stack(1-booked, imports(1)...)
		y.tell(&pb.PickupBooked{Container: y.stack(booked, imports(1)...), Time: int64(y.now.Add(2 * time.Hour))})
		if y.ask(&pb.Container{}) == booked {
			t.Errorf("it goes on top of the booked container, on pile %d", booked)
		}
	}
}

// Where all stay 5 days, one of 4 days is about to leave. Where most leave in a day and the rest in 30, it is one that stays.
func TestByDepartureLearnsWhatTheDwellSoFarMeans(t *testing.T) {
	for want, days := range [][]core.Time{{5}, {1, 1, 1, 30}} {
		y := newSmallYard(t, "by-departure", "", 1, 1, 2, 3)
		for i := range 400 {
			id := y.stack(0, &pb.Container{Since: int64(y.now - days[i%len(days)]*yardDay)})
			y.tell(&pb.YardMove{Container: id, Kind: pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND})
		}
		y.stack(0, imports(1)...)
		y.stack(1, &pb.Container{Since: int64(y.now - 4*yardDay)})
		if pile := y.ask(&pb.Container{}); pile != int32(want) {
			t.Errorf("after dwells of %d days it goes to pile %d, want %d", days, pile, want)
		}
	}
}

func TestByDepartureKeepsGroundForFortyFootContainers(t *testing.T) {
	y := newSmallYard(t, "by-departure", "", 1, 4, 2, 1)
	y.stack(0, imports(1)...)
	if pile := y.ask(&pb.Container{}); pile != 2 {
		t.Errorf("a 20 foot container goes to pile %d, and not to pile 2, which no 40 foot one can use", pile)
	}
}

func TestByDepartureSpreadsAShipOverTheYardCranes(t *testing.T) {
	for _, loads := range []bool{false, true} {
		y, inZone := newSmallYard(t, "by-departure", "", 4, 20, 6, 5), make([]int, 4)
		for range 100 {
			if !loads {
				inZone[y.ask(&pb.Container{FromShip: "soon"})/120]++
				continue
			}
			pile := y.ask(&pb.Container{ToShip: "late"})
			inZone[pile/120]++
			y.tell(&pb.YardMove{Container: y.lastID, Kind: pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND, Pile: pile})
		}
		if slices.Min(inZone) < 20 {
			t.Errorf("the zones get %v, with loads %t", inZone, loads)
		}
	}
}

func TestByDepartureTravelsToSaveARehandleOnlyIfThatIsCheap(t *testing.T) {
	for settings, want := range map[string]int32{`{"travel_cost": 0.01}`: 9, `{"travel_cost": 0.5}`: 1} {
		y := newSmallYard(t, "by-departure", settings, 1, 10, 1, 3)
		for pile := int32(1); pile < 9; pile++ {
			y.stack(pile, &pb.Container{ToShip: "soon"})
		}
		if pile := y.dig(y.stack(0, &pb.Container{}, &pb.Container{ToShip: "late"})); pile != want {
			t.Errorf("with %s it goes to pile %d, want %d", settings, pile, want)
		}
	}
}

func TestStackingRulesChooseAmongWhatTheyAllow(t *testing.T) {
	for settings, want := range map[string]int32{
		`{"choose_zone": "-zone.number"}`:                                          4,
		`{"allow_zone": "zone.block == 'B'", "choose": "-pile.bay - pile.row"}`:    7,
		`{"allow": "pile.top.to_ship == container.to_ship"}`:                       5, // the first zone has none
		`{"choose_zone": "-zone.same_ship", "choose": "pile.first_due_h"}`:         5,
		`{"allow": "container.flow == 'export' && pile.top.due_h == 48"}`:          2,
		`{"allow": "pile.height > 0 && pile.first_due_h > container.due_h + 100"}`: -1,
	} {
		y := newSmallYard(t, "rules", settings, 2, 2, 2, 3)
		y.stack(2, &pb.Container{ToShip: "soon"})
		y.stack(5, &pb.Container{ToShip: "late"})
		if pile := y.ask(&pb.Container{ToShip: "late"}); pile != want {
			t.Errorf("with %s it goes to pile %d, want %d", settings, pile, want)
		}
	}
}

func TestAStackingRuleThatFailsNamesItsKeyAndThePlace(t *testing.T) {
	y := newSmallYard(t, "rules", `{"choose": "pile.height / pile.height"}`, 1, 2, 2, 3)
	_, err := y.Try(y.now, &pb.SlotWanted{Container: &pb.Container{Id: 7}})
	if want := "choose fails for bay 1, row 1 and container 7 in the zone of Y1"; err == nil || !strings.Contains(strings.ReplaceAll(err.Error(), "choose:", "choose"), want) {
		t.Errorf("the error is %v, want %q", err, want)
	}
	err = named(t, policy.Yard(), "rules").Start(core.Setup{Settings: []byte(`{"choose_zone": "pile.height"}`)})
	if err == nil || !strings.Contains(err.Error(), "choose_zone") {
		t.Errorf("a zone's rule that reads the pile gives %v", err)
	}
}
