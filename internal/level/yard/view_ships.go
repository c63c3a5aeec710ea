package yard

import (
	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Ship gives a call's ship, or nil if the call is empty.
func (v *View) Ship(call string) *ShipView {
	if call == "" {
		return nil
	}
	ship := v.ships[call]
	if ship == nil {
		if v.ships == nil {
			v.ships = map[string]*ShipView{}
		}
		ship = &ShipView{ETA: core.Never, Berthed: core.Never}
		v.ships[call] = ship
	}
	return ship
}

func (v *View) readOfShips(body any) {
	switch body := body.(type) {
	case *pb.Announced:
		if ship := v.Ship(body.Call.GetId()); ship != nil {
			ship.ETA = core.Time(body.Call.Eta)
			v.touchPilesOf(ship)
		}
	case *pb.Berthed:
		if ship := v.ships[body.Call]; ship != nil {
			ship.Berthed = v.Now
			v.touchPilesOf(ship)
		}
	case *pb.Departed:
		delete(v.ships, body.Call)
	case *pb.Rolled:
		if c := v.known.Get(body.Container); c != nil {
			v.count(c, -1)
			// The message that described it is shared with other readers, and may not be changed.
			c.Container = &pb.Container{
				Id: c.Id, Forty: c.Forty, Area: c.Area, FromShip: c.FromShip, ToShip: body.ToShip,
				Port: c.Port, WeightClass: c.WeightClass, Name: c.Name, Since: c.Since,
			}
			c.Ship, c.Called = v.Ship(body.ToShip), false
			v.count(c, 1)
		}
	}
}

func (v *View) touchPilesOf(ship *ShipView) {
	for zone, count := range ship.InZone {
		for pile := v.Zones[zone].First; count > 0 && pile < v.Zones[zone].End; pile++ {
			for _, c := range v.Piles[pile].Containers {
				if c.Ship == ship {
					v.touch(pile)
				}
			}
		}
	}
}
