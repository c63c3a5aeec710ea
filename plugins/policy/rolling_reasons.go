package policy

import (
	"cmp"
	"fmt"
	"math"
	"slices"
	"strings"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

func whyThere(ship *quay.Ship, position float64) string {
	preferred, has := ship.Numbers[quay.PreferredColumn]
	switch off := math.Abs(position - preferred); {
	case !has:
		return "it has no preferred position, and lies where the ships planned leave room"
	case off < 0.5:
		return "at its preferred position"
	default:
		return fmt.Sprintf("%.0f m from its preferred position of %.0f m, so that all the ships planned fit", off, preferred)
	}
}

// remarkOnWait says why a ship waits, unless that has been said. room says that it could berth now.
func (p *rolling) remarkOnWait(out *core.Output, s stay, stays []stay, room bool) {
	cause := "no free stretch of the quay is long enough"
	if room {
		cause = "the room is kept for a ship that is due sooner"
	}
	if p.waitsFor[s.ship] == cause {
		return
	}
	p.waitsFor[s.ship] = cause
	reason := p.because("%s; planned to berth at %.0f m in %.1f h", cause, s.position, s.from)
	if i := slices.IndexFunc(stays, func(other stay) bool { return other.to == s.from }); i >= 0 {
		reason += ", when " + shortName(stays[i].ship) + " leaves"
	}
	sdk.Send(out, &pb.Remark{Call: s.ship.Id, Reason: reason})
}

// whyCranes explains a row, of which planned is the part that came from the plan.
func (p *rolling) whyCranes(planned, row craneRow) string {
	var ends []string
	for i, ship := range p.last.ships {
		if ship.Berth != nil {
			ends = append(ends, fmt.Sprintf("%s within %.4g h", shortName(ship), math.Ceil(p.last.Departures[i])*p.settings.Every.Hours()))
		}
	}
	reason := p.because("to finish %s", strings.Join(ends, ", "))
	if len(ends) == 0 {
		reason = p.because("no ship alongside has work left")
	}
	if spare := planned.count(nil) - row.count(nil); spare > 0 {
		reason += fmt.Sprintf("; %d of the cranes would otherwise stand idle", spare)
	}
	return reason
}

func shortName(ship *quay.Ship) string { return cmp.Or(ship.Name, "call "+ship.Id) }
