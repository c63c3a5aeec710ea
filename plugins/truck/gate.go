package truck

import (
	"encoding/json"
	"errors"
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Gates gives a fresh copy of each model of the gate.
func Gates() []core.Component { return []core.Component{&gate{}} }

var (
	pickupBookedTopic = sdk.Topics(&pb.PickupBooked{})[0]
	truckInsideTopic  = sdk.Topics(&pb.TruckInside{})[0]
	truckLeftTopic    = sdk.Topics(&pb.TruckLeft{})[0]
)

// gate brings the road trucks that a yard wants through its lanes. Without a yard it makes its own.
type gate struct {
	// Fixed at the start.
	settings         gateSettings
	seed             uint64
	everyMove        bool
	setsOwn, hasYard bool
	calendar         *gateCalendar
	lag              float64
	horizon          core.Time

	begun             bool
	now               core.Time
	lanesIn, lanesOut lanes
	slots             *slotBook // nil without appointments
	own               ownTrucks

	// planned has the trucks that are yet to come, and here the far fewer that have.
	planned, here transport.Heap[*visit]
	inYard        map[int64]*visit
	offers        [2]map[int64][]*visit // by way, and period of pair_within
	movedWeeks    [2]float64            // by way
	// mustCome counts the planned trucks that the run waits for, and present those between the queue and the exit.
	mustCome, present int
	visits            int64

	hour         gateHour
	lastLeft     core.Time
	leftTogether int

	spare      []*visit
	visitSlab  transport.Slab[visit]
	bookedSlab transport.Slab[pb.PickupBooked]
	insideSlab transport.Slab[pb.TruckInside]
	leftSlab   transport.Slab[pb.TruckLeft]
}

func (*gate) Describe() core.Spec {
	return core.Spec{
		Name: "lanes", Doc: "lanes in and out, for road trucks that walk in or have appointments",
		Reads:    sdk.Topics(&pb.YardPlan{}, &pb.TruckWanted{}, &pb.TruckServed{}),
		Writes:   sdk.Topics(&pb.GatePlan{}, &pb.PickupBooked{}, &pb.TruckInside{}, &pb.TruckLeft{}),
		Settings: sdk.Settings(gateDefaults()),
	}
}

func (g *gate) Start(setup core.Setup) error {
	g.settings = gateDefaults()
	s := &g.settings
	if err := sdk.ReadSettings(setup, s); err != nil {
		return err
	}
	var given struct{ Trucks, Appointments json.RawMessage }
	g.setsOwn = json.Unmarshal(setup.Settings, &given) == nil && given.Trucks != nil
	g.seed, g.everyMove = core.Stream(setup.Seed, "gate").Uint64(), sdk.Common(setup).EveryMove
	g.inYard, g.offers = map[int64]*visit{}, [2]map[int64][]*visit{{}, {}}
	g.lanesIn.free, g.lanesOut.free = slices.Repeat([]core.Time{-core.Never}, s.LanesIn), slices.Repeat([]core.Time{-core.Never}, s.LanesOut)
	mistakes := make([]error, 5)
	g.lanesIn.check, mistakes[0] = readMinutes(setup, "check_in_min", s.CheckInMin, false)
	g.lanesOut.check, mistakes[1] = readMinutes(setup, "check_out_min", s.CheckOutMin, false)
	g.own.inside, mistakes[2] = readMinutes(setup, "trucks.inside_min", s.Trucks.InsideMin, false)
	g.calendar, mistakes[3] = s.readCalendar(sdk.Zone(setup))
	if s.Appointments.Quota > 0 {
		g.slots = &slotBook{appointmentSettings: &s.Appointments, calendar: g.calendar, slots: map[int64]*slot{}}
		g.slots.late, mistakes[4] = readMinutes(setup, "appointments.late_min", s.Appointments.LateMin, true)
	} else if given.Appointments != nil {
		mistakes[4] = sdk.Mistake("appointments.quota", "is missing; set it to the number of trucks that may book each slot")
	}
	return errors.Join(append(mistakes, s.check())...)
}

func (g *gate) begin(in core.Input, out *core.Output) error {
	g.begun, g.horizon, g.lag = true, g.now.Add(gateHorizon), g.calendar.meanLag()
	g.calendar.begin(g.now)
	g.hour = gateHour{start: g.now, end: g.calendar.nextHour(g.now), counted: g.now}
	if g.slots != nil {
		g.slots.oldest = g.slots.numberAt(g.now)
	}
	sdk.Send(out, &pb.GatePlan{LanesIn: int32(g.settings.LanesIn), LanesOut: int32(g.settings.LanesOut)})
	g.hasYard = slices.ContainsFunc(in.Inbox, func(m core.Message) bool { _, is := m.Body.(*pb.YardPlan); return is })
	if g.hasYard && g.setsOwn {
		return sdk.Mistake("trucks", "is for a gate without a yard, and here the yard's containers bring the trucks; remove it")
	}
	if !g.hasYard {
		g.own.position, g.own.until = g.calendar.position(g.now), g.now.Add(g.settings.Trucks.Duration)
		g.makeTruck()
	}
	return nil
}

func (g *gate) Step(in core.Input, out *core.Output) error {
	if g.now = in.Now; !g.begun {
		if err := g.begin(in, out); err != nil {
			return err
		}
	}
	if g.now >= g.hour.end {
		g.sampleHour(out)
	}
	for i := range in.Inbox {
		if err := g.receive(in.Inbox[i].Body, out); err != nil {
			return err
		}
	}
	for min(g.here.Next(), g.planned.Next()) <= g.now {
		due := &g.planned
		if g.here.Next() <= g.now {
			due = &g.here
		}
		if err := g.advance(due.Pop(), out); err != nil {
			return err
		}
	}
	out.Next = min(g.here.Next(), g.planned.Next(), g.hour.end)
	// Alone it finishes its hour, so that the samples have every truck.
	out.Busy = g.mustCome+g.present > 0 || (!g.hasYard && len(g.hour.turnsMin) > 0)
	return nil
}

func (g *gate) receive(body any, out *core.Output) error {
	switch body := body.(type) {
	case *pb.TruckWanted:
		return g.want(body, out)
	case *pb.TruckServed:
		v := g.inYard[body.Visit]
		if v == nil {
			return fmt.Errorf("the yard has served visit %d, which is not inside", body.Visit)
		}
		delete(g.inYard, body.Visit)
		g.queueToLeave(v)
	}
	return nil
}

func (g *gate) newVisit(key uint64) (v *visit) {
	if last := len(g.spare) - 1; last >= 0 {
		v, g.spare = g.spare[last], g.spare[:last]
	} else {
		v = g.visitSlab.New()
	}
	*v = visit{key: mixBits(g.seed + key), latest: core.Never}
	return v
}

func (g *gate) schedule(v *visit, next visitStage, at core.Time) {
	if v.stage, v.due = next, max(at, g.now); next <= arriving {
		g.planned.Push(v.due, v)
	} else {
		g.here.Push(v.due, v)
	}
}

func (g *gate) advance(v *visit, out *core.Output) error {
	switch v.stage {
	case appearing:
		g.plan(v)
		g.makeTruck()
	case booking:
		return g.book(v, out)
	case announcing:
		g.announce(v, out)
	case lapsing:
		g.lapse(v, out)
	case arriving:
		g.arrive(v)
	case entering:
		g.enter(v, out)
	case returning:
		g.queueToLeave(v)
	case leaving:
		g.leave(v, out)
	}
	return nil
}

// arrive puts a truck in the queue. One that has joined it by closing time is still let in.
func (g *gate) arrive(v *visit) {
	g.closeOffers(v)
	if g.present++; v.exact {
		g.mustCome--
	}
	checked := g.now
	if v.arrived, v.checkedIn = g.now, g.now; !v.offRoad {
		opens, _ := g.calendar.openFrom(g.now)
		v.laneIn, v.checkedIn, checked = g.lanesIn.join(opens, draw(v.key, drawCheckIn))
		g.hour.addArrival(g.now, v.checkedIn)
	}
	g.schedule(v, entering, checked)
}

func (g *gate) enter(v *visit, out *core.Output) {
	g.visits++
	v.id = g.visits
	inside := g.insideSlab.New()
	inside.Visit, inside.Brings, inside.Takes = v.id, v.containers[bringing], v.containers[taking]
	out.Send(truckInsideTopic, inside)
	if g.hasYard {
		g.inYard[v.id] = v
	} else {
		g.schedule(v, returning, g.now.Add(g.own.inside.at(draw(v.key, drawInside))))
	}
}

func (g *gate) queueToLeave(v *visit) {
	checked := g.now
	if v.served, v.checkedOut = g.now, g.now; !v.offRoad {
		v.laneOut, v.checkedOut, checked = g.lanesOut.join(g.now, draw(v.key, drawCheckOut))
	}
	g.schedule(v, leaving, checked)
}

func (g *gate) leave(v *visit, out *core.Output) {
	left := g.leftSlab.New()
	left.Visit, left.LaneIn, left.LaneOut, left.OffRoad = v.id, v.laneIn, v.laneOut, v.offRoad
	left.Arrived, left.CheckedIn, left.Served, left.CheckedOut = int64(v.arrived), int64(v.checkedIn), int64(v.served), int64(v.checkedOut)
	out.Send(truckLeftTopic, left)
	if g.present--; !v.offRoad {
		g.hour.turnsMin = append(g.hour.turnsMin, g.now.Sub(v.arrived).Minutes())
		if g.everyMove {
			g.sampleVisit(v, out)
		}
	}
	g.spare = append(g.spare, v)
}
