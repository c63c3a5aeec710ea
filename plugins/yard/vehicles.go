package yard

import (
	"fmt"

	pb "github.com/quaytwin/quaytwin/proto"
)

// A job is a container between its ship and the yard.
type job struct {
	container int64
	zone      int32
	loading   bool
	// task is set while its vehicle is in the zone's queue.
	task *task
}

func (m *model) vehicleAtCrane(at *pb.AtYardCrane) error {
	j := m.jobs.Get(at.Job)
	switch {
	case at.Gone:
		m.leaveQueue(j)
	case j == nil || j.task != nil || uint(j.zone) >= uint(len(m.zones)) || (!j.loading && m.boxes.Get(j.container) == nil):
		return fmt.Errorf("a vehicle has come to a yard crane for job %d, which the yard does not expect", at.Job)
	default:
		j.task = m.enqueue(j.zone, task{box: m.boxes.Get(j.container), job: at.Job})
	}
	return nil
}

// leaveQueue takes a job's vehicle out of its queue, if it is there.
func (m *model) leaveQueue(j *job) {
	if j == nil || j.task == nil {
		return
	}
	z, c := &m.zones[j.zone], m.meeting(j)
	m.dequeue(z, j.task)
	if j.task = nil; c != nil {
		m.release(c)
	} else {
		m.work(z.keeper)
	}
}

// meeting is the crane that is handing a job's container over, or nil.
func (m *model) meeting(j *job) *crane {
	if j.task == nil {
		return nil
	}
	if c := m.zones[j.zone].working; c != nil && c.move == meeting && c.task == j.task {
		return c
	}
	return nil
}

func (m *model) handedOver(h *pb.Handover) {
	j := m.jobs.Get(h.Job)
	if j == nil {
		return
	}
	if c := m.meeting(j); c != nil {
		if b := j.task.box; !j.loading {
			m.stow(b, c.index)
		} else if b != nil {
			m.takeOut(b, pb.YardMoveKind_YARD_MOVE_KIND_TO_SHIP, c.index)
		}
		m.leaveQueue(j)
	}
	if h.Dropoff {
		m.jobs.Remove(h.Job)
	}
}

// recovered has a crane stow a discharge that has been set down at its zone. A load comes again as a new job.
func (m *model) recovered(id int64) {
	if j := m.jobs.Get(id); j != nil && !j.loading {
		zone, b := j.zone, m.boxes.Get(j.container)
		m.dropJob(id)
		m.enqueue(zone, task{box: b, job: noJob})
	}
}

func (m *model) dropJob(id int64) {
	if j := m.jobs.Get(id); j != nil {
		m.leaveQueue(j)
		m.jobs.Remove(id)
	}
}
