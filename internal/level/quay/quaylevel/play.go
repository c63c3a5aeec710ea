package quaylevel

import (
	"context"
	"errors"
	"fmt"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/engine/twin"
	"github.com/quaytwin/quaytwin/internal/input/calllog"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/input/scenario"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	"github.com/quaytwin/quaytwin/internal/level/quay/traffic"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

const (
	// rehearsalSize is how many calls the models are asked about at once. They remember each.
	rehearsalSize = 500
	// A Forewarned level makes every container of a ship that it hears of, so it is asked only about the first few.
	forewarnedRehearsalSize = 20
	// mostObjections is how many ships are named, since one wrong setting may hit them all.
	mostObjections = 10
)

// Source implements twin.Player. It plays the call log.
func (Level) Source(s *scenario.Scenario) twin.Source {
	if len(s.Log.Calls) == 0 {
		return nil
	}
	calls := traffic.New(s.Log.Calls, notice(s), s.Replay)
	if !s.State.At.IsZero() {
		calls.Resume(core.At(s.State.At), s.State.Vacated)
	} else if notice(s) > s.Calls.Notice { // A level's longer notice does not put weeks without a ship before the first.
		calls.Resume(traffic.New(s.Log.Calls, s.Calls.Notice, s.Replay).First(), nil)
	}
	return calls
}

// Forewarned is a level that needs to hear of ships sooner than the default of calls.notice.
type Forewarned interface {
	// Notice is how long before its ETA.
	Notice() time.Duration
}

// notice is the scenario's own, or else the longest that one of its levels needs.
func notice(s *scenario.Scenario) time.Duration {
	longest := s.Calls.Notice
	if s.Document.Get("calls.notice") == nil {
		for _, level := range scenario.LevelsAs[Forewarned](s.Document.Levels()) {
			longest = max(longest, level.Notice())
		}
	}
	return longest
}

// Replayed implements twin.Player.
func (Level) Replayed(s *scenario.Scenario, policy core.Component) core.Component {
	return newReplayed(policy, s.Log.Calls)
}

// ReplayedTopics implements twin.Player.
func (Level) ReplayedTopics() []string { return sdk.Topics(&pb.Arrived{}, &pb.Ready{}, &pb.Berthed{}) }

// Rehearse implements twin.Player.
func (Level) Rehearse(ctx context.Context, s *scenario.Scenario, components []scenario.Component) error {
	return errors.Join(s.Document.Locate(checkStateBerths(ctx, s)), checkShips(ctx, s, components))
}

// checkShips announces every ship to the components, which object to one that they cannot serve.
func checkShips(ctx context.Context, s *scenario.Scenario, components []scenario.Component) error {
	size, quick := rehearsalSize, withoutForewarned(s, components)
	if len(quick) < len(components) {
		size = forewarnedRehearsalSize
	}
	for first := 0; first == 0 || first < len(s.Log.Calls); first, size, components = first+size, rehearsalSize, quick {
		calls := s.Log.Calls[first:min(first+size, len(s.Log.Calls))]
		objections := mistake.Split(twin.Survey{Components: components, Sources: announceAll(calls)}.Take(ctx, s))
		if len(objections) > mostObjections {
			objections = append(objections[:mostObjections], mistake.New("and more ships like these"))
		}
		if len(objections) > 0 {
			return errors.Join(objections...)
		}
	}
	return nil
}

func withoutForewarned(s *scenario.Scenario, components []scenario.Component) []scenario.Component {
	components = slices.Clone(components)
	for _, level := range s.Document.Levels() {
		if _, is := level.(Forewarned); is {
			for _, slot := range level.Slots() {
				components = slices.DeleteFunc(components, func(c scenario.Component) bool { return c.Name == slot.Table })
			}
		}
	}
	return components
}

func announceAll(calls []calllog.Call) []twin.Source {
	if len(calls) == 0 {
		return nil
	}
	return []twin.Source{traffic.Rehearsal(calls)}
}

// checkStateBerths finds the misspelt berths of a state, for which a berth model would choose others.
func checkStateBerths(ctx context.Context, s *scenario.Scenario) error {
	if len(s.State.Alongside)+len(s.State.Vacated) == 0 {
		return nil
	}
	survey, err := Survey(ctx, s.From(time.Time{}, nil))
	if err != nil {
		return err
	}
	var names []string
	for _, berth := range survey.Berths {
		names = append(names, berth.Name)
	}
	check := func(list string, i int, berth string) {
		if berth != "" && !slices.Contains(names, berth) {
			err = errors.Join(err, mistake.In(fmt.Sprintf("state.%s.%d.berth", list, i), "there is no berth %q; %s", berth, mistake.Hint(berth, names)))
		}
	}
	for i, lies := range s.State.Alongside {
		check("alongside", i, lies.Berth)
	}
	for i, vacated := range s.State.Vacated {
		check("vacated", i, vacated.Berth)
	}
	return err
}

// Survey gives the terminal as a policy would know it once every call is announced, with no run.
// Its Expected ships are in the order of the call log.
func Survey(ctx context.Context, s *scenario.Scenario) (*quay.View, error) {
	view := &quay.View{}
	return view, twin.Survey{Components: s.ComponentsIn("berth", "crane"), Sources: announceAll(s.Log.Calls), Reads: quay.Reads, Listen: view.Update}.Take(ctx, s)
}
