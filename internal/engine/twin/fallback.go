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

func (s *withFallback) Describe() core.Spec {
	spec, other := s.Component.Describe(), s.fallback.Describe()
	spec.Reads, spec.Writes = slices.Concat(spec.Reads, other.Reads), slices.Concat(spec.Writes, other.Writes)
	return spec
}

func (s *withFallback) Start(setup core.Setup) error {
	err := s.Component.Start(setup)
	setup.Settings, setup.Files = nil, nil
	return errors.Join(err, s.fallback.Start(setup))
}

func (s *withFallback) Step(in core.Input, out *core.Output) error {
	if s.took == nil {
		err := s.stepPolicy(in, out)
		if err == nil {
			return s.fallback.Watch(s.mailFor(s.watched, in), out.Messages)
		}
		if s.ctx.Err() != nil || mistake.Is(err) {
			return err
		}
		s.took = &results.Fallback{Use: s.fallback.Describe().Name, From: in.Now.In(s.zone), Cause: err.Error()}
		slog.Warn("the fallback policy takes over", "fallback", s.took.Use, "cause", gist(s.took.Cause))
		out.Reset()
	}
	if err := s.fallback.Step(s.mailFor(s.watched, in), out); err != nil {
		return fmt.Errorf("its fallback %s: %w", s.took.Use, err)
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
func (s *withFallback) stepPolicy(in core.Input, out *core.Output) (err error) {
	defer core.Recover(&err) // the fallback takes over from a panic too
	if in = s.mailFor(s.reads, in); len(in.Inbox) == 0 && in.Now < s.next {
		out.Next, out.Busy = s.next, s.busy
		return nil
	}
	err = s.Component.Step(in, out)
	s.next, s.busy = out.Next, out.Busy
	return err
}

func (s *withFallback) mailFor(topics []string, in core.Input) core.Input {
	s.inbox = slices.DeleteFunc(append(s.inbox[:0], in.Inbox...), func(m core.Message) bool { return !slices.Contains(topics, m.Topic) })
	in.Inbox = s.inbox
	return in
}
