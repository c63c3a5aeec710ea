package policy

import (
	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/sdk/transport"
)

// newGreedy is the dispatching of van Boetzelaer et al., section V-A: one container at a time, for the
// quay crane that is ready first.
//
// This file needs only the public SDK. To start a policy of your own from it, copy it into package
// main and add: func main() { sdk.Serve(newGreedy()) }
func newGreedy() core.Component {
	return transport.Policy("greedy", "the quay crane that is ready first gets the vehicle that is just in time", nil, dispatchGreedily)
}

func dispatchGreedily(terminal *transport.Terminal) error {
	for job := range terminal.NextJobs() {
		if terminal.Uneven() { // the crane may be prepared much sooner than planned
			terminal.Carry(job, justInTime(terminal, job, terminal.Now()), "the first vehicle to come")
		} else {
			terminal.Carry(job, justInTime(terminal, job, job.Prepared()), "the last vehicle that is in time, or else the first to come")
		}
	}
	return nil
}

// justInTime gives the last to come of the vehicles that can be at the pickup by the time that it is
// needed, and otherwise the first to come. A tie goes to the lowest number.
func justInTime(terminal *transport.Terminal, job transport.Job, needed core.Time) int {
	const late = 1 << 61 // so that any vehicle that is late misses by more than one that is early
	best, least := -1, core.Never
	for vehicle, arrives := range terminal.Candidates(job) {
		miss := needed - arrives
		if miss < 0 {
			miss = late - miss
		}
		if miss < least {
			best, least = vehicle, miss
		}
	}
	return best
}
