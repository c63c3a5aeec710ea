package truck

import (
	"fmt"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/level/transport"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// health is what the terminal knows of breakdowns.
type health struct {
	transport.Breakdowns
	holdups transport.Holdups
	// checks has each vehicle and stack crane at the time when it may next break down or be repaired.
	checks agenda[*machine]
	// changed says that a machine has broken down or been repaired in this step.
	changed bool
	// lastRepair is when the last of the breakdowns so far ends. A run with jobs in hand waits for it. Breakdowns
	// that begin after the run has stalled for maxStall do not count, or random ones would keep it going for ever.
	lastRepair core.Time
}

// startBreakdowns starts to follow the machines that can break down.
func (t *terminal) startBreakdowns() {
	t.health.Breakdowns = transport.NewBreakdowns(&t.layout, len(t.vehicles))
	for i := range t.vehicles {
		t.vehicles[i].vehicle = new(int32(i))
		t.health.checks.push(t.now, &t.vehicles[i])
	}
	for i := range t.stacks {
		t.stacks[i].crane = new(int32(t.layout.QuayCranes + i))
		t.health.checks.push(t.now, &t.stacks[i])
	}
}

// updateBreakdowns breaks and repairs the vehicles and the stack cranes.
func (t *terminal) updateBreakdowns(out *core.Output) {
	for h := &t.health; h.checks.next() <= t.now; {
		m := h.checks.pop()
		down, next := m.down.At(t.now)
		if next != core.Never {
			h.checks.push(next, m)
		}
		if down && (t.jobs.Empty() || t.now < t.giveUpAt) {
			h.lastRepair = max(h.lastRepair, next)
		}
		if down != m.isDown {
			m.isDown = down
			t.report(&pb.MachineStatus{Vehicle: m.vehicle, Place: m.crane, Down: down}, out)
		}
	}
}

func (t *terminal) noteQuayCraneStatus(status *pb.QuayCraneStatus, out *core.Output) error {
	if uint(status.Crane) >= uint(len(t.quays)) {
		return fmt.Errorf("quay crane %d does not exist, so it cannot break down", status.Crane+1)
	}
	t.report(&pb.MachineStatus{Place: &status.Crane, Down: status.Down, Stop: status.Stop}, out)
	return nil
}

func (t *terminal) report(status *pb.MachineStatus, out *core.Output) {
	t.health.Note(status, t.now)
	t.health.changed = true
	t.recorder.setDown(t.now, status)
	sdk.Send(out, status)
}
