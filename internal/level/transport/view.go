package transport

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// Reads and Writes are the topics of a policy that keeps a View.
var (
	Reads = sdk.Topics(&pb.QuayCycles{}, &pb.Yard{}, &pb.Job{}, &pb.Handover{},
		&pb.MachineStatus{}, &pb.Recalled{}, &pb.Withdrawn{}, &pb.Recovered{})
	Writes = sdk.Topics(&pb.Dispatch{}, &pb.Recall{}, &pb.Remark{})
)

// A View is the work in hand as a policy knows it from its mail. The zero value is ready to use.
type View struct {
	Layout
	Now core.Time
	// Queues has, for each quay crane, the jobs whose stop there has not been ordered, in its order.
	Queues [][]*Job
	// Drift is how far from their predicted times this step's handovers came, at most.
	Drift core.Time
	// Disrupted says that a machine has broken down or been repaired in this step, that jobs were taken back,
	// or that vehicles were tied anew.
	Disrupted bool

	lookahead int
	unordered int   // the jobs in Queues
	announced []int // for each quay crane, its jobs that have not been transferred

	// seen is the state after the handovers so far, and ahead that after every ordered stop.
	seen, ahead State
	stale       bool
	pending     []*pending   // in the order in which they were given
	rounds      [][]*pending // the same, by vehicle
	unsent      []*pb.Stop
	// carried has the discharged containers for which a watched policy has ordered only the pickup.
	carried map[int64]*Job

	ties ties

	down       Breakdowns
	holdups    Holdups // as of ahead, while a machine is down
	anyHeld    bool
	postponed  []int
	candidates []core.Time // storage for NextCrane
	// A breakdown is followed by a Recall, and that by its answer.
	mustRecall, recalling bool

	jobs   Slab[Job]
	spare  []*pending
	stops  Slab[pb.Stop]
	lists  Slab[*pb.Stop]
	orders Slab[pb.Dispatch]
}

// pending is a stop that has been ordered.
type pending struct {
	Stop
	// The job's id and the stop's place are kept at hand.
	id    int64
	place int
	ends  core.Time // as predicted
	held  bool      // by a breakdown, so that there is no predicting it
}

// Update brings the view up to date with a step's mail.
func (v *View) Update(in core.Input) error {
	v.Now, v.Drift, v.Disrupted, v.postponed = in.Now, 0, false, nil
	for i := range in.Inbox {
		switch body := in.Inbox[i].Body.(type) {
		case *pb.Handover:
			if err := v.handover(body); err != nil {
				return err
			}
		case *pb.Job:
			job := v.jobs.New()
			job.Job, job.Announced, job.Vehicle = body, in.Now, -1
			v.Queues[body.Crane] = append(v.Queues[body.Crane], job)
			v.announced[body.Crane]++
			v.unordered++
		case *pb.QuayCycles:
			v.QuayCranes, v.Quay, v.lookahead = len(body.Ready), CycleOf(body.Cycle), int(body.Lookahead)
			v.Queues, v.announced = make([][]*Job, v.QuayCranes), make([]int, v.QuayCranes)
			v.Uneven, v.ties.lastHandover = body.Uneven, make([]core.Time, v.QuayCranes)
			v.addCranes(body.Ready)
		case *pb.Yard:
			v.Stack, v.Capacity, v.Drives = CycleOf(body.Cycle), int(body.Capacity), body.Travel
			v.Uneven = v.Uneven || body.Uneven
			v.addCranes(body.Ready)
			for _, vehicle := range body.Vehicles {
				v.seen.Vehicles = append(v.seen.Vehicles, Vehicle{Free: core.Time(vehicle.Ready), Place: int(vehicle.Place)})
			}
			v.rounds, v.stale, v.ties.wanted = make([][]*pending, len(body.Vehicles)), true, body.Tied
			v.down = NewBreakdowns(&v.Layout, len(body.Vehicles))
		default:
			if err := v.hear(body); err != nil {
				return err
			}
		}
	}
	if v.ties.wanted {
		v.tie()
	}
	return nil
}

func (v *View) addCranes(ready []int64) {
	for _, at := range ready {
		v.seen.Ready = append(v.seen.Ready, core.Time(at))
	}
	v.Places = len(v.seen.Ready)
}

func (v *View) handover(h *pb.Handover) error {
	round := v.rounds[h.Vehicle]
	if len(round) == 0 || round[0].id != h.Job {
		return fmt.Errorf("vehicle %d has handed over job %d, which was not its next stop", h.Vehicle+1, h.Job)
	}
	stop := round[0]
	v.rounds[h.Vehicle] = DropFirst(round)
	v.seen.passAt(&v.Layout, &stop.Stop, stop.place, v.Now)
	stop.Job.pickedUp = true
	if int(h.Place) < v.QuayCranes {
		v.announced[h.Place]--
		v.ties.lastHandover[h.Place] = v.Now
	}
	if stop.held { // its transfer had begun
		v.stale = true
	} else if stop.ends != v.Now {
		v.stale, v.Drift = true, max(v.Drift, stop.ends-v.Now, v.Now-stop.ends)
	}
	// Stops are done nearly in order, so closing the gap from the front moves only a few.
	i := slices.Index(v.pending, stop)
	copy(v.pending[1:], v.pending[:i])
	v.pending, v.spare = v.pending[1:], append(v.spare, stop)
	return nil
}

// Ahead is where the stops that have been ordered are expected to leave the machines. It belongs
// to the view, and changes with each order.
func (v *View) Ahead() *State {
	// The oldest stop waits for no other, so a machine that is held up shows there before long.
	if v.stale || len(v.pending) > 0 && v.pending[0].ends < v.Now {
		v.predictAll()
	}
	return &v.ahead
}

func (v *View) predictAll() {
	v.stale = false
	v.ahead.CopyFrom(&v.seen)
	if v.down.Any() || v.anyHeld {
		v.findHoldups()
	}
	for _, stop := range v.pending {
		if stop.held {
			stop.ends = core.Never
			continue
		}
		v.predict(stop)
	}
}

// predict is Ends and then Pass, for the state ahead. With noise it is called
// for every pending stop after every handover, so it is written to need no further calls.
func (v *View) predict(stop *pending) {
	s, l, place := &v.ahead, &v.Layout, stop.place
	starts := max(s.Prepared(l, stop.Job, place, stop.Ordered), s.Arrives(l, stop.Vehicle, place, stop.Ordered))
	stop.ends = max(starts+core.Time(l.CycleFor(stop.Job.Job, place).Transfer), v.Now)
	s.passAt(l, &stop.Stop, place, stop.ends)
}

// Unordered counts the jobs in Queues.
func (v *View) Unordered() int { return v.unordered }

// NextCrane is the quay crane with the lowest ready time among those with work left that no
// breakdown holds up: the first step of the greedy algorithm. It is -1 where there is none, or that
// crane has yet to announce its next job, which it will do before any other crane is ready.
func (v *View) NextCrane() int {
	if v.unordered == 0 {
		return -1
	}
	ready := v.Ahead().Ready[:v.QuayCranes]
	next := lowest(ready)
	if next >= 0 && v.isPassedOver(next) {
		v.candidates = append(v.candidates[:0], ready...)
		for crane := range ready {
			if v.isPassedOver(crane) {
				v.candidates[crane] = core.Never
			}
		}
		next = lowest(v.candidates)
	}
	if next < 0 || len(v.Queues[next]) == 0 {
		return -1
	}
	return next
}

// isPassedOver holds for a quay crane that has no work left, is postponed, or is blocked. Tied
// vehicles need not be kept back for a job that another crane has yet to announce.
func (v *View) isPassedOver(crane int) bool {
	return (v.announced[crane] < v.lookahead || v.ties.hold) && len(v.Queues[crane]) == 0 || v.IsPostponed(crane) || v.down.Any() && v.isBlocked(crane)
}

// lowest gives the index of the first of the lowest times, or -1 if each is Never.
func lowest(times []core.Time) int {
	index, least := -1, core.Never
	for i, t := range times {
		if t < least {
			index = i
		}
		least = min(least, t)
	}
	return index
}

// Order adds a stop to a vehicle's round. A stop at a quay crane must be for the first job of its
// queue. Send passes the stops on.
func (v *View) Order(job *Job, vehicle int, dropoff bool) {
	if len(v.spare) == 0 {
		v.spare = append(v.spare, &pending{})
	}
	v.Ahead()
	stop := v.spare[len(v.spare)-1]
	v.spare = v.spare[:len(v.spare)-1]
	stop.Stop = Stop{Job: job, Vehicle: vehicle, Dropoff: dropoff, Ordered: v.Now}
	stop.id, stop.place, stop.held = job.Id, v.PlaceOf(job.Job, dropoff), false
	v.predict(stop)
	if v.down.Any() && (v.holdups.Vehicles[vehicle] || v.holdups.Places[stop.place]) {
		v.stale = true
	}
	v.pending, v.rounds[vehicle] = append(v.pending, stop), append(v.rounds[vehicle], stop)
	if job.Vehicle = vehicle; job.Loading == dropoff {
		v.Queues[job.Crane] = DropFirst(v.Queues[job.Crane])
		v.unordered--
	}
	message := v.stops.New()
	message.Job, message.Vehicle, message.Dropoff = job.Id, int32(vehicle), dropoff
	v.unsent = append(v.unsent, message)
}

// Carry orders a vehicle to pick a container up and drop it off, with nothing between. A container
// that has a vehicle already stays with that one.
func (v *View) Carry(job *Job, vehicle int) {
	if job.Vehicle < 0 {
		v.Order(job, vehicle, false)
	}
	v.Order(job, job.Vehicle, true)
}

// Send dispatches the stops that have been ordered, if there are any.
func (v *View) Send(out *core.Output, reason string) {
	if len(v.unsent) == 0 {
		return
	}
	order := v.orders.New()
	order.Stops, order.Reason = v.lists.Several(len(v.unsent)), reason
	copy(order.Stops, v.unsent)
	v.unsent = v.unsent[:0]
	sdk.Send(out, order)
}
