package berth

import (
	"fmt"
	"math"
	"slices"
	"time"

	"github.com/quaytwin/quaytwin/core"
	"github.com/quaytwin/quaytwin/internal/input/mistake"
	"github.com/quaytwin/quaytwin/internal/level/quay"
	pb "github.com/quaytwin/quaytwin/proto"
	"github.com/quaytwin/quaytwin/sdk"
)

// pinBerth leaves a ship that is pinned to a berth only that one in its terms, and gives the others,
// which are barred to it. One that is alongside when the run begins lies where it is.
func (m *model) pinBerth(call *pb.Call, terms *pb.BerthTerms) (barred []*pb.BerthOption, err error) {
	if !call.GetPlanned().GetBerthPinned() || call.Underway != nil && call.Underway.Berthed != nil {
		return nil, nil
	}
	place, err := m.pinnedPlace(call)
	if err != nil {
		return nil, err
	}
	i := slices.IndexFunc(terms.Options, func(option *pb.BerthOption) bool { return option.Berth == place.Name })
	if i < 0 {
		return nil, sdk.Mistake(m.fleet.manoeuvres.choice.keyFor(call), "keeps %s from berth %q, to which it is pinned", quay.Label(call), place.Name)
	}
	barred = slices.Concat(terms.Options[:i], terms.Options[i+1:])
	terms.Options = terms.Options[i : i+1]
	return barred, nil
}

// pinnedPlace finds the berth of a pin, which the ship must fit. On a continuous quay a position is
// enough, whatever the plan calls that part of the quay.
func (m *model) pinnedPlace(call *pb.Call) (*pb.Berth, error) {
	name := call.Planned.Berth
	position, hasPosition := quay.PinnedPosition(call)
	var names []string
	for _, place := range m.layout {
		switch names = append(names, place.Name); {
		case place.Continuous && hasPosition:
			if !(position >= 0 && position+call.LengthM <= place.LengthM+quay.Tolerance) {
				return nil, sdk.Mistake("length_m", "%s is %g m long and pinned at %g m, and the quay runs from 0 to %g m; change its planned_position_m",
					quay.Label(call), call.LengthM, position, place.LengthM)
			}
			return place, nil
		case place.Name != name:
		case place.LengthM > 0 && call.LengthM > place.LengthM:
			return nil, sdk.Mistake("length_m", "%s is %g m long and pinned to berth %q, which takes %g m; change its planned_berth",
				quay.Label(call), call.LengthM, name, place.LengthM)
		default:
			return place, nil
		}
	}
	if m.layout[0].Continuous {
		return nil, sdk.Mistake("use", "%s is pinned to berth %q, and a continuous quay has only positions; give it a planned_position_m", quay.Label(call), name)
	}
	return nil, sdk.Mistake("names", "%s is pinned to berth %q, and there is no such berth; %s", quay.Label(call), name, mistake.Hint(name, names))
}

// pinWindow makes a ship that is pinned to a time ready just soon enough to be at any of its berths then.
func pinWindow(call *pb.Call, terms *pb.BerthTerms) {
	at, pinned := quay.PinnedTime(call)
	if !pinned {
		return
	}
	var passage int64
	for _, option := range terms.Options {
		passage = max(passage, option.Passage)
	}
	terms.Window = new(int64(max(quay.Since(terms.Window, -core.Never), at.Add(-time.Duration(passage)))))
}

// pinnedStart is the soonest that a ship may set off on a passage, and not berth before its pinned time.
func (s *ship) pinnedStart(passage time.Duration) core.Time {
	if at, pinned := quay.PinnedTime(s.Call); pinned {
		return at.Add(-passage)
	}
	return -core.Never
}

// orderedPosition is the position of an order, which for a pinned ship can only be that of its pin.
func (s *ship) orderedPosition(b *berth, wanted *float64) (*float64, error) {
	position, pinned := quay.PinnedPosition(s.Call)
	switch {
	case !pinned || !b.Continuous:
		return wanted, nil
	case wanted != nil && !(math.Abs(*wanted-position) <= quay.Tolerance):
		return nil, fmt.Errorf("%s is pinned at %g m, and cannot lie at %g m", quay.Label(s.Call), position, *wanted)
	}
	return &position, nil
}
