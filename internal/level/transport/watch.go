package transport

import (
	"maps"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	pb "github.com/quaytwin/quaytwin/proto"
)

// Watch is Update for a policy that stands by, while another gives the orders. It passes over an
// order that makes no sense, which the vehicles' model is about to refuse.
func (v *View) Watch(in core.Input, orders []core.Message) error {
	if err := v.Update(in); err != nil {
		return err
	}
	for _, message := range orders {
		dispatch, _ := message.Body.(*pb.Dispatch)
		for _, stop := range dispatch.GetStops() {
			if job := v.find(stop.Job); job != nil && uint(stop.Vehicle) < uint(len(v.rounds)) {
				v.follow(job, stop)
			}
		}
	}
	v.unsent = v.unsent[:0]
	return nil
}

func (v *View) find(id int64) *Job {
	for _, queue := range v.Queues {
		if i := slices.IndexFunc(queue, func(job *Job) bool { return job.Id == id }); i >= 0 {
			return queue[i]
		}
	}
	return v.carried[id]
}

func (v *View) follow(job *Job, stop *pb.Stop) {
	if queue := v.Queues[job.Crane]; job.Loading == stop.Dropoff && (len(queue) == 0 || queue[0] != job) {
		return
	}
	v.Order(job, int(stop.Vehicle), stop.Dropoff)
	if delete(v.carried, job.Id); !stop.Dropoff && !job.Loading {
		if v.carried == nil {
			v.carried = map[int64]*Job{}
		}
		v.carried[job.Id] = job
	}
}

// TakeOver sends the containers that the other policy has only had picked up on to their stacks.
func (v *View) TakeOver() {
	if len(v.carried) == 0 {
		return
	}
	for _, id := range slices.Sorted(maps.Keys(v.carried)) {
		v.Order(v.carried[id], v.carried[id].Vehicle, true)
	}
	clear(v.carried)
}
