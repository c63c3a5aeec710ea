package maxplus

import (
	"math"
	"slices"
	"time"
)

// Release splits a valid schedule into the cycles that must be ordered now and the rest, and says
// how long the rest can wait. A cycle is due some notice before its vehicle must set off or its stack
// crane begin. With it go the cycles before it on its machines, and the other cycle of its job, so
// that the rest is again a problem with empty vehicles.
func (p *Problem) Release(s Schedule, notice time.Duration) (now, later []Cycle, wait time.Duration) {
	timings, released := p.Timings(s), make([]bool, len(p.cycles))
	atCrane, ofVehicle := p.preceding(s)
	var release func(c int)
	release = func(c int) {
		if c < len(released) && !released[c] {
			released[c] = true
			release(atCrane[c])
			release(ofVehicle[c])
			release(int(Cycle(c).other()))
		}
	}
	due := make([]time.Duration, len(timings))
	for c, t := range timings {
		lead := t.Arrives - t.Departs
		if p.cycles[c].place >= p.QuayCranes {
			lead = max(lead, p.Stack.Prepare)
		}
		if due[c] = t.Starts - lead - notice; due[c] <= 0 {
			release(c)
		}
	}
	wait = math.MaxInt64
	for _, c := range s.Order {
		if released[c] {
			now = append(now, c)
		} else {
			later, wait = append(later, c), min(wait, due[c])
		}
	}
	return now, later, wait
}

// Inherit restates some cycles of an earlier problem's schedule as the start of one for this
// problem. It gives none where a breakdown has taken a job or a vehicle of theirs. Complete does the rest.
func (p *Problem) Inherit(earlier *Problem, s Schedule) Schedule {
	begun := Schedule{make([]Cycle, len(s.Order)), make([]int, len(p.Jobs))}
	for i, c := range s.Order {
		job := slices.Index(p.Jobs, earlier.Jobs[c.Job()])
		vehicle, inFleet := slices.BinarySearch(p.Fleet, earlier.Fleet[s.Vehicle[c.Job()]])
		if job < 0 || !inFleet {
			return Schedule{}
		}
		begun.Order[i], begun.Vehicle[job] = Cycle(2*job)|c&1, vehicle
	}
	return begun
}
