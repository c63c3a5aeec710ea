package ledger

import (
	"maps"

	"github.com/quaytwin/quaytwin/internal/engine/traffic"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/rules"
	"github.com/quaytwin/quaytwin/internal/level/hinterland/hinterlandlevel"
	"github.com/quaytwin/quaytwin/internal/level/quay/quaylevel"
	"github.com/quaytwin/quaytwin/internal/level/transport/transportlevel"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// Variables are what a scenario's own figures can read besides the others.
func (l *Ledger) Variables(kpis map[string]float64, kept calllog.Kept) rules.Variables {
	var ships []quaylevel.ServedShip
	for _, i := range kept.Calls {
		call := l.Calls[i]
		ships = append(ships, quaylevel.ServedShip{
			Ship:  rules.ShipOf(traffic.Announcement(&l.log[i], i), l.zone),
			Berth: call.Berth, Arrival: call.Arrival, Berthed: call.Berthed, Departed: call.Departed,
			WaitH: call.Berthed.Sub(call.Arrival).Hours(), StayH: call.Departed.Sub(call.Berthed).Hours(),
			TurnaroundH: call.Departed.Sub(call.Arrival).Hours(), LateH: lateHours(&call),
			CraneHours: call.CraneHours, Cost: call.Cost,
		})
	}
	variables := quaylevel.Variables(ships)
	maps.Copy(variables, transportlevel.Variables(l.Transport.Vehicles, l.Transport.StackCranes))
	maps.Copy(variables, hinterlandlevel.Variables(kpis, l.Inland.Network.GetTruckTypes(), l.Inland.emptyShares()))
	return variables
}

func lateHours(call *results.Call) float64 {
	if call.Due.IsZero() {
		return 0
	}
	return max(0, call.Departed.Sub(call.Due).Hours())
}
