package host

import (
	"context"
	"errors"
	"flag"
	"fmt"
	"math/rand/v2"
	"slices"
	"testing"

	"pgregory.net/rapid"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/dev/need"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// habits say how a wanderer behaves. Steps count from 1.
type habits struct {
	Stride   int // the longest time between its steps
	Talk     int // it sends a message in one step of this many; 0 for never
	BusyFor  int // steps
	FailsAt  int // the step that fails; 0 for none
	StopsAt  int // the last step that asks for another
	IsPolicy bool
}

// A wanderer steps and talks at random, and its samples show all that it was given.
type wanderer struct {
	habits
	random *rand.Rand
	steps  int
}

func (w *wanderer) Describe() core.Spec {
	topics := sdk.Topics(&pb.Progress{})
	return core.Spec{Reads: topics, Writes: topics}
}

func (w *wanderer) Start(setup core.Setup) error {
	w.random = core.Stream(setup.Seed, setup.Name)
	_, err := fmt.Sscan(string(setup.Settings), &w.Stride, &w.Talk, &w.BusyFor, &w.FailsAt, &w.StopsAt)
	return err
}

func (h habits) setup(name string, seed uint64) core.Setup {
	return core.Setup{Name: name, Seed: seed, Settings: fmt.Append(nil, h.Stride, h.Talk, h.BusyFor, h.FailsAt, h.StopsAt)}
}

func (w *wanderer) Step(in core.Input, out *core.Output) error {
	if w.steps++; w.steps == w.FailsAt {
		return fmt.Errorf("lost in step %d", w.steps)
	}
	heard := ""
	for _, m := range in.Inbox {
		heard += fmt.Sprint(m.From, m.Body.(*pb.Progress).Remaining)
	}
	out.Sample("wanderer", "w", core.Int("now", int64(in.Now)), core.Int("alone", int64(in.Alone)),
		core.Text("heard", heard), core.Float("noise", w.random.Float64()), core.Bool("odd", w.steps%2 == 1))
	if w.Talk > 0 && w.steps <= w.StopsAt && w.random.IntN(w.Talk) == 0 {
		sdk.Send(out, &pb.Progress{Remaining: w.random.Float64()})
	}
	if w.steps <= w.StopsAt {
		out.WakeAt(in.Now + core.Time(w.random.IntN(w.Stride+1)))
	}
	out.Busy = w.steps <= w.BusyFor
	return nil
}

// asPolicy sets whether the clock takes a component for a policy.
type asPolicy struct {
	core.Component
	policy bool
}

func (a asPolicy) Describe() core.Spec {
	spec := a.Component.Describe()
	spec.Policy = a.policy
	return spec
}

type trace []string

func (t *trace) Stepped(now core.Time, out *core.Output) error {
	*t = append(*t, fmt.Sprintln(int64(now), out.Messages, out.Samples, int64(out.Next), out.Busy))
	return nil
}

func (t *trace) Settled(now core.Time) error {
	*t = append(*t, fmt.Sprint("settled ", int64(now)))
	return nil
}

// wander runs one component for each of the habits, and gives the trace with the run's error last.
func wander(all []habits, seed uint64, newComponent func() core.Component) trace {
	var clock core.Clock
	var seen trace
	var err error
	clock.Observe(&seen)
	for i, h := range all {
		name, component := fmt.Sprint("w", i), newComponent()
		err = errors.Join(err, component.Start(h.setup(name, seed)))
		clock.Add(name, asPolicy{component, h.IsPolicy})
	}
	return append(seen, fmt.Sprint(errors.Join(err, clock.Run(context.Background(), 0))))
}

func TestTraceIsTheSameThroughProcesses(t *testing.T) {
	for name, value := range map[string]string{"rapid.seed": "1", "rapid.checks": need.Sweep("5", "30")} {
		if f := flag.Lookup(name); f.Value.String() == f.DefValue {
			must(t, f.Value.Set(value))
		}
	}
	anyHabits := rapid.Custom(func(t *rapid.T) habits {
		return habits{
			Stride:   rapid.SampledFrom([]int{1, 3, 50, 2000}).Draw(t, "stride"),
			Talk:     rapid.SampledFrom([]int{0, 3, 30}).Draw(t, "talk"),
			BusyFor:  rapid.SampledFrom([]int{60, 600, 5, 0}).Draw(t, "busy for"),
			FailsAt:  rapid.SampledFrom([]int{0, 0, 0, 1, 7, 61, 62, 257}).Draw(t, "fails at"),
			StopsAt:  rapid.SampledFrom([]int{700, 40}).Draw(t, "stops at"),
			IsPolicy: rapid.Bool().Draw(t, "policy"),
		}
	})
	args := playing(t, "wanderer")
	rapid.Check(t, func(t *rapid.T) {
		all, seed := rapid.SliceOfN(anyHabits, 1, 3).Draw(t, "habits"), rapid.Uint64().Draw(t, "seed")
		want := wander(all, seed, func() core.Component { return &wanderer{} })
		got := wander(all, seed, func() core.Component {
			p, err := Launch(context.Background(), Command{Args: args})
			if err != nil {
				t.Fatal(err)
			}
			t.Cleanup(func() { p.Close() })
			return p
		})
		if !slices.Equal(got, want) {
			t.Fatalf("through processes:\n%v\nin-process:\n%v", got, want)
		}
	})
}

func TestRunningAheadSavesRoundTrips(t *testing.T) {
	p := launchPart(t, "wanderer")
	seen := wander([]habits{{Stride: 5, BusyFor: 2000, StopsAt: 2000, FailsAt: 1000}}, 1, func() core.Component { return p })
	wantError(t, errors.New(seen[len(seen)-1]), "lost in step 1000")
	// Describe, start and four full batches; a busy machine cuts a few batches short.
	if trips := p.link.turn.Load() / 2; trips < 6 || trips > 100 {
		t.Errorf("1000 steps took %d round trips", trips)
	}
}

func TestBrokenPromiseOfBeingAlone(t *testing.T) {
	for name, in := range map[string]core.Input{
		"other time": {Now: 21},
		"mail":       {Now: 20, Inbox: remark("hello").Inbox},
	} {
		t.Run(name, func(t *testing.T) {
			p := &Process{session: &session{ahead: []*pb.Output{{}}, due: 20}}
			wantError(t, p.Step(in, &core.Output{}), "was told that it was alone")
		})
	}
}
