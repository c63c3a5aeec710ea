package quay

import (
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Reads and Writes are the topics of a policy that keeps a View.
var (
	Reads = sdk.Topics(&pb.Announced{}, &pb.Arrived{},
		&pb.Quay{}, &pb.BerthTerms{}, &pb.BerthStatus{}, &pb.Berthed{}, &pb.Moored{}, &pb.Departed{},
		&pb.Cranes{}, &pb.CraneTerms{}, &pb.CraneStatus{}, &pb.CraneMoved{}, &pb.Progress{}, &pb.HoldDone{}, &pb.Handled{},
		&pb.Ready{}, &pb.Docked{}, &pb.Access{}, &pb.AccessTerms{}, &pb.AccessStatus{}, &pb.Roster{}, &pb.Gangs{})
	Writes = sdk.Topics(&pb.BerthOrder{}, &pb.CraneOrder{}, &pb.HoldOrder{}, &pb.Remark{})
)

// A View is the terminal as a policy knows it from its mail. The zero value is ready to use.
type View struct {
	Now    core.Time
	Berths []*Berth
	// Fleet counts all the cranes, and Cranes those in service.
	Fleet, Cranes int
	MoveTime      time.Duration
	// CraneNames has all the cranes, and Down says which of them are out of service.
	CraneNames []string
	Down       map[string]bool
	// Rail is nil where any crane can reach any ship.
	Rail *Rail
	// ByContainer says that the ships' rates are only those to be expected.
	ByContainer bool
	// Roster is nil where every crane always has a gang.
	Roster []*pb.Shift
	// Closed says that the weather lets no ship in or out.
	Closed bool

	Expected []*Ship // announced, and not here or not ready yet, in order of announcement
	Waiting  []*Ship // in the order in which they were ready, then of the call log
	Working  []*Ship // at a berth or inbound, with load to be handled, in berthing order

	// News says that this step's mail held more than the echo of the policy's own orders.
	News bool
	// Reshare says that the ships at work, the cranes in service, or the holds that a broken crane
	// leaves in reach have changed since the cranes were last shared.
	Reshare bool

	ships    map[string]*Ship
	pins     pins
	arrivals int
	watched  bool
	// sendsReady says that a ship may be at anchor before it is ready, and hasAccess that each must ask to sail.
	sendsReady, hasAccess bool
}

// Watch is Update for a policy that stands by. All that it has watched is news when it takes over.
func (v *View) Watch(in core.Input) error {
	err := v.Update(in)
	v.watched = true
	return err
}

// Update brings the view up to date with a step's mail.
func (v *View) Update(in core.Input) error {
	v.Now, v.News, v.watched = in.Now, v.watched, false
	if v.pins.dropLapsed(v.Now) {
		v.News = true
	}
	for i := 0; v.Berths == nil && i < len(in.Inbox); i++ { // the first arrivals come before the Quay
		if q, is := in.Inbox[i].Body.(*pb.Quay); is {
			v.sendsReady = q.SendsReady
		}
	}
	for _, message := range in.Inbox {
		about, isAboutShip := message.Body.(interface{ GetCall() string })
		if !isAboutShip {
			v.note(message.Body)
			continue
		}
		ship, known := v.ships[about.GetCall()]
		if !known {
			return fmt.Errorf("%s from %s is about an unknown call %q", message.Topic, message.From, about.GetCall())
		}
		v.follow(ship, message.Body)
	}
	if v.Rail.moveTo(v.Now); v.Rail != nil && len(v.Berths) == 1 {
		v.Berths[0].rail, v.Berths[0].Reach = v.Rail, v.Rail.reach(v.Berths[0].LengthM)
	}
	return nil
}

// Reach is nil unless a crane on a rail is down.
func (v *View) Reach() *Reach {
	if len(v.Berths) == 0 {
		return nil
	}
	return v.Berths[0].Reach
}

// Ahead counts the waiting ships that arrived before a ship.
func (v *View) Ahead(ship *Ship) int {
	ahead, _ := slices.BinarySearchFunc(v.Waiting, ship.Turn, func(other *Ship, turn int) int { return other.Turn - turn })
	return ahead
}

// note takes in a message about the terminal, or about a ship that is new.
func (v *View) note(body any) {
	if move, ok := body.(*pb.CraneMoved); ok {
		v.Rail.note(move, v.Now)
		return
	}
	v.News = true
	switch body := body.(type) {
	case *pb.Quay:
		for i, berth := range body.Berths {
			v.Berths = append(v.Berths, &Berth{Berth: berth, Index: i, Open: true, Left: -core.Never, view: v})
		}
	case *pb.BerthStatus:
		if berth := v.BerthNamed(body.Berth); berth != nil {
			berth.setOpen(body.Open, v.Now)
		}
	case *pb.Access:
		v.hasAccess = true
	case *pb.AccessStatus:
		v.Closed = body.Closed
	case *pb.Roster:
		v.Roster = body.Shifts
	case *pb.Cranes:
		v.Cranes, v.MoveTime, v.Rail = len(body.Names), time.Duration(body.MoveTime), newRail(body)
		v.Fleet, v.CraneNames, v.Down, v.ByContainer = v.Cranes, body.Names, map[string]bool{}, body.ByContainer
	case *pb.CraneStatus:
		v.Reshare = true
		v.Rail.setDown(body)
		if v.Down != nil {
			v.Down[body.Crane] = body.Down
		}
		if body.Down {
			v.Cranes--
		} else {
			v.Cranes++
		}
	case *pb.Announced:
		if v.ships == nil {
			v.ships = map[string]*Ship{}
		}
		ship := &Ship{Call: body.Call, Work: Work{Remaining: Left(body.Call)}, MinCranes: 1, MaxCranes: max(1, v.Cranes)}
		for _, load := range ship.Holds {
			ship.holds = append(ship.holds, Work{Remaining: load})
		}
		ship.HoldsLeft = slices.Clone(ship.Holds)
		v.ships[ship.Id] = ship
		v.pins.add(ship, v.Now)
		v.Expected = append(v.Expected, ship)
	}
}

// follow takes in a message about a ship that is known.
func (v *View) follow(ship *Ship, body any) {
	switch body := body.(type) {
	case *pb.BerthTerms:
		ship.options, ship.readyAfter, ship.window = body.Options, time.Duration(body.ReadyAfter), Since(body.Window, -core.Never)
		v.joinIfReady(ship)
	case *pb.AccessTerms:
		ship.NoEntry, ship.NoExit = body.NoEntry, body.NoExit
	case *pb.CraneTerms:
		ship.MinCranes, ship.MaxCranes, ship.rates = int(body.MinCranes), int(body.MaxCranes), body.Rates
		ship.CraneFactors = body.CraneFactors
	case *pb.Arrived:
		if v.News, ship.InPort, ship.Arrival = true, true, v.Now; ship.Underway != nil {
			ship.Arrival = core.Time(ship.Underway.Arrived)
		}
		v.joinIfReady(ship)
	case *pb.Ready:
		v.joinQueue(ship)
	case *pb.Berthed:
		v.berthed(ship, body)
	case *pb.Docked:
		v.News, v.Reshare, ship.Inbound, ship.Berthed = true, true, false, v.Now
	case *pb.Moored:
		v.News, ship.Moored = v.News || v.Now > ship.Berthed, true
	case *pb.Progress:
		if len(body.Working)+len(body.Waiting) > ship.Ready+ship.Unready {
			ship.Joined = v.Now
		}
		ship.Ready, ship.Unready = len(body.Working), len(body.Waiting)
		ship.Work = Work{Remaining: body.Remaining, PerHour: body.PerHour, Since: v.Now}
		ship.CraneNames = slices.Concat(body.Working, body.Waiting)
		v.Rail.progress(ship, body, v.Now)
	case *pb.HoldDone:
		v.News, v.Reshare = true, v.Reshare || v.Reach() != nil
		v.Rail.holdDone(ship, body)
	case *pb.Handled:
		v.News, v.Reshare = true, true
		ship.Work, ship.Cranes, ship.Handled = Work{Since: v.Now}, 0, true
		ship.CraneNames = nil
		v.Working = without(v.Working, ship)
	case *pb.Departed:
		v.News = true
		if ship.Berth != nil {
			ship.Berth.Ships, ship.Berth.Left = without(ship.Berth.Ships, ship), v.Now
		}
		delete(v.ships, ship.Id)
	}
}

func (v *View) joinIfReady(ship *Ship) {
	if ship.InPort && !v.awaitsReady(ship) {
		v.joinQueue(ship)
	}
}

func (v *View) joinQueue(ship *Ship) {
	if !ship.Arrived {
		v.arrivals++
		v.News, ship.Arrived, ship.Turn = true, true, v.arrivals
		v.Expected, v.Waiting = without(v.Expected, ship), append(v.Waiting, ship)
	}
}

// berthed is news unless the policy has ordered it, and has foreseen whether the ship is inbound.
func (v *View) berthed(ship *Ship, body *pb.Berthed) {
	if berth := v.BerthNamed(body.Berth); ship.Berth == nil && berth != nil {
		v.joinQueue(ship)
		v.place(ship, berth, body.GetPositionM())
		v.News = true
	}
	if ship.Inbound != body.Inbound {
		v.News, v.Reshare, ship.Inbound = true, true, body.Inbound
	}
}

// BerthNamed is nil where there is no such berth.
func (v *View) BerthNamed(name string) *Berth {
	if i := slices.IndexFunc(v.Berths, func(b *Berth) bool { return b.Name == name }); i >= 0 {
		return v.Berths[i]
	}
	return nil
}

func (v *View) place(ship *Ship, berth *Berth, position float64) {
	option, _ := ship.Terms(berth)
	ship.Position, ship.Inbound = position, v.hasAccess || option.GetPassage() > 0 || (!berth.Continuous && berth.ClearAt() > v.Now)
	berth.Ships, ship.Berth, ship.Berthed = append(berth.Ships, ship), berth, v.Now
	if ship.Underway != nil {
		ship.Berthed = Since(ship.Underway.Berthed, v.Now)
	}
	v.Waiting = without(v.Waiting, ship)
	v.pins.berthed(ship)
	v.Working = append(v.Working, ship)
	v.Reshare = true
}

// without removes a ship from a list. It closes the gap from the front, because ships leave a
// queue near its head, however long the queue is.
func without(ships []*Ship, ship *Ship) []*Ship {
	i := slices.Index(ships, ship)
	if i < 0 {
		return ships
	}
	copy(ships[1:], ships[:i])
	ships[0] = nil
	return ships[1:]
}
