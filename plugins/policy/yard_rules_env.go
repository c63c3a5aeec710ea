package policy

import (
	"fmt"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk/yard"
)

// zoneEnv is what allow_zone and choose_zone can read. Zones, bays and rows count from 1.
type zoneEnv struct {
	Container ruleContainer `expr:"container"`
	Zone      ruleZone      `expr:"zone"`
	Now       time.Time     `expr:"now"`
}

// pileEnv is what allow and choose can read.
type pileEnv struct {
	zoneEnv
	Pile rulePile `expr:"pile"`
}

type ruleContainer struct {
	Name        string  `expr:"name"`
	Flow        string  `expr:"flow"`
	Forty       bool    `expr:"forty"`
	Reefer      bool    `expr:"reefer"`
	Empty       bool    `expr:"empty"`
	FromShip    string  `expr:"from_ship"`
	ToShip      string  `expr:"to_ship"`
	Port        int     `expr:"port"`
	WeightClass int     `expr:"weight_class"`
	DwellH      float64 `expr:"dwell_h"`
	Booked      bool    `expr:"booked"`
	DueH        float64 `expr:"due_h"`
	InWay       bool    `expr:"in_way"`
	id          int64
}

type ruleZone struct {
	Number   int     `expr:"number"`
	Block    string  `expr:"block"`
	Tiers    int     `expr:"tiers"`
	AlongM   float64 `expr:"along_m"`
	InlandM  float64 `expr:"inland_m"`
	Fill     float64 `expr:"fill"`
	Work     int     `expr:"work"`
	SameShip int     `expr:"same_ship"`
	Lowest   int     `expr:"lowest"`
}

type rulePile struct {
	Bay       int           `expr:"bay"`
	Row       int           `expr:"row"`
	Height    int           `expr:"height"`
	BaysAway  int           `expr:"bays_away"`
	Top       ruleContainer `expr:"top"`
	FirstDueH float64       `expr:"first_due_h"`
}

// unknownHours stands for a departure that is not known.
const unknownHours = 1e6

// String names the container, the zone and the time, for a mistake.
func (e *zoneEnv) String() string {
	return fmt.Sprintf("container %d in the zone of Y%d at %s", e.Container.id, e.Zone.Number, e.Now.Format(time.RFC3339))
}

// String names the pile too.
func (e *pileEnv) String() string {
	return fmt.Sprintf("bay %d, row %d and %s", e.Pile.Bay, e.Pile.Row, &e.zoneEnv)
}

func ruleContainerOf(c yard.Container, now core.Time) ruleContainer {
	flow := "import"
	if c.ToShip != "" && c.FromShip != "" {
		flow = "transshipment"
	} else if c.ToShip != "" {
		flow = "export"
	}
	return ruleContainer{
		Name: c.Name, Flow: flow, Forty: c.Forty, Reefer: c.Area == pb.YardArea_YARD_AREA_REEFER, Empty: c.Area == pb.YardArea_YARD_AREA_EMPTY,
		FromShip: c.FromShip, ToShip: c.ToShip, Port: int(c.Port), WeightClass: int(c.WeightClass),
		DwellH: now.Sub(min(now, c.Arrived())).Hours(), Booked: c.Booked() != core.Never, DueH: dueHours(c, now), id: c.Id,
	}
}

func dueHours(c yard.Container, now core.Time) float64 {
	due := min(c.Booked(), c.ShipETA(), c.ShipBerthed())
	if c.Called() {
		due = min(due, now)
	}
	if due == core.Never {
		return unknownHours
	}
	return due.Sub(now).Hours()
}

func ruleZoneOf(y *yard.Yard, request yard.Request, number int) ruleZone {
	zone, lowest := y.Zone(number), 0
	for _, lowest = range y.Candidates(request, number) {
		break
	}
	return ruleZone{
		Number: number + 1, Block: zone.Block.Name, Tiers: int(zone.Block.Tiers), AlongM: zone.Block.AlongM, InlandM: zone.Block.InlandM,
		Fill: fillOf(zone), Work: zone.Work, SameShip: request.SameShipIn(number), Lowest: lowest,
	}
}

func (p *rulePile) describeContainers(y *yard.Yard, pile int) {
	p.Top.DueH, p.FirstDueH = unknownHours, unknownHours
	var top yard.Container
	for top = range y.Containers(pile) {
		p.FirstDueH = min(p.FirstDueH, dueHours(top, y.Now()))
	}
	if p.Height > 0 {
		p.Top = ruleContainerOf(top, y.Now())
	}
}
