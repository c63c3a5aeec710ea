package crane

import (
	"fmt"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// updateBreakdowns tells the vehicles' model of the quay cranes that break down or are repaired, and
// reports whether there were any.
func (c *cycles) updateBreakdowns(now core.Time, out *core.Output) (changed bool) {
	for _, crane := range c.breakable {
		l := &c.lines[crane]
		down, next := l.down.At(now)
		out.WakeAt(next)
		if down == l.isDown {
			continue
		}
		if changed, l.isDown = true, down; down {
			l.brokeAt = now
		} else {
			l.lost += now.Sub(l.brokeAt)
		}
		c.reportStatus(crane, out)
	}
	return changed
}

// noteStackStatus notes which stack cranes are in service.
func (c *cycles) noteStackStatus(status *pb.MachineStatus) {
	stack := int(status.GetPlace()) - len(c.lines)
	if stack < 0 || stack >= c.stacks {
		return
	}
	if i, listed := slices.BinarySearch(c.workingStacks, stack); listed && status.Down {
		c.workingStacks = slices.Delete(c.workingStacks, i, i+1)
	} else if !listed && !status.Down {
		c.workingStacks = slices.Insert(c.workingStacks, i, stack)
	}
}

// avoidBrokenStack shares the work of a stack crane that is down among the others, if any work.
func (c *cycles) avoidBrokenStack(job *pb.Job) {
	working := c.workingStacks
	if len(working) > 0 && len(working) < c.stacks && !slices.Contains(working, int(job.Stack)) {
		job.Stack = int32(working[int(c.noise.Draw(job, drawOtherStack)*float64(len(working)))])
	}
}

// takeBack takes a job that has been withdrawn out of its crane's line, to be announced again.
func (c *cycles) takeBack(id int64, now core.Time, out *core.Output) error {
	for crane := range c.lines {
		l := &c.lines[crane]
		i := slices.IndexFunc(l.jobs, func(job *pb.Job) bool { return job.Id == id })
		if i < 0 {
			continue
		}
		if c.list != nil {
			c.list.putBack(l.jobs[i])
		} else {
			c.ships.putBack(l.jobs[i])
		}
		if l.jobs = slices.Delete(l.jobs, i, i+1); i == 0 && len(l.jobs) > 0 {
			c.turnToNext(l, now, out)
		}
		return nil
	}
	return fmt.Errorf("was given back job %d, which no crane has", id)
}

// returned is the containers of withdrawn jobs, in the order of their numbers.
type returned []*pb.Job

func (r *returned) add(job *pb.Job) {
	i := 0
	for i < len(*r) && (*r)[i].Number < job.Number {
		i++
	}
	*r = slices.Insert(*r, i, job)
}

// take fills a new job in with the first container, if there is one.
func (r *returned) take(job *pb.Job) bool {
	if len(*r) == 0 {
		return false
	}
	first := (*r)[0]
	job.Ship, job.Number, job.Stack, job.Loading, *r = first.Ship, first.Number, first.Stack, first.Loading, (*r)[1:]
	job.Container = first.Container
	return true
}
