package transport

import "slices"

// Carry orders one of a job's Candidates to pick the container up and drop it off, after its other
// stops. The job must be the first of its quay crane's Jobs. The reason goes to the decision log.
func (t *Terminal) Carry(job Job, vehicle int, reason string) {
	if t.mayCarry(job, vehicle, 0) {
		t.begin(reason)
		t.view.Carry(job.state, vehicle)
	}
}

// CarryTogether orders a vehicle to pick up several containers, at most its Capacity, and then to drop
// them off in the same order. The stops at each quay crane must come in the order of its Jobs, so a
// container to be loaded cannot be followed by one that the same crane discharges.
func (t *Terminal) CarryTogether(jobs []Job, vehicle int, reason string) {
	if len(jobs) > t.Capacity() {
		t.refuse("a vehicle carries at most %d containers, not %d", t.Capacity(), len(jobs))
		return
	}
	for i, job := range jobs {
		turn := 0
		for _, earlier := range jobs[:i] {
			if earlier.Crane == job.Crane {
				turn++
			}
		}
		if !job.Loading && slices.ContainsFunc(jobs[:i], func(earlier Job) bool { return earlier.Crane == job.Crane && earlier.Loading }) {
			t.refuse("job %d cannot be picked up before quay crane %d has loaded the job before it", job.Id, job.Crane)
			return
		}
		if !t.mayCarry(job, vehicle, turn) {
			return
		}
	}
	if len(jobs) > 0 {
		t.begin(reason)
	}
	for _, job := range jobs {
		if job.state.Vehicle < 0 {
			t.view.Order(job.state, vehicle, false)
		}
	}
	for _, job := range jobs {
		t.view.Order(job.state, vehicle, true)
	}
}

// mayCarry refuses a job that is not at the given turn among its quay crane's Jobs, and a vehicle that
// is not among its Candidates.
func (t *Terminal) mayCarry(job Job, vehicle, turn int) bool {
	open, vehicles, carrier := t.view.Open(int(job.Crane)), t.view.Ahead().Vehicles, job.state.Vehicle
	switch {
	case turn >= len(open) || open[turn] != job.state:
		t.refuse("job %d is not the next that needs a vehicle at quay crane %d", job.Id, job.Crane)
	case vehicle < 0 || vehicle >= len(vehicles):
		t.refuse("there is no vehicle %d; they count from 0 to %d", vehicle, len(vehicles)-1)
	case vehicle != carrier && (carrier >= 0 || !isAvailable(&vehicles[vehicle], int(job.Crane))):
		t.refuse("vehicle %d is not among the candidates for job %d", vehicle, job.Id)
	}
	return t.refusal == nil
}

// begin starts an order. Orders that follow each other with the same reason go in one message.
func (t *Terminal) begin(reason string) {
	if t.orders > 0 && reason != t.reason {
		t.send()
	}
	t.orders, t.reason = t.orders+1, reason
}

func (t *Terminal) send() { t.view.Send(t.out, t.reason) }
