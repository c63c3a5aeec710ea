package truck

import (
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// maxStall is how long a run goes on with jobs in hand and no handover.
const maxStall = 30 * 24 * time.Hour

// terminal is the vehicles and the stack cranes. Once the times of both vehicle and crane are known,
// only a breakdown can move the end of a transfer, so that end is the only event that is scheduled.
type terminal struct {
	// Fixed at the start.
	setup    core.Setup
	settings terminalSettings
	layout   transport.Layout
	noise    transport.Noise

	now              core.Time
	vehicles, stacks []machine
	quays            []quayCrane
	jobs             transport.Window[job]
	transferEnds     agenda[*stop]
	giveUpAt         core.Time
	stock            stock
	yard             yardCranes
	recorder         recorder
	turns            int64 // the turn of the last stop ordered
	health           health
	// Jobs are withdrawn and containers recovered only where the crane model and the policy understand that.
	cranesTakeBack, policyRecalls bool

	newHandovers transport.Slab[pb.Handover]
}

// quayCrane is what the terminal knows of one.
type quayCrane struct {
	// line is its jobs that have not been transferred, in order. The first ordered of them have a vehicle.
	line        []*job
	ordered     int
	transferred *pb.Transferred // one message, reused for every transfer
}

func (t *terminal) Describe() core.Spec {
	return core.Spec{
		Name: "terminal", Doc: "vehicles and stack cranes, which take single containers to and from the quay cranes",
		Reads: sdk.Topics(&pb.QuayCycles{}, &pb.Job{}, &pb.CraneReady{}, &pb.Dispatch{}, &pb.Network{}, &pb.StackFlow{},
			&pb.QuayCraneStatus{}, &pb.Recall{}, &pb.YardPlan{}, &pb.YardCraneReady{}),
		Writes: sdk.Topics(&pb.Handover{}, &pb.Transferred{}, &pb.Yard{}, &pb.Stacked{},
			&pb.MachineStatus{}, &pb.Recalled{}, &pb.Withdrawn{}, &pb.Recovered{}, &pb.AtYardCrane{}),
		Settings: sdk.Settings(terminalDefaults),
		Defers:   sdk.Topics(&pb.Job{}, &pb.CraneReady{}), // they come in one step with the Dispatch that they lead to
	}
}

func (t *terminal) Start(setup core.Setup) error {
	t.setup, t.settings = setup, terminalDefaults
	if err := sdk.ReadSettings(setup, &t.settings); err != nil {
		return err
	}
	t.noise = transport.NewNoise(setup, "terminal", t.settings.Spread)
	return t.settings.check()
}

func (t *terminal) Step(in core.Input, out *core.Output) error {
	if t.now, t.yard.out = in.Now, out; t.quays == nil {
		t.yard.findPlan(in.Inbox)
	}
	for t.transferEnds.next() <= in.Now {
		t.endTransfer(t.transferEnds.pop(), out)
	}
	for i := range in.Inbox {
		if err := t.receive(&in.Inbox[i], out); err != nil {
			return err
		}
	}
	if t.quays == nil {
		return sdk.Mistake("use", `vehicles need quay cranes that work container by container; set crane.use = "cycles"`)
	}
	if t.updateBreakdowns(out); t.health.Any() || t.health.changed {
		if t.policyRecalls {
			out.WakeAt(t.recoverStranded(out))
		}
		t.rearrange()
		t.health.changed = false
	}
	if t.stock.joined {
		t.admit()
		out.WakeAt(t.stock.due.next())
	}
	t.yard.queueArrivals(t.now)
	out.WakeAt(t.yard.arrivals.next())
	t.recorder.write(t, out)
	if !t.health.Any() { // during a breakdown, a change still to be sampled must not keep the run going
		out.WakeAt(t.recorder.ahead.next())
	}
	giveUpAt := max(t.giveUpAt, t.health.lastRepair.Add(maxStall))
	if out.WakeAt(t.transferEnds.next()); out.Next == core.Never && !t.jobs.Empty() && in.Now < giveUpAt {
		out.Next = giveUpAt
	}
	out.Busy = out.Next != core.Never
	out.WakeAt(t.recorder.ahead.next())
	out.WakeAt(t.health.checks.next()) // breakdowns recur for ever, so they do not keep the run going
	return nil
}

func (t *terminal) receive(message *core.Message, out *core.Output) error {
	switch body := message.Body.(type) {
	case *pb.Job:
		return t.announce(body)
	case *pb.CraneReady:
		j := t.jobs.Get(body.Job)
		if j == nil && t.policyRecalls && body.Job < t.jobs.Next() { // it was withdrawn while this was on its way
			return nil
		}
		if j == nil {
			return fmt.Errorf("%s is ready for job %d, which is not in hand", message.From, body.Job)
		}
		t.expect(j.atQuay(), core.Time(body.Begins), core.Time(body.Prepared), time.Duration(body.Transfer), body.Down)
	case *pb.Dispatch:
		for _, order := range body.Stops {
			if err := t.obey(order); err != nil {
				return fmt.Errorf("refused an order from %s: %w", message.From, err)
			}
		}
	case *pb.Recall:
		if err := t.recall(body, out); err != nil {
			return fmt.Errorf("refused an order from %s: %w", message.From, err)
		}
	case *pb.QuayCraneStatus:
		return t.noteQuayCraneStatus(body, out)
	case *pb.YardCraneReady:
		return t.meetYardCrane(body, message.From)
	case *pb.StackFlow:
		if t.yard.plan == nil {
			t.stock.flow(body, out)
		}
	case *pb.Network:
		t.stock.joined = body.AtPort && t.yard.plan == nil
	case *pb.QuayCycles:
		return t.open(body, out)
	}
	return nil
}

// open lays the yard out, with the vehicles spread evenly over the cranes.
func (t *terminal) open(cranes *pb.QuayCycles, out *core.Output) (err error) {
	s := &t.settings
	if t.layout, err = s.layout(t.setup, len(cranes.Ready), t.yard.plan); err != nil {
		return err
	}
	t.layout.Quay, t.cranesTakeBack = transport.CycleOf(cranes.Cycle), cranes.TakesJobsBack
	t.layout.Uneven = cranes.Uneven
	t.vehicles = s.machines(t.setup, "V", s.Vehicles, s.VehicleBreakdowns, t.now)
	t.stacks = s.machines(t.setup, "S", s.StackCranes, s.StackCraneBreakdowns, t.now)
	yard := &pb.Yard{Cycle: s.Message(), Capacity: int32(s.Capacity), Travel: t.layout.Drives, Recovery: int64(s.Recovery), Tied: s.Pooling == "tied"}
	yard.Uneven = t.yard.plan != nil
	for i := range t.vehicles {
		t.vehicles[i].place, t.vehicles[i].number = i*t.layout.Places/len(t.vehicles), t.layout.Places+i
		yard.Vehicles = append(yard.Vehicles, &pb.Vehicle{Place: int32(t.vehicles[i].place), Ready: int64(t.vehicles[i].ready)})
	}
	for _, stack := range t.stacks {
		yard.Ready = append(yard.Ready, int64(stack.ready))
	}
	for i := range cranes.Ready {
		t.quays = append(t.quays, quayCrane{transferred: &pb.Transferred{Crane: int32(i)}})
	}
	t.recorder.open(t)
	t.startBreakdowns()
	sdk.Send(out, yard)
	if t.yard.plan != nil {
		return s.checkBreakdowns(t.vehicles, "a [yard] has its cranes' breakdowns itself")
	}
	return s.checkBreakdowns(slices.Concat(t.vehicles, t.stacks), fmt.Sprintf("S1 to S%d", len(t.stacks)))
}

func (t *terminal) announce(announced *pb.Job) error {
	if announced.Id != t.jobs.Next() || uint(announced.Crane) >= uint(len(t.quays)) || uint(announced.Stack) >= uint(len(t.stacks)) {
		return fmt.Errorf("job %d is out of turn, or names a crane that does not exist", announced.Id)
	}
	j := t.jobs.Add()
	j.Job, t.quays[announced.Crane].line = announced, append(t.quays[announced.Crane].line, j)
	for i := range j.stops {
		s := &j.stops[i]
		s.job, s.dropoff, s.vehicle, s.arrives, s.prepared, s.admitted = j, i == 1, -1, core.Never, core.Never, t.now
		s.place = t.layout.PlaceOf(announced, s.dropoff)
	}
	t.giveUpAt = t.now.Add(maxStall)
	return nil
}

// obey adds a stop to the rounds of its vehicle and its stack crane.
func (t *terminal) obey(order *pb.Stop) error {
	j := t.jobs.Get(order.Job)
	if j == nil || uint(order.Vehicle) >= uint(len(t.vehicles)) {
		return fmt.Errorf("there is no job %d in hand, or no vehicle %d", order.Job, order.Vehicle+1)
	}
	s, v := &j.stops[0], &t.vehicles[order.Vehicle]
	if order.Dropoff {
		s = &j.stops[1]
	}
	if err := t.objection(s, int(order.Vehicle)); err != nil {
		return fmt.Errorf("%s for job %d at %s: %w", v.name, j.Id, t.layout.PlaceName(s.place), err)
	}
	t.turns += turnGap
	if s.vehicle, s.turn, s.next = int(order.Vehicle), t.turns, [2]*stop{}; s.dropoff {
		v.promised--
	} else {
		v.promised++
	}
	if v.round.add(s, ofVehicle) {
		t.drive(v)
	}
	if s == j.atQuay() {
		t.quays[s.place].ordered++
	} else if t.yard.serves(s) {
		return nil
	} else if stack := t.stackAt(s.place); stack.round.add(s, ofStack) {
		t.prepare(stack)
	} else if t.layout.Uneven && v.round.first == s {
		t.overtake(s)
	}
	return nil
}

func (t *terminal) objection(s *stop, vehicle int) error {
	switch j := s.job; {
	case s.vehicle >= 0:
		return errors.New("that stop has been ordered already")
	case s.dropoff && j.stops[0].vehicle != vehicle:
		return errors.New("it has not been sent to pick that container up")
	case !s.dropoff && t.vehicles[vehicle].promised == t.layout.Capacity:
		return errors.New("it would be full")
	case s == j.atQuay() && j != t.quays[s.place].line[t.quays[s.place].ordered]:
		return errors.New("that crane has an earlier job with no vehicle ordered")
	}
	return nil
}

func (t *terminal) stackAt(place int) *machine { return &t.stacks[place-t.layout.QuayCranes] }
