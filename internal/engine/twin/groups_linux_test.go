package twin_test

import (
	"fmt"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
)

// sharing lists the components that are in a group, as NAME:GROUP.
func (r *trial) sharing() string {
	var all []string
	for _, name := range []string{"berth", "crane", "truck", "hinterland", "policy.quay", "policy.transport", "policy.hinterland"} {
		if group := r.components[name].Group; group != "" {
			all = append(all, name+":"+group)
		}
	}
	return strings.Join(all, " ")
}

// quickPort has all three levels, and no solver to wait for.
func quickPort(t *testing.T, sets ...string) *scenario.Scenario {
	t.Helper()
	return smallPort(t, append([]string{`policy.hinterland={use="direct-truck"}`}, sets...)...)
}

func TestWhoSharesAProcess(t *testing.T) {
	calm := try(t, quickPort(t), twin.InProcess, nil)
	const withoutPolicy = "crane:transport truck:transport"
	for _, c := range []struct {
		transport twin.Transport
		sets      []string
		want      string
	}{
		{twin.Process, nil, withoutPolicy + " policy.transport:transport"},
		{twin.Isolated, []string{yard}, ""},
		{twin.Process, []string{"policy.transport={}", withFault(t, "policy.transport", "greedy", "panics", 1e9)}, withoutPolicy},
		{twin.Process, []string{"policy.transport.fallback=greedy"}, withoutPolicy},
		{twin.Process, []string{`groups.mine=["truck", "policy.transport"]`}, "truck:mine policy.transport:mine"},
		{twin.Process, []string{`groups.transport=["berth", "crane"]`}, "berth:transport crane:transport truck:transport-default policy.transport:transport-default"},
	} {
		r, what := try(t, quickPort(t, c.sets...), c.transport, nil), fmt.Sprint(c.transport, c.sets)
		if r.wantSameAs(t, calm, what); r.sharing() != c.want {
			t.Errorf("%s: got %q, want %q", what, r.sharing(), c.want)
		}
	}
}

func TestAGroupRunsAheadInAReplay(t *testing.T) {
	replay := func(transport twin.Transport, sets ...string) *trial {
		s := quickPort(t, sets...)
		s.Replay = true
		for i := range s.Log.Calls {
			call := &s.Log.Calls[i]
			call.Berthed = call.Arrival.Add(time.Hour)
		}
		return try(t, s, transport, nil)
	}
	calm, byDefault := replay(twin.InProcess), replay(twin.Process)
	byDefault.wantSameAs(t, calm, "by default")
	replay(twin.Process, `groups.quay=["berth", "crane", "policy.quay"]`).wantSameAs(t, calm, "with the quay in a group")
	// Without running ahead, every step would be a round trip.
	if truck := byDefault.components["truck"].Time; truck.RoundTrips > truck.Steps/2 {
		t.Errorf("the vehicles took %+v", truck)
	}
}

func TestAPluginThatDoesNotStartLeavesNoOtherRunning(t *testing.T) {
	_, err := twin.Start(t.Context(), quickPort(t, `policy.quay={command=["false"]}`), twin.Process)
	if left := children(); err == nil || len(left) > 0 {
		t.Errorf("got %v, and left behind %v", err, left)
	}
}
