// Command policies gives the SDK's less usual orders. policies.py does the same.
package main

import (
	"os"
	"slices"

	"github.com/quaytwin/quaytwin/sdk"
	"github.com/quaytwin/quaytwin/sdk/quay"
	"github.com/quaytwin/quaytwin/sdk/transport"
)

// byHold berths ships near the middle of the quay, and sends each free crane to the first hold that it can work.
func byHold(terminal *quay.Terminal) error {
	berth := terminal.Berths()[0]
	for _, ship := range terminal.Waiting() {
		if position, found := terminal.Room(ship, berth.Name, berth.LengthM/2); found {
			terminal.BerthAt(ship, berth.Name, position, "")
		}
	}
	for _, crane := range terminal.CraneStates() {
		for _, ship := range terminal.Working() {
			for hold := range ship.HoldStates() {
				if terminal.CanWork(crane.Name, ship, hold) {
					terminal.SendToHold(crane.Name, ship, hold, "")
				}
			}
		}
	}
	return nil
}

// inPairs gives the first vehicle to come two containers, where a crane's next two go the same way.
func inPairs(terminal *transport.Terminal) error {
	for job := range terminal.NextJobs() {
		jobs := terminal.Jobs(int(job.Crane))
		jobs = slices.DeleteFunc(jobs[:min(2, len(jobs))], func(other transport.Job) bool { return other.Loading != job.Loading })
		first, soonest := -1, terminal.Now()
		for vehicle, arrives := range terminal.Candidates(job) {
			if first < 0 || arrives < soonest {
				first, soonest = vehicle, arrives
			}
		}
		terminal.CarryTogether(jobs, first, "")
	}
	return nil
}

func main() {
	if os.Args[1] == "by-hold" {
		sdk.Serve(quay.Policy("by-hold", "", nil, byHold))
	} else {
		sdk.Serve(transport.Policy("in-pairs", "", nil, inPairs))
	}
}
