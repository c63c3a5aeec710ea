package core_test

import (
	"errors"
	"strings"
	"testing"
	"time"

	"github.com/quaytwin/quaytwin/core"
)

const hour = core.Time(time.Hour)

// fragile steps every hour for five hours, and can observe too. It panics in the method that it
// names, from the third hour on.
type fragile struct{ method string }

func (f *fragile) enter(method string, now core.Time) error {
	if method == f.method && now >= 3*hour {
		var berths []int
		berths[now/hour]++
	}
	return nil
}

func (f *fragile) Describe() core.Spec {
	_ = f.enter("Describe", 3*hour)
	return core.Spec{}
}

func (f *fragile) Start(core.Setup) error { return nil }

func (f *fragile) Step(in core.Input, out *core.Output) error {
	out.Next, out.Busy = in.Now+hour, in.Now < 5*hour
	return f.enter("Step", in.Now)
}

func (f *fragile) Stepped(now core.Time, _ *core.Output) error { return f.enter("Stepped", now) }
func (f *fragile) Settled(now core.Time) error                 { return f.enter("Settled", now) }

func TestAPanicNamesWhoAndWhen(t *testing.T) {
	for _, c := range []struct {
		method, who string
		at          core.Time
	}{
		{"Describe", "tug", 0},
		{"Step", "tug", 3 * hour},
		{"Stepped", "the observer core_test.fragile", 3 * hour},
		{"Settled", "the observer core_test.fragile", 3 * hour},
	} {
		var clock core.Clock
		clock.Add("pilot", &fragile{})
		clock.Add("tug", &fragile{c.method})
		clock.Add("tide", &fragile{})
		clock.Observe(&fragile{c.method})
		err := clock.Run(t.Context(), 0)
		step, ok := errors.AsType[*core.StepError](err)
		if !ok || step.Component != c.who || step.At != c.at {
			t.Fatalf("%s: got %v, want a failure of %s at %s", c.method, err, c.who, c.at)
		}
		if want := "index out of range [3] with length 0\n  in core_test.(*fragile).enter (panic_test.go:"; !strings.Contains(err.Error(), want) {
			t.Errorf("%s: got %v, want %s", c.method, err, want)
		}
	}
}

func TestAPanicPassedOnKeepsItsFirstStack(t *testing.T) {
	first := core.Catch(func() error { return (&fragile{"Step"}).enter("Step", 3*hour) })
	if second := core.Catch(func() error { panic(first) }); first == nil || second.Error() != first.Error() {
		t.Errorf("got %v, want %v", second, first)
	}
}
