package truck

import (
	"cmp"
	"slices"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
)

// rearrange brings every machine's round in step with the stops that have been cancelled and those that
// breakdowns hold up. Those go last, so that a stack crane waits for one only if it has nothing else to do.
func (t *terminal) rearrange() {
	stops := t.orderedStops()
	t.health.holdups.Start(&t.health.Breakdowns)
	for _, s := range stops {
		held := !t.isTransferring(s) && t.health.holdups.Pass(s.vehicle, s.place)
		if held {
			t.callOff(s)
		} else if s.held {
			s.admitted = t.now
		}
		s.held = held
	}
	transport.PutLast(stops, func(s *stop) bool { return s.held })
	t.relink(stops)
	for _, s := range stops {
		t.startIfReady(s)
	}
}

// orderedStops gives the stops that are still to be made, in their common order.
func (t *terminal) orderedStops() (stops []*stop) {
	for i := range t.vehicles {
		for s := t.vehicles[i].round.first; s != nil; s = s.next[ofVehicle] {
			if s.vehicle >= 0 {
				stops = append(stops, s)
			}
		}
	}
	slices.SortFunc(stops, func(a, b *stop) int { return cmp.Compare(a.turn, b.turn) })
	return stops
}

// relink makes the rounds anew, and turns each machine whose next stop has changed to the new one.
func (t *terminal) relink(stops []*stop) {
	for _, machines := range [][]machine{t.vehicles, t.stacks} {
		for i := range machines {
			machines[i].former, machines[i].round = machines[i].round.first, round{}
		}
	}
	for _, s := range stops {
		t.turns += turnGap
		s.turn, s.next = t.turns, [2]*stop{}
		if t.vehicles[s.vehicle].round.add(s, ofVehicle); s != s.job.atQuay() && t.yard.plan == nil {
			t.stackAt(s.place).round.add(s, ofStack)
		}
	}
	for i := range t.stacks {
		t.turnStack(&t.stacks[i])
	}
	for i := range t.vehicles {
		t.turnVehicle(&t.vehicles[i])
	}
}

// turnStack sets a stack crane to a new first stop. What it has prepared for its former one is lost.
func (t *terminal) turnStack(stack *machine) {
	if stack.former == stack.round.first {
		return
	}
	if s := stack.former; s != nil {
		s.prepared = core.Never
		t.recorder.dropsStop(s.place, t.now)
	}
	if stack.round.first != nil {
		t.prepare(stack)
	}
}

// turnVehicle sends a vehicle to a new first stop, once it has finished any drive that it has begun.
func (t *terminal) turnVehicle(v *machine) {
	if v.former == v.round.first {
		return
	}
	if s := v.former; s != nil {
		if s.departs < t.now {
			v.place, v.ready = s.place, s.arrives
		}
		s.arrives = core.Never
		t.recorder.dropsDrive(v, t.now)
	}
	if v.round.first != nil {
		t.drive(v)
	}
}

// isTransferring reports whether a stop's transfer has begun. Nothing interrupts one.
func (t *terminal) isTransferring(s *stop) bool {
	return s.stage == transferSet && s.starts() <= t.now
}

// callOff cancels a transfer that has been arranged and has not begun.
func (t *terminal) callOff(s *stop) {
	if t.yard.leave(s); s.stage == apart {
		return
	}
	s.stage = apart
	is := func(other *stop) bool { return other == s }
	t.transferEnds.remove(is)
	t.stock.due.remove(is)
	t.stock.held = slices.DeleteFunc(t.stock.held, is)
	t.recorder.dropsTransfer(&t.vehicles[s.vehicle], s, t.now)
}
