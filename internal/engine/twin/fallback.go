package twin

import (
	"context"
	"errors"
	"fmt"
	"log/slog"
	"math"
	"slices"
	"strings"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/output/results"
)

// withFallback is a policy with a fallback beside it, which follows the run inside the host and takes
// over if the policy fails for good. Until then the run is as it would be without it.
type withFallback struct {
	core.Component
	ctx      context.Context
	fallback scenario.Watcher
	zone     *time.Location
	// The topics that the policy reads, and those that the fallback does.
	reads, watched []string

	// What the policy's last step asked for.
	next  core.Time
	busy  bool
	inbox []core.Message
	// took is set once the fallback has taken over.
	took *results.Fallback
}

func newWithFallback(ctx context.Context, policy core.Component, c scenario.Component, s *scenario.Scenario) (*withFallback, error) {
	fallback, err := s.Document.Catalog.Fallback(c.Name, c.Fallback)
	if err != nil {
		return nil, err
	}
	return &withFallback{
		Component: policy, ctx: ctx, fallback: fallback, zone: s.Zone,
		reads: policy.Describe().Reads, watched: fallback.Describe().Reads, next: math.MinInt64,
	}, nil
}

func (w *withFallback) Describe() core.Spec {
	spec, other := w.Component.Describe(), w.fallback.Describe()
	spec.Reads, spec.Writes = slices.Concat(spec.Reads, other.Reads), slices.Concat(spec.Writes, other.Writes)
	return spec
}

func (w *withFallback) Start(setup core.Setup) error {
	err := w.Component.Start(setup)
	setup.Settings, setup.Files = nil, nil
	return errors.Join(err, w.fallback.Start(setup))
}

func (w *withFallback) Step(in core.Input, out *core.Output) error {
	if w.took == nil {
		err := w.stepPolicy(in, out)
		if err == nil {
			return w.fallback.Watch(w.mailFor(w.watched, in), out.Messages)
		}
		if w.ctx.Err() != nil || mistake.Is(err) {
			return err
		}
		w.took = &results.Fallback{Use: w.fallback.Describe().Name, From: in.Now.In(w.zone), Cause: err.Error()}
		slog.Warn("the fallback policy takes over", "fallback", w.took.Use, "cause", gist(w.took.Cause))
		out.Reset()
	}
	if err := w.fallback.Step(w.mailFor(w.watched, in), out); err != nil {
		return fmt.Errorf("its fallback %s: %w", w.took.Use, err)
	}
	return nil
}

// gist is the line of an error that gives its cause, which Python puts last.
func gist(text string) string {
	lines := strings.Split(strings.TrimSpace(text), "\n")
	if strings.HasPrefix(lines[0], "Traceback") {
		return lines[len(lines)-1]
	}
	return lines[0]
}

// stepPolicy steps it only when the clock would have, were it alone.
func (w *withFallback) stepPolicy(in core.Input, out *core.Output) (err error) {
	defer core.Recover(&err) // the fallback takes over from a panic too
	if in = w.mailFor(w.reads, in); len(in.Inbox) == 0 && in.Now < w.next {
		out.Next, out.Busy = w.next, w.busy
		return nil
	}
	err = w.Component.Step(in, out)
	w.next, w.busy = out.Next, out.Busy
	return err
}

func (w *withFallback) mailFor(topics []string, in core.Input) core.Input {
	w.inbox = slices.DeleteFunc(append(w.inbox[:0], in.Inbox...), func(m core.Message) bool { return !slices.Contains(topics, m.Topic) })
	in.Inbox = w.inbox
	return in
}
