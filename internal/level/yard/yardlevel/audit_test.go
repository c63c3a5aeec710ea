package yardlevel

import (
	"maps"
	"slices"
	"strings"
	"testing"

	pb "github.com/quaytwin/quaytwin/proto"
)

const (
	start    = pb.YardMoveKind_YARD_MOVE_KIND_START
	fromShip = pb.YardMoveKind_YARD_MOVE_KIND_FROM_SHIP
	fromLand = pb.YardMoveKind_YARD_MOVE_KIND_FROM_LAND
	loaded   = pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP
	toLand   = pb.YardMoveKind_YARD_MOVE_KIND_TO_LAND
	rehandle = pb.YardMoveKind_YARD_MOVE_KIND_REHANDLE
	setAside = pb.YardMoveKind_YARD_MOVE_KIND_SET_ASIDE
	putBack  = pb.YardMoveKind_YARD_MOVE_KIND_PUT_BACK
)

// smallYard has 24 slots. Block A has piles 0 to 3 in zone 0 and 4 to 9 in zone 1, two to a bay. R has 10 and 11.
var smallYard = &pb.YardPlan{
	Blocks: []*pb.YardBlock{{Name: "A", Bays: 5, Rows: 2, Tiers: 2}, {Name: "R", Bays: 1, Rows: 2, Tiers: 2, Area: pb.YardArea_YARD_AREA_REEFER}},
	Zones:  []*pb.YardZone{{Bays: 2}, {FirstBay: 2, Bays: 3}, {Block: 1, Bays: 1}},
}

// A script is messages, other scripts, and the ends of instants.
type (
	script  []any
	settled struct{}
)

func move(id int64, kind pb.YardMoveKind, pile, tier int32) *pb.YardMove {
	return &pb.YardMove{Container: id, Kind: kind, Pile: pile, Tier: tier}
}

func lies(c *pb.Container, pile, tier int32) *pb.YardMove {
	return &pb.YardMove{Container: c.Id, Kind: start, Pile: pile, Tier: tier, Details: c}
}

func placed(c *pb.Container, pile int32) script {
	return script{&pb.SlotWanted{Container: c}, &pb.SlotOrder{Container: c.Id, Pile: pile}}
}

func twenty(id int64) *pb.Container { return &pb.Container{Id: id} }
func forty(id int64) *pb.Container  { return &pb.Container{Id: id, Forty: true} }

func (s script) play(a *audit) (err error) {
	for _, step := range s {
		switch step := step.(type) {
		case script:
			err = step.play(a)
		case settled:
			err = a.Settled(0)
		default:
			err = a.Check(0, step)
		}
		if err != nil {
			return err
		}
	}
	return nil
}

// audited plays a script in a yard where container 2 lies on container 1, which is for ship S, on pile 0.
func audited(s script) (*audit, error) {
	a := &audit{}
	err := script{&pb.QuayCycles{}, smallYard, lies(&pb.Container{Id: 1, ToShip: "S"}, 0, 0), lies(twenty(2), 0, 1), s, settled{}}.play(a)
	if err == nil {
		err = a.Close()
	}
	return a, err
}

var (
	pickup, dropoff = &pb.Handover{}, &pb.Handover{Dropoff: true}
	loadJob         = &pb.Job{Container: 1, Loading: true, Ship: "S"}
	discharge       = script{placed(&pb.Container{Id: 3, FromShip: "S"}, 1), &pb.Job{Container: 3, Ship: "S"}, pickup}
	takes2          = &pb.TruckInside{Visit: 1, Takes: 2}
	brings3         = script{&pb.TruckInside{Visit: 1, Brings: 3}, placed(twenty(3), 1)}
	served          = &pb.TruckServed{Visit: 1}
	dig             = script{&pb.SlotOrder{Container: 2, Pile: 1}, move(2, rehandle, 1, 0)}
)

func TestTheAuditPassesWhatCanHappen(t *testing.T) {
	for name, c := range map[string]struct {
		script
		kept int
	}{
		"a discharge":                  {script{discharge, dropoff, move(3, fromShip, 1, 0), &pb.YardCount{Containers: []int32{3, 0}}}, 3},
		"a recovered discharge":        {script{discharge, &pb.Recovered{}, settled{}, move(3, fromShip, 1, 0)}, 3},
		"an overflow":                  {script{discharge, dropoff, move(3, fromShip, -1, 0)}, 2},
		"an overflow with no ship yet": {script{&pb.Rolled{Container: 3}, brings3, move(3, fromLand, -1, 0), served}, 3},
		"a load":                       {script{loadJob, dig, pickup, move(1, loaded, 0, 0), settled{}, dropoff}, 1},
		"a recovered load":             {script{loadJob, dig, pickup, move(1, loaded, 0, 0), &pb.Recovered{}, &pb.Withdrawn{}, loadJob, pickup, settled{}, dropoff}, 1},
		"a setting aside":              {script{loadJob, move(2, setAside, 0, 1), pickup, move(1, loaded, 0, 0), move(2, putBack, 0, 0), dropoff}, 1},
		"a roll-over":                  {script{&pb.Rolled{Container: 1, ToShip: "T"}, &pb.Job{Container: 1, Loading: true, Ship: "T"}}, 2},
		"a truck both ways":            {script{&pb.TruckInside{Visit: 1, Brings: 3, Takes: 2}, placed(twenty(3), 1), move(3, fromLand, 1, 0), move(2, toLand, 0, 1), served}, 2},
	} {
		a, err := audited(c.script)
		if kept := len(maps.Collect(a.containers.All())); err != nil || kept != c.kept {
			t.Errorf("%s: %v; it follows %d containers, want %d", name, err, kept, c.kept)
		}
	}
}

func TestTheAuditCatchesWhatCannot(t *testing.T) {
	for want, s := range map[string]script{
		"3 floats at tier 1 over 0":                 {lies(twenty(3), 1, 1)},
		"from under container 2, which floats":      {loadJob, pickup, move(1, loaded, 0, 0)},
		"tier 1, which is taken":                    {lies(twenty(3), 0, 1)},
		"higher than 2 tiers":                       {lies(twenty(3), 0, 2)},
		"higher than 2 tiers on pile 0":             {move(2, setAside, 0, 1), lies(twenty(3), 0, 1)},
		"another size":                              {lies(twenty(3), 1, 0), lies(forty(4), 1, 1)},
		"has another after it, on pile 3":           {lies(forty(3), 3, 0)},
		"has another after it, on pile 8":           {lies(forty(3), 8, 0)},
		"overlaps a container in the next bay":      {lies(twenty(3), 3, 0), lies(forty(4), 1, 0)},
		"overlaps a 40 foot container":              {lies(forty(4), 1, 0), lies(twenty(3), 3, 0)},
		"outside its area":                          {lies(twenty(3), 10, 0)},
		"pile 12, which does not exist":             {lies(twenty(3), 12, 0)},
		"out of its zone":                           {&pb.SlotOrder{Container: 2, Pile: 4}, move(2, rehandle, 4, 0)},
		"has given it no place":                     {move(2, rehandle, 1, 0)},
		"pile 2, and the policy ordered pile 1":     {brings3, move(3, fromLand, 2, 0)},
		"was never put back":                        {move(2, setAside, 0, 1)},
		"was not set aside from it":                 {move(2, setAside, 0, 1), move(2, putBack, 1, 0)},
		`on ship "T", and it is for ship "S"`:       {&pb.Job{Container: 1, Loading: true, Ship: "T"}},
		`from ship "T", and it is on ship "S"`:      {discharge[0], &pb.Job{Container: 3, Ship: "T"}},
		"was brought to zone 1":                     {discharge[0], &pb.Job{Container: 3, Ship: "S", Stack: 1}, pickup, dropoff, move(3, fromShip, 1, 0)},
		"no vehicle has brought it":                 {discharge, move(3, fromShip, 1, 0)},
		"no truck inside the terminal brings it":    {placed(twenty(3), 1), move(3, fromLand, 1, 0)},
		"2 is doubled: it comes in":                 {lies(twenty(2), 1, 0)},
		"2 is doubled: truck 1 brings it":           {&pb.TruckInside{Visit: 1, Brings: 2}},
		"2 is doubled: job 0 is to discharge it":    {&pb.Job{Container: 2}},
		"1 is doubled: a vehicle has taken it":      {loadJob, pickup},
		"2 is not in the terminal: it has left":     {takes2, move(2, toLand, 0, 1), move(2, toLand, 0, 1)},
		`doubled: block "R" is said to hold 1`:      {&pb.YardCount{Containers: []int32{2, 1}}},
		`lost: block "A" is said to hold 1`:         {&pb.YardCount{Containers: []int32{1, 0}}},
		"3 is lost: it has been brought":            {discharge, dropoff, settled{}, move(3, fromShip, 1, 0)},
		"3 is lost: it is on a vehicle":             {discharge},
		"3 is lost: truck 1 has brought it":         {brings3, served},
		"2 is lost: it goes to the land":            {move(2, toLand, 0, 1)},
		"2 is lost: it goes to a ship":              {move(2, loaded, 0, 1)},
		"1 is lost: it has been lifted":             {loadJob, dig, pickup, move(1, loaded, 0, 0)},
		"leaves without container 2":                {takes2, served},
		"comes for container 2, and so has another": {takes2, &pb.TruckInside{Visit: 2, Takes: 2}},
	} {
		if _, err := audited(s); err == nil || !strings.Contains(err.Error(), want) {
			t.Errorf("got %v, want %q", err, want)
		}
	}
}

func TestZonesMustCoverTheBlocks(t *testing.T) {
	for _, zones := range [][]*pb.YardZone{smallYard.Zones[:2], smallYard.Zones[1:], slices.Repeat(smallYard.Zones, 2), {{Bays: 6}}} {
		if err := new(audit).Check(0, &pb.YardPlan{Blocks: smallYard.Blocks, Zones: zones}); err == nil {
			t.Errorf("%v passed", zones)
		}
	}
}
