package twin_test

import (
	"errors"
	"strings"
	"testing"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/twin/twintest"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	pb "github.com/quaytwin/quaytwin/proto"
)

// broken is a component whose messages are spoilt on their way out.
type broken struct {
	core.Component
	spoil func(body any)
}

func (b broken) Step(in core.Input, out *core.Output) error {
	err := b.Component.Step(in, out)
	for _, message := range out.Messages {
		b.spoil(message.Body)
	}
	return err
}

func spoiling[M any](change func(M)) func(any) {
	return func(body any) {
		if message, ok := body.(M); ok {
			change(message)
		}
	}
}

func runBroken(t *testing.T, name string, spoil func(any)) (*twin.Outcome, error) {
	t.Helper()
	return runSpoilt(t, "timezone = 'Asia/Jakarta'\nberth.count = 2\ncrane = {count = 4, rate_per_hour = 10}", twoShips, name, spoil)
}

func runSpoilt(t *testing.T, settings, calls, name string, change func(any)) (*twin.Outcome, error) {
	t.Helper()
	return spoil(t, twintest.Load(t, settings, calls), name, change)
}

func spoil(t *testing.T, s *scenario.Scenario, name string, change func(any)) (*twin.Outcome, error) {
	t.Helper()
	started, err := twin.Start(t.Context(), s, twin.InProcess)
	if err != nil {
		t.Fatal(err)
	}
	started.Tamper(name, func(c core.Component) core.Component { return broken{c, change} })
	return started.Run(t.Context(), twin.Watchers{})
}

func TestTheAuditCatchesABrokenModel(t *testing.T) {
	for _, c := range []struct {
		model string
		spoil func(any)
		want  string
	}{
		{"berth", spoiling(func(m *pb.Berthed) { m.Berth = "1" }), `ships "a" and "b" are both at berth "1"`},
		{"crane", spoiling(func(m *pb.Progress) { m.Working[0] = "1" }), `crane "1" is used twice`},
		{"crane", spoiling(func(m *pb.Progress) { m.PerHour /= 2 }), "said to have 80 of its load left, and its cranes have left 100"},
	} {
		if _, err := runBroken(t, c.model, c.spoil); !errors.Is(err, twin.ErrViolation) || !strings.Contains(err.Error(), c.want) {
			t.Errorf("got %v, want the audit to say %q", err, c.want)
		}
	}
}

func TestARefusalNamesPolicyTimeAndReason(t *testing.T) {
	_, err := runBroken(t, "policy.quay", spoiling(func(m *pb.BerthOrder) { m.Berth = "1" }))
	want := `berth (discrete) at 2025-03-01T01:00:00+07:00: refused an order from policy.quay: ship "b" cannot have berth "1", where ship "a" lies`
	if err == nil || err.Error() != want {
		t.Errorf("got %v, want %s", err, want)
	}
}

func TestThereIsNoBoundUnlessTheCraneModelVouchesForIt(t *testing.T) {
	outcome, err := runBroken(t, "crane", spoiling(func(m *pb.Handled) { m.LeastCraneHours = nil }))
	if bound, has := outcome.KPIs["cost_bound"]; err != nil || has {
		t.Errorf("got a bound of %v and error %v, want neither", bound, err)
	}
}
