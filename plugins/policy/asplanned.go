package policy

import (
	"fmt"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

type asPlannedSettings struct {
	Patience  time.Duration `key:"patience" doc:"how long past its planned berthing a place is kept for a ship that is not there"`
	MoveGain  time.Duration `key:"move_gain" doc:"a ship is moved from its planned place to berth sooner only if it gains more than this"`
	FitWithin time.Duration `key:"fit_within" doc:"how long a call that is not in the plan waits for a gap, before it takes a turn among the planned ones"`
}

var asPlannedDefaults = asPlannedSettings{Patience: 2 * time.Hour, MoveGain: 30 * time.Minute, FitWithin: 48 * time.Hour}

// asPlanned follows the terminal's own berth plan. Whenever something happens it books every known
// ship again, as near to that plan as it can, and carries out the bookings that are due.
type asPlanned struct {
	quay.View
	settings asPlannedSettings

	// review is when it next books the ships, if nothing happens before.
	review core.Time
	rota   craneRota
	// waitsFor is the cause last given for each ship's wait.
	waitsFor map[*quay.Ship]string
}

func (*asPlanned) Describe() core.Spec {
	return quaySpec("as-planned", "follows the terminal's own berth plan, and repairs it when ships are late", asPlannedDefaults)
}

func (p *asPlanned) Start(setup core.Setup) error {
	p.settings, p.review, p.waitsFor = asPlannedDefaults, core.Never, map[*quay.Ship]string{}
	return sdk.ReadSettings(setup, &p.settings)
}

// Watch lets it be a scenario's fallback.
func (p *asPlanned) Watch(in core.Input, _ []core.Message) error { return p.View.Watch(in) }

func (p *asPlanned) Step(in core.Input, out *core.Output) error {
	if err := p.Update(in); err != nil {
		return err
	}
	replans := p.News || p.Now >= p.review
	if replans {
		p.review = core.Never
		bookings := p.book()
		for _, b := range bookings {
			if b.ship.Berth == nil && b.ship.Arrived {
				p.carryOut(out, b)
			}
		}
		p.rota = p.planCranes(bookings)
		p.reviewAt(p.rota.until)
	}
	if len(p.Working) > 0 && (replans || p.Reshare || p.Now >= p.rota.changes) {
		p.OrderCranes(out, p.WithinReach(p.cranesNow()), p.rota.reason)
	}
	if p.rota.changes > p.Now {
		out.WakeAt(p.rota.changes)
	}
	out.WakeAt(p.review)
	return nil
}

func (p *asPlanned) reviewAt(at core.Time) {
	if at > p.Now {
		p.review = min(p.review, at)
	}
}

// carryOut sends a waiting ship on its way if it is time, and otherwise says what it waits for.
func (p *asPlanned) carryOut(out *core.Output, b booking) {
	ship, setsOff := b.ship, b.from.Add(-b.passage)
	if setsOff > p.Now || !b.berth.TakesAt(ship, b.position) {
		p.reviewAt(setsOff)
		if cause := b.waitsFor(); cause != p.waitsFor[ship] {
			p.waitsFor[ship] = cause
			sdk.Send(out, &pb.Remark{Call: ship.Id, Reason: fmt.Sprintf("%s; expected to berth in %s", cause, hours(b.from.Sub(p.Now)))})
		}
		return
	}
	delete(p.waitsFor, ship)
	p.OrderBerthUntil(out, ship, b.berth, b.position, plannedDeparture(ship), p.whyHere(b))
}

func (b booking) waitsFor() string {
	switch planned, has := plannedBerthing(b.ship); {
	case b.ship.Planned == nil:
		return "is not in the plan, and waits for a gap"
	case has && b.from == planned:
		return "waits for its planned time"
	case b.behind == nil:
		return "waits for its berth to be open and clear"
	case b.behind.Arrived:
		return "waits for " + quay.Label(b.behind.Call) + " to leave"
	}
	return "its place is kept for " + quay.Label(b.behind.Call) + ", which is not here yet"
}

func (p *asPlanned) whyHere(b booking) string {
	if b.ship.Planned == nil {
		return fmt.Sprintf("not in the plan, and fitted in after a wait of %s", hours(p.Now.Sub(b.ship.Arrival)))
	}
	when := "on time"
	if planned, has := plannedBerthing(b.ship); !has {
		when = "with no planned time"
	} else if late := b.from.Sub(planned); late >= time.Minute {
		when = hours(late) + " late"
	}
	switch berth, position := p.plannedPlace(b.ship); {
	case berth == nil && b.ship.Planned.Berth != "" && !b.berth.Continuous:
		return fmt.Sprintf("%s; the plan has berth %q, which does not exist or does not take it", when, b.ship.Planned.Berth)
	case berth == nil:
		return when + "; the plan gives it no place"
	case berth != b.berth || math.Abs(position-b.position) > quay.Tolerance:
		return when + "; moved from its planned place to one where it is in no planned ship's way"
	}
	return "at its planned place, " + when
}

func plannedBerthing(ship *quay.Ship) (at core.Time, has bool) {
	if ship.Planned == nil || ship.Planned.Berthing == nil {
		return -core.Never, false
	}
	return core.Time(*ship.Planned.Berthing), true
}

// plannedDeparture is nil where there is none.
func plannedDeparture(ship *quay.Ship) *int64 {
	if ship.Planned == nil {
		return nil
	}
	return ship.Planned.Departure
}

// plannedPlace gives no berth where the plan has none that the ship can use.
func (p *asPlanned) plannedPlace(ship *quay.Ship) (*quay.Berth, float64) {
	for _, berth := range p.Berths {
		switch {
		case ship.Planned == nil || !ship.Fits(berth):
		case berth.Continuous && ship.Planned.PositionM != nil:
			return berth, max(0, min(*ship.Planned.PositionM, berth.LengthM-ship.LengthM))
		case !berth.Continuous && ship.Planned.Berth == berth.Name:
			return berth, 0
		}
	}
	return nil, 0
}
