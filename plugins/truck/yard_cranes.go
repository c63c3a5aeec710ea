package truck

import (
	"encoding/json"
	"errors"
	"fmt"
	"math"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	"github.com/quaytwin/quaytwin/internal/level/yard"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// yardCranes stand in for the terminal's own stack cranes where there is a yard. They have no rounds here:
// a vehicle joins a crane's queue when it gets there, and the yard says when its turn has come.
type yardCranes struct {
	plan     *pb.YardPlan // nil without a yard
	arrivals agenda[*stop]
	// out is the output of the step under way, since a stop can be called off from deep within it.
	out        *core.Output
	newArrival transport.Slab[pb.AtYardCrane]
}

// findPlan looks for a yard in the first step's mail.
func (y *yardCranes) findPlan(inbox []core.Message) {
	for _, message := range inbox {
		if plan, is := message.Body.(*pb.YardPlan); is {
			y.plan = plan
		}
	}
}

// serves reports whether a stop is at one of the yard's cranes.
func (y *yardCranes) serves(s *stop) bool { return y.plan != nil && s != s.job.atQuay() }

// queueArrivals puts the vehicles that have got there in their cranes' queues.
func (y *yardCranes) queueArrivals(now core.Time) {
	for y.arrivals.next() <= now {
		s := y.arrivals.pop()
		s.stage = queued
		y.tell(s, false)
	}
}

// leave takes a stop's vehicle out of its queue, or keeps it from joining.
func (y *yardCranes) leave(s *stop) {
	switch s.stage {
	case onItsWay:
		y.arrivals.remove(func(other *stop) bool { return other == s })
	case queued:
		y.tell(s, true)
	default:
		return
	}
	s.stage = apart
}

func (y *yardCranes) tell(s *stop, gone bool) {
	message := y.newArrival.New()
	message.Job, message.Container, message.Gone = s.job.Id, s.job.Container, gone
	sdk.Send(y.out, message)
}

// meetYardCrane starts the transfer of a vehicle whose turn has come.
func (t *terminal) meetYardCrane(ready *pb.YardCraneReady, from string) error {
	if ready.Job < 0 || ready.Job >= t.jobs.Next() || ready.Transfer < 0 {
		return fmt.Errorf("%s is ready for job %d, which has not been announced, or its transfer takes less than no time", from, ready.Job)
	}
	j := t.jobs.Get(ready.Job)
	if j == nil || j.atStack().stage != queued { // the vehicle left the queue while this was on its way
		return nil
	}
	s := j.atStack()
	s.begins, s.prepared, s.transfer = core.Time(ready.Began), t.now, time.Duration(ready.Transfer)
	t.transfer(s)
	return nil
}

// voidWithYard has the keys that a yard takes over, with where to set each instead.
var voidWithYard = [][2]string{
	{"stack_cranes", "the blocks have their own cranes"}, {"stack_capacity", "the blocks say how much it holds"},
	{"prepare", "its cranes have their own times"}, {"transfer", "its cranes have their own times"}, {"finish", "its cranes have their own times"},
	{"stack_spacing_m", "the blocks have their own places"}, {"apron_m", "the blocks have their own places"},
	{"stack_crane_breakdowns", "its cranes have their own breakdowns"},
}

// adopt takes the stack cranes from a yard, and refuses the keys that would have set them.
func (s *terminalSettings) adopt(plan *pb.YardPlan, setup core.Setup) error {
	var given map[string]json.RawMessage
	if err := json.Unmarshal(setup.Settings, &given); err != nil {
		return err
	}
	var mistakes []error
	for _, void := range voidWithYard {
		if given[void[0]] != nil {
			mistakes = append(mistakes, sdk.Mistake(void[0], "has no use with a [yard], where %s; leave it out", void[1]))
		}
	}
	if len(plan.Zones) == 0 {
		mistakes = append(mistakes, errors.New("the yard has no cranes"))
	}
	s.StackCranes, s.Cycle = len(plan.Zones), transport.CycleOf(plan.Cycle)
	return errors.Join(mistakes...)
}

// zonePositions gives the middle of each zone, with the metres along the quay counted from the middle of them all.
func zonePositions(plan *pb.YardPlan) func(zone int) (along, inland float64) {
	first, last := math.Inf(1), math.Inf(-1)
	for zone := range plan.Zones {
		along, _ := yard.Middle(plan, zone)
		first, last = min(first, along), max(last, along)
	}
	return func(zone int) (float64, float64) {
		along, inland := yard.Middle(plan, zone)
		return along - (first+last)/2, inland
	}
}
