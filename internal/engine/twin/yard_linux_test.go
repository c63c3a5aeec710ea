package twin_test

import (
	"syscall"
	"testing"

	"github.com/quaytwin/quaytwin/internal/app/live/livetest"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
)

func TestAYardHasOneTraceOnEveryTransportAndAfterKills(t *testing.T) {
	need.Slow(t)
	s := livetest.Example(t, "yard-and-gate", "calls.generate={count=2, gap_h=3, length_m=200, load=60}", "calls.notice=48h", "detail=moves",
		"yard.blocks=[{bays=8, rows=4, cranes=2}]", "yard.start_fill=0.5", "yard.time_between_breakdowns=20h",
		"gate.appointments={quota=10, no_show_share=0.1}")
	calm := try(t, s, twin.InProcess, nil)
	for _, transport := range []twin.Transport{twin.Process, twin.Isolated} {
		try(t, s, transport, nil).wantSameAs(t, calm, "undisturbed")
		at := map[int]func(){}
		for i, table := range []string{"yard", "gate", "policy.yard", "truck", "crane"} {
			at[(i+1)*calm.steps/7] = func() { signal(table, syscall.SIGKILL) }
		}
		r := try(t, s, transport, at)
		if r.wantSameAs(t, calm, "after kills"); r.restarts == 0 {
			t.Errorf("transport %v: no process was started again", transport)
		}
	}
}
