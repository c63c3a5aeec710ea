package policy

import (
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/quay"
)

// shipEnv is what order and cranes can read.
type shipEnv struct {
	Ship       portShip  `expr:"ship"`
	Now        time.Time `expr:"now"`
	Waiting    int       `expr:"waiting"`
	Alongside  int       `expr:"alongside"`
	FreeBerths int       `expr:"free_berths"`
	InService  int       `expr:"cranes_in_service"`
}

// berthEnv is what allow can read.
type berthEnv struct {
	shipEnv
	Berth rules.Berth `expr:"berth"`
}

// portShip is a ship that has arrived.
type portShip struct {
	rules.Ship
	Arrival   time.Time `expr:"arrival"`
	WaitedH   float64   `expr:"waited_h"`
	DueInH    float64   `expr:"due_in_h"`
	Remaining float64   `expr:"remaining"`
	WorkH     float64   `expr:"work_h"`
}

// passingTime is what changes for a waiting ship while nothing happens.
var passingTime = []string{"now", "waited_h", "due_in_h"}

// changesWhileWaiting is all that can change for a waiting ship.
var changesWhileWaiting = rules.Changes{
	Predictable: []string{"waited_h", "due_in_h"},
	Others:      []string{"now", "waiting", "alongside", "free_berths", "cranes_in_service"},
}

// predictableRanges gives the values that a waiting ship's predictable fields take in a period, in the storage given.
func predictableRanges(storage []rules.Range, ship *quay.Ship, start, end core.Time) []rules.Range {
	waited := rules.Range{Low: start.Sub(ship.Arrival).Hours(), High: end.Sub(ship.Arrival).Hours()}
	return append(storage[:0], waited, rules.Range{Low: dueInH(ship, end), High: dueInH(ship, start)})
}

func dueInH(ship *quay.Ship, now core.Time) float64 {
	if ship.Due == nil {
		return math.Inf(1)
	}
	return core.Time(*ship.Due).Sub(now).Hours()
}

func terminalEnv(v *quay.View, zone *time.Location) shipEnv {
	env := shipEnv{Now: v.Now.In(zone), Waiting: len(v.Waiting), InService: v.Cranes}
	for _, berth := range v.Berths {
		env.Alongside += len(berth.Ships)
		if berth.Free() {
			env.FreeBerths++
		}
	}
	return env
}

func shipInPort(ship *quay.Ship, now core.Time, zone *time.Location) portShip {
	s := portShip{
		Ship: rules.ShipOf(ship.Call, zone), Arrival: ship.Arrival.In(zone),
		WaitedH: now.Sub(ship.Arrival).Hours(), DueInH: dueInH(ship, now),
		Remaining: ship.Work.RemainingAt(now), WorkH: ship.CraneHoursLeft(now),
	}
	if ship.Berth != nil {
		s.WaitedH = ship.Berthed.Sub(ship.Arrival).Hours()
	}
	return s
}
