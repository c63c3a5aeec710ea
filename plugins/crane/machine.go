package crane

import (
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/outage"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// noHold is the hold of a crane that has none.
const noHold = -1

// crane is one machine.
type crane struct {
	index   int
	name    string
	outages outage.Calendar

	down          bool
	unmanned      bool
	job           *job
	joined, ready core.Time // when it was given to its job, and when it can start there
	last          string    // the call that it last went to, if any
	sampled       [2]string // its state and ship as last recorded

	// On a rail only.
	trip quay.Trip
	hold int
	// bound says that it keeps its hold whatever is ordered: it was sent there, or has begun.
	bound, begun bool
}

func names(cranes []*crane) []string {
	all := make([]string, len(cranes))
	for i, c := range cranes {
		all[i] = c.name
	}
	return all
}

// updateBreakdowns breaks and repairs the crane, and reports whether it did either. A crane keeps a hold
// that it has begun, since no other can get there while it is down.
func (c *crane) updateBreakdowns(now core.Time, out *core.Output) bool {
	down, next := c.outages.At(now)
	out.WakeAt(next)
	if down == c.down {
		return false
	}
	if c.down = down; c.job != nil && !c.begun {
		c.leave(now)
	}
	sdk.Send(out, &pb.CraneStatus{Crane: c.name, Down: down})
	return true
}

// mustMoveTo is false for a crane that has served no ship yet, or whose last ship this was.
func (c *crane) mustMoveTo(j *job) bool { return c.last != "" && c.last != j.call.Id }

func (c *crane) join(j *job, now core.Time, moveTime time.Duration) {
	c.job, c.joined, c.ready = j, now, now
	if c.mustMoveTo(j) {
		c.ready = now.Add(moveTime)
	}
	j.cranes = append(j.cranes, c)
}

func (c *crane) leave(now core.Time) {
	switch {
	case now == c.joined: // given and taken in one instant, it went nowhere
	case now < c.ready:
		c.last = betweenShips
	default:
		c.last = c.job.call.Id
	}
	c.job.cranes = slices.DeleteFunc(c.job.cranes, func(other *crane) bool { return other == c })
	c.job, c.hold, c.bound, c.begun = nil, noHold, false, false
}

// betweenShips is the last ship of a crane whose move was broken off. No call has this id.
const betweenShips = "\x00"

func (c *crane) sample(now core.Time, out *core.Output) {
	state := [2]string{"idle", ""}
	switch {
	case c.down:
		state[0] = "down"
	case c.job == nil:
	case c.ready > now && c.ready != core.Never:
		state = [2]string{"moving", c.job.call.Id}
	case !slices.Contains(c.job.working, c):
		state = [2]string{"standing", c.job.call.Id}
	default:
		state = [2]string{"working", c.job.call.Id}
	}
	if state != c.sampled {
		c.sampled = state
		out.Sample("crane", c.name, core.Text("state", state[0]), core.Text("ship", state[1]))
	}
}
