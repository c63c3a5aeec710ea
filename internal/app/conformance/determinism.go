package conformance

import (
	"context"
	"errors"
	"fmt"
	"hash/maphash"
	"slices"
	"strings"
	"time"

	"google.golang.org/protobuf/proto"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/engine/wire"
)

// A stepHash is the time of one step, and a hash of its messages, its samples and its next time.
type stepHash struct {
	at   core.Time
	hash uint64
}

var hashSeed = maphash.MakeSeed()

func hashStep(now core.Time, out *core.Output) (stepHash, error) {
	encoded, err := wire.EncodeOutput(out)
	if err != nil {
		return stepHash{}, err
	}
	bytes, err := proto.Marshal(encoded)
	return stepHash{now, maphash.Bytes(hashSeed, bytes)}, err
}

// watcher is called with each step of a run.
type watcher func(core.Time, *core.Output) error

func (w watcher) Stepped(now core.Time, out *core.Output) error { return w(now, out) }
func (watcher) Settled(core.Time) error                         { return nil }

// simulate runs the scenario, with the plugin in a fresh process.
func (t *pluginTest) simulate(ctx context.Context, w watcher) (*twin.Outcome, error) {
	started, err := twin.Start(ctx, t.scenario, twin.InProcess)
	if err != nil {
		return nil, err
	}
	outcome, err := started.Run(ctx, twin.Watchers{Decisions: w})
	return outcome, errors.Join(err, started.Close())
}

func (t *pluginTest) checkRun(ctx context.Context) (string, error) {
	given, sent := 0, 0
	outcome, err := t.simulate(ctx, func(now core.Time, out *core.Output) error {
		for _, message := range out.Messages {
			if message.From == t.Table {
				sent++
			} else if slices.Contains(t.spec.Reads, message.Topic) {
				given++
			}
		}
		step, err := hashStep(now, out)
		t.firstRun = append(t.firstRun, step)
		return err
	})
	if err == nil && given == 0 && len(t.spec.Reads) > 0 {
		err = errors.New("nothing sends what it reads")
	}
	place := fmt.Sprintf("as [%s] of %s", t.Table, t.Scenario)
	if err != nil && t.named == nil {
		return "", fmt.Errorf("%s: %w\nif it needs another kind of terminal, name one with --scenario", place, err)
	} else if err != nil {
		return "", fmt.Errorf("%s: %w", place, err)
	}
	found := fmt.Sprintf("%s; messages: %d read, %d sent", place, given, sent)
	for _, warning := range outcome.Warnings {
		found += "\nwarning: " + warning
	}
	return found, nil
}

// checkDeterminism runs the scenario again. Up to the first step that differs the plugin has had the
// same inputs, and the built-in components around it are deterministic, so that step is its own.
func (t *pluginTest) checkDeterminism(ctx context.Context) (string, error) {
	left := t.firstRun
	_, err := t.simulate(ctx, func(now core.Time, out *core.Output) error {
		step, err := hashStep(now, out)
		if err != nil {
			return err
		}
		if len(left) == 0 || left[0] != step {
			return fmt.Errorf("a second run parts from the first at %s, in a step that gives %s\n"+
				"look for random numbers that are not from the seed, the wall clock, and loops over a Python set or a Go map",
				now.In(t.scenario.Zone).Format(time.RFC3339), summary(out))
		}
		left = left[1:]
		return nil
	})
	if err == nil && len(left) > 0 {
		err = fmt.Errorf("a second run ends %d steps before the first", len(left))
	}
	return "a fresh process gives the same outputs", err
}

func summary(out *core.Output) string {
	var parts []string
	for _, message := range out.Messages {
		parts = append(parts, message.Topic)
	}
	for _, sample := range out.Samples {
		parts = append(parts, "a sample of "+sample.Kind)
	}
	if len(parts) == 0 {
		return "no message and no sample"
	}
	return strings.Join(slices.Compact(parts), ", ")
}
