package crane

import (
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// stopping is what keeps a crane that is in service from its next lift: a stop, or the lack of a gang.
// Others hear of either as of a breakdown, so that its vehicles and the stack cranes turn to other work.
type stopping struct {
	// unbegun says that it has yet to begin on its first job.
	unbegun bool
	// owed is the stops that follow the lift in hand, if the next is on the same ship.
	owed     time.Duration
	stopName string
	stopEnds core.Time
	stopsDue []float64 // in a typical run, by kind
	hasGang  bool
	// stopped is why it stands still now, if it does.
	stopped string
}

// drawStops decides which stops follow a container that has been handed over.
func (c *cycles) drawStops(l *line, job *pb.Job) {
	for i, kind := range l.stops {
		if noise := c.chance.stops[i]; c.chance.happens(noise, job, kind.chance, &l.stopsDue[i]) {
			l.owed += time.Duration(min(c.chance.length(noise, job, kind.minutes), longestDraw.Minutes()) * float64(time.Minute))
			l.stopName = kind.name
		}
	}
}

// mayStop reports whether anything but a breakdown can come between two of a crane's lifts.
func (c *cycles) mayStop() bool { return c.uneven || c.onDuty != nil && c.list != nil }

// beginLifts sets each crane to its next lift unless something stops it. It comes last in a step.
func (c *cycles) beginLifts(now core.Time, out *core.Output) {
	c.shareGangs()
	for crane := range c.lines {
		l := &c.lines[crane]
		l.unbegun, l.stopped = l.unbegun && len(l.jobs) > 0, ""
		if l.unbegun && !l.holdsSecond() {
			l.stopped = l.obstacle(now, out)
		}
		c.reportStatus(crane, out)
		if l.stopped != "" {
			out.Busy = true
		} else if l.unbegun {
			l.unbegun = false
			c.prepare(l, now, out)
		}
	}
}

// obstacle starts any stop that is owed, and names what keeps the crane from its next lift.
func (l *line) obstacle(now core.Time, out *core.Output) string {
	if l.owed > 0 && l.last.Ship == l.jobs[0].Ship {
		l.stopEnds = max(now, l.free).Add(l.owed)
	}
	switch l.owed = 0; {
	case l.stopEnds > now:
		out.WakeAt(l.stopEnds)
		return l.stopName
	case !l.hasGang:
		return transport.NoGang
	}
	return ""
}

// shareGangs gives the gangs on duty to the cranes that have jobs. A gang stays with its crane, and a free
// one goes to the lowest number. Ships at the quay share the gangs themselves, so there it only matters
// whether any is on duty.
func (c *cycles) shareGangs() {
	if c.onDuty == nil || c.list == nil {
		for i := range c.lines {
			c.lines[i].hasGang = c.onDuty == nil || c.onDuty.OnDuty > 0
		}
		return
	}
	free := c.onDuty.OnDuty
	for _, hadGang := range []bool{true, false} {
		for i := range c.lines {
			if l := &c.lines[i]; l.hasGang == hadGang {
				if l.hasGang = free > 0 && len(l.jobs) > 0 && !l.isDown; l.hasGang {
					free--
				}
			}
		}
	}
}

// status is a crane's state as the vehicles' model knows it. A breakdown hides a stop.
type status struct {
	down bool
	stop string
}

// reportStatus tells the vehicles' model of a change.
func (c *cycles) reportStatus(crane int, out *core.Output) {
	l := &c.lines[crane]
	now := status{down: l.isDown}
	if !l.isDown && l.stopped != "" {
		now = status{true, l.stopped}
	}
	if now != l.reported {
		l.reported = now
		sdk.Send(out, &pb.QuayCraneStatus{Crane: int32(crane), Down: now.down, Stop: now.stop})
	}
}
